//! The words of C and of flex that decide what the lexer does next.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Control {
    Return,
    Begin,
    Push,
    Pop,
    Reject,
    Less,
    More,
    Unput,
    Input,
    SetLineStart,
    Terminate,
}

impl Control {
    pub(super) fn of(word: &str) -> Option<Self> {
        Some(match word {
            "return" => Self::Return,
            "BEGIN" => Self::Begin,
            "yy_push_state" => Self::Push,
            "yy_pop_state" => Self::Pop,
            "REJECT" => Self::Reject,
            "yyless" => Self::Less,
            "yymore" => Self::More,
            "unput" | "yyunput" => Self::Unput,
            "input" | "yyinput" => Self::Input,
            "yy_set_bol" => Self::SetLineStart,
            "yyterminate" => Self::Terminate,
            _ => return None,
        })
    }

    /// Each use in `words`, with its index. A variable named `input` is none.
    pub(super) fn uses<'w>(words: &'w [&'w str]) -> impl Iterator<Item = (usize, Self)> {
        words.iter().enumerate().filter_map(|(index, word)| {
            let control = Self::of(word)?;
            let is_call = words.get(index + 1) == Some(&"(");
            let is_keyword = matches!(control, Self::Return | Self::Begin | Self::Reject);
            (is_call || is_keyword).then_some((index, control))
        })
    }
}
