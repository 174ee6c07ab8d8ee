//! Runs the rules over a text, a match at a time.

use std::ops::Range;
use std::sync::LazyLock;

use super::action::{Keep, Name};
use super::compile::Head;
use super::memo::{Found, Memo};
use super::state::State;
use super::{Lexer, c};

/// The tokens of `return yytext[0];`.
static CHARACTERS: LazyLock<Vec<String>> = LazyLock::new(|| (0..=255).map(c::character).collect());

/// What became of a stretch of the text.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Piece<'a> {
    Token(&'a str),
    /// The rule on this line matched, and gave no token.
    Skipped(usize),
    Unmatched,
}

/// Yields each piece with its bytes. After `yymore()`, a token's bytes include earlier pieces.
#[derive(Debug)]
pub(crate) struct Scanner<'a> {
    lexer: &'a Lexer,
    text: &'a str,
    at: usize,
    state: State,
    memo: Memo,
    /// The match at `at`, if it was found in looking for the end of unmatched text.
    found: Option<Cut>,
}

/// A rule that won, where its head ends, and where its token does after `yyless`.
#[derive(Debug, Clone, Copy)]
struct Cut {
    rule: usize,
    head_end: usize,
    end: usize,
}

impl<'a> Scanner<'a> {
    pub(super) fn new(lexer: &'a Lexer, text: &'a str) -> Self {
        let mut state = State::new(lexer.endings.len(), lexer.variable_count);
        state.apply(&lexer.at_start, 0);
        state.apply(&lexer.on_entry, 0);
        Self {
            lexer,
            text,
            at: 0,
            state,
            memo: Memo::new(&lexer.table),
            found: None,
        }
    }

    /// What went wrong with the stack of start conditions in the last piece, and whether that
    /// was a limit, which ends the scan.
    pub(crate) fn take_fault(&mut self) -> Option<(String, bool)> {
        Some((self.state.fault.take()?, self.state.is_full()))
    }

    #[inline(always)]
    fn search(&mut self) -> Option<Cut> {
        let table = &self.lexer.table;
        let row = table.start(self.state.entry());
        let found @ Found { rule, end, .. } = self.memo.longest(table, self.text, row, self.at)?;
        if !self.lexer.rules[rule].is_plain || table.reads_bytes() {
            return self.shorten(row, found);
        }
        let head_end = end;
        Some(Cut {
            rule,
            head_end,
            end,
        })
    }

    /// Takes off trailing context and what `yyless` gives back. `None` where flex would loop for ever.
    #[inline(never)]
    fn shorten(&mut self, row: usize, found: Found) -> Option<Cut> {
        let (lexer, text, start) = (self.lexer, self.text, self.at);
        let rule = found.rule;
        // Rules that read bytes may stop within a symbol. The token then takes the rest of it.
        let head_end = text.ceil_char_boundary(self.head_end(found));
        let end = match lexer.actions[lexer.rules[rule].action].keep {
            None => head_end,
            Some(Keep::AllBut(count)) => text.floor_char_boundary(head_end.saturating_sub(count)),
            Some(Keep::First(count)) => {
                text.ceil_char_boundary(self.state.more.unwrap_or(start).saturating_add(count))
            }
        };
        let end = end.clamp(start, head_end);
        (self.memo).note(&lexer.table, text, (row, start), found, [head_end, end]);
        (end > start || !self.state.is_stuck(start)).then_some(Cut {
            rule,
            head_end,
            end,
        })
    }

    fn head_end(&self, Found { rule, end, joined }: Found) -> usize {
        let (text, start) = (self.text, self.at);
        let by_bytes = self.lexer.table.reads_bytes();
        match (&self.lexer.rules[rule].head, joined) {
            (Head::Whole, _) => end,
            (Head::First(count), _) if by_bytes => start + count,
            (Head::AllBut(count), _) if by_bytes => end - count,
            (Head::First(count), _) => start + width(text[start..].chars().take(*count)),
            (Head::AllBut(count), _) => end - width(text[..end].chars().rev().take(*count)),
            (Head::Longest(_), Some((at, head_end))) if head_end > at => head_end,
            (Head::Longest(table), Some((at, _))) => table.longest_within(text, start..at),
            (Head::Longest(table), None) => table.longest_within(text, start..end),
        }
    }

    /// Carries out the action of a rule that matched these bytes.
    #[inline(never)]
    fn act(&mut self, rule: usize, bytes: Range<usize>) -> (Piece<'a>, Range<usize>) {
        let rule = &self.lexer.rules[rule];
        let action = &self.lexer.actions[rule.action];
        let start = self.state.more.take().unwrap_or(bytes.start);
        self.state.apply(&action.changes, start);
        let name = match &action.token {
            None => return (Piece::Skipped(rule.line), bytes),
            Some(Name::Fixed(name)) => name,
            Some(Name::FirstByte) => {
                let first = self.text.as_bytes()[start..bytes.end].first();
                &CHARACTERS[first.map_or(0, |&byte| usize::from(byte))]
            }
        };
        self.state.apply(&self.lexer.on_entry, start);
        (Piece::Token(name), start..bytes.end)
    }

    #[cold]
    fn unmatched(&mut self) -> (Piece<'a>, Range<usize>) {
        let start = self.at;
        self.state.more = None;
        for symbol in self.text[start..].chars() {
            self.at += symbol.len_utf8();
            self.state.at_line_start = symbol == '\n';
            self.found = self.search();
            if self.found.is_some() {
                break;
            }
        }
        (Piece::Unmatched, start..self.at)
    }

    /// The rule for `<<EOF>>`. If it changes the start condition, that one's rule comes next.
    #[cold]
    fn ending(&mut self) -> Option<(Piece<'a>, Range<usize>)> {
        let rule = self.lexer.endings[self.state.condition]?;
        self.state.more = None;
        self.state.is_stopped |= self.state.is_stuck(self.at);
        (!self.state.is_stopped).then(|| self.act(rule, self.at..self.at))
    }
}

impl<'a> Iterator for Scanner<'a> {
    type Item = (Piece<'a>, Range<usize>);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        if self.state.is_stopped {
            return None;
        } else if self.at == self.text.len() {
            return self.ending();
        }
        let found = match self.found.take() {
            None => self.search(),
            found => found,
        };
        let Some(cut) = found else {
            return Some(self.unmatched());
        };
        let bytes = std::mem::replace(&mut self.at, cut.end)..cut.end;
        // As in flex, this is decided before `yyless` gives any text back.
        if cut.head_end > bytes.start {
            self.state.at_line_start = self.text.as_bytes()[cut.head_end - 1] == b'\n';
        }
        let rule = &self.lexer.rules[cut.rule];
        if !rule.is_plain || self.state.more.is_some() {
            return Some(self.act(cut.rule, bytes));
        }
        let name = rule.name.as_deref();
        Some((name.map_or(Piece::Skipped(rule.line), Piece::Token), bytes))
    }
}

fn width(symbols: impl Iterator<Item = char>) -> usize {
    symbols.map(char::len_utf8).sum()
}
