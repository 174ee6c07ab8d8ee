//! Skips to the places where a match could start, when the pattern's first bytes are few.

use memchr::memmem::Finder;

use super::program::{Program, State, StateId};

const LONGEST_PREFIX: usize = 32;

#[derive(Debug)]
pub(super) enum Prefilter {
    /// Every match starts with this text.
    Prefix(Box<Finder<'static>>),
    /// Every match starts with one of these bytes.
    Bytes([u8; 3]),
}

impl Prefilter {
    pub(super) fn new(program: &Program) -> Option<Self> {
        let mut prefix = String::new();
        let mut states = vec![program.start];
        while prefix.len() < LONGEST_PREFIX {
            match next_symbols(program, &mut states).as_deref() {
                Some(&[only]) => prefix.push(only),
                Some(several) if prefix.is_empty() => return Self::bytes(several),
                _ => break,
            }
        }
        (!prefix.is_empty()).then(|| Self::Prefix(Box::new(Finder::new(&prefix).into_owned())))
    }

    /// The first candidate from `at` on.
    pub(super) fn find(&self, text: &str, at: usize) -> Option<usize> {
        let ahead = &text.as_bytes()[at..];
        let skipped = match self {
            Self::Prefix(finder) => finder.find(ahead),
            Self::Bytes([a, b, c]) => memchr::memchr3(*a, *b, *c, ahead),
        };
        skipped.map(|skipped| at + skipped)
    }

    fn bytes(symbols: &[char]) -> Option<Self> {
        // In most scripts all letters share a first byte, which would stop the skip at every symbol.
        let last = symbols.len().checked_sub(1)?;
        let bytes = std::array::from_fn(|index| symbols[index.min(last)] as u8);
        symbols
            .iter()
            .all(char::is_ascii)
            .then_some(Self::Bytes(bytes))
    }
}

/// The symbols that `states` can read next, which it then moves past.
/// `None` if there are more than three, or a match may end here.
fn next_symbols(program: &Program, states: &mut Vec<StateId>) -> Option<Vec<char>> {
    let mut stack = std::mem::take(states);
    let mut visited = vec![false; program.states.len()];
    let mut symbols = Vec::new();
    while let Some(id) = stack.pop() {
        if std::mem::replace(&mut visited[id as usize], true) {
            continue;
        }
        match program.states[id as usize] {
            State::Read(set, next) => {
                states.push(next);
                symbols.extend(program.sets[set as usize].symbols().take(4));
                symbols.sort_unstable();
                symbols.dedup();
                if symbols.len() > 3 {
                    return None;
                }
            }
            State::Fork(first, second) => stack.extend([first, second]),
            State::Look(_, next) => stack.push(next),
            _ => return None,
        }
    }
    Some(symbols)
}
