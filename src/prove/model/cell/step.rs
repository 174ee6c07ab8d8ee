//! One instant of one abstract cell: the shared walk over handlers, on symbolic values.

use rustc_hash::FxHashMap;

use super::{Cell, Message, Waiting, meeting};
use crate::firmware::cell_code::{CellOperand, CellRegisterId, CellSend, LocalId, Neighbour};
use crate::firmware::expression::{Conversion, Operator, TableId};
use crate::firmware::symbol::Grid;
use crate::firmware::tables::{Channel, Relation};
use crate::firmware::value::Value;
use crate::firmware::walk::{self, Actor, Flow, Values};
use crate::prove::model::abstraction::{Phase, Place};
use crate::prove::model::set::Set;
use crate::prove::model::terms::{Stop, Term, Terms, all_cases};
use crate::prove::model::{Alarm, Rules, arithmetic};

/// One way for an instant to go.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::prove::model) struct Stepped {
    /// Without what its neighbours have just sent it.
    pub(in crate::prove::model) cell: Cell,
    pub(in crate::prove::model) inward: Vec<Message>,
    pub(in crate::prove::model) outward: Vec<Message>,
    pub(in crate::prove::model) aborts: bool,
}

/// The same operation on the same terms is the same term.
#[derive(Debug, PartialEq, Eq, Hash)]
enum Computed {
    Operation(Term, Operator, Term),
    Conversion(Conversion, Term),
    LookUp(TableId, Vec<Term>),
}

struct Instant<'a> {
    rules: &'a Rules,
    terms: &'a mut Terms,
    now: Phase,
    result: Stepped,
    registers: Vec<Term>,
    /// For each channel, the registers that its node has assigned.
    written: [u64; 2],
    computed: FxHashMap<Computed, Term>,
    channel: Channel,
    /// Each with its class.
    fields: Vec<(Term, Set)>,
    locals: Vec<Term>,
    /// A `wait` has stopped the handler in this way, which `Actor::wait` cannot return.
    stopped: Option<Stop>,
}

pub(in crate::prove::model) fn step(
    rules: &Rules,
    cell: &Cell,
    now: Phase,
    work: &mut u64,
) -> Result<Vec<Stepped>, Alarm> {
    if let Some(kinds) = meeting(&cell.inbox, false) {
        return Err(rules.conflict(kinds, "a cell"));
    }
    let cases = all_cases(work, |terms| {
        let registers = cell
            .registers
            .iter()
            .map(|set| terms.any_of(set.clone()))
            .collect();
        let result = Stepped {
            cell: cell.clone(),
            inward: Vec::new(),
            outward: Vec::new(),
            aborts: false,
        };
        let instant = Instant {
            rules,
            terms,
            now,
            result,
            registers,
            written: [0; 2],
            computed: FxHashMap::default(),
            channel: Channel::Real,
            fields: Vec::new(),
            locals: Vec::new(),
            stopped: None,
        };
        instant.run_both_nodes()
    })?;
    let mut results = Vec::new();
    for case in cases {
        match case {
            Ok(stepped) => results.push(stepped),
            Err(Stop::Alarm(alarm)) => return Err(alarm),
            Err(Stop::Dead | Stop::Abort) => {}
        }
    }
    results.sort();
    results.dedup();
    Ok(results)
}

