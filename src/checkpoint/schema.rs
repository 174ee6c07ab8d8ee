//! The records of version 1, which `docs/checkpoint-format.md` explains.
//!
//! Postcard encodes fields and variants by position, so **nothing here may be changed or reordered**.
//! A variant may be added at the end of an enum. Any other change needs a new version, with types of
//! its own and a conversion from these.

use serde::{Deserialize, Serialize};

/// The first record.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Header {
    pub(crate) engine: Engine,
    pub(crate) program: File,
    pub(crate) added: Vec<File>,
    pub(crate) firmware: Vec<File>,
    pub(crate) firmware_is_stock: bool,
    pub(crate) max_moments: Option<u64>,
    pub(crate) max_commands: Option<u64>,
    pub(crate) max_cells: u64,
    pub(crate) register_width: u64,
    /// The run's time so far, which settling is no part of.
    pub(crate) instants: u64,
    pub(crate) commands: u64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Engine {
    Machine,
    Direct,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct File {
    pub(crate) name: String,
    pub(crate) text: String,
}

/// Where a statement or a handler's head starts.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct Spot {
    /// The first of the header's files that has the statement's file name.
    pub(crate) file: u32,
    pub(crate) byte: u32,
    /// Which copy, where the statement is compiled more than once.
    pub(crate) copy: u32,
}

/// A place within a statement of the processor.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Step {
    pub(crate) statement: Spot,
    pub(crate) steps_done: u32,
}

/// A declared register or state.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct Name {
    pub(crate) text: String,
    /// Whether an added file declares it, and so hides the firmware's of that name.
    pub(crate) hides_another: bool,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Value {
    Empty,
    /// The digit symbols are the numbers 0 to 9.
    Number(u64),
    Symbol(char),
    State(Name),
}

/// A value for each of some cells or messages.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum Column {
    Runs(Vec<(Value, u32)>),
    /// Indices into `palette`, each in the fewest bits that tell its entries apart.
    Packed {
        palette: Vec<Value>,
        bits: Vec<u8>,
    },
}

/// The statement that sent a message, which also gives its type.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Sender {
    pub(crate) statement: Spot,
    /// The type's number, where the statement computes it. Empty if no source names that number.
    pub(crate) computed_type: Option<String>,
}

/// The second record of the machine engine.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Machine {
    /// The last instant that has been run. Delays count from here.
    pub(crate) now: u64,
    pub(crate) messages: u64,
    /// In the order of the columns of [`Cells`].
    pub(crate) cell_registers: Vec<Name>,
}

/// Its text follows, or with `laid` its cells.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Ray {
    pub(crate) name: String,
    pub(crate) cycle: String,
    /// The cells before the head of `.Next`, and the delay until it can be used again.
    pub(crate) head: (u64, u64),
    pub(crate) laid: Option<Laid>,
}

/// How many cells a ray has, and what lies beyond them.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Laid {
    pub(crate) cells: u64,
    pub(crate) last_was_written: bool,
    /// The place in the cycle of the next cell's symbol.
    pub(crate) phase: u64,
    /// On the real and on the shadow channel, the outermost first.
    pub(crate) retired: [Vec<Retired>; 2],
    pub(crate) has_forgotten: [bool; 2],
    pub(crate) eraser: Option<Retired>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Retired {
    pub(crate) sender: Sender,
    pub(crate) is_shadow: bool,
    pub(crate) fields: Vec<Value>,
    /// The first cell that it did not reach, from 1, and the instant at which it was due there.
    pub(crate) cell: u64,
    pub(crate) due: u64,
    /// The statement that passes it on.
    pub(crate) relay: Spot,
}

/// The next cells of a ray: [`CELLS_IN_A_RECORD`] of them, or all that remain.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Cells {
    pub(crate) registers: Vec<Column>,
    pub(crate) due: Vec<Batch>,
}

pub(crate) const CELLS_IN_A_RECORD: u32 = 1 << 16;

/// Events that differ only in their cells and their values.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Batch {
    pub(crate) event: Event,
    pub(crate) delay: u8,
    pub(crate) is_shadow: bool,
    /// Each one's distance from the one before, or from the record's first cell.
    pub(crate) gaps: Vec<u32>,
    pub(crate) values: Vec<Column>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum Event {
    /// The values are its fields.
    Arrival(Sender),
    /// The values are those of these fields, and then those of these `let` statements.
    EndOfWait {
        wait: Spot,
        fields: Vec<u8>,
        lets: Vec<Spot>,
    },
    /// The last message that the node has sent leaves.
    Departure,
}

/// The last record of the machine engine.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Processor {
    pub(crate) activity: Activity,
    /// Those that are not empty.
    pub(crate) registers: Vec<(Name, String)>,
    pub(crate) mail: Vec<Mail>,
    /// The delay until the last message that it has sent leaves.
    pub(crate) last_departure: u8,
    pub(crate) last_of_rom: Option<Spot>,
    pub(crate) command_line: Option<u32>,
    /// Where it has yet to finish this instant: the operations and the sends so far, which are limited.
    pub(crate) spent: (u64, u32),
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum Activity {
    Rom(Waiting),
    /// In SMAU mode with no handler running. The ROM will go on at this step.
    Listening(Step),
    Handling {
        rom: Step,
        handler: Waiting,
        fields: Vec<String>,
        has_set_si_mode: bool,
    },
    Settling(Stop),
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Waiting {
    pub(crate) at: Step,
    pub(crate) delay: u64,
    pub(crate) access: Option<Access>,
    /// The results of this statement's steps so far and of `let`s, by the step that gave each.
    pub(crate) results: Vec<(Step, String)>,
}

/// A read or a write of a ray's whole string that is under way.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Access {
    pub(crate) ray: String,
    /// The cell that it touched last, from 1.
    pub(crate) cell: u64,
    /// What it writes, if that was read from a first cell as it began.
    pub(crate) read_value: Option<String>,
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Mail {
    pub(crate) sender: Sender,
    pub(crate) delay: u8,
    pub(crate) is_shadow: bool,
    pub(crate) load: Load,
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Load {
    Fields(Vec<Value>),
    /// From the processor itself.
    Text(String),
}

/// The ROM stopped at [`Header::instants`].
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Stop {
    /// Those that the rays then had, which bound the time for settling.
    pub(crate) cells: u64,
    pub(crate) abort: Option<Abort>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Abort {
    pub(crate) instant: u64,
    /// `None` is the limit on commands.
    pub(crate) why: Option<String>,
    /// A ray, a cell from 1, and whether it is the shadow node.
    pub(crate) node: Option<(String, u64, bool)>,
    pub(crate) quoted_ray: Option<String>,
    pub(crate) exhibits: Vec<(Spot, String)>,
}

/// A ray of the direct engine. Its text follows.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct DirectRay {
    pub(crate) name: String,
    pub(crate) cycle: String,
    /// On an endless ray: the symbols before each overwritten stretch, and the stretch.
    pub(crate) patches: Vec<(u64, String)>,
}

/// The last record of the direct engine. Commands go by their places on the `Program` ray.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct Position {
    pub(crate) next: u64,
    pub(crate) last_begun: u64,
    pub(crate) instant: u64,
    /// What the last command comes to, if that lies beyond the limit on moments.
    pub(crate) doom: Option<Doom>,
}

/// A fault comes with its instants from the start of the moment of [`Position::instant`].
#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum Doom {
    NeverEnds,
    NotANumber(String, u64),
    TooWide(String, u64),
    Function(String, u64),
}
