//! Registers that hold wide numbers and named states.

use super::picture::{key, luminance, pixels};
use super::state::run;
use super::traced;

const SQUARES: &str = "tests/trace/data/paint.hsi --smau tests/trace/data/squares.smau";

#[test]
fn numbers_are_in_ordinary_digit_order_and_states_have_their_names() {
    let printed = run(&format!(
        "{SQUARES} x=abcde --until 4 --print x.square --print x.parity"
    ));
    let right = "0 1000000 4000000 9000000 0\neven odd even odd unknown\n";
    assert_eq!(printed.out, right, "{}", printed.err);
    for format in ["html", "svg", "vcd"] {
        for (register, value) in [("square", "16000000"), ("parity", "odd")] {
            let run = traced(
                &format!("{SQUARES} x=abcde --trace-registers {register}"),
                format,
            );
            assert!(run.trace.contains(value), "{register} as {format}");
        }
    }
}

#[test]
fn a_declared_state_keeps_its_colour_whatever_occurs() {
    let [short, long] = ["x=a", "x=abc"].map(|input| {
        traced(
            &format!("{SQUARES} {input} --trace-registers parity"),
            "png",
        )
    });
    assert_eq!(key(&short), key(&long));
    let last = pixels(&long).pop().unwrap();
    assert_eq!(
        Vec::from_iter(last.iter().map(|it| key(&long)[it])),
        ["even", "odd", "even"]
    );
    assert_eq!(key(&long)[&[255; 3]], "unknown");
}

#[test]
fn a_ramp_is_linear_in_the_numbers_up_to_the_widest_range() {
    let run = traced(
        &format!("{SQUARES} x={} --trace-registers square", "a".repeat(65)),
        "png",
    );
    let (key, row) = (key(&run), pixels(&run).pop().unwrap());
    assert!(row.is_sorted_by(|&a, &b| luminance(a) >= luminance(b)));
    assert_eq!(
        [0, 1, 64].map(|n| key[&row[n]]),
        ["0", "1000000", "4096000000"]
    );
    // Each colour of the key lies between those of the squares on either side of its number.
    for (&colour, number) in &key {
        let root = (number.parse::<f64>().unwrap() / 1e6).sqrt();
        let [lighter, darker] = [root.floor(), root.ceil()].map(|n| luminance(row[n as usize]));
        assert!((darker..=lighter).contains(&luminance(colour)), "{number}");
    }
    assert_eq!(key.len(), 6);
}
