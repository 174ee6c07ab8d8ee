//! The programs on texts.

use fastrand::Rng;
use mka::Inputs;

use crate::example::{Example, random_text};

/// Digits and label-like letters are among the symbols, since programs spell labels from data.
fn texts() -> impl Iterator<Item = String> {
    let mut rng = Rng::with_seed(2);
    let alphabets = ["ab", "012", "a0 \n\0;[]я😀"].into_iter().cycle();
    let random = alphabets
        .zip([3, 6, 12, 40].into_iter().cycle())
        .take(crate::rounds::scaled(200));
    let random = random.map(move |(alphabet, longest)| random_text(&mut rng, alphabet, longest));
    [String::new()].into_iter().chain(random)
}

fn reversed(text: &str) -> String {
    text.chars().rev().collect()
}

#[test]
fn reverse() {
    let example = Example::load("reverse");
    example.check_on_both(&["stressed"], &["desserts"]);
    for text in texts() {
        example.check(&[&text], &[&reversed(&text)]);
    }
}

#[test]
fn palindrome() {
    let example = Example::load("palindrome");
    example.check_on_both(&["шалаш"], &["yes"]);
    example.check_on_both(&["abca"], &["no"]);
    for half in texts() {
        for middle in ["", "x", "xy"] {
            let mirrored = format!("{half}{middle}{}", reversed(&half));
            for text in [&half, &mirrored] {
                let answer = if *text == reversed(text) { "yes" } else { "no" };
                example.check(&[text], &[answer]);
            }
        }
    }
}

#[test]
fn search() {
    let example = Example::load("search");
    example.check_on_both(&["abracadabra", "cad"], &["5"]);
    example.check_on_both(&["abra", "rab"], &["0"]);
    let endless = Inputs::new().cycle("Text", "abc").text("Word", "cabca");
    example.check_inputs_on_both(&endless, &["3"]);
    let mut rng = Rng::with_seed(3);
    for text in texts() {
        let tail = text.chars().skip(rng.usize(..8)).collect();
        for word in [tail, random_text(&mut rng, "ab0я", 3)] {
            let found = text.find(&word);
            let place = found.map_or(0, |byte| text[..byte].chars().count() + 1);
            example.check(&[&text, &word], &[&place.to_string()]);
        }
    }
}

#[test]
fn sort() {
    let example = Example::load("sort");
    example.check_on_both(&["banana"], &["aaabnn"]);
    for text in texts() {
        let mut symbols: Vec<char> = text.chars().collect();
        symbols.sort_unstable();
        example.check(&[&text], &[&String::from_iter(symbols)]);
    }
}

#[test]
fn quine() {
    let example = Example::load("quine");
    // `mka run` adds the last line feed.
    example.check_on_both(&[], &[example.source.strip_suffix('\n').unwrap()]);
    assert!(!example.program.text().unwrap().contains("Program"));
}
