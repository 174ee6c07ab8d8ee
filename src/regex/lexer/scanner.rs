//! Runs the rules over a text, a match at a time.

use std::ops::Range;
use std::sync::LazyLock;

use super::action::{Keep, Name};
use super::memo::{Found, Memo};
use super::state::State;
use super::table::entry;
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
    /// The condition's two start rows, while nothing is pending that the inner loop ignores.
    plain_starts: Option<[usize; 2]>,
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
            plain_starts: None,
        }
    }

    /// What went wrong with the stack of start conditions in the last piece, and whether that
    /// was a limit, which ends the scan.
    pub(crate) fn take_fault(&mut self) -> Option<(String, bool)> {
        Some((self.state.fault.take()?, self.state.is_full()))
    }

    /// The next piece in any state, for whatever the inner loop leaves.
    #[inline(never)]
    fn next_in_general(&mut self) -> Option<(Piece<'a>, Range<usize>)> {
        if self.state.is_stopped {
            return None;
        } else if self.at == self.text.len() {
            return self.ending();
        }
        let cut = self.found.take().or_else(|| self.search());
        Some(self.take(cut))
    }

    /// The piece for a match that the inner loop found but cannot take.
    #[inline(never)]
    fn take_found(&mut self, found: Option<(usize, usize)>) -> Option<(Piece<'a>, Range<usize>)> {
        if self.at == self.text.len() {
            return self.ending();
        }
        let cut = found.and_then(|found| self.shorten(found.into()));
        Some(self.take(cut))
    }

    fn take(&mut self, cut: Option<Cut>) -> (Piece<'a>, Range<usize>) {
        let Some(cut) = cut else {
            return self.unmatched();
        };
        let bytes = std::mem::replace(&mut self.at, cut.end)..cut.end;
        // As in flex, this is decided before `yyless` gives any text back.
        if cut.head_end > bytes.start {
            self.state.at_line_start = self.text.as_bytes()[cut.head_end - 1] == b'\n';
        }
        self.act(cut.rule, bytes)
    }

    fn start_row(&self) -> usize {
        self.lexer.table.start(self.state.entry())
    }

    fn search(&mut self) -> Option<Cut> {
        let found = (self.memo).longest(&self.lexer.table, self.text, self.start_row(), self.at)?;
        self.shorten(found)
    }

    /// Takes off trailing context and what `yyless` gives back. `None` where flex would loop for ever.
    fn shorten(&mut self, found: Found) -> Option<Cut> {
        let (lexer, text, start) = (self.lexer, self.text, self.at);
        let (rule, row) = (found.rule, self.start_row());
        // Rules that read bytes may stop within a symbol. The token then takes the rest of it.
        let head_end = lexer.rules[rule].head.end(&lexer.table, text, start, found);
        let head_end = text.ceil_char_boundary(head_end);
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

    /// Carries out the action of a rule that matched these bytes.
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

    fn plain_starts(&self) -> Option<[usize; 2]> {
        let State {
            more,
            is_stopped,
            condition,
            ..
        } = self.state;
        let is_pending = more.is_some() || self.found.is_some() || self.memo.has_lookaheads();
        let start = |at_line_start| self.lexer.table.start(entry(condition, at_line_start));
        (!is_pending && !is_stopped).then(|| [false, true].map(start))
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

    /// The inner loop takes the matches of plain rules, and leaves all else to other functions.
    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let (lexer, text, start) = (self.lexer, self.text, self.at);
        let piece = if let Some([within_line, at_line_start]) = self.plain_starts {
            let row = if self.state.at_line_start {
                at_line_start
            } else {
                within_line
            };
            let found = self.memo.longest_alone(&lexer.table, text, row, start);
            if let Some((rule, end)) = found
                && let rule = &lexer.rules[rule]
                && rule.is_plain
            {
                (self.at, self.state.at_line_start) = (end, text.as_bytes()[end - 1] == b'\n');
                let name = rule.name.as_deref();
                return Some((
                    name.map_or(Piece::Skipped(rule.line), Piece::Token),
                    start..end,
                ));
            }
            self.take_found(found)
        } else {
            self.next_in_general()
        };
        self.plain_starts = self.plain_starts();
        piece
    }
}
