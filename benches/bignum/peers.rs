//! The same operations in this crate, num-bigint and GMP.

use criterion::Criterion;
use mka::bignum::Natural;
use num_bigint::BigUint;

use crate::gmp::Gmp;
use crate::{best, time};

type Ours = fn(&Natural, &Natural) -> Natural;
type Theirs = fn(&BigUint, &BigUint) -> BigUint;

/// The name, how many times shorter the second operand is, and the operation in each library.
const OPERATIONS: [(&str, usize, Ours, Theirs); 3] = [
    ("add", 1, |a, b| a + b, |a, b| a + b),
    ("mul", 1, |a, b| a * b, |a, b| a * b),
    ("div", 2, |a, b| a.div_rem(b).unwrap().0, |a, b| a / b),
];

/// A line of ratios for each case. The scope `text` times decimal text in to decimal text out, and
/// `bare` the arithmetic alone.
pub(crate) fn compare(criterion: &mut Criterion, full_size: bool) -> Vec<String> {
    let gmp = Gmp::build();
    let sizes = [100, 1000, 10_000, 60_000];
    let mut rng = fastrand::Rng::with_seed(1);
    let mut lines = Vec::new();
    for (operation, shorter, ours, theirs) in OPERATIONS {
        for &digits in &sizes[..if full_size { 4 } else { 1 }] {
            let texts = [digits, digits / shorter].map(|digits| decimal(&mut rng, digits));
            let [a, b] = texts.each_ref().map(String::as_str);
            let load_ours = |text| Natural::parse(text, 10).unwrap();
            let load_theirs = |text: &str| text.parse::<BigUint>().unwrap();
            let our_text = || ours(&load_ours(a), &load_ours(b)).to_string();
            let their_text = || theirs(&load_theirs(a), &load_theirs(b)).to_string();
            let expected = their_text();
            assert_eq!(our_text(), expected);
            let ([x, y], [u, v]) = ([a, b].map(load_ours), [a, b].map(load_theirs));

            for scope in ["text", "bare"] {
                let case = format!("{scope}/{operation}/{digits}");
                let mka = best(criterion, &format!("{case}/mka"), |turns| match scope {
                    "text" => time(turns, our_text),
                    _ => time(turns, || ours(&x, &y)),
                });
                let name = format!("{case}/num-bigint");
                let num_bigint = best(criterion, &name, |turns| match scope {
                    "text" => time(turns, their_text),
                    _ => time(turns, || theirs(&u, &v)),
                });
                let gmp = gmp.as_ref().and_then(|gmp| {
                    best(criterion, &format!("{case}/gmp"), |turns| {
                        let (time, result) = gmp.run([scope, operation, a, b], turns);
                        assert_eq!(result, expected);
                        time
                    })
                });
                lines.extend(mka.map(|mka| ratios(&case, mka, num_bigint, gmp)));
            }
        }
    }
    lines.sort_by_key(|line| line.starts_with("bare"));
    lines
}

fn ratios(case: &str, mka: f64, num_bigint: Option<f64>, gmp: Option<f64>) -> String {
    let ratio = |peer: Option<f64>| peer.map_or("-".into(), |peer| format!("{:.2}", peer / mka));
    format!(
        "{case:15} {:9.3} µs, {:>6} times the speed of num-bigint, {:>6} of GMP",
        mka * 1e6,
        ratio(num_bigint),
        ratio(gmp)
    )
}

fn decimal(rng: &mut fastrand::Rng, digits: usize) -> String {
    let digit = |place| rng.char(if place == 0 { '1' } else { '0' }..='9');
    (0..digits).map(digit).collect()
}
