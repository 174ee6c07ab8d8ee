//! The kernels, which run a block's handlers.

mod output;
mod scalar;

pub(super) use output::Output;
pub(super) use scalar::Scalar;
