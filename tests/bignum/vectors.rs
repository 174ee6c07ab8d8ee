//! Published results.

use mka::bignum::NumberCell;

use crate::decimal;

#[test]
#[ignore = "needs the published vectors in ../shared, which are other people's data"]
fn boringssl_vectors() {
    for case in crate::published::cases("arithmetic", 2415) {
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
            _ => panic!("unknown operation: {case}"),
        };
        assert_eq!(Some(&*result.to_string()), field("result"), "{case}");
    }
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
