//! The function that runs a tile: it fills the halo, warms up the delay lines, and does each row.

use super::allocate::allocate;
use super::assemble::{Assembler, END, PLANES, POSITION};
use super::body::{Place, Register};
use super::encode::SPARE;
use super::listing::Listing;
use super::memory::{Function, lend};
use super::skew::Skew;
use crate::circuit::backend::Backend;
use crate::circuit::netlist::{Halo, Netlist};
use crate::circuit::scratch::{Frame, TALLY_ROWS};

/// In a loop with more gates than this, registers are better spent on the gates than reserved.
const MOST_GATES_TO_RESERVE: usize = 200;

/// Where values stay from one turn to the next, and the main loop that follows from that.
struct Plan {
    accumulators: Vec<Place>,
    lines: Vec<Option<Place>>,
    /// The registers that are not reserved.
    registers: Register,
    /// The vectors of the window that one turn reaches.
    window: u32,
    main: Listing,
}

impl Plan {
    /// Reserves the registers from `least` up, as far as there are uses for them.
    fn new(netlist: &Netlist, skew: &Skew<'_>, least: Register, mut registers: Register) -> Self {
        let mut reserve = || {
            (registers > least).then(|| {
                registers -= 1;
                Place::Register(registers)
            })
        };
        let flags = 0..netlist.flags();
        let accumulators: Vec<Place> = flags
            .map(|it| reserve().unwrap_or(Place::flag(it)))
            .collect();
        // The window slides, so a delay line needs one store a turn however long it is.
        let mut window = (netlist.tallies() * TALLY_ROWS) as u32 + skew.warm_up_turns();
        let lines = skew.delays.iter().map(|&delay| {
            let register = if delay == 1 { reserve() } else { None };
            register.or_else(|| {
                (delay > 0).then(|| {
                    window += delay + 1;
                    let newest = if skew.direction > 0 { 1 } else { delay + 1 };
                    Place::Window((window - newest) as i32)
                })
            })
        });
        let lines: Vec<Option<Place>> = lines.collect();
        let body = skew.body(&lines, Some(&accumulators));
        let main = allocate(&body, registers, 1 + accumulators.len() as u32);
        Self {
            accumulators,
            lines,
            registers,
            window,
            main,
        }
    }

    fn best(netlist: &Netlist, skew: &Skew<'_>, registers: Register) -> Self {
        let mut best = Self::new(netlist, skew, registers, registers);
        let candidates = netlist.flags() + skew.delays.iter().filter(|&&it| it == 1).count();
        if candidates > 0 && netlist.gates() <= MOST_GATES_TO_RESERVE {
            for least in [
                registers * 3 / 4,
                registers / 2,
                registers * 3 / 8,
                registers / 4,
            ] {
                let plan = Self::new(netlist, skew, least, registers);
                best = std::cmp::min_by_key(best, plan, |it| it.main.cost());
                if usize::from(registers - least) >= candidates {
                    break;
                }
            }
        }
        best
    }
}

#[derive(Debug)]
pub(in crate::circuit) struct TileCode {
    function: Function,
    planes: usize,
    /// The rows that the code touches on each side of a tile.
    pub(in crate::circuit) halo: usize,
    /// The vectors that it touches in the two parts of the frame.
    fixed: usize,
    rows: usize,
    is_descending: bool,
}

impl TileCode {
    /// `None` where the system refuses memory for it.
    pub(in crate::circuit) fn new(
        netlist: &Netlist,
        planes: usize,
        halos: &[Halo],
        backend: Backend,
    ) -> Option<Self> {
        let mut assembler = Assembler::new(backend);
        let netlist = netlist.fused_if(assembler.code.is_wide);
        let skew = Skew::best(&netlist, planes);
        let plan = Plan::best(&netlist, &skew, assembler.registers());
        fill_halos(&mut assembler, &skew, halos);
        assembler.clear(&plan.accumulators);
        let advance = |assembler: &mut Assembler, turns: i32| {
            assembler
                .code
                .add(PLANES, assembler.bytes(skew.offset(0, turns)));
            assembler
                .code
                .add(POSITION, assembler.bytes(skew.direction * turns));
        };
        let repeat = |assembler: &mut Assembler, listing: &Listing, end| {
            let start = assembler.body(listing);
            advance(assembler, 1);
            assembler.code.repeat_until_equal(PLANES, end, start);
        };
        let (turns, mut fixed) = (skew.warm_up_turns(), plan.main.fixed);
        if turns > 0 {
            let body = skew.body(&plan.lines, None);
            let warm_up = allocate(&body, plan.registers, 1 + plan.accumulators.len() as u32);
            fixed = fixed.max(warm_up.fixed);
            assembler.code.copy(SPARE[0], PLANES.into());
            advance(&mut assembler, -(turns as i32));
            repeat(&mut assembler, &warm_up, SPARE[0]);
        }
        repeat(&mut assembler, &plan.main, END);
        let touched = (turns as i32 - skew.rows_touched.0).max(skew.rows_touched.1) as usize;
        Some(Self {
            function: assembler.finish(&plan.accumulators, Place::Fixed(0))?,
            planes,
            halo: touched.max(Halo::widest(halos)),
            fixed: fixed as usize,
            rows: (plan.window + turns) as usize + TALLY_ROWS,
            is_descending: skew.direction < 0,
        })
    }

    /// Runs on a tile with `halo` rows on each side. Leaves the flags and tallies in the frame, and
    /// tells whether a watched flag is set.
    #[inline]
    pub(in crate::circuit) fn run(
        &self,
        tile: &mut [u64],
        rows: usize,
        halo: usize,
        frame: &mut Frame,
    ) -> bool {
        let words = self.function.words();
        let pitch = self.planes * words;
        assert!(self.planes > 0 && (1..=TALLY_ROWS).contains(&rows));
        assert!(halo >= self.halo && tile.len() >= (rows + 2 * halo) * pitch);
        frame.ensure(words, self.fixed, self.rows);
        let (first, end) = if self.is_descending {
            (rows - 1, -1)
        } else {
            (0, rows as isize)
        };
        let tile = lend(tile);
        let row = |row: isize| tile.wrapping_add_signed(8 * (halo as isize + row) * pitch as isize);
        let window = lend(&mut frame.rows) + 8 * first * words;
        let arguments = [
            row(first as isize),
            lend(&mut frame.fixed),
            window,
            row(end),
        ];
        // SAFETY: the code touches the rows and `self.halo` more on each side, and `self.fixed` and
        // `self.rows` vectors of the frame. All exist, as checked, and are borrowed mutably.
        unsafe { self.function.call(arguments) }
    }
}

/// Each row of a halo is the row one tile's length away, moved by a column.
fn fill_halos(assembler: &mut Assembler, skew: &Skew<'_>, halos: &[Halo]) {
    let ascends = skew.direction > 0;
    for &Halo {
        plane,
        before,
        after,
    } in halos
    {
        let (behind, ahead) = if ascends {
            (before, after)
        } else {
            (after, before)
        };
        for offset in (0..ahead as i32).map(|row| skew.offset(plane, row)) {
            assembler.move_columns(Place::End(offset), Place::Row(offset), ascends);
        }
        for offset in (1..=behind as i32).map(|row| skew.offset(plane, -row)) {
            assembler.move_columns(Place::Row(offset), Place::End(offset), !ascends);
        }
    }
}
