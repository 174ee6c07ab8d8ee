//! JFLAP's regular expressions: `+` is union, `*` repeats, and `!`, `λ` or `ε` is the empty word.

use std::fmt::Write;

/// The same expression in the common dialect, or what is wrong with it.
pub(super) fn translated(expression: &str) -> Result<String, String> {
    let (mut pattern, mut depth) = (String::new(), 0usize);
    // Whether an operand ends just before the current symbol.
    let mut after_operand = false;
    for (symbol, place) in expression.chars().zip(1..) {
        let is_misplaced = match symbol {
            '+' | '*' => !after_operand,
            ')' => depth == 0 || pattern.ends_with('|'),
            _ => false,
        };
        if is_misplaced {
            return Err(format!(
                "the `{symbol}` at symbol {place} of the expression lacks an operand"
            ));
        }
        match symbol {
            '(' => depth += 1,
            ')' => depth -= 1,
            _ => {}
        }
        match symbol {
            '+' => pattern.push('|'),
            '(' | ')' | '*' => pattern.push(symbol),
            '!' | 'λ' | 'ε' => pattern.push_str("()"),
            _ => {
                write!(pattern, "\\x{{{:X}}}", u32::from(symbol)).expect("a string takes any text")
            }
        }
        after_operand = !matches!(symbol, '+' | '(');
    }
    if pattern.ends_with('|') {
        Err("the expression ends in `+`, which in JFLAP is union and needs two operands".to_owned())
    } else if depth > 0 {
        Err("a `(` in the expression is never closed".to_owned())
    } else {
        Ok(pattern)
    }
}

/// A warning, if the expression has a symbol that is an operator elsewhere, or a space.
pub(super) fn doubt(expression: &str) -> Option<String> {
    let sign = expression.chars().find(|&it| "|[?^\\ ".contains(it))?;
    Some(format!(
        "the expression's {sign:?} is read as a plain symbol, as in JFLAP, \
         whose only operators are `+` for union, `*` and brackets"
    ))
}
