//! From the machine's events to a history: each arrival joined to its sending and its effects.

use std::collections::{BTreeMap, HashMap};
use std::mem;

use super::cap::{Cap, Cut};
use super::model::{Change, Fate, History, Message, Phase, mode_name};
use super::text::clipped;
use super::window::Window;
use crate::firmware::processor_code::RayId;
use crate::firmware::tables::Channel;
use crate::machine::events::{Content, Deed, Event};
use crate::machine::{Machine, Node};

/// The symbols that are kept of a processor register.
const REGISTER_SYMBOLS: usize = 40;

type Address = Option<(RayId, u64, Channel)>;

fn address(node: Option<Node>) -> Address {
    node.map(|node| (node.ray, node.cell, node.channel))
}

pub(super) struct Recorder<'a> {
    window: &'a Window,
    cap: Cap,
    history: History,
    /// By when and where they are due.
    in_flight: BTreeMap<(u64, Address), Vec<Message>>,
    /// The message whose handler each node ran last.
    handling: HashMap<Address, usize>,
    /// The events of this instant, which join the history only if all of them fit.
    gathered: Vec<Event>,
    /// The processor's state before this instant, if a message is due there.
    processor_before: usize,
}

impl<'a> Recorder<'a> {
    pub(super) fn new(window: &'a Window, machine: &Machine) -> Self {
        Self {
            window,
            cap: Cap::new(window, machine.program().firmware().cell_registers.len()),
            history: History::default(),
            in_flight: BTreeMap::new(),
            handling: HashMap::new(),
            gathered: Vec::new(),
            processor_before: 0,
        }
    }

    /// Keeps, of events before the window opens, the messages that are due after that.
    pub(super) fn overhear(&mut self, events: Vec<Event>, machine: &Machine) -> Result<(), Cut> {
        let opens = *self.window.instants.start();
        for event in events {
            if matches!(event.deed, Deed::Sent { due, .. } if due >= opens) {
                self.cap.count(&event, self.window);
                self.enter(event, machine);
            }
        }
        self.cap.check(opens)
    }

    pub(super) fn begin_instant(&mut self, instant: u64, machine: &Machine) {
        self.give_up_before(instant);
        if let Some(mail) = self.in_flight.get(&(instant, None)) {
            self.cap.count_messages(mail.len());
            self.processor_before = self.processor_state(machine);
        }
    }

    pub(super) fn gather(&mut self, instant: u64, events: Vec<Event>) -> Result<(), Cut> {
        for event in events {
            self.cap.count(&event, self.window);
            let is_wanted = match event.deed {
                Deed::Took { .. } => event.node.is_none() || self.window.has_node(event.node),
                Deed::Sent { to, .. } => self.window.has_flight(event.node, to),
                Deed::Wrote { ray, cell, .. } => self.window.has_cell(ray, cell),
                Deed::Listens(false) => true,
                _ => false,
            };
            self.gathered.extend(is_wanted.then_some(event));
        }
        self.cap.check(instant)
    }

    pub(super) fn end_instant(&mut self, instant: u64, machine: &Machine) {
        for event in mem::take(&mut self.gathered) {
            self.enter(event, machine);
        }
        self.note_phase(instant, machine);
    }

    pub(super) fn note_phase(&mut self, instant: u64, machine: &Machine) {
        let progress = machine.progress();
        let mode = mode_name(machine.processor_state().mode);
        let (line, command) = (progress.line, progress.commands);
        let phases = &mut self.history.phases;
        phases.pop_if(|last| last.instant == instant);
        if phases.last().map(|it| (it.mode, it.line, it.command)) != Some((mode, line, command)) {
            self.cap.count_values(3);
            phases.push(Phase {
                instant,
                mode,
                line,
                command,
            });
        }
    }

    /// Files the messages still in flight, unless they would take the trace past its cap.
    pub(super) fn finish(mut self, machine: &Machine, is_cut: bool) -> History {
        if is_cut || self.in_flight.len() as u64 > self.window.limit {
            return self.history;
        }
        let mut extents = HashMap::new();
        for mut message in self.in_flight.into_values().flatten() {
            if let Some(Node { ray, cell, .. }) = message.to
                && cell > *extents.entry(ray).or_insert_with(|| machine.extent(ray))
            {
                message.fate = Fate::Retired;
            }
            self.history.messages.push(message);
        }
        self.history
    }

