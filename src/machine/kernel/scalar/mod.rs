//! The scalar kernel: one message at a time. It alone reports faults and records events.
//!
//! `plain` runs a message by the definition in `firmware::concrete`. `memo` remembers what that did,
//! and `recall` does it again. Where values are too wide to repeat, `quick` runs the commonest heads
//! and statements from a form that is specialised once, and leaves the rest to `plain`.

mod memo;
mod pass;
mod plain;
mod quick;
mod recall;
mod stages;

pub(in crate::machine) use pass::Scalar;
