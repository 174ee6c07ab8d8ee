//! What the parsers share: two tokens of look-ahead, terms, and recovery after an error.

use super::declarations::MAX_FIELDS;
use super::diagnostic::{Diagnostics, Problem};
use super::interface;
use super::lexer::{Kind, Lexer, Token};
use super::source::{Language, Source, Span};
use super::suggest::quoted;
use super::tree::{Term, TermKind, Tree, Word, significant};

/// The most commands, statements, heads and declarations in one file.
const MAX_STATEMENTS: usize = 1_000_000;

/// The most items between commas.
const MAX_LIST: usize = 1024;

pub(super) type Parsed<T> = Result<T, Problem>;

pub(super) struct Cursor<'a, 'd> {
    pub(super) language: Language,
    pub(super) tree: Tree<'a>,
    pub(super) token: Token<'a>,
    pub(super) next: Token<'a>,
    /// The span of the token last taken.
    pub(super) last: Span,
    /// Where the statement being read starts.
    start: Span,
    statements: usize,
    lexer: Lexer<'a>,
    diagnostics: &'d mut Diagnostics,
}

impl<'a, 'd> Cursor<'a, 'd> {
    pub(super) fn new(source: &'a Source, language: Language, found: &'d mut Diagnostics) -> Self {
        let mut lexer = Lexer::new(source.text(), language);
        Self {
            language,
            tree: Tree::new(source),
            token: lexer.token(),
            next: lexer.token(),
            last: Span::default(),
            start: Span::default(),
            statements: 0,
            lexer,
            diagnostics: found,
        }
    }

