//! Skews the loop over a tile's rows, so that one pass computes every gate once for each row.
//!
//! In the turn for row `t`, a gate is computed for row `t + lead`. Readers that want an earlier row
//! take it from a delay line. So do readers of a plane's rows that have been overwritten.
//!
//! The loop may run from the last row to the first. Then "earlier" and every shift are mirrored.

use arrayvec::ArrayVec;

use super::body::{Body, Operator, Place, Value};
use crate::circuit::netlist::{Net, Netlist, Sink, Wire};
use crate::circuit::scratch::TALLY_ROWS;

pub(super) struct Skew<'a> {
    netlist: &'a Netlist,
    /// 1 if the loop goes up the rows, and -1 if it goes down.
    pub(super) direction: i32,
    /// How many rows ahead the unshifted outputs are computed.
    ahead: i32,
    /// For each plane that is written, the row that a turn writes, from its own.
    written_rows: Vec<Option<i32>>,
    /// `None` for a net that nothing needs.
    leads: Vec<Option<i32>>,
    /// For how many turns each net's values are kept.
    pub(super) delays: Vec<u32>,
    /// The first row that is needed of each net.
    first_rows: Vec<i32>,
    /// The earliest and latest rows that a turn touches, from its own.
    pub(super) rows_touched: (i32, i32),
}

impl<'a> Skew<'a> {
    /// The one with the fewest delay lines. Data that moves only one way needs none, if the loop
    /// runs against it and writes it to rows that it has passed.
    pub(super) fn best(netlist: &'a Netlist, planes: usize) -> Self {
        let reach = netlist.reach();
        let mut candidates = Vec::new();
        for direction in [1, -1] {
            let writes = netlist
                .outputs
                .iter()
                .filter(|it| matches!(it.0, Sink::Plane(_)));
            let furthest = writes.map(|it| direction * it.1.shift).max().unwrap_or(0);
            candidates.push((direction, 0));
            candidates.extend((furthest > 0).then_some((direction, furthest)));
        }
        let skews = candidates
            .into_iter()
            .map(|it| Self::new(netlist, planes, &reach, it));
        let cost = |skew: &Self| {
            (
                skew.delays.iter().filter(|&&it| it > 0).count(),
                skew.warm_up_turns(),
            )
        };
        skews.min_by_key(cost).expect("there are two directions")
    }

    fn new(
        netlist: &'a Netlist,
        planes: usize,
        reach: &[Option<(i32, i32)>],
        (direction, ahead): (i32, i32),
    ) -> Self {
        let mut written_rows = vec![None; planes];
        for &(sink, wire) in &netlist.outputs {
            if let Sink::Plane(plane) = sink {
                written_rows[plane] = Some(ahead - (direction * wire.shift).clamp(0, ahead));
            }
        }
        let first_row = |reach: &Option<(i32, i32)>| {
            reach.map_or(0, |it| if direction > 0 { it.0 } else { -it.1 })
        };
        let mut skew = Self {
            netlist,
            direction,
            ahead,
            written_rows,
            leads: vec![None; reach.len()],
            delays: vec![0; reach.len()],
            first_rows: reach.iter().map(first_row).collect(),
            rows_touched: (0, ahead),
        };
        skew.choose_leads();
        for &(sink, wire) in &netlist.outputs {
            skew.note_read(skew.at(wire, skew.row_of(sink)));
        }
        for (index, net) in netlist.nets.iter().enumerate() {
            if let Some(lead) = skew.leads[index] {
                net.operands()
                    .iter()
                    .for_each(|&it| skew.note_read(skew.at(it, lead)));
            }
        }
        skew
    }

    /// The wire as a reader in this row sees it, shifted from the turn's own row.
    fn at(&self, wire: Wire, row: i32) -> Wire {
        Wire {
            shift: self.direction * wire.shift + row,
            ..wire
        }
    }

    fn row_of(&self, sink: Sink) -> i32 {
        match sink {
            Sink::Plane(plane) => self.written_rows[plane].unwrap_or(0),
            Sink::Flag(_) | Sink::Tally(_) => 0,
        }
    }

    /// A gate runs as late as its readers allow, but never wholly on rows that are gone: then it is
    /// cheaper to delay its result than all its operands.
    fn choose_leads(&mut self) {
        let mut floors: Vec<Option<i32>> = Vec::with_capacity(self.leads.len());
        for net in &self.netlist.nets {
            let floor = |wire: &Wire| Some(floors[wire.index()]? - self.at(*wire, 0).shift);
            floors.push(match net {
                Net::Input(plane) => self.written_rows[*plane].map(|_| self.ahead),
                Net::Constant(_) | Net::Gate(..) => net.operands().iter().filter_map(floor).min(),
            });
        }
        for &(sink, wire) in &self.netlist.outputs {
            self.want(self.at(
                wire,
                if let Sink::Plane(_) = sink {
                    self.row_of(sink)
                } else {
                    self.ahead
                },
            ));
        }
        for (index, net) in self.netlist.nets.iter().enumerate().rev() {
            let Some(wanted) = self.leads[index] else {
                continue;
            };
            let lead = match net {
                Net::Constant(_) => 0,
                Net::Input(plane) => self.row_of(Sink::Plane(*plane)),
                Net::Gate(..) => wanted.max(floors[index].unwrap_or(wanted)),
            };
            self.leads[index] = Some(lead);
            net.operands()
                .iter()
                .for_each(|&it| self.want(self.at(it, lead)));
        }
    }

