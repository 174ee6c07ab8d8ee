//! One path through an action's statements, chosen without running them.
//!
//! Every test is taken as false: an `if` takes its `else`, a `switch` its `default`, and a `while`
//! or `for` is not entered. The exception is an `if` that only leaves the start condition, as in
//! `if (--depth == 0) BEGIN(INITIAL);`. Without it the lexer would never leave.

use super::control::Control;
use super::words::{bracketed, is_plain, outermost};

/// Statements that nest deeper are passed over, which bounds the recursion.
const DEEPEST: usize = 64;

/// A statement that holds no other.
pub(super) struct Statement<'w> {
    pub(super) words: &'w [&'w str],
    /// Whether it is on every path.
    pub(super) is_sure: bool,
}

/// The statements on the path, up to the first that leaves the action.
pub(super) fn through<'w>(words: &'w [&'w str]) -> Vec<Statement<'w>> {
    let (mut walk, mut path) = (Walk { rest: words }, Vec::new());
    while !walk.rest.is_empty() {
        path.extend(walk.block(0));
    }
    let exits = [
        "return",
        "break",
        "continue",
        "goto",
        "REJECT",
        "yyterminate",
    ];
    if let Some(last) = path.iter().position(|it| it.starts_with(&exits)) {
        path.truncate(last + 1);
    }
    path
}

impl Statement<'_> {
    fn starts_with(&self, any: &[&str]) -> bool {
        self.words.first().is_some_and(|first| any.contains(first))
    }
}

struct Walk<'w> {
    rest: &'w [&'w str],
}

impl<'w> Walk<'w> {
    /// Through the closing brace.
    fn block(&mut self, depth: usize) -> Vec<Statement<'w>> {
        let mut path = Vec::new();
        while !self.rest.is_empty() && !self.eat("}") {
            path.extend(self.statement(depth));
        }
        path
    }

    fn statement(&mut self, depth: usize) -> Vec<Statement<'w>> {
        if depth > DEEPEST {
            self.rest = &[];
        }
        let (words, depth) = (self.rest, depth + 1);
        if self.eat("{") {
            self.block(depth)
        } else if self.eat("if") {
            unsure(self.branches(depth))
        } else if self.eat("while") || self.eat("for") || self.eat("catch") {
            self.tested(depth);
            Vec::new()
        } else if self.eat("do") || self.eat("try") {
            up_to_break(self.statement(depth))
        } else if self.eat("switch") {
            let body = self.tested(depth).into_iter();
            let from_default = body.skip_while(|it| !it.starts_with(&["default"]));
            unsure(up_to_break(from_default.collect()))
        } else {
            let length = simple_length(words);
            self.rest = &words[length..];
            self.eat(";");
            let (words, is_sure) = (&words[..length], true);
            vec![Statement { words, is_sure }]
        }
    }

    /// After `if`. A chain of `else if` is a loop here, since it may be long.
    fn branches(&mut self, depth: usize) -> Vec<Statement<'w>> {
        loop {
            let then = self.tested(depth);
            if !self.eat("else") {
                return if only_leaves(&then) { then } else { Vec::new() };
            } else if !self.eat("if") {
                return self.statement(depth);
            }
        }
    }

    /// A test in brackets, and the statement that it guards.
    fn tested(&mut self, depth: usize) -> Vec<Statement<'w>> {
        if self.rest.first() == Some(&"(") {
            self.rest = bracketed(self.rest).map_or(&[], |(_, rest)| rest);
        }
        self.statement(depth)
    }

    fn eat(&mut self, word: &str) -> bool {
        let found = self.rest.first() == Some(&word);
        self.rest = &self.rest[usize::from(found)..];
        found
    }
}

/// A label is a statement of its own. So is a macro from a header, which may lack its semicolon.
fn simple_length(words: &[&str]) -> usize {
    let is_label = |colon| words[0] == "case" || colon == 1 && is_plain(words[0]);
    let end = outermost(words).find_map(|(index, word)| match word {
        ";" | "}" => Some(index),
        ":" if is_label(index) => Some(index + 1),
        "return" | "if" | "else" | "switch" | "while" | "for" if index > 0 => Some(index),
        _ => None,
    });
    end.unwrap_or(words.len())
}

fn up_to_break(mut path: Vec<Statement<'_>>) -> Vec<Statement<'_>> {
    let end = path.iter().position(|it| it.starts_with(&["break"]));
    path.truncate(end.unwrap_or(path.len()));
    path
}

fn unsure(mut path: Vec<Statement<'_>>) -> Vec<Statement<'_>> {
    path.iter_mut().for_each(|it| it.is_sure = false);
    path
}

fn only_leaves(path: &[Statement<'_>]) -> bool {
    let leaves = |words: &[&str]| {
        matches!(
            words,
            ["yy_pop_state", ..]
                | ["BEGIN", "INITIAL" | "0"]
                | ["BEGIN", "(", "INITIAL" | "0", ")"]
        )
    };
    let mut steering = (path.iter()).filter(|it| Control::uses(it.words).next().is_some());
    steering.next().is_some_and(|it| leaves(it.words)) && steering.next().is_none()
}
