//! Programs that run on a tile.

use std::ops::Range;

use super::count::{Tallies, select_columns};
use super::state::Tile;
use crate::circuit::backend::Backend;
use crate::circuit::bit::Bit;
use crate::circuit::graph::Circuit;
use crate::circuit::interpret::Interpreter;
use crate::circuit::native::TileCode;
use crate::circuit::netlist::{Halo, Net, Netlist, Sink};
use crate::circuit::scratch::{Flags, Scratch};

#[derive(Debug)]
enum Engine {
    Generated(TileCode),
    Interpreted(Interpreter, Vec<Halo>),
}

/// Runs a circuit once on every cell of a tile, in place. Every read sees the planes as they were
/// before. Results that depend on cells beyond the tile are unspecified.
#[derive(Debug)]
pub(crate) struct TileProgram {
    backend: Backend,
    planes: usize,
    /// The rows of halo that a tile must have room for.
    halo: usize,
    flags: Flags,
    tallies: Tallies,
    gates: usize,
    engine: Engine,
}

impl TileProgram {
    pub(crate) fn new(
        circuit: &Circuit,
        planes: usize,
        writes: &[(usize, Bit)],
        flags: &[Bit],
        counts: &[Bit],
        backend: Backend,
    ) -> Self {
        assert!(planes > 0, "a tile has at least one plane");
        let mut circuit = circuit.clone();
        let mut outputs = Vec::new();
        let mut is_written = vec![false; planes];
        for &(plane, bit) in writes {
            assert!(
                !std::mem::replace(&mut is_written[plane], true),
                "plane {plane} is written twice"
            );
            if bit != circuit.input(plane) {
                outputs.push((Sink::Plane(plane), bit));
            }
        }
        let flags = Flags::new(flags, &mut outputs);
        let tallies = Tallies::new(&mut circuit, counts, &mut outputs);
        let netlist = Netlist::new(&circuit, &outputs);
        for net in &netlist.nets {
            assert!(
                !matches!(*net, Net::Input(plane) if plane >= planes),
                "{net:?} is not in the tile"
            );
        }
        let (gates, halos) = (netlist.gates(), netlist.halos());
        let code = backend
            .is_generated()
            .then(|| TileCode::new(&netlist, planes, &halos, backend));
        let (backend, halo, engine) = match code.flatten() {
            Some(code) => (backend, code.halo, Engine::Generated(code)),
            None => (
                backend.interpreted(),
                Halo::widest(&halos),
                Engine::Interpreted(Interpreter::new(netlist), halos),
            ),
        };
        Self {
            backend,
            planes,
            halo,
            flags,
            tallies,
            gates,
            engine,
        }
    }

    /// What really runs it: an interpreter, if the system refused memory for its code.
    pub(crate) fn backend(&self) -> Backend {
        self.backend
    }

    /// Its two-input gates, with those that add up the counted wires.
    pub(crate) fn gates(&self) -> usize {
        self.gates
    }

    /// Gives the number of set cells of all counted wires within `counted`, and whether any flag is
    /// set within `watched`, which is rounded outward to whole columns.
    pub(crate) fn run(
        &self,
        tile: &mut Tile,
        counted: Range<usize>,
        watched: Range<usize>,
        scratch: &mut Scratch,
    ) -> (u64, bool) {
        assert!(tile.shape.planes == self.planes && counted.end.max(watched.end) <= tile.cells());
        tile.prepare(self.backend, self.halo);
        let (rows, words) = (tile.shape.rows, self.backend.words());
        let columns = match watched.is_empty() {
            true => 0..0,
            false => {
                (watched.start as u32 / rows as u32) as usize
                    ..(watched.end as u32).div_ceil(rows as u32) as usize
            }
        };
        if scratch.watched != Some((columns.clone(), words)) {
            scratch.frame.ensure(words, 0, 0);
            select_columns(&mut scratch.frame.fixed[..words], columns.clone());
            scratch.watched = Some((columns, words));
        }
        let is_flagged = match &self.engine {
            Engine::Generated(code) => {
                code.run(&mut tile.words, rows, tile.shape.halo, &mut scratch.frame)
            }
            Engine::Interpreted(interpreter, halos) => {
                halos.iter().for_each(|&it| tile.fill_halo(it));
                interpreter.run(self.backend, tile.planes(), &mut scratch.frame)
            }
        };
        scratch.raised.clear();
        if is_flagged {
            self.flags.record(words, scratch);
        }
        (
            self.tallies
                .total(self.backend, (counted, rows, words), scratch),
            is_flagged,
        )
    }
}
