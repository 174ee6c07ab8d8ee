//! Writes out a handler's `if`s: each way through the body becomes a plain handler with more guards.
//!
//! So the kernels and the checker know no branches. All cases of a handler share its sites.

use super::messages::Head;
use super::registers::IS_FIRST;
use super::{Checked, Compiler, Scope};
use crate::firmware::constants::constant_ray;
use crate::firmware::tables::{Guard, Relation};
use crate::syntax::tree::{Action, Arm, Handler, Section, Statement, Step, Term, TermKind, Test};
use crate::syntax::{Problem, Span};

/// The most ways through one handler.
const MAX_CASES: usize = 256;
/// The most guards and statements in all the cases of all handlers that have several.
const MAX_WRITTEN_OUT: usize = 1 << 20;

/// One way through a handler.
#[derive(Debug, Clone)]
struct Case<'t, Operand, Op> {
    guards: Vec<Guard<Operand>>,
    code: Vec<Op>,
    statements: Vec<&'t Statement<'t>>,
}

/// What one statement comes to.
pub(super) enum Lowered<Operand, Op> {
    Always(Vec<Op>),
    /// The first where the guard holds, else the second.
    Either(Guard<Operand>, [Op; 2]),
}

/// How the terms and statements of one section are compiled.
pub(super) struct Lowering<'a, Operand, Op> {
    pub(super) scope: Scope<'a>,
    pub(super) section: Section,
    /// The operand for the message's value.
    pub(super) value: Operand,
    pub(super) operand: fn(&mut Compiler<'a>, Scope<'a>, Term<'a>) -> Checked<Operand>,
    pub(super) statement: fn(&mut Compiler<'a>, Scope<'a>, &Statement<'a>) -> Lowered<Operand, Op>,
    /// Adds a plain handler to the firmware.
    pub(super) place: fn(&mut Compiler<'a>, Head<Operand>, Vec<Op>),
}

type Cases<'t, Operand, Op> = Vec<Case<'t, Operand, Op>>;

impl<'a, Operand: Copy + PartialEq, Op: Clone> Lowering<'a, Operand, Op> {
    pub(super) fn compile(&self, compiler: &mut Compiler<'a>, handler: &Handler<'a>) {
        let head = compiler.head(self.scope, handler, self.value, self.operand);
        let whole = Case {
            guards: head.as_ref().map_or(Vec::new(), |head| head.guards.clone()),
            code: Vec::new(),
            statements: Vec::new(),
        };
        let cases = self.follow(compiler, &handler.body, vec![whole]);
        let (Some(head), Some(cases)) = (head, compiler.report(self.scope.file, cases)) else {
            return;
        };
        compiler.written_out += written_out(&cases);
        for Case { guards, code, .. } in cases {
            let listed = compiler.list_handler(head.kind, handler);
            if compiler.report(self.scope.file, listed).is_none() {
                return;
            }
            (self.place)(compiler, Head { guards, ..head }, code);
        }
    }

    fn follow<'t>(
        &self,
        compiler: &mut Compiler<'a>,
        steps: &'t [Step<'a>],
        mut cases: Cases<'t, Operand, Op>,
    ) -> Checked<Cases<'t, Operand, Op>> {
        for step in steps {
            let statement = match step {
                Step::Choose(arms) => {
                    cases = self.choose(compiler, arms, cases)?;
                    continue;
                }
                Step::Do(statement) => statement,
            };
            match (self.statement)(compiler, self.scope, statement) {
                Lowered::Always(code) => {
                    (cases.iter_mut()).for_each(|case| case.code.extend_from_slice(&code));
                }
                Lowered::Either(guard, ops) => {
                    let mut halves = split(cases, &guard);
                    for (half, op) in halves.iter_mut().zip(ops) {
                        half.iter_mut().for_each(|case| case.code.push(op.clone()));
                    }
                    cases = halves.concat();
                }
            }
            (cases.iter_mut()).for_each(|case| case.statements.push(statement));
            check_size(compiler, &cases, statement.span)?;
        }
        Ok(cases)
    }

    fn choose<'t>(
        &self,
        compiler: &mut Compiler<'a>,
        arms: &'t [Arm<'a>],
        mut undecided: Cases<'t, Operand, Op>,
    ) -> Checked<Cases<'t, Operand, Op>> {
        let mut decided = Vec::new();
        for arm in arms {
            let mut taken = std::mem::take(&mut undecided);
            for test in &arm.tests {
                let guard = compiler.guard(self.scope, test, self.operand);
                let guard = guard.and_then(|guard| self.check_fresh(test, &taken).map(|()| guard));
                if let Some(guard) = compiler.report(self.scope.file, guard) {
                    let failed;
                    [taken, failed] = split(taken, &guard);
                    undecided.extend(failed);
                    check_size(compiler, &undecided, arm.span)?;
                }
            }
            decided.extend(self.follow(compiler, &arm.body, taken)?);
            check_size(compiler, &decided, arm.span)?;
        }
        decided.extend(undecided);
        check_size(compiler, &decided, arms[0].span).map(|()| decided)
    }

    /// A guard sees the state in which the message arrived, so that must still be the state.
    fn check_fresh(&self, test: &Test<'a>, cases: &Cases<'_, Operand, Op>) -> Checked<()> {
        let terms = match *test {
            Test::Compare(left, _, right) => [left, right],
            Test::Number(term, _) | Test::Flag(term, _) => [term, term],
        };
        let earlier = cases.iter().flat_map(|case| &case.statements);
        let mut pairs = earlier.flat_map(|statement| terms.map(|term| (statement, term)));
        let Some((statement, term)) = pairs.find(|(it, term)| self.may_change(it, *term)) else {
            return Ok(());
        };
        let line = self.scope.file.tree.source.line_of(statement.span);
        let message = format!("an `if` cannot test this, which may have changed at line {line}");
        Err(Problem::error(term.span, message)
            .help("it sees the registers as they were when the message arrived: test first"))
    }

    fn may_change(&self, statement: &Statement<'_>, term: Term<'_>) -> bool {
        let is_name = term.kind == TermKind::Name && constant_ray(term.text).is_none();
        let is_register = is_name && term.text != IS_FIRST && self.scope.bound != Some(term.text);
        match statement.action {
            // Any of the processor's statements may reach into a ray, or take time.
            _ if term.member.is_some() => true,
            Action::Assign(to, ..) if to.kind == TermKind::Held => is_register,
            Action::Assign(to, ..) => is_name && to.text == term.text,
            Action::Wait(_) => is_register && self.section == Section::Cell,
            _ => false,
        }
    }
}

