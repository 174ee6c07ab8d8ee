//! What a register or a message may hold, over all runs.

use std::collections::BTreeSet;

/// With more constants than this, a place may hold anything.
const MOST_CONSTANTS: usize = 64;

/// The bits of [`Values::input`]: the inputs that are text, and those that are declared numbers.
pub(super) const TEXT: u8 = 1;
pub(super) const NUMBERS: u8 = 2;

#[derive(Debug, Clone, Default)]
pub(super) struct Values {
    pub(super) constants: BTreeSet<Vec<char>>,
    /// The inputs whose symbols it may hold, or be made from.
    pub(super) input: u8,
    /// A number that was worked out.
    pub(super) number: bool,
    /// Any other string that is not among the constants.
    pub(super) other: bool,
}

impl Values {
    pub(super) fn of(constants: impl IntoIterator<Item = Vec<char>>) -> Self {
        Self {
            constants: constants.into_iter().collect(),
            ..Self::default()
        }
    }

    /// A number worked out from these inputs.
    pub(super) fn number(input: u8) -> Self {
        Self {
            input,
            number: true,
            ..Self::default()
        }
    }

    pub(super) fn is_open(&self) -> bool {
        self.input != 0 || self.number || self.other
    }

    /// Says whether anything was new.
    pub(super) fn absorb(&mut self, more: &Self) -> bool {
        let state = |it: &Self| (it.constants.len(), it.input, it.number, it.other);
        let before = state(self);
        self.input |= more.input;
        self.number |= more.number;
        self.other |= more.other;
        for constant in &more.constants {
            match self.constants.contains(constant) {
                true => {}
                false if self.constants.len() >= MOST_CONSTANTS => self.other = true,
                false => drop(self.constants.insert(constant.clone())),
            }
        }
        state(self) != before
    }

    /// What cells hold once these strings are laid on them.
    pub(super) fn in_cells(mut self) -> Self {
        let (short, long): (BTreeSet<_>, _) =
            self.constants.into_iter().partition(|it| it.len() < 2);
        self.constants = short;
        (self.constants).extend(long.into_iter().flatten().map(|symbol| vec![symbol]));
        self
    }
}