impl Instant<'_> {
    fn run_both_nodes(mut self) -> Result<Stepped, Stop> {
        for channel in [Channel::Real, Channel::Shadow] {
            self.channel = channel;
            let mut is_dead = false;
            let resumed = self.resume();
            // After a `firmware` fault the node still takes its message, and a fault there is the one reported.
            let received = self.receive();
            for outcome in [resumed, received].map(Result::err).into_iter().flatten() {
                match outcome {
                    Stop::Abort => self.result.aborts = true,
                    Stop::Dead => is_dead = true,
                    alarm @ Stop::Alarm(_) => return Err(alarm),
                }
            }
            if is_dead {
                return Err(Stop::Dead);
            }
        }
        for register in (0..self.registers.len() as u8).map(CellRegisterId) {
            if (self.written[0] | self.written[1]) & register.bit() != 0 {
                let class =
                    self.classify(Place::Register(register), self.registers[register.index()])?;
                self.result.cell.registers[register.index()] = class;
            }
        }
        self.result.inward.sort();
        self.result.outward.sort();
        Ok(self.result)
    }

    fn resume(&mut self) -> Result<(), Stop> {
        let node = &mut self.result.cell.nodes[self.channel as usize];
        node.departs.take_if(|due| *due == self.now);
        let Some(waiting) = node.waiting.take_if(|it| it.due == self.now) else {
            return Ok(());
        };
        self.enter(waiting.fields, waiting.locals);
        self.run(waiting.at + 1)
    }

    fn receive(&mut self) -> Result<(), Stop> {
        let (cell, firmware) = (&mut self.result.cell, self.rules.firmware());
        let is_due = |it: &Message| it.due == self.now && it.channel == self.channel;
        let Some(index) = cell.inbox.iter().position(is_due) else {
            return Ok(());
        };
        let Message { kind, fields, .. } = cell.inbox.remove(index);
        if cell.nodes[self.channel as usize].waiting.is_some() {
            return Err(Stop::Alarm(self.rules.busy(kind, "a cell that is waiting")));
        }
        for exclusion in self
            .rules
            .scope
            .exclusions
            .iter()
            .filter(|it| it.kind == kind)
        {
            let mut registers = exclusion.registers.iter();
            if registers.all(|(it, set)| self.terms.is_in(self.registers[it.index()], set)) {
                return Err(Stop::Dead);
            }
        }
        self.enter(fields, Vec::new());
        let mut fitting = Vec::new();
        'heads: for handler in firmware.cell_handlers_of(kind, self.channel) {
            for guard in &handler.guards {
                if !walk::holds(self, guard)? {
                    continue 'heads;
                }
            }
            fitting.push((handler.site, handler.entry));
        }
        self.run(self.rules.only_handler(kind, &fitting, "a cell")?)
    }

    fn enter(&mut self, fields: Vec<Set>, locals: Vec<Set>) {
        self.fields = fields
            .into_iter()
            .map(|set| (self.terms.any_of(set.clone()), set))
            .collect();
        self.locals = locals
            .into_iter()
            .map(|set| self.terms.any_of(set))
            .collect();
    }

    fn run(&mut self, mut at: usize) -> Result<(), Stop> {
        loop {
            at = match walk::perform(self, self.rules.firmware(), at)? {
                Flow::Go(next) | Flow::Branch(false, next) => next,
                Flow::Branch(true, _) | Flow::Waits(false) => at + 1,
                Flow::Waits(true) | Flow::End => return self.stopped.take().map_or(Ok(()), Err),
            }
        }
    }

    fn suspend(&mut self, at: usize, grid: Option<Grid>) -> Result<bool, Stop> {
        let due = match (grid, self.result.cell.nodes[self.channel as usize].departs) {
            (Some(grid), _) => self.rules.abstraction.clock.after(self.now, grid)?,
            (None, Some(due)) => due,
            (None, None) => return Ok(false),
        };
        let locals = (0..).map(LocalId).zip(self.locals.clone());
        let locals = locals.map(|(local, term)| self.classify(Place::Local(local), term));
        let locals = locals.collect::<Result<_, _>>()?;
        let fields = self.fields.iter().map(|(_, class)| class.clone()).collect();
        self.result.cell.nodes[self.channel as usize].waiting = Some(Waiting {
            due,
            at,
            fields,
            locals,
        });
        Ok(true)
    }

    /// A value outside the place's domain is a `firmware` fault.
    fn classify(&mut self, place: Place, term: Term) -> Result<Set, Stop> {
        self.require(term, &place.domain(self.rules.firmware()))?;
        let view = &self.rules.abstraction.views[self.result.cell.view];
        self.terms
            .classify(term, &view.classes(self.rules.firmware(), place))
    }

    /// The values outside `set` are a `firmware` fault.
    fn require(&mut self, term: Term, set: &Set) -> Result<(), Stop> {
        if self.terms.is_in(term, set) {
            Ok(())
        } else {
            Err(Stop::Dead)
        }
    }

    /// With no result at all, the operation is a `firmware` fault.
    fn remember(&mut self, what: Computed, results: Set) -> Result<Term, Stop> {
        if results.is_empty() {
            return Err(Stop::Dead);
        }
        let term = *self
            .computed
            .entry(what)
            .or_insert_with(|| self.terms.any_of(results.clone()));
        self.terms.narrow(term, &results)?;
        Ok(term)
    }

    fn unknown(&mut self) -> Term {
        self.terms
            .any_of(Set::values(self.rules.firmware().states.len()))
    }
}

