//! Which value is in which register. When registers run out, the value that is needed last goes to
//! memory (Belady's rule).

use arrayvec::ArrayVec;

use super::body::{Place, Register, Value};
use super::listing::{Instruction, Listing};

pub(super) const NEVER: u32 = u32::MAX;

/// A value that is needed again within so many steps is worth a free register.
const SOON: u32 = 30;

#[derive(Debug, Clone, Copy)]
pub(super) struct State {
    pub(super) register: Option<Register>,
    /// A copy that stays valid when the register is taken away.
    pub(super) home: Option<Place>,
    pub(super) next_use: u32,
}

pub(super) struct Allocator {
    pub(super) values: Vec<State>,
    pub(super) holders: ArrayVec<Option<Value>, 32>,
    /// The registers that the current instruction reads, as bits.
    pub(super) locked: u32,
    pub(super) now: u32,
    pub(super) first_spill: u32,
    pub(super) free_spills: Vec<u32>,
    pub(super) listing: Listing,
}

impl Allocator {
    pub(super) fn is_dead(&self, value: Value) -> bool {
        self.values[value as usize].next_use == NEVER
    }

    pub(super) fn place_of(&self, value: Value) -> Place {
        let state = self.values[value as usize];
        state
            .register
            .map(Place::Register)
            .or(state.home)
            .expect("a live value is somewhere")
    }

    pub(super) fn register_of(&self, value: Value) -> Option<Register> {
        if let Place::Register(register) = self.place_of(value) {
            Some(register)
        } else {
            None
        }
    }

    /// Higher for a value that is better left in memory.
    pub(super) fn memory_rank(&self, value: Value) -> Option<u32> {
        self.register_of(value)
            .is_none()
            .then_some(self.values[value as usize].next_use)
    }

    /// The place from which to use a value that may be in memory.
    pub(super) fn operand(&mut self, value: Value) -> Place {
        if self.values[value as usize].next_use - self.now <= SOON && self.holders.contains(&None) {
            self.load(value);
        }
        self.place_of(value)
    }

    pub(super) fn load(&mut self, value: Value) -> Register {
        self.register_of(value)
            .unwrap_or_else(|| self.copy_to_register(value))
    }

    pub(super) fn copy_to_register(&mut self, value: Value) -> Register {
        self.values[value as usize].register.unwrap_or_else(|| {
            let source = self.place_of(value);
            let register = self.take_register(value);
            self.emit(Instruction::Load(register, source));
            register
        })
    }

    pub(super) fn take_register(&mut self, value: Value) -> Register {
        let unlocked = self
            .holders
            .iter()
            .zip(0..)
            .filter(|it| self.locked >> it.1 & 1 == 0);
        let free = unlocked.clone().find(|it| it.0.is_none());
        // A value that is in memory already is cheaper to give up.
        let distance = |holder: Value| {
            let state = self.values[holder as usize];
            u64::from(state.next_use - self.now) << u32::from(state.home.is_some())
        };
        let choice = free.or_else(|| unlocked.max_by_key(|it| it.0.map(distance)));
        let (&holder, register) = choice.expect("an instruction reads at most three registers");
        if let Some(holder) = holder {
            self.values[holder as usize].register = None;
            if self.values[holder as usize].home.is_none() {
                let slot = self.free_spills.pop().unwrap_or(self.listing.fixed);
                self.listing.fixed = self.listing.fixed.max(slot + 1);
                self.values[holder as usize].home = Some(Place::Fixed(slot));
                self.emit(Instruction::Store(Place::Fixed(slot), register));
            }
        }
        self.assign(register, value)
    }

    pub(super) fn assign(&mut self, register: Register, value: Value) -> Register {
        self.holders[usize::from(register)] = Some(value);
        self.values[value as usize].register = Some(register);
        self.locked |= 1 << register;
        register
    }

    pub(super) fn release_if_dead(&mut self, value: Value) {
        if self.is_dead(value)
            && let Some(register) = self.values[value as usize].register.take()
        {
            self.holders[usize::from(register)] = None;
        }
    }

    pub(super) fn forget_if_dead(&mut self, value: Value) {
        self.release_if_dead(value);
        if self.is_dead(value)
            && let Some(Place::Fixed(slot)) = self.values[value as usize].home.take()
            && slot >= self.first_spill
        {
            self.free_spills.push(slot);
        }
    }

    pub(super) fn emit(&mut self, instruction: Instruction) {
        self.listing.instructions.push(instruction);
    }
}
