//! Searching, against the published results of AT&T's testregex and of PCRE2's test suite.

use mka::regex::Regex;
use serde_json::{Value, json};

use crate::{mimic, published};

fn field<'a>(case: &'a Value, key: &str) -> &'a str {
    case[key].as_str().unwrap()
}

/// An empty atomic group changes no result, but sends the search to the other engine.
fn on_both_engines(pattern: &str) -> [Regex; 2] {
    [pattern, &format!("(?>){pattern}")]
        .map(|pattern| Regex::new(pattern).unwrap_or_else(|error| panic!("{pattern}: {error}")))
}

#[test]
#[ignore = "needs the published vectors in ../shared, which are other people's data"]
fn testregex() {
    for case in published::cases("regex", 338) {
        for regex in on_both_engines(field(&case, "pattern")) {
            let found = regex.find(field(&case, "text"));
            let span = found.map(|found| [found.symbols().start, found.symbols().end]);
            assert_eq!(json!(span), case["span"], "{case}");
        }
    }
}

#[test]
#[ignore = "needs the published vectors in ../shared, which are other people's data"]
fn testregex_in_the_mimic_dialect() {
    for case in published::cases("regex", 338) {
        let [pattern, text] = ["pattern", "text"].map(|key| field(&case, key));
        let span = mimic::span(pattern, text, &["--numeric-escapes"]);
        assert_eq!(span, case["span"], "{case}");
    }
}

/// A case that is marked as a difference of dialect must still differ, so the marks stay true.
#[test]
#[ignore = "needs the published vectors in ../shared, which are other people's data"]
fn pcre2() {
    for case in published::cases("pcre2", 1260) {
        let [pattern, flags, subject] = ["pattern", "flags", "subject"].map(|k| field(&case, k));
        let pattern = match flags {
            "" => pattern.to_owned(),
            _ => format!("(?{flags}){pattern}"),
        };
        for regex in on_both_engines(&pattern) {
            let found = json!(regex.find(subject).map(|found| &subject[found.bytes()]));
            let agrees = found == case["expected"];
            assert_eq!(agrees, case["differs"].is_null(), "{case}: {found}");
        }
    }
}
