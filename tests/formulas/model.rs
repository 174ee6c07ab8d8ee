//! What expressions, tables and handlers mean, read from the manual. It shares no code with `mka`.

use std::collections::HashMap;

pub const STATES: [&str; 3] = ["idle", "busy", "A"];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Value {
    Empty,
    Number(u128),
    /// Never a digit.
    Symbol(char),
    State(usize),
}

#[derive(Debug, Clone)]
pub enum Holds {
    Range(u128, u128),
    Symbols,
    Listed(Vec<Value>),
}

#[derive(Debug, Clone)]
pub enum Formula {
    Constant(Value),
    Name(String),
    /// An operator, `min`, `max` or a comparison.
    Pair(Box<Formula>, &'static str, Box<Formula>),
    Code(Box<Formula>),
    Chr(Box<Formula>),
    Table(usize, Vec<Formula>),
}

/// A comparison, or a predicate with its subject.
#[derive(Debug, Clone)]
pub enum Guard {
    Compare(Formula, &'static str, Formula),
    Is(&'static str, Formula),
}

#[derive(Debug, Clone)]
pub enum Line {
    Assign(String, Formula),
    Let(String, Formula),
    If(Vec<Guard>, Vec<Line>, Vec<Line>),
}

/// Each row's patterns, with `None` for `_`, and its value.
pub type Table = Vec<(Vec<Option<Value>>, Value)>;

/// The fault of a handler. All are of one kind.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Fault;

/// One run of a handler in one cell.
pub struct Scene<'a> {
    pub tables: &'a [Table],
    pub registers: &'a [(String, Holds)],
    /// The registers, the fields and what `let` has named.
    pub names: HashMap<String, Value>,
}

impl Value {
    pub fn of(symbol: char) -> Self {
        symbol
            .to_digit(10)
            .map_or(Self::Symbol(symbol), |digit| Self::Number(digit.into()))
    }

    fn number(self) -> Result<u128, Fault> {
        match self {
            Self::Number(number) => Ok(number),
            _ => Err(Fault),
        }
    }

    /// Empty, the symbols below the digits, the numbers, the other symbols, the states.
    fn rank(self) -> (u8, u128) {
        match self {
            Self::Empty => (0, 0),
            Self::Symbol(symbol) => (if symbol < '0' { 1 } else { 3 }, u32::from(symbol).into()),
            Self::Number(number) => (2, number),
            Self::State(state) => (4, state as u128),
        }
    }

    pub fn written(self) -> String {
        match self {
            Self::Empty => String::new(),
            Self::Number(number) => number.to_string(),
            Self::Symbol(symbol) => symbol.to_string(),
            Self::State(state) => STATES[state].to_owned(),
        }
    }
}

impl Holds {
    pub fn first(&self) -> Value {
        match self {
            Self::Range(low, _) => Value::Number(*low),
            Self::Symbols => Value::Empty,
            Self::Listed(values) => values[0],
        }
    }

    pub fn take(&self, value: Value) -> Result<Value, Fault> {
        let fits = match (self, value) {
            (Self::Range(low, high), Value::Number(number)) => (*low..=*high).contains(&number),
            (Self::Listed(values), _) => values.contains(&value),
            (Self::Symbols, Value::Empty | Value::Symbol(_) | Value::Number(..10)) => true,
            _ => false,
        };
        if fits { Ok(value) } else { Err(Fault) }
    }
}

impl Scene<'_> {
    pub fn value(&self, formula: &Formula) -> Result<Value, Fault> {
        Ok(match formula {
            Formula::Constant(value) => *value,
            Formula::Name(name) => self.names[name],
            Formula::Pair(a, sign, b) => Value::Number(pair(self.value(a)?, sign, self.value(b)?)?),
            Formula::Code(symbol) => match self.value(symbol)? {
                Value::Number(digit @ ..10) => Value::Number(48 + digit),
                Value::Symbol(symbol) => Value::Number(u32::from(symbol).into()),
                _ => return Err(Fault),
            },
            Formula::Chr(code) => {
                let code = u32::try_from(self.value(code)?.number()?).ok();
                code.and_then(char::from_u32)
                    .map_or(Value::Empty, Value::of)
            }
            Formula::Table(table, arguments) => {
                let given = arguments.iter().map(|it| self.value(it));
                let given: Vec<_> = given.collect::<Result<_, _>>()?;
                let fits = |patterns: &[Option<Value>]| {
                    (patterns.iter().zip(&given))
                        .all(|(it, value)| it.is_none_or(|it| it == *value))
                };
                let mut rows = self.tables[*table].iter();
                rows.find(|row| fits(&row.0)).ok_or(Fault)?.1
            }
        })
    }

    /// They are tried up to the first that fails.
    pub fn hold(&self, guards: &[Guard]) -> Result<bool, Fault> {
        for guard in guards {
            let holds = match guard {
                Guard::Compare(a, sign, b) => pair(self.value(a)?, sign, self.value(b)?)? == 1,
                Guard::Is(name, subject) => {
                    let top = if name.ends_with("Flag") { 1 } else { u128::MAX };
                    let is = self.value(subject)?.number().is_ok_and(|it| it <= top);
                    is == name.starts_with("Is")
                }
            };
            if !holds {
                return Ok(false);
            }
        }
        Ok(true)
    }

    pub fn run(&mut self, lines: &[Line]) -> Result<(), Fault> {
        for line in lines {
            match line {
                Line::Assign(name, formula) | Line::Let(name, formula) => {
                    let value = self.value(formula)?;
                    let register = self.registers.iter().find(|it| it.0 == *name);
                    let value = register.map_or(Ok(value), |it| it.1.take(value))?;
                    self.names.insert(name.clone(), value);
                }
                Line::If(guards, then, otherwise) => {
                    self.run(if self.hold(guards)? { then } else { otherwise })?;
                }
            }
        }
        Ok(())
    }
}

fn pair(a: Value, sign: &str, b: Value) -> Result<u128, Fault> {
    let (x, y) = (a.rank(), b.rank());
    match sign {
        "=" => return Ok((x == y).into()),
        "!=" => return Ok((x != y).into()),
        "<" => return Ok((x < y).into()),
        "<=" => return Ok((x <= y).into()),
        ">" => return Ok((x > y).into()),
        ">=" => return Ok((x >= y).into()),
        _ => {}
    }
    let (a, b) = (a.number()?, b.number()?);
    Ok(match sign {
        "+" => a + b,
        "-" => a - b.min(a),
        "*" => a * b,
        "/" => a.checked_div(b).ok_or(Fault)?,
        "%" => a.checked_rem(b).ok_or(Fault)?,
        "&" => a & b,
        "|" => a | b,
        "^" => a ^ b,
        "<<" => a << b,
        ">>" => a >> b.min(127),
        "min" => a.min(b),
        "max" => a.max(b),
        _ => unreachable!("{sign}"),
    })
}
