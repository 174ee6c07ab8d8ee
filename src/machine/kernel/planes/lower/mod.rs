//! From handlers to boolean circuits. It takes a layout and the waves due, and no state.
//!
//! `words` and `handlers` run the shared walk on wires, and give a group's [`Transition`]: what a
//! node does if a message of that group arrives. `instant` puts transitions together with the checks
//! for conflicts. `routine` is one instant of that, and `schedule` a whole period.

mod coded;
mod effects;
mod handlers;
mod instant;
mod paths;
mod routine;
mod schedule;
mod transition;
mod words;

pub(super) use effects::{Refusal, Route};
pub(super) use routine::{Input, Routine};
pub(super) use schedule::{Schedule, TilePlane};
pub(super) use transition::Transitions;
