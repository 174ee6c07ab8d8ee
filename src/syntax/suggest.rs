//! The word that was probably meant.

use super::diagnostic::head;
use super::notation::on_the_line;

/// Cyrillic letters, and below each the Latin letter that it looks like.
const CYRILLIC: &str = "аеорсухіјѕАВЕКМНОРСТУХІЈЅ";
const LATIN: &str = "aeopcyxijsABEKMHOPCTYXIJS";

/// Longer words are neither compared nor quoted whole.
const LONGEST_WORD: usize = 60;

/// Advice on `word`, which is none of `known`.
pub(crate) fn suggest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let known = Vec::from_iter(known);
    let plain = on_the_line(word).replace('_', "");
    let is_indexed = plain != word && plain.ends_with(|it: char| it.is_ascii_digit());
    if is_indexed && known.contains(&&*plain) {
        return Some(format!("write `{plain}`: a name's index is a plain digit"));
    }
    let likely = nearest(word, known);
    let hint = match likely {
        Some(likely) => look_alike(word, likely),
        None => mixed_scripts(word),
    };
    match (hint, likely) {
        (Some(hint), Some(likely)) => Some(format!("{hint}; did you mean `{likely}`?")),
        (None, Some(likely)) => Some(format!("did you mean `{likely}`?")),
        (hint, None) => hint,
    }
}

/// The first of the known words that are closest to `word`, if any is close.
pub(crate) fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let length = word.chars().count();
    if length > LONGEST_WORD {
        return None;
    }
    let allowed = ((length + 1) / 3).min(3);
    let plain = latinised(word).to_lowercase();
    known
        .into_iter()
        .filter(|&other| other != word && other.chars().count().abs_diff(length) <= allowed)
        .map(|other| {
            let distance = strsim::osa_distance(&plain, &latinised(other).to_lowercase());
            (distance, other)
        })
        .filter(|&(distance, _)| distance <= allowed && distance < length)
        .min_by_key(|&(distance, _)| distance)
        .map(|(_, other)| other)
}

/// `word` with every Cyrillic look-alike made the Latin letter.
pub(crate) fn latinised(word: &str) -> String {
    let plain = |letter| latin_twin(letter).unwrap_or(letter);
    word.chars().map(plain).collect()
}

/// Names the first letter in which two words only look the same.
pub(crate) fn look_alike(word: &str, other: &str) -> Option<String> {
    let is_twin = |cyrillic, latin: char| {
        latin_twin(cyrillic).is_some_and(|twin| twin.eq_ignore_ascii_case(&latin))
    };
    word.chars().zip(other.chars()).find_map(|(ours, theirs)| {
        if is_twin(ours, theirs) {
            Some(format!(
                "the `{ours}` here is Cyrillic, not the Latin `{theirs}`"
            ))
        } else if is_twin(theirs, ours) {
            Some(format!(
                "the `{ours}` here is Latin, not the Cyrillic `{theirs}`"
            ))
        } else {
            None
        }
    })
}

/// `text` between backticks, cut short where it is long.
pub(crate) fn quoted(text: &str) -> String {
    let shown = head(text.split('\n').next().unwrap_or_default(), LONGEST_WORD);
    let more = if shown.len() < text.len() { "…" } else { "" };
    format!("`{shown}{more}`")
}

fn mixed_scripts(word: &str) -> Option<String> {
    let has_latin = word.chars().any(|letter| letter.is_ascii_alphabetic());
    look_alike(word, &latinised(word)).filter(|_| has_latin)
}

fn latin_twin(letter: char) -> Option<char> {
    if letter.is_ascii() {
        return None;
    }
    let mut pairs = CYRILLIC.chars().zip(LATIN.chars());
    pairs.find_map(|(cyrillic, latin)| (cyrillic == letter).then_some(latin))
}
