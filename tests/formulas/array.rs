//! A random systolic array: waves of one message type pass along a ray, a cell a moment.

use std::collections::HashMap;

use fastrand::Rng;

use crate::model::{Fault, Formula, Guard, Holds, Line, Scene, Table, Value};
use crate::random::Writer;
use crate::text;

/// A fault before this instant would be met by the scalar kernel, since blocks are packed and
/// circuits are made only once a run is under way.
pub const LATE: u64 = 192;
/// A cell with this symbol only passes the waves on.
const RELAY: char = '-';

pub struct Array {
    tables: Vec<Table>,
    /// From `rv` and `sv` on.
    registers: Vec<(String, Holds)>,
    fields: Vec<Holds>,
    /// It chooses between two handlers.
    guard: (Formula, Formula),
    handlers: [Handler; 2],
    pub row: String,
    waves: Vec<Vec<Value>>,
}

struct Handler {
    /// Before a `wait_-2`, and after it if there are any.
    lines: [Vec<Line>; 2],
    sent: Vec<Formula>,
}

/// The registers of each cell at the end, or the instant and the cell of the fault.
pub type Outcome = Result<Vec<Vec<String>>, (u64, u64)>;

impl Array {
    pub fn new(seed: u64) -> Self {
        let mut random = Rng::with_seed(seed);
        let caution = random.choice([6, 12, 24, u32::MAX]).unwrap();
        let states = Holds::Listed(Vec::from_iter((0..3).map(Value::State)));
        let mixed = Holds::Listed(vec![
            Value::Number(1),
            Value::Empty,
            Value::State(1),
            Value::Symbol('A'),
        ]);
        let others = [
            ("rv", Holds::Symbols),
            ("sv", Holds::Symbols),
            ("mode", states),
            ("mixed", mixed),
        ];
        let others = others
            .map(|(name, holds)| (name.to_owned(), holds))
            .to_vec();
        let numbers = vec![("IsFirst".to_owned(), 1)];
        let mut writer = Writer {
            random,
            caution,
            tables: Vec::new(),
            numbers,
            others: others.clone(),
            lets: 0,
        };
        let mut registers = others.clone();
        registers.extend((0..3).map(|index| (format!("r{index}"), writer.range())));
        let fields =
            Vec::from_iter((0..writer.random.usize(1..=8)).map(
                |_| match writer.random.usize(..9) {
                    index @ ..4 => others[index].1.clone(),
                    _ => writer.range(),
                },
            ));
        let named = fields
            .iter()
            .enumerate()
            .map(|(index, it)| (format!("f{index}"), it.clone()));
        for (name, holds) in registers[4..].iter().cloned().chain(named) {
            match holds {
                Holds::Range(_, high) => writer.numbers.push((name, high)),
                _ => writer.others.push((name, holds)),
            }
        }
        (0..2).for_each(|_| writer.table());
        let (guard, known) = (
            (writer.number(2).0, writer.number(1).0),
            writer.numbers.len(),
        );
        let handlers = [(); 2].map(|()| {
            writer.numbers.truncate(known);
            writer.lets = 0;
            let parts = [true, writer.random.u8(..3) == 0];
            let lines = parts.map(|is_there| {
                if is_there {
                    writer.lines(&registers[1..], 2)
                } else {
                    Vec::new()
                }
            });
            let sent = fields.iter().map(|it| writer.fitting(it)).collect();
            Handler { lines, sent }
        });
        let (cells, waves) = if seed.is_multiple_of(16) {
            (600, 12)
        } else {
            (writer.random.usize(1..80), 30)
        };
        // A first cell is a block of its own, which is never packed.
        let mut row = String::from_iter((caution != u32::MAX).then_some(RELAY));
        row.extend((0..cells).map(|_| writer.member(&Holds::Symbols).written()));
        let waves = (0..waves)
            .map(|_| fields.iter().map(|it| writer.member(it)).collect())
            .collect();
        let tables = std::mem::take(&mut writer.tables);
        let mut array = Self {
            tables,
            registers,
            fields,
            guard,
            handlers,
            row,
            waves,
        };
        array.put_off_faults(&mut writer);
        array
    }

    /// Tries other data wherever a wave has an early fault in a cell.
    fn put_off_faults(&mut self, writer: &mut Writer) {
        for _ in 0..100 {
            let Err((instant @ ..LATE, cell)) = self.outcome(LATE as usize / 16) else {
                return;
            };
            let wave = self.fields.iter().map(|it| writer.member(it));
            self.waves[(instant / 16 - cell) as usize] = wave.collect();
            let mut row = Vec::from_iter(self.row.chars());
            row[cell as usize - 1] = writer.random.digit(10);
            self.row = String::from_iter(row);
        }
    }

