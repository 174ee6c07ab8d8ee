//! What the lexer remembers from one match to the next, beside its place in the text.

use super::action::{Change, Condition, INITIAL, Target};
use super::table::entry;

/// The most start conditions on the stack.
const DEEPEST_STACK: usize = 1 << 20;

#[derive(Debug)]
pub(super) struct State {
    pub(super) condition: Condition,
    pub(super) at_line_start: bool,
    /// After `yymore()`, where the next token's text starts.
    pub(super) more: Option<usize>,
    pub(super) is_stopped: bool,
    /// What went wrong in the last action. Flex would have ended the program.
    pub(super) fault: Option<String>,
    stack: Vec<Condition>,
    variables: Vec<Condition>,
    /// For each start state, the place and the stack's depth at its last match that took no text.
    stalls: Vec<Option<(usize, usize)>>,
}

impl State {
    pub(super) fn new(conditions: usize, variables: usize) -> Self {
        Self {
            condition: INITIAL,
            at_line_start: true,
            more: None,
            is_stopped: false,
            fault: None,
            stack: Vec::new(),
            variables: vec![INITIAL; variables],
            stalls: vec![None; 2 * conditions],
        }
    }

    #[inline(always)]
    pub(super) fn entry(&self) -> usize {
        entry(self.condition, self.at_line_start)
    }

    pub(super) fn is_full(&self) -> bool {
        self.stack.len() > DEEPEST_STACK
    }

    /// Notes a match at `at` that takes no text, and tells whether the lexer is going in a circle:
    /// it has been here in this state before, and its stack is no shorter now.
    pub(super) fn is_stuck(&mut self, at: usize) -> bool {
        let (entry, depth) = (self.entry(), self.stack.len());
        let last = self.stalls[entry].replace((at, depth));
        last.is_some_and(|(last_at, last_depth)| last_at == at && last_depth <= depth)
    }

    /// Carries out an action's changes. Its token's text starts at `start`.
    pub(super) fn apply(&mut self, changes: &[Change], start: usize) {
        for &change in changes {
            match change {
                Change::Begin(target) => self.condition = self.value(target),
                Change::Push(target) => self.push(self.value(target)),
                Change::Pop => self.pop(),
                Change::Store(index, target) => self.variables[index] = self.value(target),
                Change::More => self.more = Some(start),
                Change::AtLineStart(flag) => self.at_line_start = flag,
                Change::Stop => self.is_stopped = true,
            }
        }
    }

    fn value(&self, target: Target) -> Condition {
        match target {
            Target::Named(condition) => condition,
            Target::Current => self.condition,
            Target::Top => self.stack.last().copied().unwrap_or(INITIAL),
            Target::Variable(index) => self.variables[index],
        }
    }

    fn push(&mut self, condition: Condition) {
        if self.stack.len() == DEEPEST_STACK {
            self.is_stopped = true;
            self.fault = Some(format!(
                "the stack of start conditions is at its limit of {DEEPEST_STACK}"
            ));
        }
        self.stack.push(self.condition);
        self.condition = condition;
    }

    fn pop(&mut self) {
        if self.stack.is_empty() {
            self.fault = Some("yy_pop_state finds the stack empty; INITIAL is taken".to_owned());
        }
        self.condition = self.stack.pop().unwrap_or(INITIAL);
    }
}