impl Values for Instant<'_> {
    type Value = Term;
    type Truth = bool;
    type Stop = Stop;

    fn read(&mut self, operand: CellOperand) -> Term {
        // Only a damaged certificate has a frame that lacks something.
        let in_frame = match operand {
            CellOperand::Constant(value) => return self.terms.constant(value),
            CellOperand::Register(register) => return self.registers[register.index()],
            CellOperand::IsFirst => return self.terms.constant(self.result.cell.is_first.into()),
            CellOperand::Field(index) => self.fields.get(usize::from(index)).map(|it| it.0),
            CellOperand::Local(local) => self.locals.get(usize::from(local.0)).copied(),
        };
        in_frame.unwrap_or_else(|| self.unknown())
    }

    fn operate(&mut self, a: Term, operator: Operator, b: Term) -> Result<Term, Stop> {
        let divides = matches!(operator, Operator::Divide | Operator::Remainder);
        self.require(a, &Set::numbers(0, None))?;
        self.require(b, &Set::numbers(divides.into(), None))?;
        let results = arithmetic::operate(self.terms.set(a), operator, self.terms.set(b));
        self.remember(Computed::Operation(a, operator, b), results)
    }

    fn convert(&mut self, conversion: Conversion, a: Term) -> Result<Term, Stop> {
        let arguments = match conversion {
            Conversion::Code => Set::symbols(),
            Conversion::Chr => Set::numbers(0, None),
        };
        self.require(a, &arguments)?;
        let results = arithmetic::convert(conversion, self.terms.set(a));
        self.remember(Computed::Conversion(conversion, a), results)
    }

    fn look_up(&mut self, table: TableId, arguments: &[Term]) -> Result<Term, Stop> {
        let sets = Vec::from_iter(arguments.iter().map(|&it| self.terms.set(it).clone()));
        let (results, may_miss) =
            arithmetic::look_up(&self.rules.firmware().tables[table.0 as usize], &sets);
        if may_miss && self.terms.choose(2) == 0 {
            return Err(Stop::Dead);
        }
        self.remember(Computed::LookUp(table, arguments.to_vec()), results)
    }

    fn compare(&mut self, a: &Term, relation: Relation, b: &Term) -> bool {
        self.terms.compare(*a, relation, *b)
    }

    fn is_number(&mut self, a: &Term, top: u64) -> bool {
        self.terms.is_in(*a, &Set::numbers(0, Some(top)))
    }

    fn not(&mut self, truth: bool) -> bool {
        !truth
    }

    fn count(&mut self, truth: bool) -> Term {
        self.terms.constant(truth.into())
    }
}

impl Actor for Instant<'_> {
    fn assign(&mut self, _: usize, register: CellRegisterId, value: Term) -> Result<(), Stop> {
        let firmware = self.rules.firmware();
        self.require(value, &Place::Register(register).domain(firmware))?;
        let old = std::mem::replace(&mut self.registers[register.index()], value);
        if self.channel == Channel::Shadow
            && self.written[Channel::Real as usize] & register.bit() != 0
            && self.terms.compare(old, Relation::NotEqual, value)
        {
            let name = &firmware.cell_registers[register.index()].name;
            let why =
                format!("conflict: a cell's two nodes may write different values to `{name}`");
            return Err(Stop::Alarm(Alarm(why)));
        }
        self.written[self.channel as usize] |= register.bit();
        Ok(())
    }

    fn bind(&mut self, local: LocalId, value: Term) {
        let (index, empty) = (usize::from(local.0), self.terms.constant(Value::Empty));
        self.locals.resize(self.locals.len().max(index + 1), empty);
        self.locals[index] = value;
    }

    fn send(&mut self, _: usize, send: &CellSend, fields: &[Term]) -> Result<(), Stop> {
        let places = (0..).map(|index| Place::Field(send.kind, index));
        let fields = places
            .zip(fields)
            .map(|(place, &term)| self.classify(place, term));
        let fields = fields.collect::<Result<_, _>>()?;
        let (clock, result) = (self.rules.abstraction.clock, &mut self.result);
        let due = clock.after(self.now, send.grid)?;
        let outbox = match (send.to, result.cell.is_first) {
            (Neighbour::Next, _) => &mut result.outward,
            (Neighbour::Previous, false) | (Neighbour::Processor, true) => &mut result.inward,
            (Neighbour::Previous, true) | (Neighbour::Processor, false) => return Err(Stop::Dead),
        };
        outbox.push(Message {
            due,
            channel: send.channel(self.channel),
            kind: send.kind,
            fields,
        });
        if self.rules.cells_wait_for_sends {
            let node = &mut result.cell.nodes[self.channel as usize];
            node.departs = clock.later(self.now, node.departs, due);
        }
        Ok(())
    }

    fn wait(&mut self, at: usize, grid: Option<Grid>) -> bool {
        self.suspend(at, grid).unwrap_or_else(|stop| {
            self.stopped = Some(stop);
            true
        })
    }

    fn fail(&mut self, is_abort: bool, _: &str) -> Result<(), Stop> {
        Err(if is_abort { Stop::Abort } else { Stop::Dead })
    }
}
