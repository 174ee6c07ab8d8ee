//! What the lexer does when a rule matches: the part of a C action that needs no C to run.

/// An index into the start conditions, in the order of their declaration. `INITIAL` is 0.
pub(super) type Condition = usize;

pub(super) const INITIAL: Condition = 0;

#[derive(Debug, Default, Clone)]
pub(super) struct Action {
    /// `None` skips the text.
    pub(super) token: Option<Name>,
    pub(super) changes: Vec<Change>,
    /// How much of the match is kept, where the rest is given back to be read again.
    pub(super) keep: Option<Keep>,
    /// `REJECT`: the text goes to the next best rule.
    pub(super) rejects: bool,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Name {
    Fixed(String),
    /// `return yytext[0];`
    FirstByte,
}

/// A change to the lexer's state, beside its place in the text.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Change {
    Begin(Target),
    Push(Target),
    Pop,
    /// Assigns to the variable with this index, as in `caller = YY_START`.
    Store(usize, Target),
    /// `yymore()`: the next token's text starts where this one's does.
    More,
    /// `yy_set_bol()`: whether rules with `^` may match next.
    AtLineStart(bool),
    /// `yyterminate()`: the rest of the input is not read.
    Stop,
}

/// An expression whose value is a start condition.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Target {
    Named(Condition),
    /// `YY_START`.
    Current,
    /// `yy_top_state()`.
    Top,
    Variable(usize),
}

/// The argument of `yyless`, in bytes as in flex.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Keep {
    First(usize),
    AllBut(usize),
}
