//! The machine as the manual states it, sharing no code with the real one: no blocks, no waves, no
//! decision trees, and no message is ever retired.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::tree::{Firmware, Guard, Operand, RAYS, REGISTERS, SILENCE, Statement, Sum, Symbol};

/// Shadow or not, then the ray and the cell: the order in which nodes run.
type Node = (bool, usize, u64);

/// The kinds of fault, in the order in which they are reported.
const KINDS: [&str; 5] = [
    "conflict",
    "busy",
    "no-handler",
    "ambiguous-handler",
    "firmware",
];

/// Its instant, its kind, and unless it is the processor's: ray, cell and whether on the shadow.
pub(crate) type Fault = (u64, &'static str, Option<(usize, u64, bool)>);

#[derive(Default)]
struct Due<'a> {
    resumes: Option<(&'a [Statement], Symbol)>,
    messages: Vec<(usize, Symbol)>,
}

pub(crate) struct Model<'a> {
    firmware: &'a Firmware,
    inputs: [(Vec<char>, Vec<char>); 2],
    cells: FxHashMap<(usize, u64), Vec<Symbol>>,
    agenda: BTreeMap<u64, BTreeMap<Node, Due<'a>>>,
    /// `None` is the processor's own tick.
    replies: BTreeMap<u64, Vec<Option<Symbol>>>,
    waiting: FxHashMap<Node, u64>,
    last_departure: FxHashMap<Node, u64>,
    written: FxHashMap<(usize, u64, usize), Symbol>,
    last: Symbol,
    ticks: u64,
    now: u64,
    pub(crate) stopped: Option<u64>,
    pub(crate) delivered: u64,
}

impl<'a> Model<'a> {
    /// Each input is a text, and what repeats after it.
    pub(crate) fn new(firmware: &'a Firmware, inputs: &[(String, String); 2], start: u64) -> Self {
        let mut model = Self {
            firmware,
            inputs: (inputs.each_ref()).map(|(a, b)| (a.chars().collect(), b.chars().collect())),
            cells: FxHashMap::default(),
            agenda: BTreeMap::new(),
            replies: BTreeMap::new(),
            waiting: FxHashMap::default(),
            last_departure: FxHashMap::default(),
            written: FxHashMap::default(),
            last: None,
            ticks: 0,
            now: start,
            stopped: None,
            delivered: 0,
        };
        model.replies.insert(model.after(0), vec![None]);
        model
    }

    pub(crate) fn is_quiet(&self) -> bool {
        self.agenda.is_empty() && self.replies.is_empty()
    }

    pub(crate) fn run_through(&mut self, last_instant: u64) -> Option<Fault> {
        while self.now < last_instant && !self.is_quiet() {
            self.now += 1;
            self.written.clear();
            let mut faults = Vec::new();
            for (node, due) in self.agenda.remove(&self.now).unwrap_or_default() {
                let (shadow, ray, cell) = node;
                let kinds = self.run_node(node, due).into_iter();
                let ranks = kinds.flat_map(|kind| KINDS.iter().position(|&it| it == kind));
                faults.extend(ranks.map(|rank| ((ray, cell, shadow), rank)));
            }
            if let Some((node, rank)) = faults.into_iter().min() {
                return Some((self.now, KINDS[rank], Some(node)));
            }
            if let Err(kind) = self.run_processor() {
                return Some((self.now, kind, None));
            }
        }
        None
    }

    pub(crate) fn registers(&mut self, ray: usize, cell: u64) -> &mut Vec<Symbol> {
        let (text, cycle) = &self.inputs[ray];
        self.cells.entry((ray, cell)).or_insert_with(|| {
            let mut registers = REGISTERS.map(|(_, values)| values.chars().next());
            let mut symbols = text.iter().chain(cycle.iter().cycle());
            registers[0] = symbols.nth(cell as usize - 1).copied();
            registers.to_vec()
        })
    }

