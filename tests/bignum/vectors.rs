//! Published results.

use mka::bignum::NumberCell;

use crate::decimal;

#[test]
fn boringssl_vectors() {
    let path = concat!(
        env!("CARGO_MANIFEST_DIR"),
        "/../shared/vectors/arithmetic.jsonl"
    );
    let Ok(lines) = std::fs::read_to_string(path) else {
        return eprintln!("skipped: {path} is absent");
    };
    for line in lines.lines() {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        let field = |name: &str| case[name].as_str();
        let [a, b] = ["a", "b"].map(|name| decimal(field(name).unwrap()));
        let cell = field("modulus").map(|states| NumberCell::new(decimal(states)).unwrap());
        let result = match (field("op").unwrap(), cell) {
            ("add", None) => &a + &b,
            ("sub", None) => a.saturating_sub(&b),
            ("mul", None) => &a * &b,
            ("mul", Some(cell)) => cell.mul(&a, &b),
            ("div", None) => a.div_rem(&b).unwrap().0,
            ("rem", None) => a.div_rem(&b).unwrap().1,
            _ => panic!("unknown operation: {line}"),
        };
        assert_eq!(Some(&*result.to_string()), field("result"), "{line}");
    }
    assert_eq!(lines.lines().count(), 2415);
}

#[test]
fn divisions_that_broke_other_libraries() {
    let power = |zeros| decimal(&format!("1{}", "0".repeat(zeros)));
    let exact = (power(9000), decimal("0"));
    assert_eq!(power(9999).div_rem(&power(999)), Ok(exact));

    let a = decimal("6277101735386680763835789123314955362437298222279840143829");
    let b = decimal("1461501637330902918203684832716283019655932313743");
    let (quotient, rest) = a.div_rem(&b).unwrap();
    assert_eq!(quotient.to_string(), "4294967295");
    assert!(rest < b);
    assert_eq!(&(&quotient * &b) + &rest, a);
}
