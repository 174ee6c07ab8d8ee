//! What is found without a run.

use std::collections::BTreeSet;

use fastrand::Rng;
use serde_json::Value;

use crate::{Folder, list};

/// What a guard may read, and every value that can matter to it. A space stands for empty.
const TERMS: [(&str, &str); 9] = [
    ("v", " #$%01234ABCabcde"),
    ("rv", " #$%01234ABCabcde"),
    ("sv", " #$%01234ABCabcde"),
    ("mode", "012"),
    ("IsFirst", "01"),
    ("ChrEmpty", " "),
    ("1", "1"),
    ("Const(a)", "a"),
    ("Const(b)", "b"),
];
const TESTS: [&str; 10] = [
    "=", "!=", "<", "<=", ">", ">=", "IsNum", "NotNum", "IsFlag", "NotFlag",
];

/// Indices of a term, a test and a term.
type Guard = [usize; 3];

fn holds(&[a, test, b]: &Guard, state: &[u8]) -> bool {
    let (a, b) = (state[a], state[b]);
    let (is_digit, is_flag) = (a.is_ascii_digit(), a == b'0' || a == b'1');
    [
        a == b,
        a != b,
        a < b,
        a <= b,
        a > b,
        a >= b,
        is_digit,
        !is_digit,
        is_flag,
        !is_flag,
    ][test]
}

fn lines(findings: &Value, key: &str) -> BTreeSet<u64> {
    list(&findings[key])
        .iter()
        .map(|it| it["line"].as_u64().unwrap())
        .collect()
}

#[test]
fn heads_overlap_exactly_where_trying_every_state_says_so() {
    let states = TERMS.iter().fold(vec![Vec::new()], |states, (_, values)| {
        let longer = states
            .iter()
            .flat_map(|state: &Vec<u8>| values.bytes().map(move |it| [state, &[it][..]].concat()));
        longer.collect()
    });
    let (mut random, mut overlapping) = (Rng::with_seed(3), 0);
    for _ in 0..crate::rounds::scaled(12) {
        let (mut text, mut expected) = (
            "cell:\nregister mode: 0, 1, 2\n".to_owned(),
            BTreeSet::new(),
        );
        for kind in 0..50 {
            let guards =
                [(); 6].map(|()| [random.usize(..5), random.usize(..10), random.usize(..9)]);
            for head in guards.chunks(3) {
                text += &format!("(/# kind {kind} #/, v)");
                for &[a, test, b] in head {
                    text += &match test {
                        ..6 => format!(", {} {} {}", TERMS[a].0, TESTS[test], TERMS[b].0),
                        _ => format!(", {}({})", TESTS[test], TERMS[a].0),
                    };
                }
                text += "\n";
            }
            if states
                .iter()
                .any(|state| guards.iter().all(|guard| holds(guard, state)))
            {
                expected.insert(4 + 2 * kind);
            }
        }
        overlapping += expected.len();
        let findings = Folder::new().with("p.smau", &text).findings("p.smau");
        assert_eq!(lines(&findings, "overlaps"), expected, "{text}");
    }
    let plausible = crate::rounds::scaled(50)..crate::rounds::scaled(550);
    assert!(plausible.contains(&overlapping), "{overlapping}");
}

