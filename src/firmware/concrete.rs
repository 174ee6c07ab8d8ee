//! The walk on plain values. This is the definition of what a cell does.

use arrayvec::ArrayVec;

use super::cell_code::{CellAction, CellHandler, CellRegisterId, CellSend, MOST_FIELDS, Neighbour};
use super::expression::{CellOperand, Conversion, Expression, LocalId, Operator, TableId};
use super::symbol::Grid;
use super::tables::{Channel, Firmware, Relation, SiteId, TypeId};
use super::value::{Domain, Value};
use super::walk::{self, Actor, Flow, Values};

/// The cell that a handler runs in. Words are encoded by the domain of their register or field.
pub(crate) trait Cell {
    fn is_first(&self) -> bool;
    fn get(&self, register: CellRegisterId) -> u32;
    fn set(&mut self, at: usize, register: CellRegisterId, word: u32) -> Result<(), Stop>;
    fn send(&mut self, at: usize, send: &CellSend, words: &[u32]);
    /// Says whether the node is suspended, to go on at `at + 1` with this frame.
    fn wait(&mut self, at: usize, grid: Option<Grid>, frame: &Frame) -> bool;
}

/// What a running handler knows besides its cell's registers.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub(crate) struct Frame {
    pub(crate) fields: [Value; MOST_FIELDS],
    /// By `LocalId`, as far as they are bound.
    pub(crate) locals: Vec<Value>,
}

/// Why a handler cannot go on.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Stop {
    /// A `program` fault.
    Abort(String),
    /// A `firmware` fault.
    Fault(String),
    /// The shadow node writes a value that differs from the real node's, written at this site.
    Clash(String, SiteId),
}

/// A node of a cell, running a handler.
#[derive(Debug)]
pub(crate) struct Concrete<'f, 'a, C> {
    pub(crate) firmware: &'a Firmware,
    pub(crate) cell: C,
    pub(crate) frame: &'f mut Frame,
}

impl Frame {
    /// At the start of the handler of a message.
    pub(crate) fn receive(&mut self, domains: &[Domain], words: &[u32]) {
        for ((field, domain), &word) in self.fields.iter_mut().zip(domains).zip(words) {
            *field = domain.decode(word);
        }
    }

    pub(crate) fn bind(&mut self, local: LocalId, value: Value) {
        let index = usize::from(local.0);
        if self.locals.len() <= index {
            self.locals.resize(index + 1, Value::Empty);
        }
        self.locals[index] = value;
    }
}

impl<'a, C: Cell> Concrete<'_, 'a, C> {
    /// The handlers whose heads fit the message in the frame. A fault comes with its head.
    pub(crate) fn fitting(
        &mut self,
        kind: TypeId,
        channel: Channel,
    ) -> Result<Vec<&'a CellHandler>, (Stop, SiteId)> {
        let mut fitting = Vec::new();
        'heads: for handler in self.firmware.cell_handlers_of(kind, channel) {
            for guard in &handler.guards {
                if !walk::holds(self, guard).map_err(|stop| (stop, handler.site))? {
                    continue 'heads;
                }
            }
            fitting.push(handler);
        }
        Ok(fitting)
    }

    /// Runs from the statement `at` to the handler's end or a wait. A fault comes with its site.
    pub(crate) fn run(&mut self, mut at: usize) -> Result<(), (Stop, SiteId)> {
        while let Some(next) = self.step(at)? {
            at = next;
        }
        Ok(())
    }

    /// Runs one statement, and gives the one that follows in this instant.
    pub(crate) fn step(&mut self, at: usize) -> Result<Option<usize>, (Stop, SiteId)> {
        let firmware = self.firmware;
        let flow = walk::perform(self, firmware, at);
        Ok(
            match flow.map_err(|stop| (stop, firmware.cell_code[at].site))? {
                Flow::Go(next) | Flow::Branch(false, next) => Some(next),
                Flow::Branch(true, _) | Flow::Waits(false) => Some(at + 1),
                Flow::Waits(true) | Flow::End => None,
            },
        )
    }

    fn number(&self, value: Value) -> Result<u64, Stop> {
        value.number().ok_or_else(|| {
            let value = self.firmware.show(value);
            Stop::Fault(format!("arithmetic on {value}, which is no digit"))
        })
    }

    #[cold]
    fn misfit(&self, place: &str, domain: &Domain, value: Value, source: &Expression) -> Stop {
        let is_sum = matches!(source, Expression::Chain(_, rest)
            if rest.iter().all(|it| matches!(it.0, Operator::Add | Operator::Subtract)));
        Stop::Fault(match (domain, value) {
            (Domain::Range(low, high), _) => {
                let value = value
                    .number()
                    .map_or(self.firmware.show(value), |it| it.to_string());
                format!("{place} cannot hold {value}: its range is {low}..{high}")
            }
            (_, Value::Number(sum @ 10..)) if is_sum => {
                format!("the sum {sum} does not fit in a cell")
            }
            (_, Value::Number(number @ 10..)) => {
                format!("{place} cannot hold {number}: a number above 9 fits only a range")
            }
            _ => format!("{place} cannot hold {}", self.firmware.show(value)),
        })
    }
}