    fn run_processor(&mut self) -> Result<(), &'static str> {
        let mail = self.replies.remove(&self.now).unwrap_or_default();
        self.delivered += mail.len() as u64;
        match mail[..] {
            [] => {}
            [_, _, ..] => return Err("conflict"),
            [_] if self.stopped.is_some() => return Err("busy"),
            [Some(value)] => self.last = value,
            [None] if self.ticks == self.firmware.ticks + SILENCE => self.stopped = Some(self.now),
            [None] => {
                let script = &self.firmware.script;
                let sends = script[self.ticks as usize % script.len()].iter();
                for send in sends
                    .filter(|_| self.ticks < self.firmware.ticks)
                    .collect::<Vec<_>>()
                {
                    let ray = RAYS.iter().position(|&it| it == send.to).unwrap();
                    let message = (send.kind, self.last);
                    let due = self.due(self.after(0), (send.shadow, ray, 1));
                    due.messages.push(message);
                }
                self.ticks += 1;
                self.replies.entry(self.after(0)).or_default().push(None);
            }
        }
        Ok(())
    }

    /// Gives its faults.
    fn run_node(&mut self, node: Node, due: Due<'a>) -> Vec<&'static str> {
        let resumed = (due.resumes).and_then(|(rest, value)| self.run(node, rest, value).err());
        self.delivered += due.messages.len() as u64;
        let taken = match due.messages[..] {
            [] => Ok(()),
            [_, _, ..] => Err("conflict"),
            _ if self.waiting.get(&node).is_some_and(|&it| it > self.now) => Err("busy"),
            [(kind, value)] => {
                let mut fitting = self.firmware.handlers.iter().filter(|it| {
                    it.kind == kind
                        && it.shadow.is_none_or(|shadow| shadow == node.0)
                        && it.guards.iter().all(|&it| self.holds(node, it, value))
                });
                match (fitting.next(), fitting.next()) {
                    (None, _) => Err("no-handler"),
                    (Some(only), None) => self.run(node, &only.body, value),
                    _ => Err("ambiguous-handler"),
                }
            }
        };
        resumed.into_iter().chain(taken.err()).collect()
    }

    fn run(
        &mut self,
        node: Node,
        body: &'a [Statement],
        value: Symbol,
    ) -> Result<(), &'static str> {
        let (shadow, ray, cell) = node;
        for (index, statement) in body.iter().enumerate() {
            match statement {
                Statement::Assign(register, sum) => {
                    let (new, allowed) = (self.sum(node, sum, value)?, REGISTERS[*register].1);
                    if !allowed.is_empty() && !new.is_some_and(|it| allowed.contains(it)) {
                        return Err("firmware");
                    }
                    let place = (ray, cell, *register);
                    if !shadow {
                        self.written.insert(place, new);
                    } else if self.written.get(&place).is_some_and(|&real| real != new) {
                        return Err("conflict");
                    }
                    self.registers(ray, cell)[*register] = new;
                }
                Statement::Send(send) => {
                    let (sent, due) = (self.sum(node, &send.value, value)?, self.after(send.grid));
                    let departure = self.last_departure.entry(node).or_default();
                    *departure = due.max(*departure);
                    let to = match (send.to, cell) {
                        ("NextCell", _) => cell + 1,
                        ("PreviousCell", 2..) => cell - 1,
                        ("Proc", 1) => {
                            self.replies.entry(due).or_default().push(Some(sent));
                            continue;
                        }
                        _ => return Err("firmware"),
                    };
                    let due = self.due(due, (shadow || send.shadow, ray, to));
                    due.messages.push((send.kind, sent));
                }
                Statement::Wait(grid) => {
                    let departure = self.last_departure.get(&node).copied().unwrap_or(0);
                    let until = grid.map_or(departure, |grid| self.after(grid));
                    if until > self.now {
                        self.waiting.insert(node, until);
                        self.due(until, node).resumes = Some((&body[index + 1..], value));
                        break;
                    }
                }
            }
        }
        Ok(())
    }

    fn holds(&mut self, node: Node, guard: Guard, value: Symbol) -> bool {
        match guard {
            Guard::Compare(a, relation, b) => {
                let (a, b) = (self.read(node, a, value), self.read(node, b, value));
                match relation {
                    "=" => a == b,
                    "!=" => a != b,
                    "<" => a < b,
                    "<=" => a <= b,
                    ">" => a > b,
                    _ => a >= b,
                }
            }
            Guard::Call(name, a) => {
                let top = if name.ends_with("Num") { '9' } else { '1' };
                let is_within = (Some('0')..=Some(top)).contains(&self.read(node, a, value));
                is_within == name.starts_with("Is")
            }
        }
    }

    fn sum(&mut self, node: Node, sum: &Sum, value: Symbol) -> Result<Symbol, &'static str> {
        let mut total = self.read(node, sum[0].1, value);
        for &(sign, operand) in &sum[1..] {
            let digit = |symbol: Symbol| symbol.and_then(|it| it.to_digit(10)).ok_or("firmware");
            let (a, b) = (digit(total)?, digit(self.read(node, operand, value))?);
            let result = if sign == '+' { a + b } else { a - b.min(a) };
            total = Some(char::from_digit(result, 10).ok_or("firmware")?);
        }
        Ok(total)
    }

    fn read(&mut self, (_, ray, cell): Node, operand: Operand, value: Symbol) -> Symbol {
        match operand {
            Operand::Constant(symbol) => symbol,
            Operand::Register(register) => self.registers(ray, cell)[register],
            Operand::Value => value,
            Operand::IsFirst => Some(if cell == 1 { '1' } else { '0' }),
        }
    }

    fn after(&self, grid: i32) -> u64 {
        (self.now + 1).next_multiple_of(1 << (grid + 4))
    }

    fn due(&mut self, instant: u64, node: Node) -> &mut Due<'a> {
        let nodes = self.agenda.entry(instant).or_default();
        nodes.entry(node).or_default()
    }
}
