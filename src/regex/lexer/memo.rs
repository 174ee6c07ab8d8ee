//! Keeps the lexer linear in time, though one scan may read far past its token.
//!
//! Two scans that are in the same state at the same place end alike, so the later one can stop.
//! [`Visits`] remembers the scans that found nothing more. With trailing context or `yyless` a scan
//! may also succeed far ahead: `a/a*b` reads to the b for every a. Such a scan is kept as a
//! [`Lookahead`], and is run on beside later scans until they join it or pass its end.

use super::table::Table;
use crate::regex::visits::Visits;

/// A match, trailing context included.
#[derive(Debug, Clone, Copy)]
pub(super) struct Found {
    pub(super) rule: usize,
    pub(super) end: usize,
    /// Where the scan joined an earlier one, if it did, and where that one's head ended.
    pub(super) joined: Option<(usize, usize)>,
}

impl From<(usize, usize)> for Found {
    fn from((rule, end): (usize, usize)) -> Self {
        let joined = None;
        Self { rule, end, joined }
    }
}

#[derive(Debug)]
pub(super) struct Memo {
    visits: Visits,
    /// No two are in the same state, so there are no more of them than the table has states.
    lookaheads: Vec<Lookahead>,
    /// The place that their states are for.
    at: usize,
    /// Copies of them that keep pace with the current scan.
    running: Vec<Lookahead>,
}

#[derive(Debug, Clone, Copy)]
struct Lookahead {
    row: usize,
    rule: usize,
    head_end: usize,
    end: usize,
}

impl Memo {
    pub(super) fn new(table: &Table) -> Self {
        Self {
            visits: table.visits(),
            lookaheads: Vec::new(),
            at: 0,
            running: Vec::new(),
        }
    }

    /// The longest match from `row` at `start`. No call may start before an earlier one's token ends.
    pub(super) fn longest(
        &mut self,
        table: &Table,
        text: &str,
        row: usize,
        start: usize,
    ) -> Option<Found> {
        advance(&mut self.lookaheads, &mut self.at, table, text, start);
        self.running.clone_from(&self.lookaheads);
        let (mut running_at, mut known) = (start, None);
        let own = table.longest(text, (row, start), &mut self.visits, |at, row| {
            advance(&mut self.running, &mut running_at, table, text, at);
            known = (self.running.iter().find(|it| it.row == row)).map(|it| Found {
                rule: it.rule,
                end: it.end,
                joined: Some((at, it.head_end)),
            });
            known.is_some()
        });
        known.or(own.map(Found::from))
    }

    pub(super) fn has_lookaheads(&self) -> bool {
        !self.lookaheads.is_empty()
    }

    /// As [`Self::longest`] while there are no lookaheads. Gives the rule and the end.
    #[inline(always)]
    pub(super) fn longest_alone(
        &mut self,
        table: &Table,
        text: &str,
        row: usize,
        start: usize,
    ) -> Option<(usize, usize)> {
        table.longest(text, (row, start), &mut self.visits, |_, _| false)
    }

    /// Notes that the scan from `row` at `start` gave only the text up to `token_end` to its token.
    pub(super) fn note(
        &mut self,
        table: &Table,
        text: &str,
        (row, start): (usize, usize),
        Found { rule, end, .. }: Found,
        [head_end, token_end]: [usize; 2],
    ) {
        if end <= self.visits.first_checkpoint(token_end) {
            return;
        }
        advance(&mut self.lookaheads, &mut self.at, table, text, token_end);
        self.lookaheads.push(Lookahead {
            row: table.after(text, row, start..token_end),
            rule,
            head_end,
            end,
        });
        self.lookaheads.sort_unstable_by_key(|it| it.row);
        self.lookaheads.dedup_by_key(|it| it.row);
    }
}

/// Moves the lookaheads from `at` on to `to`, and drops those that end on the way.
fn advance(lookaheads: &mut Vec<Lookahead>, at: &mut usize, table: &Table, text: &str, to: usize) {
    lookaheads.retain(|it| it.end > to);
    for lookahead in lookaheads {
        lookahead.row = table.after(text, lookahead.row, *at..to);
    }
    *at = to;
}
