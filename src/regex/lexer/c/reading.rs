//! From the statements on an action's path to what the lexer does.

use super::control::Control;
use super::path::{self, Statement};
use super::words::{bracketed, joined, outermost};
use super::{Actions, Outcome, values};
use crate::regex::ast::{Ast, Kind};
use crate::regex::lexer::action::{Change, INITIAL, Keep, Name, Target};

/// How many control words of one statement are followed. Each may take a pass over the statement.
const MOST_USES: usize = 16;

pub(super) struct Reading<'r, 'a> {
    file: &'r mut Actions<'a>,
    /// Those of the rules that share the action.
    patterns: &'r [Ast],
    outcome: Outcome,
    /// How many control words were followed without a guess.
    sure_uses: usize,
    /// What was followed, other than the token, in words for a warning.
    taken: Vec<String>,
}

impl<'r, 'a> Reading<'r, 'a> {
    pub(super) fn of(file: &'r mut Actions<'a>, words: &[&str], patterns: &'r [Ast]) -> Outcome {
        let assigned = words.windows(2).filter(|pair| pair[1] == "=");
        let assigned = Vec::from_iter(assigned.map(|pair| pair[0]));
        for name in &assigned {
            file.variable(name).assignments += 1;
        }
        let mut reading = Self {
            file,
            patterns,
            outcome: Outcome::default(),
            sure_uses: 0,
            taken: Vec::new(),
        };
        for statement in path::through(words) {
            reading.statement(&statement);
        }
        let returns_variable = matches!(&reading.outcome.action.token,
            Some(Name::Fixed(name)) if assigned.contains(&name.as_str()));
        if returns_variable || reading.sure_uses < Control::uses(words).count() {
            reading.warn_of_guess(words);
        }
        reading.outcome
    }

    fn statement(&mut self, &Statement { words, is_sure }: &Statement<'_>) {
        let is_guard = |word: &&str| matches!(*word, "?" | "&&" | "||");
        let unguarded = words.iter().position(is_guard).unwrap_or(words.len());
        let uses = Vec::from_iter(Control::uses(&words[..unguarded]).take(MOST_USES));
        for &(index, control) in &uses {
            let is_known = self.follow(control, &words[index + 1..]);
            self.sure_uses += usize::from(is_known && is_sure);
        }
        if uses.is_empty() && !self.store(words, is_sure) {
            self.outcome.has_other_code |= !matches!(words, [] | ["break"]);
        }
    }

    /// Tells whether the meaning of `control`, with the words `after` it, is known for sure.
    fn follow(&mut self, control: Control, after: &[&str]) -> bool {
        let arguments = bracketed(after).map_or(after, |(inside, _)| inside);
        let comma = outermost(arguments).find(|&(_, word)| word == ",");
        let argument = &arguments[..comma.map_or(arguments.len(), |(index, _)| index)];
        let (action, mut is_sure) = (&mut self.outcome.action, true);
        let taken = match control {
            Control::Return => {
                (action.token, is_sure) = values::token(after);
                return is_sure;
            }
            Control::Begin | Control::Push => {
                let (target, name);
                (target, name, is_sure) = self.target(argument);
                match control {
                    Control::Begin => self.change(Change::Begin(target), "BEGIN", &name),
                    _ => self.change(Change::Push(target), "yy_push_state", &name),
                }
            }
            Control::Pop => self.change(Change::Pop, "yy_pop_state", ""),
            Control::More => self.change(Change::More, "yymore", ""),
            Control::Terminate => self.change(Change::Stop, "yyterminate", ""),
            Control::SetLineStart => match argument {
                [flag @ ("0" | "false" | "1" | "true")] => {
                    let change = Change::AtLineStart(matches!(*flag, "1" | "true"));
                    self.change(change, "yy_set_bol", flag)
                }
                _ => return false,
            },
            Control::Reject => {
                action.rejects = true;
                "REJECT".to_owned()
            }
            Control::Less | Control::Unput => {
                let (keep, name) = match control {
                    Control::Less => (values::kept(argument), "yyless"),
                    _ => (unput(argument, self.patterns), "unput"),
                };
                if keep.is_none() || action.keep.is_some() {
                    return false;
                }
                action.keep = keep;
                format!("{name}({})", joined(argument))
            }
            Control::Input => return false,
        };
        self.taken.push(taken);
        is_sure
    }

    /// Notes the change, and gives it as C.
    fn change(&mut self, change: Change, function: &str, argument: &str) -> String {
        self.outcome.action.changes.push(change);
        format!("{function}({argument})")
    }

    /// The start condition that `argument` stands for, its name, and whether that is sure.
    fn target(&mut self, argument: &[&str]) -> (Target, String, bool) {
        let (words, is_sure) = values::core(argument);
        let name = joined(words);
        let number = (name.parse().ok()).filter(|&number| number < self.file.conditions.len());
        let target = (self.file.named_target(words))
            .or(number.map(Target::Named))
            .or_else(|| {
                Some(Target::Variable(
                    self.file.variable(values::variable(words)?).index,
                ))
            });
        match target {
            Some(target) => (target, name, is_sure),
            None => (Target::Named(INITIAL), "INITIAL".to_owned(), false),
        }
    }

    /// Follows `caller = YY_START` and the like, and tells whether this is such a statement.
    fn store(&mut self, words: &[&str], is_sure: bool) -> bool {
        let Some(sign) = words.iter().position(|&word| word == "=") else {
            return false;
        };
        let name = values::variable(&words[..sign]);
        let Some((name, target)) = name.zip(self.file.named_target(&words[sign + 1..])) else {
            return false;
        };
        let variable = self.file.variable(name);
        variable.stores += 1;
        // A store that only some paths make leaves the variable in doubt.
        variable.assignments += usize::from(!is_sure);
        let change = Change::Store(variable.index, target);
        self.outcome.action.changes.push(change);
        true
    }

    fn warn_of_guess(&mut self, words: &[&str]) {
        let mut used = Vec::from_iter(Control::uses(words).map(|(index, _)| words[index]));
        used.sort_unstable();
        used.dedup();
        let token = match &self.outcome.action.token {
            Some(Name::Fixed(name)) => format!("the token {name}"),
            Some(Name::FirstByte) => "the token yytext[0]".to_owned(),
            None => "no token".to_owned(),
        };
        let rest = match &self.taken[..] {
            [] => "nothing else".to_owned(),
            taken => taken.join(", "),
        };
        self.outcome.warnings.push(format!(
            "code that is not run decides this action's `{}`; taken: {token}, and {rest}",
            used.join("`, `")
        ));
    }
}

/// `unput` only gives back the match's last symbol, if that is surely its argument.
fn unput(argument: &[&str], patterns: &[Ast]) -> Option<Keep> {
    let ends_with_it = |pattern: &Ast| {
        let last = match pattern.kind() {
            Kind::Concat(parts) => parts.last().unwrap_or(pattern),
            _ => pattern,
        };
        let byte = match last.kind() {
            Kind::Set(set) => set.only().filter(char::is_ascii).map(|symbol| symbol as u8),
            _ => None,
        };
        byte.is_some_and(|byte| argument == [values::character(byte)])
            || values::is_first_byte(argument) && pattern.fixed_length() == Some(1)
            || values::is_last_byte(argument)
    };
    patterns.iter().all(ends_with_it).then_some(Keep::AllBut(1))
}
