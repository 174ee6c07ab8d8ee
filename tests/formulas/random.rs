//! Random formulas and handlers that load, and that mostly run without a fault.

use fastrand::Rng;

use crate::model::{Formula, Guard, Holds, Line, STATES, Table, Value};

const TOP: u128 = u32::MAX as u128;
const LARGEST: u128 = u64::MAX as u128;
const SYMBOLS: [char; 8] = ['0', '1', '7', '9', '+', 'a', 'я', '😀'];
const RELATIONS: [&str; 6] = ["=", "!=", "<", "<=", ">", ">="];
const SIGNS: [&str; 12] = [
    "+", "-", "*", "/", "%", "&", "|", "^", "<<", ">>", "min", "max",
];

/// A formula that gives a number, and a number that it cannot pass.
type Number = (Formula, u128);

pub struct Writer {
    pub random: Rng,
    /// In one place in this many, nothing is done to keep a fault away.
    pub caution: u32,
    pub tables: Vec<Table>,
    /// Those that hold numbers, each with its largest.
    pub numbers: Vec<(String, u128)>,
    /// Those that may hold something else. With none, all values are numbers.
    pub others: Vec<(String, Holds)>,
    pub lets: usize,
}

impl Writer {
    fn is_rash(&mut self) -> bool {
        self.random.u32(..self.caution) == 0
    }

    /// Mostly small, or next to a power of two.
    fn edge(&mut self) -> u128 {
        match self.random.u8(..5) {
            0 | 1 => self.random.u128(..12),
            2 => TOP - self.random.u128(..2),
            3 => ((1 << self.random.u32(1..=32)) + self.random.u128(..3) - 1).min(TOP),
            _ => self.random.u128(..=TOP) >> self.random.u32(..32),
        }
    }

    pub fn range(&mut self) -> Holds {
        let (a, b) = (self.edge(), self.edge());
        Holds::Range(if self.random.bool() { 0 } else { a.min(b) }, a.max(b))
    }

    pub fn member(&mut self, holds: &Holds) -> Value {
        match holds {
            Holds::Range(low, high) => {
                let inner = self.random.u128(*low..=*high);
                Value::Number(self.random.choice([*low, *high, inner]).unwrap())
            }
            Holds::Symbols => Value::of(self.random.choice(SYMBOLS).unwrap()),
            Holds::Listed(values) => *self.random.choice(values).unwrap(),
        }
    }

    fn constant(&mut self) -> Value {
        match self.random.u8(..6) {
            _ if self.others.is_empty() => Value::Number(self.random.u128(..4)),
            0 => Value::Empty,
            1 => Value::State(self.random.usize(..STATES.len())),
            2 => self.member(&Holds::Symbols),
            3 => Value::Number(self.edge()),
            _ => Value::Number(self.random.u128(..4)),
        }
    }

    /// Table 0 gives numbers, and the others anything.
    pub fn table(&mut self) {
        let (arguments, mut rows) = (self.random.usize(1..4), Vec::new());
        for left in (0..self.random.usize(2..24)).rev() {
            let is_last = left == 0 && !self.is_rash();
            let mut pattern = |_| (!is_last && self.random.u8(..4) > 0).then(|| self.constant());
            let patterns = (0..arguments).map(&mut pattern).collect();
            let result = if self.tables.is_empty() {
                Value::Number(self.edge())
            } else {
                self.constant()
            };
            rows.push((patterns, result));
        }
        self.tables.push(rows);
    }

    fn call(&mut self, table: usize, depth: u32) -> Formula {
        let arguments = (0..self.tables[table][0].0.len()).map(|_| match self.random.bool() {
            true => pair(self.number(depth).0, "&", literal(3)),
            false => self.any(depth),
        });
        Formula::Table(table, arguments.collect())
    }

    fn any(&mut self, depth: u32) -> Formula {
        match self.random.u8(..8) {
            _ if self.others.is_empty() => self.number(depth).0,
            0 => Formula::Constant(self.constant()),
            1..=3 => Formula::Name(self.random.choice(&self.others).unwrap().0.clone()),
            4 if depth > 0 => self.call(self.tables.len() - 1, depth - 1),
            5 => self.symbol(depth),
            _ => self.number(depth).0,
        }
    }

    /// The codes lie round the digits, the surrogates or the last symbol, or anywhere.
    fn symbol(&mut self, depth: u32) -> Formula {
        let (code, start) = (
            self.number(depth).0,
            self.random.choice([0, 40, 0xD7F0, 0x10_FFF0]).unwrap(),
        );
        let near = pair(pair(code.clone(), "%", literal(32)), "+", literal(start));
        Formula::Chr(Box::new(if start == 0 { code } else { near }))
    }

    pub fn number(&mut self, depth: u32) -> Number {
        match if depth == 0 {
            self.random.u8(..5)
        } else {
            self.random.u8(3..20)
        } {
            0 => {
                let number = self.edge();
                (literal(number), number)
            }
            1..=4 => {
                let (name, top) = self.random.choice(&self.numbers).unwrap();
                (Formula::Name(name.clone()), *top)
            }
            5 | 6 => {
                let sign = self.random.choice(RELATIONS).unwrap();
                (pair(self.any(depth - 1), sign, self.any(depth - 1)), 1)
            }
            7 => (self.call(0, depth - 1), TOP),
            8 if !self.others.is_empty() => {
                let symbol = if self.is_rash() {
                    self.any(0)
                } else {
                    Formula::Name("rv".to_owned())
                };
                (Formula::Code(Box::new(symbol)), 0x10_FFFF)
            }
            9 if !self.others.is_empty() && self.is_rash() => (
                pair(
                    Formula::Name(self.random.choice(&self.others).unwrap().0.clone()),
                    "+",
                    literal(0),
                ),
                9,
            ),
            _ => self.operation(depth - 1),
        }
    }