    fn want(&mut self, wire: Wire) {
        self.leads[wire.index()] = self.leads[wire.index()].max(Some(wire.shift));
    }

    fn note_read(&mut self, wire: Wire) {
        self.delays[wire.index()] = self.delays[wire.index()].max(self.delay(wire));
        if let Net::Input(_) = self.netlist.nets[wire.index()] {
            let (earliest, latest) = self.rows_touched;
            self.rows_touched = (earliest.min(wire.shift), latest.max(wire.shift));
        }
    }

    /// How many turns ago the wire's value was at hand.
    fn delay(&self, wire: Wire) -> u32 {
        match self.netlist.nets[wire.index()] {
            Net::Constant(_) => 0,
            Net::Input(plane) if self.written_rows[plane].is_none() => 0,
            Net::Input(_) | Net::Gate(..) => {
                (self.leads[wire.index()].unwrap_or(0) - wire.shift).max(0) as u32
            }
        }
    }

    /// How many turns before the first row's a net must start.
    fn head_start(&self, net: usize) -> i32 {
        self.leads[net].map_or(0, |lead| lead - self.first_rows[net])
    }

    /// The turns before the first row's, which fill the delay lines and write what is ahead.
    pub(super) fn warm_up_turns(&self) -> u32 {
        let delayed = (0..self.delays.len()).filter(|&it| self.delays[it] > 0);
        let turns = delayed
            .map(|it| self.head_start(it))
            .chain(self.written_rows.iter().flatten().copied());
        turns.max().unwrap_or(0) as u32
    }

    /// The offset of a plane's vector, so many rows further in the loop's direction.
    pub(super) fn offset(&self, plane: usize, row: i32) -> i32 {
        self.direction * row * self.written_rows.len() as i32 + plane as i32
    }

    /// A turn of the main loop, or without `accumulators` one of the warm-up. Each delayed net goes
    /// to its place in `lines`: a register, or a vector of the window with the older ones behind it.
    pub(super) fn body(&self, lines: &[Option<Place>], accumulators: Option<&[Place]>) -> Body {
        let mut body = Body::default();
        let mut values = vec![0; self.leads.len()];
        let read = |body: &mut Body, values: &[Value], wire: Wire| match (
            self.delay(wire),
            &self.netlist.nets[wire.index()],
        ) {
            (0, Net::Gate(..)) => values[wire.index()],
            (0, Net::Constant(is_set)) => body.read(Place::constant(*is_set)),
            (0, Net::Input(plane)) => body.read(Place::Row(self.offset(*plane, wire.shift))),
            (delay, _) => body.read(match lines[wire.index()] {
                Some(Place::Window(newest)) => {
                    Place::Window(newest - self.direction * delay as i32)
                }
                line => line.expect("a delayed net has a line"),
            }),
        };
        for (index, net) in self.netlist.nets.iter().enumerate() {
            if let (Net::Gate(table, wires), Some(lead)) = (net, self.leads[index])
                && (accumulators.is_some() || self.head_start(index) > 0)
            {
                let operands = wires
                    .iter()
                    .map(|&it| read(&mut body, &values, self.at(it, lead)));
                let operands: ArrayVec<Value, 3> = operands.collect();
                values[index] = body.apply(Operator::Logic(*table), operands);
            }
        }
        for &(sink, wire) in &self.netlist.outputs {
            let row = self.row_of(sink);
            if accumulators.is_some() || row > 0 {
                let value = read(&mut body, &values, self.at(wire, row));
                match sink {
                    Sink::Plane(plane) => body.write(Place::Row(self.offset(plane, row)), value),
                    Sink::Flag(flag) => {
                        body.accumulate(accumulators.unwrap_or_default()[flag], value)
                    }
                    Sink::Tally(tally) => {
                        body.write(Place::Window((tally * TALLY_ROWS) as i32), value)
                    }
                }
            }
        }
        for (index, line) in lines.iter().enumerate() {
            if let (Some(line), Some(lead)) = (*line, self.leads[index]) {
                let value = read(&mut body, &values, Wire::of(index).shifted(lead));
                body.write(line, value);
            }
        }
        body
    }
}
