//! The constructions, against the textbook's figures and the `regex` crate.

use fastrand::Rng;
use serde_json::Value;

use crate::model::{Features, Pattern};
use crate::nfa::Nfa;
use crate::{mka, whole, words};

fn build(operation: &str, pattern: &str) -> String {
    mka(&["automaton", operation, pattern, "--format", "json"], "").printed()
}

#[test]
fn state_counts() {
    for (operation, pattern, states) in [
        ("nfa", "(a|b)*abb", 11),
        ("positions", "(a|b)*abb", 6),
        ("dfa", "(a|b)*abb", 5),
        ("min", "(a|b)*abb", 4),
        ("min", "(a|b)*a(a|b){9}", 1024),
        ("min", "^(0|1(01*0)*1)*$", 3),
        ("dfa", r"a|bc[^\s\S]", 2),
        ("min", r"a[^\s\S]", 1),
    ] {
        let automaton = Nfa::parse(&build(operation, pattern));
        assert_eq!(automaton.states.len(), states, "{operation} {pattern}");
    }
}

#[test]
fn the_lectures_subsets() {
    let expected = "   state  a  b  subset
>  A      B  C  {0,1,2,4,7}
   B      B  D  {1,2,3,4,6,7,8}
   C      B  C  {1,2,4,5,6,7}
   D      B  E  {1,2,4,5,6,7,9}
 * E      B  C  {1,2,4,5,6,7,10}
";
    assert_eq!(
        mka(&["automaton", "dfa", "(a|b)*abb"], "").printed(),
        expected
    );
}

#[test]
fn every_construction_keeps_the_language() {
    let (mut rng, words) = (Rng::with_seed(5), words("abя ", 3));
    for _ in 0..crate::scaled(60) {
        let parts = [3, 2].map(|depth| Pattern::random(&mut rng, depth, Features::Plain));
        let pattern = Pattern::Sequence(parts.into()).to_string();
        let oracle = whole(&pattern);
        let longer: Vec<_> = (0..20).map(|_| crate::model::text(&mut rng, 9)).collect();
        for operation in ["nfa", "positions", "no-epsilon", "trim", "dfa", "min"] {
            let automaton = Nfa::parse(&build(operation, &pattern));
            for word in words.iter().chain(&longer) {
                let expected = oracle.is_match(word);
                assert_eq!(
                    automaton.accepts(word),
                    expected,
                    "{operation} {pattern} {word:?}"
                );
            }
            let has_epsilon = automaton.transitions.iter().any(|t| t.1.is_none());
            assert!(!has_epsilon || matches!(operation, "nfa" | "trim"));
            match operation {
                "dfa" => assert!(automaton.distinct_states() > 1),
                "min" => assert_eq!(automaton.distinct_states(), automaton.states.len() + 1),
                _ => {}
            }
        }
    }
}

#[test]
fn seeded_automata_give_patterns_and_minimal_dfas() {
    let (mut rng, words) = (Rng::with_seed(6), words("ab", 7));
    for _ in 0..crate::scaled(100) {
        let count = rng.usize(1..7);
        let accepting: Vec<_> = (0..count).filter(|_| rng.u8(..3) == 0).collect();
        let transitions: Vec<_> = (0..rng.usize(..3 * count + 2))
            .map(|_| {
                (
                    rng.usize(..count),
                    [Some("a"), Some("b"), None][rng.usize(..5) / 2],
                    rng.usize(..count),
                )
            })
            .map(|(from, symbol, to)| (from.to_string(), symbol, to.to_string()))
            .collect();
        let names = |ids: Vec<usize>| Vec::from_iter(ids.iter().map(usize::to_string));
        let json = serde_json::json!({
            "states": names((0..count).collect()), "start": "0",
            "accepting": names(accepting), "transitions": transitions,
        });
        let json = json.to_string();
        let run =
            |flags: &[&str]| mka(&[&["automaton", "--file=-"], flags].concat(), &json).printed();
        let (given, pattern) = (Nfa::parse(&json), run(&["regex"]));
        let [minimal, plain] =
            ["min", "no-epsilon"].map(|name| Nfa::parse(&run(&[name, "--json"])));
        let oracle = whole(pattern.trim_end());
        for word in &words {
            let verdicts = [
                oracle.is_match(word),
                minimal.accepts(word),
                plain.accepts(word),
            ];
            assert_eq!(
                verdicts,
                [given.accepts(word); 3],
                "{json} {pattern} {word}"
            );
        }
        let dead = usize::from(!minimal.accepting.is_empty());
        assert_eq!(
            minimal.distinct_states(),
            minimal.states.len() + dead,
            "{json}"
        );
    }
}

