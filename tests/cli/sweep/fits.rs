//! The fit, on programs whose growth is known.

use serde_json::Value;

use crate::Folder;

fn fits(example: &str, flags: &str) -> Value {
    let folder = Folder::new().with_example(example);
    folder.json(&format!("sweep {example}.si --size {flags}"), 0)["fits"].take()
}

#[track_caller]
fn check_near(found: &Value, expected: f64, within: f64) {
    let error = (found.as_f64().unwrap() - expected).abs();
    assert!(error <= within, "{found} is not {expected}");
}

#[test]
fn a_copy_is_linear_and_a_reversal_quadratic_even_at_small_sizes() {
    for sizes in [
        "10..200",
        "16..512",
        "10..1000",
        "100..20000",
        "64,128,256,512,1024",
    ] {
        for (example, commands, moments) in [("copy", 0.0, 1.0), ("reverse", 1.0, 2.0)] {
            let fits = fits(example, &format!("Text={sizes}"));
            check_near(&fits["commands"]["exponent"], commands, 0.0);
            check_near(&fits["moments"]["exponent"], moments, 0.15);
        }
    }
}

#[test]
fn a_copy_takes_quadratic_messages() {
    let fits = fits("copy", "Text=10..600 --engine machine");
    check_near(&fits["messages"]["exponent"], 2.0, 0.05);
}

#[test]
fn noise_is_not_taken_for_a_higher_power() {
    for seed in 0..5 {
        let fits = fits("sort", &format!("Text=10..400 --seed {seed}"));
        check_near(&fits["commands"]["exponent"], 2.0, 0.2);
        check_near(&fits["commands"]["margin"], 0.1, 0.095);
    }
}

#[test]
fn three_nested_loops_are_cubic() {
    let program = "//! input N: number
        i = N; [I]; j = N; [J]; k = N; [K];
        k = Previous(k); c = Const(K); c() = k; goto c; goto Const(K); [K0];
        j = Previous(j); c = Const(J); c() = j; goto c; goto Const(J); [J0];
        i = Previous(i); c = Const(I); c() = i; goto c; goto Const(I); [I0]; .;";
    let folder = Folder::new().with("p.si", program);
    let fit = &folder.json("sweep p.si --size N=1..20", 0)["fits"]["commands"];
    check_near(&fit["exponent"], 3.0, 0.0);
    check_near(&fit["margin"], 0.0, 0.0);
    // The commands of the innermost loop.
    check_near(&fit["factor"], 5.0, 1e-6);
}

#[test]
fn the_towers_of_hanoi_are_exponential() {
    check_near(
        &fits("subroutines", "Disks=1..12")["commands"]["base"],
        2.0,
        0.02,
    );
}

#[test]
fn two_sizes_give_their_slope_and_one_gives_nothing() {
    let folder = Folder::new().with_example("reverse");
    let sweep = folder.json("sweep reverse.si --size Text=0,100,1000", 0);
    let [small, large] = [1, 2].map(|run| sweep["runs"][run]["instants"].as_f64().unwrap());
    check_near(
        &sweep["fits"]["moments"]["exponent"],
        (large / small).log10(),
        0.005,
    );
    assert!(fits("reverse", "Text=0,100")["moments"].is_null());
}