#[test]
fn the_processors_heads_are_compared_as_it_compares() {
    for (first, second, state) in [
        (", n > 9", ", n < 11", Some(r#"n = "01""#)),
        (", n > 10, IsNum(n)", ", n < 11", None),
        (", n = Const(ab)", ", n >= Const(ab)", Some(r#"n = "ab""#)),
        (", n < v", ", v < n", None),
        (", x.p1 != 0", ", x.p1 != 1", Some(r#"x.p1 = "2""#)),
        (", x.dc != 0", ", x.dc != 1", None),
        ("^R", "^S", None),
        ("^S", "", Some("^S in every state")),
    ] {
        let text = format!("processor:\nregister n\n(/# m #/, v){first}\n(/# m #/, v){second}\n");
        let findings = Folder::new()
            .with("p.smau", &text)
            .findings("--smau p.smau");
        let help = findings["overlaps"][0]["help"].as_str();
        assert_eq!(help.is_some(), state.is_some(), "{text}{help:?}");
        assert!(
            help.unwrap_or_default()
                .ends_with(state.unwrap_or_default()),
            "{help:?}"
        );
    }
}

#[test]
fn warnings_name_what_is_unhandled_or_unreached() {
    let handlers = "\
cell:
register seen: 0, 1
(/# go #/, v)^R, seen = 0
(/# go #/, v)^S, seen = 0
(/# go #/, v), seen = 1
    SendTo_0 NextCell (/# later #/, v)
(/# later #/, v)
    SendTo_0 Proc (/# lost #/, v)
(/# held #/, v)
// allow unfired: kept for another driver
(/# spare #/, v)
";
    let driver =
        "register Kind; Kind = /# held #/; SendTo_0 x (/# go #/, 1); SendTo_0 y (Kind, 1); .;";
    let folder =
        Folder::of_protocol(driver, handlers).with("other.hsi", "SendToS_0 x (/# go #/, 1); .;");
    let findings = folder.findings("p.hsi p.smau");
    assert_eq!(lines(&findings, "warnings"), [4, 5, 7, 8].into());
    assert_eq!(
        lines(&findings["covered"], "never_fired"),
        [4, 5, 7, 11].into()
    );
    assert_eq!(
        findings["covered"]["never_fired"][3]["reason"],
        "kept for another driver"
    );

    let both = folder.findings("p.hsi other.hsi p.smau");
    assert_eq!(lines(&both, "warnings"), [5, 7, 8].into());
    assert_eq!(lines(&both["covered"], "never_fired"), [5, 7, 11].into());
    assert_eq!(lines(&folder.findings("p.smau"), "warnings"), [8].into());
}

#[test]
fn only_a_cycle_of_quick_hops_outward_is_a_fast_relay() {
    let send = |grid, to, kind| format!("    SendTo_{grid} {to} (/# {kind} #/, v)\n");
    let (a, b) = ("(/# a #/, v)\n", "(/# b #/, v)\n");
    let quick = send(-1, "NextCell", "a");
    for (handlers, warnings) in [
        (format!("{a}{quick}"), 1),
        (format!("{a}{}", send(0, "NextCell", "a")), 0),
        (format!("{a}{}", send(-4, "PreviousCell", "a")), 0),
        (format!("{a}    wait_0\n{quick}"), 0),
        (format!("{a}    wait_-2\n{quick}"), 1),
        (format!("(/# a #/, v), IsFirst = 1\n{quick}"), 0),
        (format!("// allow fast relay: the first\n{a}{quick}"), 0),
        (format!("{a}{b}{quick}"), 0),
        (format!("{a}{}{b}{quick}", send(0, "NextCell", "b")), 1),
        (format!("{a}{}{b}{quick}", send(1, "NextCell", "b")), 0),
    ] {
        let findings = Folder::new()
            .with("p.smau", &format!("cell:\n{handlers}"))
            .findings("p.smau");
        assert_eq!(list(&findings["warnings"]).len(), warnings, "{handlers}");
    }
}

#[test]
fn the_stock_files_are_not_reported_on_for_a_users_protocol() {
    let folder = Folder::new().with("p.hsi", "Source = Const(x); Target = Const(y); x.p1 = 2; y.p1 = 2; Step = /# resume the ROM #/; SendTo_0 x (/# cast and report #/, ChrEmpty); Setmode SMAU; SendTo_0 Proc (/# move the shadow #/, ChrEmpty); Setmode SMAU; .;");
    let findings = folder.findings("p.hsi --max-length 2");
    assert_eq!(
        (&findings["status"], &findings["handlers"]),
        (&"passed".into(), &0.into())
    );
    assert!(list(&findings["warnings"]).is_empty());
}

#[test]
fn a_handler_with_branches_is_one_handler() {
    let branches = "    if rv = 1\n        sv = 1\n    if p1 = 1\n        sv = 2\n";
    let text = format!("cell:\n(/# a #/, v), v = 1\n{branches}(/# a #/, v), v != 1\n{branches}");
    let folder = Folder::new().with("p.smau", &text);
    let findings = folder.findings("p.smau");
    assert_eq!(
        (&findings["status"], &findings["handlers"]),
        (&"passed".into(), &2.into())
    );
    let findings = folder
        .changed("p.smau", "v != 1", "v != 2")
        .findings("p.smau");
    assert_eq!(list(&findings["overlaps"]).len(), 1);
}
