//! The portable interpreter: each gate is a plain loop over rows.
//!
//! A gate that is read in other rows than its own is also computed for those rows of the halo.

use std::cell::Cell;

use super::backend::Backend;
use super::kernels::{Kernel, Run};
use super::netlist::{COPY, Net, Netlist, Sink, Wire};
use super::order::{Task, order};
use super::quad::vectorised;
use super::scratch::{Frame, TALLY_ROWS};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Area {
    Planes,
    Tallies,
    Temporaries,
}

/// A row of one of an area's planes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Location {
    area: Area,
    plane: u32,
    row: i32,
}

impl Location {
    fn new(area: Area, plane: usize) -> Self {
        Self {
            area,
            plane: plane as u32,
            row: 0,
        }
    }

    fn down(self, rows: i32) -> Self {
        Self {
            row: self.row + rows,
            ..self
        }
    }
}

#[derive(Debug)]
enum Step {
    Gate {
        kernel: Kernel,
        target: Location,
        operands: [Location; 3],
        extra_rows: u32,
    },
    Flag(usize, Location),
}

/// Planes that follow each other, each with its rows together.
pub(super) struct Planes<'a> {
    pub(super) words: &'a mut [u64],
    pub(super) rows: usize,
    /// The rows of halo before and after each plane.
    pub(super) halo: usize,
}

#[derive(Debug, Default)]
pub(super) struct Interpreter {
    steps: Vec<Step>,
    flags: usize,
    tallies: usize,
    temporaries: usize,
    /// The most rows that a temporary has beyond those of a plane.
    extra_rows: usize,
}

impl Interpreter {
    pub(super) fn new(mut netlist: Netlist) -> Self {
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

    /// Leaves the flags and tallies in the frame, and tells whether a watched flag is set.
    pub(super) fn run(&self, backend: Backend, planes: Planes<'_>, frame: &mut Frame) -> bool {
        let words = backend.words();
        let temporaries = self.temporaries * (planes.rows + self.extra_rows);
        frame.ensure(words, self.flags, self.tallies * TALLY_ROWS + temporaries);
        frame.fixed[words..][..self.flags * words].fill(0);
        execute(backend, self, words / 4, planes, frame);
        (0..self.flags).any(|it| frame.is_raised(words, it))
    }
}

vectorised! {
    fn execute<V>(program: &Interpreter, row_quads: usize, planes: Planes<'_>, frame: &mut Frame) {
        fn cells(words: &mut [u64]) -> Run<'_> {
            Cell::from_mut(words.as_chunks_mut().0).as_slice_of_cells()
        }
        let (tallies, temporaries) = cells(&mut frame.rows).split_at(program.tallies * TALLY_ROWS * row_quads);
        let areas = [
            (cells(planes.words), planes.rows + 2 * planes.halo, planes.halo),
            (tallies, TALLY_ROWS, 0),
            (temporaries, planes.rows + program.extra_rows, 0),
        ];
        let find = |at: Location, rows: usize| {
            let (area, pitch, origin) = areas[at.area as usize];
            let row = (at.plane as usize * pitch + origin).wrapping_add_signed(at.row as isize);
            &area[row * row_quads..][..rows * row_quads]
        };
        for step in &program.steps {
            match *step {
                Step::Gate { kernel, target, operands: [a, b, c], extra_rows } => {
                    let rows = planes.rows + extra_rows as usize;
                    kernel.run::<V>(find(target, rows), [find(a, rows), find(b, rows), find(c, rows)]);
                }
                Step::Flag(flag, source) => {
                    let sums = &mut frame.fixed.as_chunks_mut().0[(1 + flag) * row_quads..];
                    for (part, sum) in sums[..row_quads].iter_mut().enumerate() {
                        let mut any = V::from_words(*sum);
                        for row in find(source, planes.rows).chunks_exact(row_quads) {
                            any = any | V::from_words(row[part].get());
                        }
                        *sum = any.words();
                    }
                }
            }
        }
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
