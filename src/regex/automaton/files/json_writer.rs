//! Automata as JSON, with a line for each key and for each transition.

use std::io::{self, Write};

use serde::{Serialize, Serializer};
use serde_json::ser::Formatter;

use crate::regex::automaton::Automaton;
use crate::regex::{Budget, Error, print};

/// A set of up to this many symbols is written as a transition for each.
const MOST_LISTED: usize = 256;

#[derive(Serialize)]
struct AutomatonJson<'a> {
    states: Vec<&'a str>,
    start: &'a str,
    accepting: Vec<&'a str>,
    transitions: Transitions<'a>,
}

/// Each is `[from, symbol, to]`. They are made as they are written, since there can be many.
struct Transitions<'a> {
    automaton: &'a Automaton,
    /// For each label, the symbols that stand for it.
    symbols: Vec<Vec<Option<String>>>,
}

impl Serialize for Transitions<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (states, epsilon) = (&self.automaton.states, &vec![None]);
        let edges = (states.iter()).flat_map(|from| from.edges.iter().map(move |it| (from, it)));
        serializer.collect_seq(edges.flat_map(|(from, edge)| {
            let symbols = edge.label.map_or(epsilon, |id| &self.symbols[id as usize]);
            let to = &states[edge.to as usize];
            symbols.iter().map(|symbol| (&from.name, symbol, &to.name))
        }))
    }
}

impl Automaton {
    pub(crate) fn json(&self, budget: &mut Budget) -> Result<String, Error> {
        let mut symbols = Vec::new();
        for set in self.labels.sets() {
            let texts: Vec<_> = match set.len() {
                ..=MOST_LISTED => set.symbols().map(|c| Some(c.into())).collect(),
                _ => vec![Some(print::label(set))],
            };
            budget.spend(2 * size_of_val(&*texts))?;
            symbols.push(texts);
        }
        let accepting = self.states.iter().filter(|state| state.accepts.is_some());
        let json = AutomatonJson {
            states: self.states.iter().map(|state| &*state.name).collect(),
            start: &self.states[self.start as usize].name,
            accepting: accepting.map(|state| &*state.name).collect(),
            transitions: Transitions {
                automaton: self,
                symbols,
            },
        };
        let mut out = Budgeted {
            bytes: Vec::new(),
            budget,
            refusal: None,
        };
        let mut serializer = serde_json::Serializer::with_formatter(&mut out, Layout::default());
        // Only the budget can refuse, and it leaves its own error.
        let _ = json.serialize(&mut serializer);
        match out.refusal {
            Some(error) => Err(error),
            None => Ok(String::from_utf8(out.bytes).expect("JSON is UTF-8")),
        }
    }
}

struct Budgeted<'a> {
    bytes: Vec<u8>,
    budget: &'a mut Budget,
    refusal: Option<Error>,
}

impl Write for Budgeted<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if let Err(error) = self.budget.spend(bytes.len()) {
            self.refusal = Some(error);
            return Err(io::ErrorKind::OutOfMemory.into());
        }
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[derive(Default)]
struct Layout {
    open_lists: u8,
    /// Whether the outer list's items are lists, each on its own line.
    has_rows: bool,
    /// After a comma in the outer list, until the next item shows whether it starts a line.
    owes_space: bool,
}

impl Formatter for Layout {
    fn begin_object_key<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        out.write_all(if first { b"\n  " } else { b",\n  " })
    }

    fn begin_object_value<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b": ")
    }

    fn end_object<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b"\n}\n")
    }

    fn begin_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.open_lists += 1;
        (self.has_rows, self.owes_space) = (self.open_lists > 1, false);
        out.write_all(if self.has_rows { b"\n    [" } else { b"[" })
    }

    fn end_array<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        self.open_lists -= 1;
        let ends_rows = self.has_rows && self.open_lists == 0;
        out.write_all(if ends_rows { b"\n  ]" } else { b"]" })
    }

    fn begin_array_value<W: Write + ?Sized>(&mut self, out: &mut W, first: bool) -> io::Result<()> {
        self.owes_space = !first && self.open_lists == 1;
        out.write_all(match (first, self.owes_space) {
            (true, _) => b"",
            (false, true) => b",",
            (false, false) => b", ",
        })
    }

    fn begin_string<W: Write + ?Sized>(&mut self, out: &mut W) -> io::Result<()> {
        let owes_space = std::mem::take(&mut self.owes_space);
        out.write_all(if owes_space { b" \"" } else { b"\"" })
    }
}
