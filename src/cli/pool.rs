//! The threads on which a command does its independent runs.

use rayon::ThreadPoolBuilder;

use crate::run::MOST_THREADS;

/// Runs `work` in a rayon pool of at most `wanted` threads, and at most one for each core.
///
/// Where the system refuses that many it takes fewer, down to the calling thread alone. That thread
/// then stays in its pool, so a command calls this once.
pub(super) fn install<T: Send>(wanted: Option<usize>, work: impl FnOnce() -> T + Send) -> T {
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let most = wanted.unwrap_or(cores).min(cores).min(MOST_THREADS);
    let halves = std::iter::successors(Some(most), |threads| Some(threads / 2));
    let pool = (halves.take_while(|&threads| threads > 1))
        .find_map(|threads| ThreadPoolBuilder::new().num_threads(threads).build().ok())
        .or_else(|| {
            ThreadPoolBuilder::new()
                .num_threads(1)
                .use_current_thread()
                .build()
                .ok()
        });
    match pool {
        Some(pool) => pool.install(work),
        // The thread is in a pool already.
        None => work(),
    }
}
