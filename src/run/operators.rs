//! The operators beyond the five of arithmetic, on numbers of any length.

use crate::bignum::Natural;
use crate::firmware::expression::Operator;

use super::functions::{count, push_number, too_wide};

/// Bits are combined in words of this many.
const WORD_BITS: usize = 32;

/// `digits` is `b` in cell order, and `width` the most digits of a result.
pub(super) fn apply(
    a: Natural,
    operator: Operator,
    b: Natural,
    digits: &[char],
    width: usize,
) -> Result<Natural, String> {
    Ok(match operator {
        Operator::Min => a.min(b),
        Operator::Max => a.max(b),
        Operator::ShiftLeft if a.is_zero() => a,
        // A digit holds less than four bits.
        Operator::ShiftLeft if count(digits)? / 4 > width => {
            return Err(too_wide("the result", width));
        }
        Operator::ShiftRight if count(digits)? / 4 > a.to_digits().len() => natural(0),
        Operator::ShiftLeft => &a * &power_of_two(count(digits)?),
        Operator::ShiftRight => split(&a, &power_of_two(count(digits)?)).0,
        _ => bitwise(a, operator, b),
    })
}

fn bitwise(mut a: Natural, operator: Operator, mut b: Natural) -> Natural {
    let (radix, mut words) = (power_of_two(WORD_BITS), Vec::new());
    let small = |word: Natural| {
        word.to_digits()
            .iter()
            .rfold(0, |sum, &it| sum * 10 + u64::from(it))
    };
    while !a.is_zero() || !b.is_zero() {
        let (low_a, low_b);
        ((a, low_a), (b, low_b)) = (split(&a, &radix), split(&b, &radix));
        words.extend(operator.apply(small(low_a), small(low_b)));
    }
    words
        .iter()
        .rfold(natural(0), |sum, &word| &(&sum * &radix) + &natural(word))
}

fn power_of_two(exponent: usize) -> Natural {
    match exponent {
        ..64 => natural(1 << exponent),
        _ => {
            let root = power_of_two(exponent / 2);
            &(&root * &root) * &natural(1 << (exponent % 2))
        }
    }
}

fn split(number: &Natural, power: &Natural) -> (Natural, Natural) {
    number.div_rem(power).expect("a power of two is not 0")
}

fn natural(number: u64) -> Natural {
    let mut digits = Vec::new();
    push_number(&mut digits, number);
    Natural::from_digits(digits.into_iter().map(|it| it as u8 - b'0'), 10).expect("they are digits")
}
