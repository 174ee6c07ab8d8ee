//! The bounds and alphabets of the inputs.

use serde_json::json;

use crate::Folder;

const INTERFACE: &str = "//! input x, y: text\n//! input n: number\n";

/// A driver that faults where `x` has a `b` in its first cell.
fn allergic() -> Folder {
    let driver = format!("{INTERFACE}SendTo_0 x (/# go #/, ChrEmpty); y.p1 = 1; n.p1 = 1; .;");
    Folder::of_protocol(&driver, "cell:\n(/# go #/, v), rv != Const(b)\n")
}

#[test]
fn each_ray_has_its_own_alphabet_and_texts_have_a_least_length() {
    let bounds = "p.hsi p.smau --min-length 2 --max-length 3 --max-digits 2";
    for (alphabets, count) in [
        // Texts of 2 or 3 symbols, and numbers of 1 or 2 digits that do not lead with 0.
        ("x=ac --alphabet y=pqrp --alphabet n=73", 12 * 36 * 6),
        ("x=a --alphabet 012", 2 * 36 * 9),
        ("=a --alphabet n=0", 12 * 12),
    ] {
        let arguments = format!("{bounds} --alphabet {alphabets}");
        let groups = &allergic().passes(&arguments)["parts"][0]["groups"];
        let all = json!([{"what": "inputs", "tried": count, "all": count}]);
        assert_eq!(*groups, all, "{alphabets}");
    }
}

#[test]
fn a_failing_input_is_shrunk_only_within_its_domain() {
    // From 40 symbols on, the inputs are too many to count, and are drawn at random.
    for least in [3, 40] {
        let flags = "--alphabet x=cb --alphabet y=qp --alphabet n=57";
        let arguments = format!("p.hsi p.smau {flags} --min-length {least}");
        let (x, y) = (format!("b{}", "c".repeat(least - 1)), "q".repeat(least));
        let failure = allergic().fails(&arguments, "no-handler");
        assert_eq!(failure["inputs"], json!({"x": x, "y": y, "n": "5"}));
    }
}

#[test]
fn inputs_too_many_to_count_are_still_run() {
    let covered = allergic().passes("p.hsi p.smau --alphabet ac --min-length 70");
    let sample = json!([{"what": "random inputs", "tried": 10_000, "all": null}]);
    assert_eq!(covered["parts"][0]["groups"], sample);
    assert_eq!(
        covered["parts"][0]["inputs"][0],
        r#"x: 70 symbols from "ac""#
    );
}

#[test]
fn an_equals_sign_after_no_ray_is_a_symbol() {
    let output = allergic().check("p.hsi p.smau --max-length 1 --alphabet z=a");
    let [out, err] = [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
    assert!(out.contains(r#"x: up to 1 symbol from "z=a""#), "{out}");
    assert!(err.contains("`z` is no input"), "{err}");
}
