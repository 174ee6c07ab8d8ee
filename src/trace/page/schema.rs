//! The JSON inside a trace's page. `types.d.ts` describes each field.

use std::io::{self, Write};

use serde::{Serialize, Serializer};
use serde_json::ser::Formatter;

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct PageData<'a> {
    pub(super) messages: Table<15>,
    pub(super) changes: Table<5>,
    pub(super) phases: Table<4>,
    pub(super) name: String,
    pub(super) source: Vec<String>,
    pub(super) error: Option<String>,
    pub(super) warnings: Vec<String>,
    pub(super) origin: String,
    pub(super) first: i64,
    pub(super) last: i64,
    pub(super) fault: Option<FaultMark<'a>>,
    pub(super) lanes: Vec<Lane>,
    pub(super) registers: Vec<Register<'a>>,
    pub(super) shown_registers: Vec<usize>,
    pub(super) hides_messages: bool,
    pub(super) processor_registers: Vec<&'a String>,
    pub(super) cell_states: Vec<Vec<i64>>,
    pub(super) processor_states: Vec<Vec<i64>>,
    pub(super) types: Vec<MessageType>,
    pub(super) sites: Vec<Site>,
    pub(super) values: Vec<String>,
    pub(super) colours: &'a [[&'a str; 2]],
    pub(super) heads: &'a [&'a str],
    pub(super) tints: [f64; 3],
    pub(super) strip: (f64, f64),
    pub(super) shadow_offset: f64,
    pub(super) longest_flight: u64,
}

#[derive(Serialize)]
pub(super) struct FaultMark<'a> {
    pub(super) instant: i64,
    pub(super) lane: i64,
    pub(super) column: usize,
    pub(super) shadow: u8,
    pub(super) culprits: &'a [usize],
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Lane {
    pub(super) name: String,
    pub(super) is_own: bool,
    pub(super) first: u64,
    pub(super) cells: Vec<i64>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Register<'a> {
    pub(super) name: &'a str,
    pub(super) blank: i64,
    pub(super) colours: Vec<String>,
    pub(super) colour_of: Vec<(i64, u8)>,
    pub(super) key: Vec<(u8, String)>,
    pub(super) is_ramp: bool,
    pub(super) is_key_whole: bool,
}

#[derive(Serialize)]
pub(super) struct MessageType {
    pub(super) name: String,
    pub(super) count: usize,
}

#[derive(Serialize)]
pub(super) struct Site {
    pub(super) place: String,
    pub(super) text: String,
}

/// Rows of numbers, written as an object with an array for each column.
pub(super) struct Table<const COLUMNS: usize> {
    /// The names, with a space between them.
    columns: &'static str,
    rows: Vec<[i64; COLUMNS]>,
}

impl<const COLUMNS: usize> Table<COLUMNS> {
    pub(super) fn new(columns: &'static str, rows: impl Iterator<Item = [i64; COLUMNS]>) -> Self {
        let rows = rows.collect();
        Self { columns, rows }
    }
}

impl<const COLUMNS: usize> Serialize for Table<COLUMNS> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let column = |index: usize| Vec::from_iter(self.rows.iter().map(|row| row[index]));
        let names = self.columns.split(' ').enumerate();
        serializer.collect_map(names.map(|(index, name)| (name, column(index))))
    }
}

impl PageData<'_> {
    pub(super) fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut serializer = serde_json::Serializer::with_formatter(out, InScript);
        Ok(self.serialize(&mut serializer)?)
    }
}

/// Escapes `<`, since only that can end a script element or open a comment in it.
struct InScript;

impl Formatter for InScript {
    fn write_string_fragment<W: Write + ?Sized>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        out.write_all(text.replace('<', "\\u003c").as_bytes())
    }
}
