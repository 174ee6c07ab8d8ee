//! Numbers as people type them.

use mka::bignum::{Error, Natural};

#[track_caller]
fn check(text: &str, base: u32, expected: &str) {
    let read = Natural::parse(text, base);
    let read = read.map_or_else(|error| error.to_string(), |number| number.to_string());
    assert_eq!(read, expected);
}

#[test]
fn harmless_spellings_are_read() {
    let spaced = ["1 000", "1\u{A0}000", "1\u{2009}000", "1\u{202F}000"];
    let others = ["1_000", "+1000", "001000", "\r\n \t1000 \r\n\r\n"];
    for text in spaced.into_iter().chain(others) {
        check(text, 10, "1000");
    }
    check("10\\\n0\\\r\n0\n", 10, "1000");
    check("+0_00", 10, "0");
    check("000", 2, "0");
    check("1e6", 16, "1E6");
    check("zZ", 36, "ZZ");
}

#[test]
fn other_notations_are_refused_with_the_reason() {
    for (text, symbol, place, reason) in [
        ("1,000", ',', 2, "fraction or thousands"),
        ("-5", '-', 1, "negative"),
        (" −5", '−', 2, "negative"),
        ("1.5", '.', 2, "no fraction"),
        ("1e6", 'e', 2, "exponent"),
        ("12E+06", 'E', 3, "exponent"),
        ("0x1F", 'x', 2, "prefix"),
        ("1'000", '\'', 2, "group digits"),
        ("12\n34", '\n', 3, "one number"),
        ("12\t34", '\t', 3, "one number"),
        ("12\\\n", '\\', 3, "cut short"),
        ("1\\\n2\n3", '\n', 5, "one number"),
        ("_", '_', 1, "between digits"),
        ("1\u{A0}2_", '_', 4, "between digits"),
        ("+ 1", ' ', 2, "between digits"),
        ("１２", '１', 1, "ASCII"),
    ] {
        let message = Natural::parse(text, 10).unwrap_err().to_string();
        let head = format!("{symbol:?} at place {place} is not a digit in base 10: ");
        assert!(message.starts_with(&head), "{message}");
        assert!(message.contains(reason), "{message}");
    }
    for text in ["", " \n", "+"] {
        assert_eq!(Natural::parse(text, 10), Err(Error::Empty));
    }
}

#[test]
fn a_bad_digit_is_named_with_its_place_and_the_base() {
    check("1021", 2, "'2' at place 3 is not a digit in base 2");
    check("fg", 16, "'g' at place 2 is not a digit in base 16");
    let error = Natural::from_digits([1, 8], 8).unwrap_err().to_string();
    assert_eq!(error, "the value 8 at place 2 is not a digit in base 8");
}

#[test]
fn only_the_digits_of_the_base_stand_alone() {
    for base in 2..=36 {
        for symbol in '\0'..='\u{17F}' {
            let read = Natural::parse(&symbol.to_string(), base).ok();
            let value = read.map(|number| u32::from(number.to_digits()[0]));
            assert_eq!(value, symbol.to_digit(base), "{symbol:?} in base {base}");
        }
    }
}

#[test]
fn bases_outside_the_range_are_refused() {
    for base in [0, 1, 37, u32::MAX] {
        assert_eq!(Natural::parse("0", base), Err(Error::Base(base)));
        assert_eq!(Natural::from_digits([0], base), Err(Error::Base(base)));
    }
}