impl<C: Cell> Values for Concrete<'_, '_, C> {
    type Value = Value;
    type Truth = bool;
    type Stop = Stop;

    #[inline]
    fn read(&mut self, operand: CellOperand) -> Value {
        match operand {
            CellOperand::Constant(value) => value,
            CellOperand::Register(register) => {
                let domain = &self.firmware.cell_registers[register.index()].domain;
                domain.decode(self.cell.get(register))
            }
            CellOperand::Field(index) => self.frame.fields[usize::from(index)],
            CellOperand::Local(local) => self.frame.locals[usize::from(local.0)],
            CellOperand::IsFirst => self.cell.is_first().into(),
        }
    }

    #[inline]
    fn operate(&mut self, a: Value, operator: Operator, b: Value) -> Result<Value, Stop> {
        let (a, b) = (self.number(a)?, self.number(b)?);
        let why = || {
            if b == 0 {
                "division by 0"
            } else {
                "a number passes 2^64"
            }
        };
        let result = operator
            .apply(a, b)
            .ok_or_else(|| Stop::Fault(why().to_owned()))?;
        Ok(Value::Number(result))
    }

    fn convert(&mut self, conversion: Conversion, a: Value) -> Result<Value, Stop> {
        match conversion {
            Conversion::Code => a.char().map(|it| Value::Number(it.into())).ok_or_else(|| {
                let value = self.firmware.show(a);
                Stop::Fault(format!("`Code` of {value}, which is no symbol"))
            }),
            Conversion::Chr => {
                let code = u32::try_from(self.number(a)?).ok();
                Ok(code.and_then(char::from_u32).into())
            }
        }
    }

    fn look_up(&mut self, table: TableId, arguments: &[Value]) -> Result<Value, Stop> {
        let table = &self.firmware.tables[table.0 as usize];
        table.look_up(arguments).ok_or_else(|| {
            let shown = Vec::from_iter(arguments.iter().map(|&it| self.firmware.show(it)));
            Stop::Fault(format!(
                "no row of `{}` fits {}",
                table.name,
                shown.join(", ")
            ))
        })
    }

    #[inline]
    fn compare(&mut self, a: &Value, relation: Relation, b: &Value) -> bool {
        relation.holds(a.cmp(b))
    }

    fn is_number(&mut self, a: &Value, top: u64) -> bool {
        a.number().is_some_and(|number| number <= top)
    }

    fn not(&mut self, truth: bool) -> bool {
        !truth
    }

    fn count(&mut self, truth: bool) -> Value {
        truth.into()
    }
}

impl<C: Cell> Actor for Concrete<'_, '_, C> {
    fn assign(&mut self, at: usize, register: CellRegisterId, value: Value) -> Result<(), Stop> {
        let declared = &self.firmware.cell_registers[register.index()];
        let word = declared.domain.encode(value).ok_or_else(|| {
            let source = match &self.firmware.cell_code[at].action {
                CellAction::Assign(_, source) => source,
                _ => &value.into(),
            };
            self.misfit(
                &format!("`{}`", declared.name),
                &declared.domain,
                value,
                source,
            )
        })?;
        self.cell.set(at, register, word)
    }

    fn bind(&mut self, local: LocalId, value: Value) {
        self.frame.bind(local, value);
    }

    fn send(&mut self, at: usize, send: &CellSend, fields: &[Value]) -> Result<(), Stop> {
        let kind = &self.firmware.types[usize::from(send.kind.0)];
        let mut words = ArrayVec::<u32, MOST_FIELDS>::new();
        for (index, (domain, &value)) in kind.fields.iter().zip(fields).enumerate() {
            words.push(domain.encode(value).ok_or_else(|| {
                let place = format!("field {} of `{}`", index + 1, kind.name);
                self.misfit(&place, domain, value, &send.fields[index])
            })?);
        }
        let why = match (send.to, self.cell.is_first()) {
            (Neighbour::Previous, true) => "cell 1 has no `PreviousCell`",
            (Neighbour::Processor, false) => "only cell 1 reaches `Proc`",
            (Neighbour::Next, _) | (Neighbour::Previous, false) | (Neighbour::Processor, true) => {
                self.cell.send(at, send, &words);
                return Ok(());
            }
        };
        Err(Stop::Fault(why.to_owned()))
    }

    fn wait(&mut self, at: usize, grid: Option<Grid>) -> bool {
        self.cell.wait(at, grid, self.frame)
    }

    fn fail(&mut self, is_abort: bool, why: &str) -> Result<(), Stop> {
        let stop = if is_abort { Stop::Abort } else { Stop::Fault };
        Err(stop(why.to_owned()))
    }
}