    fn operation(&mut self, depth: u32) -> Number {
        let sign = self.random.choice(SIGNS).unwrap();
        let (mut a, mut b) = (self.number(depth), self.number(depth));
        match sign {
            "+" if a.1 + b.1 > LARGEST => (a, b) = (cut(a, LARGEST / 2), cut(b, LARGEST / 2)),
            "*" if a.1 * b.1 > LARGEST => (a, b) = (cut(a, TOP), cut(b, TOP)),
            "<<" => (a, b) = (cut(a, TOP), cut(b, 31)),
            ">>" if self.random.bool() => b = cut(b, 63),
            "/" | "%" if !self.is_rash() => b = (pair(b.0, "max", literal(1)), b.1.max(1)),
            _ => {}
        }
        let top = match sign {
            "+" => a.1 + b.1,
            "*" => a.1 * b.1,
            "<<" => a.1 << b.1,
            "|" | "^" | "max" => (a.1.max(b.1) + 1).next_power_of_two() - 1,
            _ => a.1,
        };
        (pair(a.0, sign, b.0), top)
    }

    /// Something for a place that holds this.
    pub fn fitting(&mut self, holds: &Holds) -> Formula {
        let depth = self.random.u32(..4);
        match *holds {
            _ if self.is_rash() => self.any(depth),
            Holds::Range(low, high) => {
                let (number, slack) = (self.number(depth).0, u128::from(self.is_rash()));
                match self.random.bool() {
                    true => pair(
                        literal(low),
                        "+",
                        pair(number, "%", literal(high - low + 1 + slack)),
                    ),
                    false => pair(
                        pair(number, "min", literal(high + slack)),
                        "max",
                        literal(low),
                    ),
                }
            }
            Holds::Symbols if self.random.bool() => self.symbol(depth),
            _ => {
                let is_alike =
                    |it: &&(String, Holds)| format!("{:?}", it.1) == format!("{holds:?}");
                let alike = Vec::from_iter(self.others.iter().filter(is_alike));
                match self.random.choice(alike).filter(|_| self.random.bool()) {
                    Some((name, _)) => Formula::Name(name.clone()),
                    None => Formula::Constant(self.member(holds)),
                }
            }
        }
    }

    pub fn guard(&mut self) -> Guard {
        match self.random.u8(..5) {
            0 => Guard::Is(
                self.random
                    .choice(["IsNum", "NotNum", "IsFlag", "NotFlag"])
                    .unwrap(),
                self.any(1),
            ),
            _ => Guard::Compare(
                self.any(2),
                self.random.choice(RELATIONS).unwrap(),
                self.any(1),
            ),
        }
    }

    pub fn lines(&mut self, registers: &[(String, Holds)], depth: u32) -> Vec<Line> {
        Vec::from_iter(
            (0..self.random.usize(1..4)).map(|_| match self.random.u8(..6) {
                0 if self.lets < 6 => {
                    let ((value, top), name) = (self.number(2), self.new_name());
                    self.numbers.push((name.clone(), top));
                    Line::Let(name, value)
                }
                1 | 2 if depth > 0 => self.choice(registers, depth - 1),
                _ => {
                    let (name, holds) = self.random.choice(registers).unwrap();
                    Line::Assign(name.clone(), self.fitting(holds))
                }
            }),
        )
    }

    /// Now and then both arms give one name, which then holds after them.
    fn choice(&mut self, registers: &[(String, Holds)], depth: u32) -> Line {
        let guards = Vec::from_iter((0..self.random.usize(1..3)).map(|_| self.guard()));
        let shared = (self.lets < 2 && self.random.bool()).then(|| self.new_name());
        let (known, mut top) = (self.numbers.len(), 0);
        let [then, otherwise] = [true, self.random.bool()].map(|has_lines| {
            let mut lines = if has_lines {
                self.lines(registers, depth)
            } else {
                Vec::new()
            };
            if let Some(name) = &shared {
                let value = self.number(1);
                top = top.max(value.1);
                lines.push(Line::Let(name.clone(), value.0));
            }
            self.numbers.truncate(known);
            lines
        });
        self.numbers.extend(shared.map(|name| (name, top)));
        Line::If(guards, then, otherwise)
    }

    fn new_name(&mut self) -> String {
        self.lets += 1;
        format!("n{}", self.lets)
    }
}

fn literal(number: u128) -> Formula {
    Formula::Constant(Value::Number(number))
}

fn pair(a: Formula, sign: &'static str, b: Formula) -> Formula {
    Formula::Pair(Box::new(a), sign, Box::new(b))
}

fn cut(number: Number, mask: u128) -> Number {
    match number.1 <= mask {
        true => number,
        false => (pair(number.0, "&", literal(mask)), mask),
    }
}
