//! `mka calc --steps`: the layout, and working that arrives at the right answer.

use crate::calc::printed;
use crate::oracle::Twin;

#[track_caller]
fn check(arguments: &str, expected: &str) {
    let working = printed(&format!("{arguments} --steps"));
    assert_eq!(format!("\n{working}"), expected);
}

#[test]
fn a_product_shows_the_carries_of_each_row_and_of_their_sum() {
    let expected = "
    4 7 8
*       6
  2 4 4     carries
  -------
  2 8 6 8

    4 7 8
*     1 6
  -------
  2 8 6 8   times 6
+ 4 7 8     times 1
  1 1       carries
  -------
  7 6 4 8

7648
";
    check("mul 478 16", expected);
}

#[test]
fn columns_widen_for_carries_of_several_digits() {
    let expected = "
            1  1  1
*           1  1  1
  -----------------
            1  1  1   times 1
+        1  1  1      times 1
+     1  1  1         times 1
   1 10 10  1         carries
  -----------------
   1  1  0  0  0  1

110001
";
    check("mul 111 111 --base 2", expected);
}

#[test]
fn a_division_brings_digits_down_and_borrows() {
    let expected = "
         2 0   quotient
     -------
49 ) 1 0 0 7
   -   9 8     divisor times 2
     1 1       borrows
     -----
         2 7   bring down 7
   -       0   divisor times 0
         ---
         2 7   remainder

27
";
    check("rem 1007 49", expected);
}

#[test]
fn a_difference_in_a_cell_wraps() {
    let expected = "
F is less than 1A, so first add F8:

      F
+   F 8
  1 1     carries
  -----
  1 0 7

  1 0 7
-   1 A
  1 1     borrows
  -----
    E D

ED
";
    check("sub F 1A --states F8 --base 16", expected);
}

#[test]
fn a_comparison_points_at_the_highest_difference() {
    let expected = "
  1 2 9
  1 3 3
    ^     the first is less

1
";
    check("cmp 129 133", expected);
}

#[test]
fn the_working_arrives_at_the_answer_of_num_bigint() {
    let mut rng = fastrand::Rng::with_seed(6);
    for base in [2, 3, 10, 16, 36].repeat(crate::rounds::scaled(12)) {
        let [x, y] = [24, 10].map(|digits| Twin::random(&mut rng, base, digits).theirs);
        let (y, n) = (y + 1u8, &x / 3u8 + 1u8);
        let [a, b, states] = [&x, &y, &n].map(|number| number.to_str_radix(base));
        for (arguments, remark, expected) in [
            (format!("add {a} {b}"), "", &x + &y),
            (format!("sub {a} {states}"), "", &x - (&n).min(&x)),
            (format!("mul {a} {b}"), "", &x * &y),
            (format!("div {a} {b}"), "quotient", &x / &y),
            (format!("rem {a} {b}"), "remainder", &x % &y),
            (format!("mul {a} {b} --states {states}"), "", &x * &y % &n),
        ] {
            let working = printed(&format!("{arguments} --base {base} --steps"));
            let mut rows = working.lines().rev().skip(2);
            let row = rows.find(|row| row.ends_with(remark)).unwrap();
            let digits = row.replace(|symbol: char| symbol.is_ascii_lowercase(), "");
            let digits = digits.replace(' ', "");
            let answer = expected.to_str_radix(base).to_uppercase();
            match row.ends_with("stops at 0.") {
                true => assert!(x < n, "{working}"),
                false => assert_eq!(digits, answer, "{working}"),
            }
        }
    }
}