#[test]
fn elimination_gives_readable_patterns() {
    for (pattern, expected) in [
        ("(a|b)*abb", "[ab]*abb"),
        ("aa*|", "a*"),
        ("ab(ab)*c?", "(ab)+c?"),
        ("x(a*b*)*", "x[ab]*"),
        ("a{3,7}b{100}", "a{3,7}b{100}"),
        (r"\d+(\.\d+)?[^\Wa]\n.", r"\d+(\.\d+)?[^\Wa]\n."),
        ("", "()"),
        (r"a[^\s\S]", r"[^\s\S]"),
    ] {
        let printed = mka(&["automaton", "regex", pattern], "").printed();
        assert_eq!(printed.trim_end(), expected);
    }
}

#[test]
fn a_printed_pattern_reads_back_in_its_dialect() {
    let mut rng = Rng::with_seed(7);
    let special =
        r"\\ \. \* \( \| \[ \] \{ \^ \$ \~ \Σ \ε \- \n \t \0 \e [&~-] [\]\\^] [^a] [!-/] Σ ~a ε";
    let special: Vec<_> = special.split(' ').collect();
    for round in 0..crate::scaled(80) {
        let [a, b, c] = [(); 3].map(|()| rng.choice(&special).unwrap());
        let pattern = format!(
            "{}({a}|{b})+{c}",
            Pattern::random(&mut rng, 3, Features::Plain)
        );
        let dialect = ["--dialect=mimic", "--dialect=common"][round % 2];
        let printed = mka(&["automaton", dialect, "regex", "--", &pattern], "").printed();
        let printed = printed.strip_suffix('\n').unwrap();
        let verdict = mka(
            &["automaton", dialect, "equal", "--", &pattern, printed],
            "",
        );
        assert_eq!(
            verdict.out, "equal\n",
            "{pattern} became {printed}: {}",
            verdict.err
        );
    }
}

#[test]
fn a_counterexample_is_a_shortest_one() {
    let (mut rng, words) = (Rng::with_seed(8), words("abя \n", 4));
    for _ in 0..crate::scaled(120) {
        let [shared, a, b] =
            [2, 2, 2].map(|depth| Pattern::random(&mut rng, depth, Features::Plain));
        let patterns = [a, b].map(|own| format!("{shared}({own})*"));
        let [a, b] = [0, 1].map(|index| whole(&patterns[index]));
        let differs = |word: &str| a.is_match(word) != b.is_match(word);
        let shortest = words.iter().find(|word| differs(word));
        let run = mka(
            &["automaton", "equal", &patterns[0], &patterns[1], "--json"],
            "",
        );
        let verdict: Value = serde_json::from_str(&run.out).unwrap();
        let word = verdict["word"].as_str();
        assert_eq!(run.status, Some(word.is_some().into()));
        let length = |word: &str| word.chars().count();
        assert_eq!(
            word.map(length).filter(|&n| n <= 4),
            shortest.map(|w| length(w))
        );
        if let Some(word) = word {
            assert!(differs(word), "{patterns:?} {word:?}");
            assert_eq!(verdict["accepted_by"], 1 + u8::from(b.is_match(word)));
        }
    }
}

#[test]
fn a_short_counterexample_needs_no_whole_dfa() {
    let run = mka(&["automaton", "equal", "(a|b)*a(a|b){40}", "bb"], "");
    assert_eq!((run.status, &*run.out), (Some(1), "bb\n"));
    assert_eq!(run.err, "not equal: only `bb` accepts \"bb\"\n");
}

#[test]
fn what_no_automaton_can_express_is_refused() {
    for (pattern, cause) in [
        (r"a\b", "assertion"),
        ("a*+", "possessive"),
        ("(?>a)", "atomic"),
    ] {
        mka(&["automaton", "dfa", pattern], "").check_refusal(2, &[cause]);
    }
}