/// The cases in which `guard` holds, and those in which it does not.
fn split<'t, Operand: Copy + PartialEq, Op: Clone>(
    cases: Cases<'t, Operand, Op>,
    guard: &Guard<Operand>,
) -> [Cases<'t, Operand, Op>; 2] {
    let sides = [guard.clone(), opposite(guard)];
    let mut halves = [Vec::new(), Vec::new()];
    for case in cases {
        if let Some(known) = sides.iter().position(|side| case.guards.contains(side)) {
            halves[known].push(case);
            continue;
        }
        for (half, side) in halves.iter_mut().zip(&sides) {
            let mut case = case.clone();
            case.guards.push(side.clone());
            half.push(case);
        }
    }
    halves
}

fn opposite<Operand: Copy>(guard: &Guard<Operand>) -> Guard<Operand> {
    let other = |relation| match relation {
        Relation::Equal => Relation::NotEqual,
        Relation::NotEqual => Relation::Equal,
        Relation::Less => Relation::GreaterOrEqual,
        Relation::GreaterOrEqual => Relation::Less,
        Relation::Greater => Relation::LessOrEqual,
        Relation::LessOrEqual => Relation::Greater,
    };
    match *guard {
        Guard::Compare(left, relation, right) => Guard::Compare(left, other(relation), right),
        Guard::Number(operand, is) => Guard::Number(operand, !is),
        Guard::Flag(operand, is) => Guard::Flag(operand, !is),
    }
}

fn written_out<Operand, Op>(cases: &[Case<'_, Operand, Op>]) -> usize {
    match cases {
        [_] => 0,
        _ => cases
            .iter()
            .map(|case| case.code.len() + case.guards.len())
            .sum(),
    }
}

fn check_size<Operand, Op>(
    compiler: &Compiler<'_>,
    cases: &[Case<'_, Operand, Op>],
    span: Span,
) -> Checked<()> {
    let message = if cases.len() > MAX_CASES {
        format!("there may be at most {MAX_CASES} ways through a handler")
    } else if compiler.written_out + written_out(cases) > MAX_WRITTEN_OUT {
        format!("with each `if` written out, there may be at most {MAX_WRITTEN_OUT} statements")
    } else {
        return Ok(());
    };
    Err(Problem::limit(span, message))
}
