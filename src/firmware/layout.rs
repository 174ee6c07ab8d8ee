//! A standard SI program as it lies on the rays.

use super::processor_code::Function;

/// The text of the `Program` ray has a command a line, in these forms and with no other space:
/// `[name];`, `goto x;`, `.;`, `x()=F(a,b);`, `x(0)=F(a,b);` and `x(i)=F(a,b);`.
#[derive(Debug, Clone, Default)]
pub(crate) struct Layout {
    pub(crate) text: String,
    /// In the order of the text.
    pub(crate) commands: Vec<LaidCommand>,
    /// Every ray that the text names, and the predefined ones. Commands index this list.
    pub(crate) rays: Vec<LaidRay>,
}

#[derive(Debug, Clone)]
pub(crate) struct LaidCommand {
    /// The place of its first symbol on the `Program` ray, from 1.
    pub(crate) place: u64,
    /// Its symbols, the line feed included.
    pub(crate) length: u64,
    /// Its line in the source, from 1.
    pub(crate) line: u32,
    pub(crate) form: Form,
}

#[derive(Debug, Clone)]
pub(crate) enum Form {
    Label(String),
    Goto(usize),
    Stop,
    Assign {
        to: usize,
        /// `None` appends; the ray `0` replaces.
        place: Option<usize>,
        function: Function,
        arguments: Vec<usize>,
    },
}

#[derive(Debug, Clone)]
pub(crate) struct LaidRay {
    /// Its name in the text, which no ray or register of the firmware has, predefined rays aside.
    pub(crate) name: String,
    /// What the user wrote: the name, or for a constant its source text.
    pub(crate) shown: String,
    pub(crate) origin: Origin,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Origin {
    /// A ray of the program's own, which the report lists.
    User,
    /// A constant of the program, or `0`, `ChrEmpty`, `ChrEnter` or `ChrClosing`; in cell order.
    Constant(String),
    /// `Program`, which starts as [`Layout::text`].
    Program,
    /// `iProgram`, which starts empty: the ROM sets it.
    Counter,
}
