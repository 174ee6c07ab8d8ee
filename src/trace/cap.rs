//! The cap on a trace. Messages are not all that can grow, so other values are counted too.

use std::collections::HashMap;
use std::fmt;

use super::Window;
use crate::firmware::processor_code::RayId;
use crate::firmware::symbol::MOMENT;
use crate::machine::events::{Deed, Event};

const VALUES_A_MESSAGE: u64 = 16;
/// So that a low limit on messages is the one that strikes.
const LEAST_VALUES: u64 = 1_000_000;

/// Where and why a trace ends early. It holds every instant before this one, whole.
#[derive(Debug, Clone, Copy)]
pub(super) struct Cut {
    pub(super) instant: u64,
    /// The limit that was reached, and of what. `None` if the run was interrupted.
    limit: Option<(u64, &'static str)>,
}

impl Cut {
    pub(super) fn interrupted(instant: u64) -> Self {
        let limit = None;
        Self { instant, limit }
    }
}

impl fmt::Display for Cut {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (instant, moment) = (self.instant, self.instant / MOMENT);
        write!(
            out,
            "the trace is cut before instant {instant} (moment {moment}), "
        )?;
        match self.limit {
            None => write!(out, "because the run was interrupted"),
            Some((most, what)) => write!(
                out,
                "at its limit of {most} {what}; raise --trace-limit, or choose --trace-rays, \
                 --trace-cells or --trace-moments"
            ),
        }
    }
}

#[derive(Debug)]
pub(super) struct Cap {
    messages: u64,
    most_messages: u64,
    values: u64,
    most_values: u64,
    /// Of a cell.
    registers: u64,
    /// The lowest and highest cell in use on each ray. All between are drawn.
    spans: HashMap<RayId, (u64, u64)>,
}

impl Cap {
    pub(super) fn new(window: &Window, registers: usize) -> Self {
        Self {
            messages: 0,
            most_messages: window.limit,
            values: 0,
            most_values: (window.limit.saturating_mul(VALUES_A_MESSAGE)).max(LEAST_VALUES),
            registers: registers as u64,
            spans: HashMap::new(),
        }
    }

    pub(super) fn count_messages(&mut self, count: usize) {
        self.messages += count as u64;
    }

    pub(super) fn count_values(&mut self, count: usize) {
        self.values += count as u64;
    }

    /// Counts an event, unless it is a delivery to the processor, which may lie outside the window.
    pub(super) fn count(&mut self, event: &Event, window: &Window) {
        match (&event.deed, event.node) {
            (Deed::Took { .. }, Some(node)) if window.has_cell(node.ray, node.cell) => {
                self.messages += 1;
                self.count_cell(node.ray, node.cell);
            }
            (&Deed::Wrote { ray, cell, .. }, _) if window.has_cell(ray, cell) => {
                self.values += 1;
                self.count_cell(ray, cell);
            }
            (Deed::Sent { message, to, .. }, from) if window.has_flight(from, *to) => {
                self.count_values(message.fields.iter().map(|it| it.len().max(1)).sum());
                if let Some(node) = to.filter(|_| window.has_node(*to)) {
                    self.count_cell(node.ray, node.cell);
                }
            }
            _ => {}
        }
    }

    /// Fails if what has been counted up to `instant` is too much.
    pub(super) fn check(&self, instant: u64) -> Result<(), Cut> {
        let (most, what) = if self.messages > self.most_messages {
            (self.most_messages, "messages")
        } else if self.values > self.most_values {
            (self.most_values, "values")
        } else {
            return Ok(());
        };
        Err(Cut {
            instant,
            limit: Some((most, what)),
        })
    }

    fn count_cell(&mut self, ray: RayId, cell: u64) {
        let (low, high) = self.spans.entry(ray).or_insert((cell + 1, cell));
        let gained = low.saturating_sub(cell) + cell.saturating_sub(*high);
        (*low, *high) = (cell.min(*low), cell.max(*high));
        self.values += gained * self.registers;
    }
}