    pub(super) fn finish(mut self) -> Tree<'a> {
        if self.language != Language::Smau {
            let lines = &self.lexer.interface_lines;
            self.tree.interface = interface::read(lines, self.tree.source, self.diagnostics);
        }
        self.tree
    }

    /// Starts a statement, or says that there is none left to read.
    pub(super) fn begin(&mut self) -> bool {
        self.start = self.token.span;
        self.statements += 1;
        if self.statements > MAX_STATEMENTS && self.token.kind != Kind::End {
            let message = format!("a source may have at most {MAX_STATEMENTS} statements");
            self.report(Problem::limit(self.start, message));
        }
        self.token.kind != Kind::End && !self.diagnostics.is_full()
    }

    /// From the start of the statement to the token last taken.
    pub(super) fn so_far(&self) -> Span {
        self.start.to(self.last)
    }

    pub(super) fn report(&mut self, problem: Problem) {
        self.diagnostics.add(self.tree.source, problem);
    }

    /// Reports `problem` and passes the rest of the statement.
    pub(super) fn recover(&mut self, problem: Problem) {
        self.report(problem);
        while self.token.kind != Kind::End && !self.is_on_new_line() {
            if self.take().kind == Kind::Mark(';') && self.language != Language::Smau {
                break;
            }
        }
    }

    pub(super) fn is_on_new_line(&self) -> bool {
        self.token.starts_line && self.token.span != self.start
    }

    /// The kind of the token. In SMAU a statement sees nothing past the end of its line.
    pub(super) fn kind(&self) -> Kind {
        match self.language == Language::Smau && self.is_on_new_line() {
            true => Kind::End,
            false => self.token.kind,
        }
    }

    /// Lets the statement go on with the line that the token starts.
    pub(super) fn join_line(&mut self) {
        self.token.starts_line = false;
    }

    pub(super) fn take(&mut self) -> Token<'a> {
        let next = std::mem::replace(&mut self.next, self.lexer.token());
        let taken = std::mem::replace(&mut self.token, next);
        self.last = taken.span;
        taken
    }

    pub(super) fn eat(&mut self, mark: char) -> bool {
        let found = self.kind() == Kind::Mark(mark);
        if found {
            self.take();
        }
        found
    }

    pub(super) fn expect(&mut self, mark: char) -> Parsed<()> {
        match self.eat(mark) {
            true => Ok(()),
            false => Err(self.expected(&format!("`{mark}`"))),
        }
    }

    pub(super) fn at_keyword(&self, keyword: &str) -> bool {
        self.kind() == Kind::Name && self.token.text.eq_ignore_ascii_case(keyword)
    }

    pub(super) fn name(&mut self, what: &str) -> Parsed<Word<'a>> {
        if self.kind() != Kind::Name {
            return Err(self.expected(what));
        }
        let Token { text, span, .. } = self.take();
        Ok(Word { text, span })
    }

    /// One or more items with commas between them.
    pub(super) fn list<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Parsed<T>,
    ) -> Parsed<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(',') {
            if items.len() == MAX_LIST {
                let message = format!("a list may have at most {MAX_LIST} items");
                return Err(Problem::limit(self.last, message));
            }
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Reads `(type, fields)`.
    pub(super) fn message<T>(
        &mut self,
        field: impl Fn(&mut Self) -> Parsed<T>,
    ) -> Parsed<(Term<'a>, Vec<T>)> {
        self.expect('(')?;
        let kind = self.term()?;
        self.tree.message_types.push(kind);
        let mut fields = Vec::new();
        while !self.eat(')') {
            if !self.eat(',') {
                return Err(self.expected("`,` or `)`"));
            }
            if fields.len() == MAX_FIELDS {
                let message = format!("a message may have at most {MAX_FIELDS} fields");
                return Err(Problem::limit(self.token.span, message));
            }
            fields.push(field(self)?);
        }
        Ok((kind, fields))
    }

    pub(super) fn term(&mut self) -> Parsed<Term<'a>> {
        let start = self.token.span;
        let (kind, text) = match self.kind() {
            Kind::Name => (TermKind::Name, self.take().text),
            Kind::Number => (TermKind::Number, significant(self.take().text)),
            Kind::Text => (TermKind::Text, self.take().text),
            Kind::Phrase => {
                let Token { text, span, .. } = self.take();
                self.tree.phrases.push(Word { text, span });
                (TermKind::Phrase, text)
            }
            Kind::Mark('@') => {
                self.hardware_only(start, "`@`")?;
                self.take();
                (TermKind::Held, self.name("a register's name")?.text)
            }
            _ => return Err(self.expected("a name or a constant")),
        };
        let mut member = None;
        if self.kind() == Kind::Mark('.') && self.next.kind == Kind::Name && !self.next.starts_line
        {
            self.hardware_only(self.token.span.to(self.next.span), "`.member` of a ray")?;
            self.take();
            member = Some(self.name("a register's name")?);
            self.tree
                .used_as_rays
                .extend((kind == TermKind::Name).then_some(text));
        }
        let span = start.to(self.last);
        Ok(Term {
            kind,
            text,
            span,
            member,
        })
    }

    pub(super) fn hardware_only(&self, span: Span, what: &str) -> Parsed<()> {
        match self.language {
            Language::Standard => Err(Problem::error(span, format!("standard SI has no {what}"))
                .help("it belongs to hardware SI, whose files end in `.hsi`")),
            Language::Hardware | Language::Smau => Ok(()),
        }
    }

    pub(super) fn expected(&self, what: &str) -> Problem {
        let span = self.token.span;
        let found = match self.token.kind {
            _ if self.token.kind == Kind::End || self.is_on_new_line() => {
                return Problem::error(self.last.after(), format!("expected {what} after this"));
            }
            Kind::Bad(why) => return Problem::error(span, why),
            Kind::Mark(mark) if !mark.is_ascii_graphic() => {
                format!("{mark:?} (U+{:04X})", u32::from(mark))
            }
            _ => quoted(self.tree.source.slice(span)),
        };
        let help = match self.token.kind {
            Kind::Mark('"' | '\'' | '“' | '«') => Some("text is written `Const(text)`"),
            Kind::Mark('#') => Some("a comment starts with `//`, and a phrase with `/#`"),
            Kind::Mark('-') if self.next.kind == Kind::Number => {
                Some("there are no negative numbers")
            }
            Kind::Mark('_') => Some("`_` stands only in a head, or before the colon of a row"),
            Kind::Mark('×' | '·') => Some("the sign for times is `*`"),
            Kind::Mark('−' | '–' | '—') => Some("the minus sign is the plain `-`"),
            _ => None,
        };
        Problem::error(span, format!("expected {what}, found {found}"))
            .maybe_help(help.map(str::to_owned))
    }
}
