//! The operations of expressions, on sets. Each gives at least every result that can arise.

use super::set::Set;
use crate::firmware::expression::{Conversion, Operator, Table};
use crate::firmware::value::Value;

/// Sets up to this size are computed value by value, and larger ones by their bounds.
const LISTED: usize = 32;

/// Both are sets of numbers below 2^64.
pub(super) fn operate(a: &Set, operator: Operator, b: &Set) -> Set {
    if let (Some(a), Some(b)) = (a.list(LISTED), b.list(LISTED)) {
        let pairs = a.iter().flat_map(|a| b.iter().map(move |b| (a, b)));
        let results = pairs.filter_map(|(a, b)| operator.apply(a.number()?, b.number()?));
        return Set::of(results.map(Value::Number));
    }
    let bounds = |set: &Set| (set.bounds().0, set.bounds().1.unwrap_or(u64::MAX));
    let ((a_low, a_high), (b_low, b_high)) = (bounds(a), bounds(b));
    let at = |a, b| operator.apply(a, b).unwrap_or(u64::MAX);
    let (low, high) = match operator {
        Operator::Add
        | Operator::Multiply
        | Operator::ShiftLeft
        | Operator::Min
        | Operator::Max => (at(a_low, b_low), at(a_high, b_high)),
        Operator::Subtract | Operator::ShiftRight => (at(a_low, b_high), at(a_high, b_low)),
        Operator::Divide => (at(a_low, b_high.max(1)), at(a_high, b_low.max(1))),
        Operator::Remainder => (0, a_high.min(b_high.saturating_sub(1))),
        Operator::And => (0, a_high.min(b_high)),
        Operator::Or | Operator::Xor => (0, u64::MAX >> (a_high | b_high | 1).leading_zeros()),
    };
    Set::numbers(low, Some(high))
}

pub(super) fn convert(conversion: Conversion, a: &Set) -> Set {
    let listed = a.list(LISTED).map(Vec::into_iter);
    match (conversion, listed) {
        (Conversion::Code, Some(values)) => Set::of(
            values
                .filter_map(Value::char)
                .map(|it| Value::Number(it.into())),
        ),
        (Conversion::Code, None) => Set::numbers(0, Some(char::MAX.into())),
        (Conversion::Chr, Some(values)) => {
            let symbol = |code: u64| u32::try_from(code).ok().and_then(char::from_u32).into();
            Set::of(values.filter_map(Value::number).map(symbol))
        }
        (Conversion::Chr, None) => Set::symbols().or(&Set::of([Value::Empty])),
    }
}

/// Also says whether no row may fit.
pub(super) fn look_up(table: &Table, arguments: &[Set]) -> (Set, bool) {
    if let Some(values) = arguments.iter().map(Set::only).collect::<Option<Vec<_>>>() {
        let result = table.look_up(&values);
        return (Set::of(result), result.is_none());
    }
    let mut results = Vec::new();
    for row in table.rows() {
        let pairs = row.patterns.iter().zip(arguments);
        let mut tests = pairs.filter_map(|(pattern, set)| Some(((*pattern)?, set)));
        if tests.clone().all(|(value, set)| set.contains(value)) {
            results.push(row.result);
            if tests.all(|(_, set)| set.only().is_some()) {
                return (Set::of(results), false);
            }
        }
    }
    (Set::of(results), true)
}
