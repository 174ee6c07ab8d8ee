//! Builds patterns through the identities that keep them short.

use crate::regex::ast::{Ast, Kind};
use crate::regex::set::SymbolSet;

/// How many of the latest branches a new one is compared with, and the longest `x` found in `xx*`.
const WINDOW: usize = 32;
/// Branches that differ by more than this are not factored, which would take quadratic time.
const LARGEST_DIFFERENCE: usize = 400;

/// `xx*` is `x+`, and `x*x*` is `x*`.
pub(super) fn sequence<'a>(parts: impl IntoIterator<Item = &'a Ast>) -> Ast {
    let mut joined: Vec<Ast> = Vec::new();
    for factor in parts.into_iter().flat_map(factors) {
        joined.push(factor.clone());
        while fuse_tail(&mut joined) {}
    }
    Ast::concat(joined)
}

/// `a|b` is `[ab]`, `x|` is `x?`, and `xy|xz` is `x(y|z)`.
pub(super) fn either(alternatives: Vec<Ast>) -> Ast {
    let (mut sets, mut branches, mut optional) = (Vec::new(), Vec::<Ast>::new(), false);
    let mut stack: Vec<_> = alternatives.into_iter().rev().collect();
    while let Some(branch) = stack.pop() {
        match branch.kind() {
            Kind::Empty => optional = true,
            Kind::Set(set) => sets.push(set.clone()),
            Kind::Alternate(inner) => stack.extend(inner.iter().rev().cloned()),
            Kind::Repeat(body, count) if (count.min, count.max) == (0, Some(1)) => {
                optional = true;
                stack.push(body.clone());
            }
            _ => add_branch(&mut branches, branch),
        }
    }
    sets.dedup();
    match &sets[..] {
        [] => {}
        [only] => add_branch(&mut branches, Ast::set(only.clone())),
        _ => {
            let union = SymbolSet::from_runs(sets.iter().flat_map(SymbolSet::runs));
            add_branch(&mut branches, Ast::set(union));
        }
    }
    if optional && branches.is_empty() {
        return Ast::empty();
    }
    let all = Ast::alternate(branches);
    match as_repeat(&all) {
        _ if !optional || all.is_nullable() => all,
        (body, 1, max) => body.clone().repeat(0, max),
        _ => all.repeat(0, Some(1)),
    }
}

/// Any number of any of `loops`. `(x+|y?)*` and `(x*y*)*` are `(x|y)*`.
pub(super) fn star(mut loops: Vec<Ast>) -> Ast {
    let mut bodies = Vec::new();
    while let Some(round) = loops.pop() {
        match round.kind() {
            Kind::Empty => {}
            Kind::Alternate(inner) => loops.extend_from_slice(inner),
            Kind::Concat(inner) if round.is_nullable() => loops.extend_from_slice(inner),
            Kind::Repeat(body, count) if count.min <= 1 => loops.push(body.clone()),
            _ => bodies.push(round),
        }
    }
    if bodies.is_empty() {
        return Ast::empty();
    }
    bodies.reverse();
    let body = either(bodies);
    match as_repeat(&body) {
        (inner, 0 | 1, _) => inner.clone().repeat(0, None),
        _ => body.repeat(0, None),
    }
}

fn add_branch(branches: &mut Vec<Ast>, branch: Ast) {
    let mut recent = branches.iter_mut().rev().take(WINDOW);
    match recent.find_map(|known| Some((merge(known, &branch)?, known))) {
        Some((merged, known)) => *known = merged,
        None => branches.push(branch),
    }
}

/// `a|b` as one branch, if they have something in common.
fn merge(a: &Ast, b: &Ast) -> Option<Ast> {
    let ((body, a_min, a_max), (b_body, b_min, b_max)) = (as_repeat(a), as_repeat(b));
    let reaches = |max: Option<usize>, min| max.is_none_or(|max| max + 1 >= min);
    if body == b_body && reaches(a_max, b_min) && reaches(b_max, a_min) {
        let max = a_max.zip(b_max).map(|(a, b)| a.max(b));
        return Some(match (a_min.min(b_min), max) {
            (1, Some(1)) => body.clone(),
            (min, max) => body.clone().repeat(min, max),
        });
    }
    let (a, b) = (factors(a), factors(b));
    let front = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let tails = a[front..].iter().rev().zip(b[front..].iter().rev());
    let back = tails.take_while(|(a, b)| a == b).count();
    if front + back == 0 {
        return None;
    }
    let middles = [a, b].map(|all| &all[front..all.len() - back]);
    let mut sizes = middles.into_iter().flatten().map(Ast::size);
    sizes.try_fold(LARGEST_DIFFERENCE, usize::checked_sub)?;
    let middle = [either(
        middles.map(|parts| Ast::concat(parts.to_vec())).into(),
    )];
    let parts = [&a[..front], &middle, &a[a.len() - back..]];
    Some(sequence(parts.into_iter().flatten()))
}

/// Joins the last factors into one repeat, if they are a repeat and more of its body.
fn fuse_tail(joined: &mut Vec<Ast>) -> bool {
    let is_repeat = |ast: &Ast| matches!(ast.kind(), Kind::Repeat(..));
    let count = joined.len();
    let fused = (2..=count.min(WINDOW + 1)).find_map(|length| {
        let tail = &joined[count - length..];
        let (first, last) = (&tail[0], &tail[length - 1]);
        let (repeat, rest) = match is_repeat(last) {
            true => (last, &tail[..length - 1]),
            false => (Some(first).filter(|first| is_repeat(first))?, &tail[1..]),
        };
        let (body, min, max) = as_repeat(repeat);
        let (more_min, more_max) = match rest {
            _ if rest == factors(body) => (1, Some(1)),
            [other] if as_repeat(other).0 == body => (as_repeat(other).1, as_repeat(other).2),
            _ => return None,
        };
        let max = max.zip(more_max).map(|(max, more)| max + more);
        Some((length, body.clone().repeat(min + more_min, max)))
    });
    let Some((length, repeat)) = fused else {
        return false;
    };
    joined.truncate(count - length);
    joined.push(repeat);
    true
}

fn factors(ast: &Ast) -> &[Ast] {
    match ast.kind() {
        Kind::Empty => &[],
        Kind::Concat(parts) => parts,
        _ => std::slice::from_ref(ast),
    }
}

fn as_repeat(ast: &Ast) -> (&Ast, usize, Option<usize>) {
    match ast.kind() {
        Kind::Repeat(body, count) => (body, count.min, count.max),
        _ => (ast, 1, Some(1)),
    }
}
