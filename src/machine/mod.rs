//! The ray machine, message by message. Nothing here knows a stock message type.

mod arrange;
mod as_list;
mod batch;
mod block;
mod content;
mod ending;
mod epoch;
pub(crate) mod events;
pub(crate) mod fault;
mod geometry;
mod image;
pub(crate) mod inspect;
mod journal;
mod kernel;
mod message;
mod observe;
mod pause;
mod port;
mod processor;
mod ranks;
mod recut;
mod rules;
mod run;
mod state;
mod stored;
mod threads;
mod wheel;
mod worker;

pub(crate) use events::Watch;
pub(crate) use message::Node;
pub use observe::{Delivery, Usage};
pub(crate) use pause::Spaced;
pub(crate) use processor::Mode;
pub use ranks::{Followers, Leader, Spread, Traffic, Transport, follow};
pub use state::Machine;
pub use threads::{Gate, Job, Platform, Queue, Word};