    pub fn driver(&self) -> String {
        let sends = self.waves.iter().map(|fields| {
            let fields = text::commas(fields.iter().copied(), text::value);
            format!("SendTo_0 x (/# go #/, {fields}); wait;\n")
        });
        String::from_iter(sends) + ".;"
    }

    pub fn smau(&self) -> String {
        let mut out = "cell:\n".to_owned();
        for (name, holds) in &self.registers[2..] {
            out += &format!("register {name}: {}\n", text::holds(holds));
        }
        let fields = text::commas(&self.fields, |holds| match holds {
            Holds::Listed(values) => (if values.len() == 3 { "mode" } else { "mixed" }).to_owned(),
            _ => text::holds(holds),
        });
        out += &format!(
            "message (/# go #/, {fields})\n{}",
            text::tables(&self.tables)
        );
        let head = format!(
            "(/# go #/, {})",
            text::commas(0..self.fields.len(), |it| format!("f{it}"))
        );
        out += &format!("{head}, rv = Const({RELAY})\n  SendTo_0 NextCell {head}\n");
        for (handler, sign) in self.handlers.iter().zip(["<", ">="]) {
            out += &format!(
                "{head}, rv != ChrEmpty, rv != Const({RELAY}), {}\n",
                text::guards(&self.guards(sign))
            );
            out += &text::lines(&handler.lines[0], "  ");
            if !handler.lines[1].is_empty() {
                out += &format!("  wait_-2\n{}", text::lines(&handler.lines[1], "  "));
            }
            out += &format!(
                "  SendTo_0 NextCell (/# go #/, {})\n",
                text::commas(&handler.sent, text::formula)
            );
        }
        out + &head + ", rv = ChrEmpty\n"
    }

    fn guards(&self, sign: &'static str) -> [Guard; 1] {
        [Guard::Compare(
            self.guard.0.clone(),
            sign,
            self.guard.1.clone(),
        )]
    }

    pub fn expected(&self) -> Outcome {
        self.outcome(usize::MAX)
    }

    /// Of at most so many cells and waves. No cell depends on a later one, so the model finishes a
    /// cell before it begins the next.
    fn outcome(&self, most: usize) -> Outcome {
        let mut waves = Vec::from_iter(self.waves.iter().take(most).cloned());
        let (mut cells, mut faults) = (Vec::new(), Vec::new());
        for (cell, symbol) in (1..).zip(self.row.chars().take(most)) {
            let registers = self
                .registers
                .iter()
                .map(|(name, holds)| (name.clone(), holds.first()));
            let mut names = HashMap::from_iter(registers);
            names.insert("rv".to_owned(), Value::of(symbol));
            names.insert("IsFirst".to_owned(), Value::Number((cell == 1).into()));
            let mut scene = Scene {
                tables: &self.tables,
                registers: &self.registers,
                names,
            };
            for (wave, fields) in (0..).zip(std::mem::take(&mut waves)) {
                let mut instant = 16 * (wave + cell);
                let sent = match symbol {
                    RELAY => Ok(fields),
                    _ => self.handle(&mut scene, &fields, &mut instant),
                };
                let Ok(sent) = sent else {
                    faults.push((instant, cell));
                    break;
                };
                waves.push(sent);
            }
            cells.push(
                self.registers
                    .iter()
                    .map(|it| scene.names[&it.0].written())
                    .collect(),
            );
        }
        faults.into_iter().min().map_or(Ok(cells), Err)
    }

    fn handle(
        &self,
        scene: &mut Scene<'_>,
        fields: &[Value],
        instant: &mut u64,
    ) -> Result<Vec<Value>, Fault> {
        scene.names.extend(
            (0..)
                .map(|index| format!("f{index}"))
                .zip(fields.iter().copied()),
        );
        let handler = &self.handlers[usize::from(scene.hold(&self.guards(">="))?)];
        scene.run(&handler.lines[0])?;
        *instant += if handler.lines[1].is_empty() { 0 } else { 4 };
        scene.run(&handler.lines[1])?;
        let sent = handler.sent.iter().zip(&self.fields);
        sent.map(|(formula, holds)| holds.take(scene.value(formula)?))
            .collect()
    }
}
