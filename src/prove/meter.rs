//! Counts the work of a search, and ends it at a limit.

/// The work between two calls of the watcher.
const POLL_EVERY: u64 = 1 << 20;

/// Why a search ended before it had an answer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Limit {
    /// Its share of work is used up. It may be tried again with more.
    Work,
    Memory,
    /// The watcher said to stop.
    Time,
}

/// Where a proof stands.
#[derive(Debug, Clone, Default)]
pub(crate) struct Advance {
    pub(crate) what: &'static str,
    pub(crate) count: usize,
    /// What is counted.
    pub(crate) unit: &'static str,
    /// Of the whole proof, in units of about 10 ns. Shares of work make the answer independent of
    /// the host's speed.
    pub(crate) work: u64,
}

pub(super) struct Meter<'a> {
    pub(super) advance: Advance,
    last_allowed: u64,
    next_poll: u64,
    go_on: &'a mut (dyn FnMut(&Advance) -> bool + Send),
}

impl<'a> Meter<'a> {
    pub(super) fn new(go_on: &'a mut (dyn FnMut(&Advance) -> bool + Send)) -> Self {
        Self {
            advance: Advance::default(),
            last_allowed: u64::MAX,
            next_poll: 0,
            go_on,
        }
    }

    pub(super) fn begin(&mut self, what: &'static str, unit: &'static str, share: u64) {
        (self.advance.what, self.advance.count, self.advance.unit) = (what, 0, unit);
        self.last_allowed = self.advance.work.saturating_add(share);
    }

    pub(super) fn may_go_on(&mut self) -> bool {
        (self.go_on)(&self.advance)
    }

    pub(super) fn spend(&mut self, work: u64) -> Result<(), Limit> {
        self.advance.work += work;
        if self.advance.work >= self.next_poll {
            if !self.may_go_on() {
                return Err(Limit::Time);
            }
            self.next_poll = self.advance.work + POLL_EVERY;
        }
        if self.advance.work > self.last_allowed {
            Err(Limit::Work)
        } else {
            Ok(())
        }
    }
}
