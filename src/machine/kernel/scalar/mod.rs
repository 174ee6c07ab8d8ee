//! The scalar kernel: one message at a time. It alone reports faults and records events.
//!
//! `plain` runs a message by the definition in `firmware::concrete`. `quick` runs the commonest
//! heads and statements from a form that is specialised once, and leaves the rest to `plain`.

mod pass;
mod plain;
mod quick;
mod stages;

pub(in crate::machine) use pass::Scalar;
