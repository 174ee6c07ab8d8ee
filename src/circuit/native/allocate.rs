//! Chooses the instructions for a loop's body, with operands from memory where they allow it.

use super::body::{Action, Body, Operator, Place, Register, Value};
use super::listing::{Instruction, Listing};
use super::registers::{Allocator, NEVER, State};
use crate::circuit::netlist::{AND, AND_NOT, OPERANDS, OR, XOR, compose};
use crate::circuit::order::order;

/// Uses the registers below `registers`, and the frame's fixed vectors from `first_spill` on.
/// It tries two orders: that of the outputs, and that in which the gates were made.
pub(super) fn allocate(body: &Body, registers: Register, first_spill: u32) -> Listing {
    let all = 0..body.tasks.len();
    let stores = all.clone().filter(|&it| body.tasks[it].is_store);
    let by_output = Allocator::run(body, &order(&body.tasks, stores), registers, first_spill);
    if by_output.fixed == first_spill {
        return by_output;
    }
    let as_made = Allocator::run(body, &order(&body.tasks, all), registers, first_spill);
    std::cmp::min_by_key(by_output, as_made, Listing::cost)
}

impl Allocator {
    fn run(body: &Body, order: &[u32], registers: Register, first_spill: u32) -> Listing {
        let state = |action: &Action| {
            let home = if let Action::Read(place) = *action {
                Some(place)
            } else {
                None
            };
            State {
                register: None,
                home,
                next_use: NEVER,
            }
        };
        let mut values: Vec<State> = body.actions.iter().map(state).collect();
        // For each step, when each of its operands is next used.
        let mut later = vec![[NEVER; 3]; order.len()];
        for (now, &index) in order.iter().enumerate().rev() {
            let operands = &body.tasks[index as usize].operands;
            later[now]
                .iter_mut()
                .zip(operands)
                .for_each(|it| *it.0 = values[*it.1 as usize].next_use);
            operands
                .iter()
                .for_each(|&it| values[it as usize].next_use = now as u32);
        }
        let mut this = Self {
            values,
            holders: (0..registers).map(|_| None).collect(),
            locked: 0,
            now: 0,
            first_spill,
            free_spills: Vec::new(),
            listing: Listing {
                instructions: Vec::with_capacity(2 * order.len()),
                fixed: first_spill,
            },
        };
        for (now, &index) in order.iter().enumerate() {
            let task = &body.tasks[index as usize];
            (this.now, this.locked) = (now as u32, 0);
            for (&operand, next_use) in task.operands.iter().zip(later[now]) {
                let state = &mut this.values[operand as usize];
                state.next_use = next_use;
                this.locked |= state.register.map_or(0, |it| 1 << it);
            }
            match body.actions[index as usize] {
                Action::Read(_) => {}
                Action::Write(place) => this.write(place, task.operands[0], task.overwrites),
                Action::Apply(operator) => {
                    let next = order.get(now + 1).map(|&it| it as usize);
                    let target = next.and_then(|it| this.reserved_target(body, it, index));
                    this.apply(index, operator, &task.operands, target);
                }
            }
            task.operands.iter().for_each(|&it| this.forget_if_dead(it));
        }
        this.listing
    }

    /// The reserved register to which the next step would move this value, if it is free already.
    fn reserved_target(&self, body: &Body, next: usize, value: Value) -> Option<Register> {
        let Action::Write(Place::Register(register)) = body.actions[next] else {
            return None;
        };
        let task = &body.tasks[next];
        (task.operands[0] == value && task.overwrites.is_none_or(|it| self.is_dead(it)))
            .then_some(register)
    }

    fn apply(
        &mut self,
        result: Value,
        operator: Operator,
        operands: &[Value],
        target: Option<Register>,
    ) {
        let (first, second) = match (operator, operands) {
            (Operator::Logic(table @ (AND | OR | XOR | AND_NOT)), &[a, b]) => {
                let swap = table != AND_NOT && self.memory_rank(a) > self.memory_rank(b);
                let (a, b) = if swap { (b, a) } else { (a, b) };
                (self.load(a), self.operand(b))
            }
            (Operator::Logic(table), _) => return self.ternary(result, table, operands),
            (Operator::ShiftLeft(_) | Operator::ShiftRight(_), _) => {
                let source = self.load(operands[0]);
                (source, Place::Register(source))
            }
        };
        operands.iter().for_each(|&it| self.release_if_dead(it));
        self.locked = 0;
        self.values[result as usize].home = target.map(Place::Register);
        let target = target.unwrap_or_else(|| self.take_register(result));
        self.emit(Instruction::Binary(operator, target, first, second));
    }

    /// The instruction overwrites one of its operands, and may take another from memory.
    fn ternary(&mut self, result: Value, table: u8, operands: &[Value]) {
        let operand = |index: usize| operands[index.min(operands.len() - 1)];
        let mut roles = [0, 1, 2];
        roles.sort_by_key(|&it| std::cmp::Reverse(self.memory_rank(operand(it))));
        let is_spare = |it| self.is_dead(it) && self.values[it as usize].register.is_some();
        if let Some(spare) = roles.iter().rposition(|&it| is_spare(operand(it))) {
            roles[spare..].rotate_left(1);
        } else if self.register_of(operand(roles[1])).is_none() {
            roles.swap(1, 2);
        }
        let [last, middle, overwritten] = roles.map(operand);
        let (middle, last) = (self.load(middle), self.operand(last));
        let source = self.place_of(overwritten);
        self.release_if_dead(overwritten);
        let target = match source {
            Place::Register(it) if self.holders.get(usize::from(it)) == Some(&None) => {
                self.assign(it, result)
            }
            _ => self.take_register(result),
        };
        if source != Place::Register(target) {
            self.emit(Instruction::Load(target, source));
        }
        let mut tables = [0; 3];
        roles
            .iter()
            .zip(OPERANDS)
            .for_each(|(&role, table)| tables[role] = table);
        self.emit(Instruction::Ternary(
            compose(table, tables),
            target,
            middle,
            last,
        ));
    }

    fn write(&mut self, place: Place, value: Value, old: Option<Value>) {
        if self.values[value as usize].home == Some(place) {
            return;
        }
        if let Some(old) = old.filter(|&it| !self.is_dead(it)) {
            self.copy_to_register(old);
            self.values[old as usize].home = None;
        }
        let instruction = match place {
            Place::Register(register) => Instruction::Load(register, self.place_of(value)),
            _ => Instruction::Store(place, self.load(value)),
        };
        self.emit(instruction);
        self.values[value as usize].home.get_or_insert(place);
    }
}
