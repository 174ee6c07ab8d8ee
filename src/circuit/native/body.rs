//! The straight-line code of one turn of a loop, before registers are chosen.

use arrayvec::ArrayVec;
use rustc_hash::FxHashMap;

use crate::circuit::netlist::OR;
use crate::circuit::order::Task;

/// A vector register, by its number.
pub(super) type Register = u8;

/// The vectors that are stored with the code.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Constant {
    Zeros,
    Ones,
    /// Shift counts: 63, but 64 for the first word, which clears it.
    AllButFirst,
    AllButLast,
}

/// Where a vector is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Place {
    Register(Register),
    Constant(Constant),
    /// In the frame's fixed part.
    Fixed(u32),
    /// In the frame's rows, from a pointer that moves on by one vector in each turn.
    Window(i32),
    /// In a tile, so many vectors from the start of the current row.
    Row(i32),
    /// In a tile, so many vectors from the start of the row at which the loop stops.
    End(i32),
    /// In a linear plane, so many words from the current vector.
    Plane {
        buffer: u32,
        plane: u32,
        word: i8,
    },
}

impl Place {
    pub(super) fn constant(is_set: bool) -> Self {
        Self::Constant(if is_set {
            Constant::Ones
        } else {
            Constant::Zeros
        })
    }

    /// The frame's accumulator for a flag.
    pub(super) fn flag(flag: usize) -> Self {
        Self::Fixed(1 + flag as u32)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Operator {
    /// A gate, by its truth table.
    Logic(u8),
    /// Of each word, by so many bits.
    ShiftLeft(u8),
    ShiftRight(u8),
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Action {
    Read(Place),
    Apply(Operator),
    Write(Place),
}

/// A value, by the index of the action that gives it.
pub(super) type Value = u32;

/// Every read sees its place as it was at the start of the turn. No place is written twice.
#[derive(Debug, Default)]
pub(super) struct Body {
    pub(super) actions: Vec<Action>,
    /// The operands of each action.
    pub(super) tasks: Vec<Task>,
    reads: FxHashMap<Place, Value>,
}

impl Body {
    pub(super) fn read(&mut self, place: Place) -> Value {
        let next = self.actions.len() as Value;
        let value = *self.reads.entry(place).or_insert(next);
        if value == next {
            self.push(Action::Read(place), ArrayVec::new());
        }
        value
    }

    pub(super) fn apply(
        &mut self,
        operator: Operator,
        operands: impl IntoIterator<Item = Value>,
    ) -> Value {
        self.push(Action::Apply(operator), operands.into_iter().collect())
    }

    pub(super) fn write(&mut self, place: Place, value: Value) {
        let old = self.read(place);
        let write = self.push(Action::Write(place), [value].into_iter().collect());
        let task = &mut self.tasks[write as usize];
        (task.is_store, task.overwrites) = (true, Some(old));
    }

    pub(super) fn accumulate(&mut self, place: Place, value: Value) {
        let old = self.read(place);
        let sum = self.apply(Operator::Logic(OR), [value, old]);
        self.write(place, sum);
    }

    fn push(&mut self, action: Action, operands: ArrayVec<Value, 3>) -> Value {
        self.actions.push(action);
        self.tasks.push(Task {
            operands,
            ..Task::default()
        });
        self.actions.len() as Value - 1
    }
}
