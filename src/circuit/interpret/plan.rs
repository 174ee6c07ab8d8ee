//! Turns a netlist into the interpreter's steps.

use super::kernels::Kernel;
use super::steps::{Area, Interpreter, Location, Step};
use crate::circuit::netlist::{COPY, Net, Netlist, Sink, Wire};
use crate::circuit::order::{Task, order};

impl Interpreter {
    pub(in crate::circuit) fn new(mut netlist: Netlist) -> Self {
        netlist.fuse(|table| Kernel::for_table(table).is_some());
        // A plane that is moved goes through a gate, so that it is read before it is overwritten.
        for (_, wire) in &mut netlist.outputs {
            let copy = match netlist.nets[wire.index()] {
                Net::Gate(..) => continue,
                Net::Input(_) | Net::Constant(_) => Net::Gate(COPY, [*wire].into_iter().collect()),
            };
            *wire = Wire::of(netlist.nets.len());
            netlist.nets.push(copy);
        }
        let mut planner = Planner::new(&netlist);
        for task in order(
            &planner.tasks(),
            netlist.nets.len()..netlist.nets.len() + netlist.outputs.len(),
        ) {
            match (task as usize).checked_sub(netlist.nets.len()) {
                None => planner.gate(task as usize),
                Some(output) => planner.output(netlist.outputs[output]),
            }
        }
        planner.result
    }
}

/// Gives each net a place for as long as it is needed.
struct Planner<'a> {
    netlist: &'a Netlist,
    reach: Vec<Option<(i32, i32)>>,
    unread: Vec<u32>,
    /// Where row 0 of each net is.
    locations: Vec<Location>,
    /// The plane or tally to which a net goes unshifted.
    destinations: Vec<Option<Location>>,
    /// The net that reads each plane.
    inputs: Vec<Option<usize>>,
    free: Vec<usize>,
    result: Interpreter,
}

fn destination(sink: Sink) -> Option<Location> {
    match sink {
        Sink::Plane(plane) => Some(Location::new(Area::Planes, plane)),
        Sink::Tally(tally) => Some(Location::new(Area::Tallies, tally)),
        Sink::Flag(_) => None,
    }
}

impl<'a> Planner<'a> {
    fn new(netlist: &'a Netlist) -> Self {
        let mut locations = vec![Location::new(Area::Planes, 0); netlist.nets.len()];
        let mut inputs = Vec::new();
        for (index, net) in netlist.nets.iter().enumerate() {
            if let Net::Input(plane) = *net {
                locations[index] = Location::new(Area::Planes, plane);
                inputs.resize(inputs.len().max(plane + 1), None);
                inputs[plane] = Some(index);
            }
        }
        let mut destinations = vec![None; netlist.nets.len()];
        for &(sink, wire) in netlist.outputs.iter().filter(|it| it.1.shift == 0) {
            destinations[wire.index()] = destinations[wire.index()].or(destination(sink));
        }
        let mut planner = Self {
            netlist,
            reach: netlist.reach(),
            unread: netlist.uses(),
            locations,
            destinations,
            inputs,
            free: Vec::new(),
            result: Interpreter::default(),
        };
        for (index, net) in netlist.nets.iter().enumerate() {
            if matches!(net, Net::Constant(_)) && planner.unread[index] > 0 {
                planner.gate(index);
            }
        }
        planner
    }

    /// The nets, and then the outputs.
    fn tasks(&self) -> Vec<Task> {
        let nets = self.netlist.nets.iter().map(|net| Task {
            operands: net.operands().iter().map(|it| it.net).collect(),
            ..Task::default()
        });
        let outputs = self.netlist.outputs.iter().map(|&(sink, wire)| Task {
            operands: [wire.net].into_iter().collect(),
            is_store: true,
            overwrites: destination(sink)
                .and_then(|it| self.old_value(it))
                .map(|it| it as u32),
        });
        nets.chain(outputs).collect()
    }

    fn old_value(&self, at: Location) -> Option<usize> {
        *self
            .inputs
            .get(at.plane as usize)
            .filter(|_| at.area == Area::Planes)?
    }

    fn gate(&mut self, index: usize) {
        let (low, high) = self.reach[index].expect("fusing leaves no unused gate");
        let (table, wires) = match &self.netlist.nets[index] {
            Net::Gate(table, wires) => (*table, &wires[..]),
            net => (if *net == Net::Constant(true) { !0 } else { 0 }, &[][..]),
        };
        let sources: Vec<Location> = wires.iter().map(|it| self.read(*it).down(low)).collect();
        // Rows are done in rising order, so a gate may overwrite rows that it has passed.
        let direct = self.destinations[index].filter(|&at| {
            let is_behind = |it: &Location| it.row < 0 && it.down(-it.row) == at;
            (low, high) == (0, 0)
                && self.old_value(at).is_none_or(|old| self.unread[old] == 0)
                && !sources.iter().any(is_behind)
        });
        let target = direct.unwrap_or_else(|| {
            let plane = self.free.pop().unwrap_or(self.result.temporaries);
            self.result.temporaries = self.result.temporaries.max(plane + 1);
            Location::new(Area::Temporaries, plane)
        });
        self.locations[index] = target.down(-low);
        let (kernel, order) = Kernel::for_table(table).expect("fusing makes only known gates");
        let operands = order.map(|it| sources.get(it).copied().unwrap_or(target));
        let extra_rows = high.abs_diff(low);
        self.result.extra_rows = self.result.extra_rows.max(extra_rows as usize);
        self.result.steps.push(Step::Gate {
            kernel,
            target,
            operands,
            extra_rows,
        });
    }

    fn output(&mut self, (sink, wire): (Sink, Wire)) {
        let source = self.read(wire);
        match sink {
            Sink::Plane(_) => {}
            Sink::Tally(tally) => self.result.tallies = self.result.tallies.max(tally + 1),
            Sink::Flag(flag) => {
                self.result.flags = self.result.flags.max(flag + 1);
                self.result.steps.push(Step::Flag(flag, source));
            }
        }
        if let Some(target) = destination(sink).filter(|&it| it != source) {
            let (kernel, operands) = (Kernel::Copy, [source; 3]);
            self.result.steps.push(Step::Gate {
                kernel,
                target,
                operands,
                extra_rows: 0,
            });
        }
    }

    fn read(&mut self, wire: Wire) -> Location {
        let at = self.locations[wire.index()];
        self.unread[wire.index()] -= 1;
        if self.unread[wire.index()] == 0 && at.area == Area::Temporaries {
            self.free.push(at.plane as usize);
        }
        at.down(wire.shift)
    }
}
