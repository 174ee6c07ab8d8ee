//! The kernels, which run a block's handlers.

mod output;
mod planes;
mod scalar;

pub(super) use output::Output;
pub(super) use planes::{Advanced, Planes};
pub(super) use scalar::Scalar;
