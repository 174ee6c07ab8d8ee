//! Nests a handler's lines under its `if` and `else`, by their indents.

use super::cursor::Parsed;
use super::diagnostic::Problem;
use super::source::Span;
use super::tree::{Arm, Statement, Step, Test};

/// The most `if` and `else` lines in one handler.
const MAX_ARMS: usize = 64;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Opener {
    If,
    ElseIf,
    Else,
}

/// The body of the handler being read.
#[derive(Debug, Default)]
pub(super) struct Nest<'a> {
    steps: Vec<Step<'a>>,
    /// The arms that the last line is in, outermost first.
    open: Vec<Open<'a>>,
    /// The outermost arm that the current line has ended.
    ended: Option<Open<'a>>,
    arms: usize,
}

#[derive(Debug, Clone, Copy)]
struct Open<'a> {
    opener: Opener,
    span: Span,
    indent: &'a str,
    has_lines: bool,
}

impl<'a> Nest<'a> {
    /// Goes on to a line, and ends the arms that it is not indented under.
    pub(super) fn start_line(&mut self, indent: &str, span: Span) -> Parsed<()> {
        let is_under = |arm: &Open<'_>| indent.len() > arm.indent.len();
        let depth = self.open.iter().take_while(|arm| is_under(arm)).count();
        let is_mixed = (self.open.iter())
            .any(|arm| !indent.starts_with(arm.indent) && !arm.indent.starts_with(indent));
        let ended = self.open.split_off(depth);
        self.ended = ended.first().copied();
        if let Some(arm) = self.open.last_mut() {
            arm.has_lines = true;
        }
        match ended.last() {
            _ if is_mixed => Err(Problem::error(
                span,
                "this line and the `if` above are indented with different mixes of tabs and spaces",
            )),
            Some(arm) if !arm.has_lines => {
                Err(Problem::error(arm.span, "nothing stands under this")
                    .help("its statements follow, indented further"))
            }
            _ => Ok(()),
        }
    }

    pub(super) fn add(&mut self, statement: Statement<'a>) {
        self.innermost().push(Step::Do(statement));
    }

    pub(super) fn open(
        &mut self,
        opener: Opener,
        (indent, span): (&'a str, Span),
        tests: Vec<Test<'a>>,
    ) -> Parsed<()> {
        self.arms += 1;
        if self.arms > MAX_ARMS {
            let message = format!("a handler may have at most {MAX_ARMS} lines of `if` and `else`");
            return Err(Problem::limit(span, message));
        }
        let goes_on = opener != Opener::If
            && (self.ended).is_some_and(|it| it.indent == indent && it.opener != Opener::Else);
        let (steps, body) = (self.innermost(), Vec::new());
        let arm = Arm { span, tests, body };
        match steps.last_mut() {
            Some(Step::Choose(arms)) if goes_on => arms.push(arm),
            _ => steps.push(Step::Choose(vec![arm])),
        }
        self.open.push(Open {
            opener,
            span,
            indent,
            has_lines: false,
        });
        if opener != Opener::If && !goes_on {
            return Err(Problem::error(span, "this `else` follows no `if`")
                .help("it is indented exactly as far as its `if`"));
        }
        Ok(())
    }

    pub(super) fn finish(mut self) -> (Vec<Step<'a>>, Parsed<()>) {
        let ended = self.start_line("", Span::default());
        (self.steps, ended)
    }

    fn innermost(&mut self) -> &mut Vec<Step<'a>> {
        self.open.iter().fold(&mut self.steps, |steps, _| {
            let arm = match steps.last_mut() {
                Some(Step::Choose(arms)) => arms.last_mut(),
                _ => None,
            };
            &mut arm.expect("an open arm is the last of its list").body
        })
    }
}
