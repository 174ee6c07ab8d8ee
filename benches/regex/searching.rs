//! Counting the matches of ordinary patterns in a large text.

use criterion::Criterion;
use fastrand::Rng;

use crate::{Engine, row, timed};

const PATTERNS: [&str; 11] = [
    "Turing",
    "(?i)turing",
    "Turing|Markov|Kleene|Post|Church",
    r"\bcell\b",
    "[a-z]+ing",
    r"[A-Z]\w+\s+[A-Z]\w+",
    r"\d{4}-\d\d-\d\d",
    r"[\w.]+@\w+\.\w+",
    r#""[^"]*""#,
    r"\w+",
    "[aeiou]",
];

const COMMON: &str = "the the the of of and a a to in is that it for on with as by from each which \
    when then cell cells ray message sends neighbour symbol queue register moment processor string \
    waiting nothing moving first next last empty number reads writes until every shadow channel";
const RARE: &str = "Turing Markov Kleene Post Church Alan Emil \"halt\" \"go_on\" 1936 2021-03-14 \
    a.b@example.org TURING 42 (see above)";

pub(crate) fn compare(criterion: &mut Criterion, bytes: usize) -> Vec<String> {
    let text = &prose(bytes);
    let case = |pattern: &str| {
        let ours = mka::regex::Regex::new(pattern).unwrap();
        let lite = regex_lite::Regex::new(pattern).unwrap();
        let full = regex::Regex::new(pattern).unwrap();
        let engines: [(_, Engine<'_>); 3] = [
            ("mka", &timed(|| ours.find_iter(text).count())),
            ("regex-lite", &timed(|| lite.find_iter(text).count())),
            ("regex", &timed(|| full.find_iter(text).count())),
        ];
        row(criterion, &format!("`{pattern}`"), text.len(), &engines)
    };
    PATTERNS.into_iter().filter_map(case).collect()
}

/// Seeded sentences, in ASCII because `regex-lite`'s classes know nothing else.
fn prose(bytes: usize) -> String {
    let [common, rare] = [COMMON, RARE].map(|words| Vec::from_iter(words.split(' ')));
    let (mut rng, mut text) = (Rng::with_seed(1), String::new());
    while text.len() < bytes {
        text += rng.choice(["The", "A", "Then", "If", "So"]).unwrap();
        for _ in 0..rng.usize(5..25) {
            let words = if rng.u8(..25) == 0 { &rare } else { &common };
            text.extend([" ", rng.choice(words).unwrap()]);
        }
        text += rng.choice([". ", ".\n"]).unwrap();
    }
    text
}
