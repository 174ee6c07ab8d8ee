//! The syntax trees, which the three languages share.

use super::interface::Interface;
use super::source::{Source, Span};

/// One parsed file.
#[derive(Debug)]
pub(crate) struct Tree<'a> {
    pub(crate) source: &'a Source,
    pub(crate) interface: Interface,
    /// The commands of either SI.
    pub(crate) commands: Vec<Statement<'a>>,
    pub(crate) registers: Vec<Declaration<'a>>,
    pub(crate) messages: Vec<MessageLine<'a>>,
    pub(crate) tables: Vec<Table<'a>>,
    pub(crate) handlers: Vec<Handler<'a>>,
    /// Every phrase, with what stands between its marks.
    pub(crate) phrases: Vec<Word<'a>>,
    /// The type of every message declared, sent or handled.
    pub(crate) message_types: Vec<Term<'a>>,
    /// The names that stand where only a ray can: before a `.`, or as a message's destination.
    pub(crate) used_as_rays: Vec<&'a str>,
}

impl<'a> Tree<'a> {
    pub(super) fn new(source: &'a Source) -> Self {
        Self {
            source,
            interface: Interface::default(),
            commands: Vec::new(),
            registers: Vec::new(),
            messages: Vec::new(),
            tables: Vec::new(),
            handlers: Vec::new(),
            phrases: Vec::new(),
            message_types: Vec::new(),
            used_as_rays: Vec::new(),
        }
    }

    /// The message types that it handles or declares.
    pub(crate) fn own_types(&self) -> impl Iterator<Item = Term<'a>> {
        let handled = self.handlers.iter().map(|handler| handler.kind);
        handled.chain(self.messages.iter().map(|line| line.kind))
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Word<'a> {
    pub(crate) text: &'a str,
    pub(crate) span: Span,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Section {
    Cell,
    Processor,
}

#[derive(Debug)]
pub(crate) struct Declaration<'a> {
    pub(crate) section: Section,
    pub(crate) names: Vec<Word<'a>>,
    pub(crate) values: Vec<Holds<'a>>,
}

/// One item of what a register or a field is declared to hold.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Holds<'a> {
    Term(Term<'a>),
    /// Both are numbers.
    Range(Term<'a>, Term<'a>),
}

/// `message (type, fields)`.
#[derive(Debug)]
pub(crate) struct MessageLine<'a> {
    pub(crate) kind: Term<'a>,
    pub(crate) fields: Vec<Holds<'a>>,
}

#[derive(Debug)]
pub(crate) struct Table<'a> {
    pub(crate) name: Word<'a>,
    pub(crate) arguments: usize,
    pub(crate) rows: Vec<Row<'a>>,
    /// Whether any row was written, with or without an error.
    pub(crate) has_lines: bool,
}

#[derive(Debug)]
pub(crate) struct Row<'a> {
    /// One for each argument. `None` is `_`.
    pub(crate) patterns: Vec<Option<Term<'a>>>,
    pub(crate) result: Term<'a>,
}

#[derive(Debug)]
pub(crate) struct Handler<'a> {
    pub(crate) section: Section,
    /// The head and the body.
    pub(crate) span: Span,
    pub(crate) kind: Term<'a>,
    /// `None` is `_`.
    pub(crate) fields: Vec<Option<Term<'a>>>,
    /// `^S` is `true` and `^R` is `false`.
    pub(crate) shadow: Option<bool>,
    pub(crate) guards: Vec<Test<'a>>,
    pub(crate) body: Vec<Step<'a>>,
}

#[derive(Debug)]
pub(crate) enum Step<'a> {
    Do(Statement<'a>),
    /// An `if` and each `else` after it.
    Choose(Vec<Arm<'a>>),
}

#[derive(Debug)]
pub(crate) struct Arm<'a> {
    /// Its first line.
    pub(crate) span: Span,
    /// A plain `else` has none.
    pub(crate) tests: Vec<Test<'a>>,
    pub(crate) body: Vec<Step<'a>>,
}

#[derive(Debug)]
pub(crate) enum Test<'a> {
    Compare(Expression<'a>, Relation, Expression<'a>),
    Number(Expression<'a>, bool),
    Flag(Expression<'a>, bool),
}

#[derive(Debug)]
pub(crate) struct Statement<'a> {
    pub(crate) span: Span,
    pub(crate) action: Action<'a>,
}

#[derive(Debug)]
pub(crate) enum Action<'a> {
    Label(Word<'a>),
    Goto(Term<'a>),
    Stop,
    Assign(Term<'a>, Position<'a>, Expression<'a>),
    Let(Word<'a>, Expression<'a>),
    Send(Message<'a>),
    /// `for name in ray: commands, send`.
    Feed(Word<'a>, Term<'a>, Vec<Statement<'a>>),
    /// With the grid's index, from -4 to 3.
    Wait(Option<i8>),
    SetmodeSi,
    SetmodeSmau,
    Fetched,
    Abort(&'a str, Option<Term<'a>>),
    Fault(&'a str),
}

#[derive(Debug)]
pub(crate) struct Message<'a> {
    pub(crate) grid: i8,
    pub(crate) shadow: bool,
    pub(crate) to: Term<'a>,
    pub(crate) kind: Term<'a>,
    pub(crate) fields: Vec<Expression<'a>>,
}

/// What stands between the target of an assignment and its `=`.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Position<'a> {
    /// Nothing, or `(0)`.
    Replace,
    Append,
    At(Term<'a>),
}

#[derive(Debug)]
pub(crate) struct Expression<'a> {
    pub(crate) span: Span,
    pub(crate) shape: Shape<'a>,
}

#[derive(Debug)]
pub(crate) enum Shape<'a> {
    Term(Term<'a>),
    Call(Word<'a>, Vec<Expression<'a>>),
    /// Each sign is applied in turn to the result so far and to its right side.
    Chain(Box<Expression<'a>>, Vec<(Sign, Expression<'a>)>),
    Compare(Box<Expression<'a>>, Relation, Box<Expression<'a>>),
}

impl<'a> From<Term<'a>> for Expression<'a> {
    fn from(term: Term<'a>) -> Self {
        let (span, shape) = (term.span, Shape::Term(term));
        Self { span, shape }
    }
}

impl<'a> Expression<'a> {
    /// The term, if that is all there is to it.
    pub(crate) fn term(&self) -> Option<Term<'a>> {
        match self.shape {
            Shape::Term(term) => Some(term),
            Shape::Call(..) | Shape::Chain(..) | Shape::Compare(..) => None,
        }
    }
}

/// A name or a constant, perhaps with `@` before it and a `.member` after it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Term<'a> {
    pub(crate) kind: TermKind,
    /// Less the marks: the name, the digits without leading zeros, the text, or the words.
    pub(crate) text: &'a str,
    pub(crate) span: Span,
    pub(crate) member: Option<Word<'a>>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum TermKind {
    Name,
    /// `@name`.
    Held,
    Number,
    /// `Const(text)`.
    Text,
    Phrase,
}

impl Term<'_> {
    pub(crate) fn is_keyword(&self, keyword: &str) -> bool {
        self.kind == TermKind::Name
            && self.member.is_none()
            && self.text.eq_ignore_ascii_case(keyword)
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sign {
    Plus,
    Minus,
    Times,
    Divide,
    Remainder,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Relation {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

/// A number's digits less its leading zeros.
pub(crate) fn significant(digits: &str) -> &str {
    let zeros = digits.len() - digits.trim_start_matches('0').len();
    &digits[zeros.min(digits.len().saturating_sub(1))..]
}
