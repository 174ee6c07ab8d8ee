//! Skips to the places where a match could start, when the pattern's first bytes are few or rare.

use memchr::memmem::Finder;

use super::program::{Program, State, StateId};
use crate::regex::set::{SymbolSet, unrank};

const LONGEST_PREFIX: usize = 32;

#[derive(Debug)]
pub(super) enum Prefilter {
    /// Every match starts with this text.
    Prefix(Box<Finder<'static>>),
    /// Every match starts with one of these bytes.
    Few([u8; 3]),
    /// Every match starts with a byte that is marked here.
    Rare(Box<[bool; 256]>),
}

impl Prefilter {
    pub(super) fn new(program: &Program) -> Option<Self> {
        let mut states = vec![program.start];
        let first = next_symbols(program, &mut states)?;
        let Some(symbol) = first.only() else {
            return Self::few(&first).or_else(|| Self::rare(&first));
        };
        let more = std::iter::from_fn(|| next_symbols(program, &mut states)?.only());
        let prefix: String = [symbol]
            .into_iter()
            .chain(more)
            .take(LONGEST_PREFIX)
            .collect();
        Some(Self::Prefix(Box::new(Finder::new(&prefix).into_owned())))
    }

    /// The first candidate from `at` on.
    pub(super) fn find(&self, text: &str, at: usize) -> Option<usize> {
        let ahead = &text.as_bytes()[at..];
        let skipped = match self {
            Self::Prefix(finder) => finder.find(ahead),
            Self::Few([a, b, c]) => memchr::memchr3(*a, *b, *c, ahead),
            Self::Rare(marks) => {
                let is_marked = |&byte: &u8| marks[usize::from(byte)];
                let is_clear =
                    |chunk: &&[u8]| !chunk.iter().fold(false, |any, b| any | is_marked(b));
                let clear = 8 * ahead.chunks_exact(8).take_while(is_clear).count();
                ahead[clear..]
                    .iter()
                    .position(is_marked)
                    .map(|more| clear + more)
            }
        };
        skipped.map(|skipped| at + skipped)
    }

    /// Only for ASCII: in most scripts all letters share a first byte, which would stop the skip
    /// at every symbol.
    fn few(first: &SymbolSet) -> Option<Self> {
        let symbols: Vec<_> = first.symbols().take(4).collect();
        let last = symbols.len().checked_sub(1).filter(|&last| last < 3)?;
        let bytes = std::array::from_fn(|index| symbols[index.min(last)] as u8);
        (symbols.iter().all(char::is_ascii)).then_some(Self::Few(bytes))
    }

    /// Capitals, digits and signs are taken to be rare; spaces and other letters are not.
    fn rare(first: &SymbolSet) -> Option<Self> {
        let first_byte = |symbol: char| symbol.encode_utf8(&mut [0; 4]).as_bytes()[0];
        let mut marks = Box::new([false; 256]);
        for run in first.runs() {
            let ends = [run.start, run.end - 1].map(unrank);
            if ends
                .iter()
                .any(|end| !end.is_ascii() && end.is_alphabetic())
            {
                return None;
            }
            let [low, high] = ends.map(|end| usize::from(first_byte(end)));
            marks[low..=high].fill(true);
        }
        // A byte from the middle of a symbol starts nothing.
        marks[0x80..0xC0].fill(false);
        let mut common = (b'a'..=b'z').chain([b' ']);
        (!common.any(|byte| marks[usize::from(byte)])).then_some(Self::Rare(marks))
    }
}

/// The symbols that `states` can read next, which it then moves past. `None` if a match may end here.
fn next_symbols(program: &Program, states: &mut Vec<StateId>) -> Option<SymbolSet> {
    let mut stack = std::mem::take(states);
    let mut visited = vec![false; program.states.len()];
    let mut sets = Vec::new();
    while let Some(id) = stack.pop() {
        if std::mem::replace(&mut visited[id as usize], true) {
            continue;
        }
        match program.states[id as usize] {
            State::Read(set, next) => {
                states.push(next);
                sets.push(set as usize);
            }
            State::Fork(first, second) => stack.extend([first, second]),
            State::Look(_, next) => stack.push(next),
            _ => return None,
        }
    }
    sets.sort_unstable();
    sets.dedup();
    let runs = sets.iter().flat_map(|&set| program.sets[set].runs());
    Some(SymbolSet::from_runs(runs))
}
