//! Standard SI on the stock firmware and on the direct engine, against a plain model.

mod direct;
mod model;
mod random;
