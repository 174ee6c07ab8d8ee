//! `--mpi`: which part this process plays in a job of several.

#[cfg(feature = "mpi")]
mod world;

use super::failure::Failure;
use crate::Config;
use crate::machine::Followers;

#[derive(Debug, Clone, Copy, clap::Args)]
pub(super) struct RankArgs {
    /// Run as one of the ranks that mpirun started, in a build with the feature mpi; rank 0 prints
    #[arg(long, help_heading = "The machine")]
    pub(super) mpi: bool,
}

impl RankArgs {
    /// Calls `command` in a lone process and on rank 0. Every other rank works for that one.
    pub(super) fn lead_or_follow(
        self,
        command: impl FnOnce(Option<Followers>) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        match self.mpi {
            true => join()?.map_or(Ok(()), |followers| command(Some(followers))),
            false => command(None),
        }
    }

    /// Each entry says whether an option was given, names it, and says why it cannot work.
    pub(super) fn refuse(self, options: &[(bool, &str, &str)]) -> Result<(), Failure> {
        match options.iter().find(|it| self.mpi && it.0) {
            Some((_, flag, why)) => Err(Failure::usage(format!(
                "{flag} cannot be used with --mpi: {why}"
            ))),
            None => Ok(()),
        }
    }

    /// A host often has a rank for each core, so more threads must be asked for.
    pub(super) fn apply(self, config: &mut Config) {
        if self.mpi {
            config.threads.get_or_insert(1);
        }
    }
}

/// Gives rank 0 its followers. Any other rank gets `None`, once its work is done.
#[cfg(feature = "mpi")]
fn join() -> Result<Option<Followers>, Failure> {
    use super::failure::Exit;
    use super::{output, signals};
    use crate::machine::{Transport, follow};

    let mut world = world::World::join()?;
    let rank = world.rank();
    if rank == 0 {
        return Ok(Some(Followers::new(world)));
    }
    // A signal mostly comes to all ranks, and rank 0 then needs these cells for its checkpoint.
    let _interrupt = signals::Interrupt::defer();
    follow(&mut world).map(|()| None).map_err(|error| {
        // The job ends with `world`, before `main` could print this.
        output::note(format_args!("error: rank {rank}: {error}"));
        Failure::silent(Exit::Negative)
    })
}

#[cfg(not(feature = "mpi"))]
fn join() -> Result<Option<Followers>, Failure> {
    Err(Failure::usage(
        "--mpi needs a build with the feature `mpi`: install Open MPI and libclang (on Debian: \
         openmpi-bin libopenmpi-dev libclang-dev), then run `cargo install --path . --features mpi`",
    ))
}