    fn enter(&mut self, event: Event, machine: &Machine) {
        let (instant, node) = (event.instant, event.node);
        match event.deed {
            Deed::Sent { message, to, due } => self.send(message, (node, instant), (to, due)),
            Deed::Took {
                message,
                handler,
                registers,
            } => {
                let Some(mut message) = self.land(message, node, instant) else {
                    self.handling.remove(&None);
                    return;
                };
                let (before, after) = match node {
                    Some(_) => [self.history.cell_states.insert_full(registers).0; 2].into(),
                    None => (self.processor_before, self.processor_state(machine)),
                };
                message.fate = Fate::Delivered {
                    handler,
                    before,
                    after,
                };
                (self.handling).insert(address(node), self.history.messages.len());
                self.history.messages.push(message);
            }
            Deed::Wrote {
                ray,
                cell,
                register,
                new,
                ..
            } => {
                let change = Change {
                    instant,
                    ray,
                    cell,
                    register,
                    value: new,
                };
                self.write(change, node);
            }
            // The ROM goes on, and no message is the cause of what it sends.
            Deed::Listens(false) => drop(self.handling.remove(&None)),
            _ => {}
        }
    }

    fn send(&mut self, content: Content, from: (Option<Node>, u64), to: (Option<Node>, u64)) {
        let ((from, sent), (to, due)) = (from, to);
        if self.window.has_flight(from, to) {
            let rivals = self.in_flight.entry((due, address(to))).or_default();
            rivals.reserve_exact(usize::from(rivals.is_empty()));
            rivals.push(Message {
                content,
                from,
                sent,
                to,
                due,
                cause: self.handling.get(&address(from)).copied(),
                fate: Fate::Unseen,
            });
        }
    }

    /// The message in flight that has arrived. `None` if it came from outside to the processor.
    fn land(&mut self, content: Content, to: Option<Node>, due: u64) -> Option<Message> {
        if let Some(rivals) = self.in_flight.get_mut(&(due, address(to)))
            && let Some(index) = rivals.iter().position(|it| it.content == content)
        {
            return Some(rivals.remove(index));
        }
        to.map(|_| Message {
            content,
            from: to,
            sent: due,
            to,
            due,
            cause: None,
            fate: Fate::Unseen,
        })
    }

    fn write(&mut self, change: Change, writer: Option<Node>) {
        let history = &mut self.history;
        history.changes.push(change);
        if writer.is_some()
            && let Some(&index) = self.handling.get(&address(writer))
            && let Fate::Delivered { after, .. } = &mut history.messages[index].fate
        {
            let mut state = history.cell_states[*after].clone();
            state[change.register.index()] = change.value;
            let (index, is_new) = history.cell_states.insert_full(state);
            *after = index;
            let registers = history.cell_states[index].len();
            self.cap.count_values(usize::from(is_new) * registers);
        }
    }

    /// Files the messages that were due before `instant` and were not seen to arrive.
    fn give_up_before(&mut self, instant: u64) {
        while let Some(entry) = (self.in_flight.first_entry()).filter(|it| it.key().0 < instant) {
            for mut message in entry.remove() {
                if self.window.has_node(message.to) {
                    message.fate = Fate::Retired;
                }
                self.history.messages.push(message);
            }
        }
    }

    fn processor_state(&mut self, machine: &Machine) -> usize {
        let names = &machine.program().firmware().registers;
        let registers = names.iter().zip(machine.processor_state().registers);
        let state: Vec<_> = registers
            .filter(|(name, _)| !name.is_empty())
            .map(|(_, string)| clipped(string.iter().copied(), REGISTER_SYMBOLS))
            .collect();
        let registers = state.len();
        let (index, is_new) = self.history.processor_states.insert_full(state);
        self.cap.count_values(usize::from(is_new) * registers);
        index
    }
}
