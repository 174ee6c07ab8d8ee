//! Running on several processes, which MPI calls ranks.
//!
//! Rank 0, the leader, has the processor and plans the run as a series of *supersteps*. Before
//! each, the ranks trade cells: ranges that change their owner, and a ghost zone beside each border
//! that a message may cross. A zone is as wide as the light cone of the superstep, so each rank
//! then runs the superstep alone, as an ordinary machine, and reports to the leader.
//!
//! Whatever concerns the whole machine spoils the superstep: a fault, the stop, a limit, or all
//! falling quiet. Every rank undoes it and sends its cells home to the leader, which runs it again
//! as one process. So no report is ever put together from parts.

mod follower;
mod ghosts;
mod leader;
mod map;
mod pace;
mod part;
mod piece;
mod plan;
mod protocol;
mod ranges;
mod reach;
mod survey;
mod trade;
mod transport;
mod undo;

pub use follower::follow;
pub use leader::{Leader, Traffic};
pub use pace::Spread;
pub use transport::{Followers, Transport};
