//! Skews the loop over a tile's rows, so that one pass computes every gate once for each row.
//!
//! In the turn for row `t`, a gate is computed for row `t + lead`. Readers that want an earlier row
//! take it from a delay line. So do readers of a plane's rows that have been overwritten.

use super::body::{Body, Operator, Place, Value};
use crate::circuit::netlist::{Net, Netlist, Sink, Wire};
use crate::circuit::scratch::TALLY_ROWS;

pub(super) struct Skew<'a> {
    netlist: &'a Netlist,
    planes: usize,
    is_written: Vec<bool>,
    /// `None` for a net that nothing needs. It is 0 for a plane.
    leads: Vec<Option<i32>>,
    /// For how many turns each net's values are kept.
    pub(super) delays: Vec<u32>,
    /// How many turns before the first row's each net must start.
    head_starts: Vec<i32>,
    /// The lowest and highest rows that are read, from the current one.
    pub(super) rows_read: (i32, i32),
}

impl<'a> Skew<'a> {
    pub(super) fn new(netlist: &'a Netlist, planes: usize) -> Self {
        let mut is_written = vec![false; planes];
        for &(sink, _) in &netlist.outputs {
            if let Sink::Plane(plane) = sink {
                is_written[plane] = true;
            }
        }
        let len = netlist.nets.len();
        let (leads, delays, head_starts) = (vec![None; len], vec![0; len], vec![0; len]);
        let mut skew = Self {
            netlist,
            planes,
            is_written,
            leads,
            delays,
            head_starts,
            rows_read: (0, 0),
        };
        skew.choose_leads();
        for (_, wire) in &netlist.outputs {
            skew.note_read(*wire);
        }
        for (index, (net, reach)) in netlist.nets.iter().zip(netlist.reach()).enumerate() {
            if let (Some(lead), Some((low, _))) = (skew.leads[index], reach) {
                net.operands()
                    .iter()
                    .for_each(|it| skew.note_read(it.shifted(lead)));
                skew.head_starts[index] = lead - low;
            }
        }
        skew
    }

    /// A gate runs as late as its readers allow, but never wholly on rows that are gone: then it is
    /// cheaper to delay its result than all its operands.
    fn choose_leads(&mut self) {
        let mut floors: Vec<Option<i32>> = Vec::with_capacity(self.leads.len());
        for net in &self.netlist.nets {
            floors.push(match net {
                Net::Input(plane) => self.is_written[*plane].then_some(0),
                _ => net
                    .operands()
                    .iter()
                    .filter_map(|it| Some(floors[it.index()]? - it.shift))
                    .min(),
            });
        }
        let want = |leads: &mut [Option<i32>], wire: Wire| {
            leads[wire.index()] = leads[wire.index()].max(Some(wire.shift));
        };
        self.netlist
            .outputs
            .iter()
            .for_each(|it| want(&mut self.leads, it.1));
        for (index, net) in self.netlist.nets.iter().enumerate().rev() {
            let Some(wanted) = self.leads[index] else {
                continue;
            };
            let lead = match net {
                Net::Gate(..) => wanted.max(floors[index].unwrap_or(wanted)),
                Net::Constant(_) | Net::Input(_) => 0,
            };
            self.leads[index] = Some(lead);
            net.operands()
                .iter()
                .for_each(|it| want(&mut self.leads, it.shifted(lead)));
        }
    }

    fn note_read(&mut self, wire: Wire) {
        self.delays[wire.index()] = self.delays[wire.index()].max(self.delay(wire));
        if let Net::Input(_) = self.netlist.nets[wire.index()] {
            self.rows_read = (
                self.rows_read.0.min(wire.shift),
                self.rows_read.1.max(wire.shift),
            );
        }
    }

    /// How many turns ago the value of a wire, shifted from the current row, was at hand.
    fn delay(&self, wire: Wire) -> u32 {
        match self.netlist.nets[wire.index()] {
            Net::Constant(_) => 0,
            Net::Input(plane) if !self.is_written[plane] => 0,
            Net::Input(_) | Net::Gate(..) => {
                (self.leads[wire.index()].unwrap_or(0) - wire.shift).max(0) as u32
            }
        }
    }

    /// The turns that fill the delay lines before the first row's.
    pub(super) fn warm_up_turns(&self) -> u32 {
        let delayed = self
            .head_starts
            .iter()
            .zip(&self.delays)
            .filter(|it| *it.1 > 0);
        delayed.map(|it| *it.0 as u32).max().unwrap_or(0)
    }

    /// A turn of the main loop, or without `accumulators` one of the warm-up. Each delayed net goes
    /// to its place in `lines`: a register, or a vector of the window with the older ones before it.
    pub(super) fn body(&self, lines: &[Option<Place>], accumulators: Option<&[Place]>) -> Body {
        let mut body = Body::default();
        let mut values = vec![0; self.leads.len()];
        let read = |body: &mut Body, values: &[Value], wire: Wire| match (
            self.delay(wire),
            &self.netlist.nets[wire.index()],
        ) {
            (0, Net::Gate(..)) => values[wire.index()],
            (0, Net::Constant(is_set)) => body.read(Place::constant(*is_set)),
            (0, Net::Input(plane)) => {
                body.read(Place::Row(wire.shift * self.planes as i32 + *plane as i32))
            }
            (delay, _) => body.read(match lines[wire.index()] {
                Some(Place::Window(newest)) => Place::Window(newest - delay),
                line => line.expect("a delayed net has a line"),
            }),
        };
        for (index, net) in self.netlist.nets.iter().enumerate() {
            let is_wanted = accumulators.is_some() || self.head_starts[index] > 0;
            let Some(lead) = self.leads[index].filter(|_| is_wanted) else {
                continue;
            };
            if let Net::Gate(table, wires) = net {
                let operands = wires
                    .iter()
                    .map(|it| read(&mut body, &values, it.shifted(lead)));
                let operands: arrayvec::ArrayVec<Value, 3> = operands.collect();
                values[index] = body.apply(Operator::Logic(*table), operands);
            }
        }
        for &(sink, wire) in &self.netlist.outputs {
            let Some(accumulators) = accumulators else {
                break;
            };
            let value = read(&mut body, &values, wire);
            match sink {
                Sink::Plane(plane) => body.write(Place::Row(plane as i32), value),
                Sink::Flag(flag) => body.accumulate(accumulators[flag], value),
                Sink::Tally(tally) => body.write(Place::Window((tally * TALLY_ROWS) as u32), value),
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
