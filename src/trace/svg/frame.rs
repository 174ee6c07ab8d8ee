//! Where things stand in the drawing.

use std::ops::RangeInclusive;

use unicode_width::UnicodeWidthStr;

use crate::firmware::symbol::MOMENT;
use crate::firmware::tables::Channel;
use crate::machine::Node;
use crate::trace::model::{Message, Phase, Trace};
use crate::trace::style::SHADOW_OFFSET;
use crate::trace::text::{clipped, legible};

/// The right edge of the numbers of moments.
pub(super) const AXIS: f64 = 56.0;
/// The width of the bar that shows the processor's mode.
pub(super) const BAR: f64 = 10.0;
/// The width of a symbol in the small monospaced font.
pub(super) const SYMBOL: f64 = 6.7;
const COMMAND_SYMBOLS: usize = 26;

#[derive(Debug)]
pub(super) struct Frame {
    pub(super) instants: RangeInclusive<u64>,
    /// The width of a column, and the height of a moment.
    pub(super) column: f64,
    pub(super) moment: f64,
    /// The middle of the processor's bar.
    pub(super) processor: f64,
    /// The middle of each lane's column 0.
    lanes: Vec<f64>,
    pub(super) top: f64,
    pub(super) bottom: f64,
    pub(super) right: f64,
}

impl Frame {
    pub(super) fn new(trace: &Trace) -> Self {
        let instants = eventful(trace);
        let moments = ((instants.end() - instants.start()) as f64 / MOMENT as f64).max(1.0);
        let lanes = &trace.lanes.list;
        let columns: usize = lanes.iter().map(|lane| lane.cells.len() + 2).sum();
        let column = fitted(columns.max(1) as f64, 620.0, 14.0..=40.0, 1500.0);
        let moment = fitted(moments, 480.0, 7.0..=36.0, 2400.0);

        let phases = phases_within(trace, &instants).iter();
        let longest = phases.map(|it| command(trace, it).width()).max();
        let processor = AXIS + 26.0 + (longest.unwrap_or(0) as f64 * SYMBOL).max(56.0);
        let mut right = processor + 28.0;
        let lanes = lanes.iter().map(|lane| {
            let start = right;
            let name = lane_name(&lane.name).width() as f64 * 8.0 + 16.0;
            right += ((lane.cells.len() + 2) as f64 * column).max(name);
            start
        });
        let lanes = lanes.collect();
        let top = 74.0;
        Self {
            instants,
            column,
            moment,
            processor,
            lanes,
            top,
            bottom: top + moments * moment,
            right,
        }
    }

    pub(super) fn x(&self, lane: usize, column: usize) -> f64 {
        self.lanes[lane] + column as f64 * self.column
    }

    /// The left and the right edge of a cell's colour. Wide columns have a gap between them.
    pub(super) fn sides(&self, lane: usize, column: usize) -> (f64, f64) {
        let half = self.column / 2.0 - if self.column >= 8.0 { 0.5 } else { 0.0 };
        (self.x(lane, column) - half, self.x(lane, column) + half)
    }

    pub(super) fn y(&self, instant: u64) -> f64 {
        let since = i128::from(instant) - i128::from(*self.instants.start());
        self.top + since as f64 * self.moment / MOMENT as f64
    }

    /// As `y`, kept between the top and the bottom.
    pub(super) fn y_within(&self, instant: u64) -> f64 {
        self.y(instant).clamp(self.top, self.bottom)
    }

    pub(super) fn x_of_node(&self, lane: usize, column: usize, node: Option<Node>) -> f64 {
        let is_shadow = node.is_some_and(|node| node.channel == Channel::Shadow);
        self.x(lane, column) + f64::from(is_shadow) * SHADOW_OFFSET * self.column
    }

    /// Where a message leaves, and where it arrives.
    pub(super) fn ends(&self, trace: &Trace, message: &Message) -> [(f64, f64); 2] {
        let course = trace.lanes.course(message);
        let (from, to) = course
            .lane
            .map_or((self.processor + BAR, self.processor), |lane| {
                let from = self.x_of_node(lane, course.from, message.from);
                (from, self.x_of_node(lane, course.to, message.to))
            });
        [(from, self.y(message.sent)), (to, self.y(message.due))]
    }

    /// `None` where heads would hide the lines.
    pub(super) fn head_radius(&self) -> Option<f64> {
        let room = self.column.min(self.moment);
        (room >= 5.0).then_some((room / 4.0).clamp(1.8, 3.2))
    }

    pub(super) fn has_room_for_symbols(&self) -> bool {
        self.column >= 14.0
    }
}

/// The phases that overlap `instants`.
pub(super) fn phases_within<'a>(trace: &'a Trace, instants: &RangeInclusive<u64>) -> &'a [Phase] {
    let phases = &trace.history.phases;
    let begun = |instant: &u64| phases.partition_point(|it| it.instant <= *instant);
    &phases[begun(instants.start()).saturating_sub(1)..begun(instants.end())]
}

pub(super) fn command(trace: &Trace, phase: &Phase) -> String {
    let line = phase.line.and_then(|it| trace.program.source().line(it));
    let line = line.unwrap_or_default().trim();
    let code = line
        .rsplit_once("; ")
        .filter(|it| it.1.trim_start().starts_with("//"));
    let code = &line[..code.map_or(line.len(), |(code, _)| code.len() + 1)];
    legible(&clipped(code.chars(), COMMAND_SYMBOLS))
}

pub(super) fn lane_name(name: &str) -> String {
    format!("ray {}", legible(&clipped(name.chars(), 24)))
}

/// The recorded time, less the moments at either end in which nothing is drawn.
fn eventful(trace: &Trace) -> RangeInclusive<u64> {
    let (first, last) = (*trace.instants.start(), *trace.instants.end());
    let flights = (trace.history.messages.iter()).flat_map(|it| [it.sent, it.due]);
    let changes = trace.history.changes.iter().map(|it| it.instant);
    let instants = (flights.chain(changes)).chain(trace.fault.iter().map(|it| it.instant));
    let from = (instants.clone().min()).map_or(first, |it| it - it % MOMENT);
    let to = instants.max().map_or(last, |it| it + MOMENT);
    // A message may fly on after the end of the run, but not after the end of the window.
    let end = trace.cut.map_or(*trace.window.instants.end(), |_| last);
    let from = from.max(first);
    from..=to.min(end).max(from)
}

/// The size of each of `count` things: `wanted` in all, if that is a `readable` size, and never
/// more than `most` in all.
fn fitted(count: f64, wanted: f64, readable: RangeInclusive<f64>, most: f64) -> f64 {
    let size = (wanted / count).floor();
    (size.clamp(*readable.start(), *readable.end())).min(most / count)
}
