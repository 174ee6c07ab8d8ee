//! Reads a rules file: definitions, `%%`, rules, and optionally `%%` and C.

mod conditions;
mod definitions;
mod lines;
mod prologue;
mod rules;

use super::action::{Action, Change, Condition, Target};
use super::c::{Actions, words};
use crate::regex::syntax::{Parser, RulePattern, Spelling};
use crate::regex::{Dialect, Error, Limits};
use conditions::Conditions;
use lines::Lines;

#[derive(Default)]
pub(super) struct RulesFile {
    pub(super) rules: Vec<Rule>,
    pub(super) actions: Vec<Action>,
    pub(super) condition_count: usize,
    pub(super) variable_count: usize,
    /// What happens before the first token.
    pub(super) at_start: Vec<Change>,
    /// What happens before every token.
    pub(super) on_entry: Vec<Change>,
    /// Whether the patterns describe bytes of UTF-8, and not symbols.
    pub(super) reads_bytes: bool,
    /// Each with its line.
    pub(super) warnings: Vec<(usize, String)>,
}

pub(super) struct Rule {
    /// `None` for `<<EOF>>`.
    pub(super) pattern: Option<RulePattern>,
    /// Empty only for an `<<EOF>>` that serves every condition that has no other.
    pub(super) conditions: Vec<Condition>,
    /// An index into [`RulesFile::actions`].
    pub(super) action: usize,
    pub(super) line: usize,
}

impl RulesFile {
    pub(super) fn read(source: &str, limits: &Limits) -> Result<Self, Error> {
        if !source.lines().any(|line| line.trim().starts_with("%%")) {
            return Err(Error::new("a line `%%` must stand before the rules"));
        }
        // Only a whole reading shows whether the patterns spell UTF-8 as bytes.
        match Reader::new(source, limits, false).read()? {
            (_, spelling) if spelling.is_utf_8() => Ok(Reader::new(source, limits, true).read()?.0),
            (file, _) => Ok(file),
        }
    }
}

struct Reader<'a> {
    lines: Lines<'a>,
    parser: Parser<'a>,
    conditions: Conditions<'a>,
    file: RulesFile,
    /// The lines of the actions that have C which means nothing to the lexer.
    lines_with_code: Vec<usize>,
}

impl<'a> Reader<'a> {
    fn new(source: &'a str, limits: &Limits, reads_bytes: bool) -> Self {
        let mut parser = Parser::for_automaton(source, Dialect::Rules, limits);
        parser.read_bytes(reads_bytes);
        Self {
            lines: Lines::new(source),
            parser,
            conditions: Conditions::new(),
            file: RulesFile {
                reads_bytes,
                ..RulesFile::default()
            },
            lines_with_code: Vec::new(),
        }
    }

    fn read(mut self) -> Result<(RulesFile, Spelling), Error> {
        let source = self.lines.source;
        self.definitions()?;
        self.lines.code.extend(self.lines.last_section());
        let blocks = self.lines.code.iter().cloned();
        let code = Vec::from_iter(blocks.flat_map(|block| words::all(source, block)));
        let mut c = Actions::new(source, &code, self.conditions.by_name.clone());
        if let Some(words @ [first, ..]) = c.constant("YY_USER_INIT").map(<[_]>::to_vec).as_deref()
        {
            self.file.at_start = self.setup(&mut c, words, first);
        }
        if let words @ [first, ..] = &self.prologue()?[..] {
            self.file.on_entry = self.setup(&mut c, words, first);
        }
        self.rules(&mut c)?;
        if self.file.rules.is_empty() && self.lines.code.is_empty() {
            return Err(Error::new("there is no rule after `%%`"));
        }
        self.file.condition_count = self.conditions.by_name.len();
        self.file.variable_count = c.variable_count();
        self.warn_of_variables(&c);
        self.warn_of_code(&c);
        let spelling = self.parser.spelling();
        self.warn_of_spelling(spelling);
        Ok((self.file, spelling))
    }

    /// The changes that C outside the actions makes. `first` is its first word, in the source.
    fn setup(&mut self, c: &mut Actions<'a>, words: &[&'a str], first: &str) -> Vec<Change> {
        let (changes, is_doubtful) = c.read_setup(&[&["{"], words, &["}"]].concat());
        let place = words::offset(self.lines.source, first);
        if is_doubtful {
            let warning = "this code steers the lexer, but is not run; \
                           only its unconditional changes of start condition are taken";
            self.warn(place, warning);
        }
        if reads_a_variable_unset(&changes) {
            let warning = "code that is not run sets the variable from which this code \
                           takes the first start condition; INITIAL is taken";
            self.warn(place, warning);
        }
        changes
    }

    fn warn_of_variables(&mut self, c: &Actions<'_>) {
        let mut doubts = c.doubtful_variables();
        let mut seen = None;
        for rule in &self.file.rules {
            if seen.replace(rule.action) == Some(rule.action) {
                continue;
            }
            for change in &self.file.actions[rule.action].changes {
                if let Change::Begin(Target::Variable(index))
                | Change::Push(Target::Variable(index)) = change
                {
                    let doubt = doubts.remove(index);
                    self.file.warnings.extend(doubt.map(|it| (rule.line, it)));
                }
            }
        }
    }

    fn warn_of_code(&mut self, c: &Actions<'_>) {
        if let [first, others @ ..] = &self.lines_with_code[..] {
            let more = match others.len() {
                0 => String::new(),
                1 => ", here or in 1 more action".to_owned(),
                count => format!(", here or in {count} more actions"),
            };
            let warning =
                format!("C code other than `return`, `BEGIN` and the like is not run{more}");
            self.file.warnings.push((*first, warning));
        }
        for (name, word) in c.unused_functions() {
            let warning = format!("`{name}` is not run, so its `{word}` has no effect");
            self.warn(words::offset(self.lines.source, word), warning);
        }
    }

    fn warn_of_spelling(&mut self, spelling: Spelling) {
        if let Some(at) = spelling.first_high_byte.filter(|_| !self.file.reads_bytes) {
            let warning = "an escape above \\x7F is read as the symbol with that code, \
                           though to flex it is one byte of UTF-8";
            self.warn(at, warning);
        }
        // Only a file with C in it can have been written for flex.
        if let Some(at) = spelling
            .first_perl_escape
            .filter(|_| !self.lines.code.is_empty())
        {
            let escape = &self.lines.source[at..at + 2];
            let warning = format!("`{escape}` is read as in Perl, though to flex it is a letter");
            self.warn(at, warning);
        }
    }

    fn warn(&mut self, at: usize, warning: impl Into<String>) {
        let line = self.lines.number(at);
        self.file.warnings.push((line, warning.into()));
    }
}

/// Whether the changes switch to a variable's condition before they have stored one in it.
fn reads_a_variable_unset(changes: &[Change]) -> bool {
    changes.iter().enumerate().any(|(at, change)| match change {
        Change::Begin(Target::Variable(read)) | Change::Push(Target::Variable(read)) => {
            !(changes[..at].iter()).any(|it| matches!(it, Change::Store(set, _) if set == read))
        }
        _ => false,
    })
}
