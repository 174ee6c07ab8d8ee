//! From a file's bytes to its text. What cannot be known is refused or warned of, never guessed in silence.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{
    Encoding, IBM866, KOI8_R, KOI8_U, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1251, WINDOWS_1252,
};

use crate::syntax::suggest::quoted;

/// How many bytes a guess looks at.
const SAMPLE: usize = 1 << 16;

/// With no more bytes outside ASCII than this, Russian is tried before other languages.
const FEW_LETTERS: usize = 24;

/// Words of no more letters than this read plausibly in several code pages.
const SHORT_WORD: usize = 2;

const UTF_32_MARKS: [&[u8]; 2] = [b"\xFF\xFE\0\0", b"\0\0\xFE\xFF"];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    /// Any symbols at all, so `--encoding` has the last word.
    Data,
    /// Written by a person. Valid UTF-8 is taken as that, since `--encoding` may be meant for an input.
    Source,
}

#[derive(Debug)]
pub(super) struct Decoded {
    pub(super) text: String,
    /// Why the reading may be wrong. Like an error, it follows the file's name.
    pub(super) doubt: Option<String>,
}

pub(super) fn decode(
    mut bytes: Vec<u8>,
    named: Option<&'static Encoding>,
    purpose: Purpose,
) -> Result<Decoded, String> {
    if UTF_32_MARKS.iter().any(|mark| bytes.starts_with(mark)) {
        return Err("is in UTF-32, which is not read; save it as UTF-8".to_owned());
    }
    let (encoding, doubt) = match Encoding::for_bom(&bytes) {
        Some((marked, length)) => {
            bytes.drain(..length);
            (marked, None)
        }
        None => choose(&bytes, named, purpose),
    };
    let text = if encoding == UTF_8 {
        String::from_utf8(bytes)
            .map_err(|error| why_not_utf_8(error.as_bytes(), error.utf8_error().valid_up_to()))?
    } else {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
        text.ok_or_else(|| format!("is not {} text, or is cut short", encoding.name()))?
            .into_owned()
    };
    Ok(Decoded { text, doubt })
}

/// The encoding of a file with no byte-order mark, and the doubt that goes with it.
fn choose(
    bytes: &[u8],
    named: Option<&'static Encoding>,
    purpose: Purpose,
) -> (&'static Encoding, Option<String>) {
    let wide = unmarked_utf_16(bytes);
    let is_utf_8 = || wide.is_none() && str::from_utf8(bytes).is_ok();
    match (named, wide, purpose) {
        (None, None, Purpose::Source) if !is_utf_8() => (declared(bytes).unwrap_or(UTF_8), None),
        (None, None, _) => (UTF_8, None),
        (_, Some(wide), Purpose::Source) => (wide, None),
        (None, Some(wide), Purpose::Data) => {
            let name = wide.name();
            let doubt = format!("looks like {name} and is read so; --encoding overrules that");
            (wide, Some(doubt))
        }
        (Some(_), _, Purpose::Source) if is_utf_8() && !bytes.contains(&0) => (UTF_8, None),
        (Some(named), ..) if named != UTF_8 && !bytes.is_ascii() && is_utf_8() => {
            let doubt = format!("looks like UTF-8, but is read as {}", named.name());
            (named, Some(doubt))
        }
        (Some(named), ..) => (named, None),
    }
}

/// The encoding that an XML file names in its first tag.
fn declared(bytes: &[u8]) -> Option<&'static Encoding> {
    let tag = bytes
        .strip_prefix(b"<?xml")?
        .split(|&byte| byte == b'>')
        .next()?;
    let (_, rest) = str::from_utf8(tag).ok()?.split_once("encoding")?;
    let named = Encoding::for_label_no_replacement(rest.split(['"', '\'']).nth(1)?.as_bytes())?;
    // The tag was just read as ASCII, so a claim of UTF-16 is wrong.
    named.is_ascii_compatible().then_some(named)
}

/// In UTF-16, Latin, Greek and Cyrillic text has a byte below 5 in every other place.
fn unmarked_utf_16(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = bytes[..bytes.len().min(SAMPLE)].chunks_exact(2);
    if !bytes.len().is_multiple_of(2) || units.len() < 4 {
        return None;
    }
    let fits = |high: usize| {
        let is_letter = |unit: &&[u8]| unit[high] < 5 && unit[1 - high] > 5;
        units.clone().filter(is_letter).count() * 4 > units.len() * 3
    };
    [(UTF_16LE, 1), (UTF_16BE, 0)]
        .into_iter()
        .find_map(|(encoding, high)| fits(high).then_some(encoding))
}

fn why_not_utf_8(bytes: &[u8], bad: usize) -> String {
    let before = String::from_utf8_lossy(&bytes[..bad]);
    let line_ends = before.matches(['\r', '\n']).count() - before.matches("\r\n").count();
    let place = format!("line {}, byte 0x{:02X}", line_ends + 1, bytes[bad]);
    let start = before.floor_char_boundary(bad.saturating_sub(SAMPLE / 2));
    let sample = &bytes[start..bytes.len().min(start + SAMPLE)];
    if sample.contains(&0) {
        return "is not text; if it is UTF-16, pass --encoding utf-16le or utf-16be".to_owned();
    }
    let chunks = sample.utf8_chunks();
    let symbols = chunks.clone().flat_map(|chunk| chunk.valid().chars());
    if symbols.filter(|symbol| !symbol.is_ascii()).count() > chunks.count() {
        return format!("is mostly UTF-8, but is damaged or mixes encodings ({place})");
    }
    let likely = likely_encoding(sample);
    let reading = |encoding: &'static Encoding| {
        let (text, _) = encoding.decode_without_bom_handling(sample);
        let mut words = text.split(|symbol: char| symbol.is_ascii() && !symbol.is_alphanumeric());
        let word = quoted(words.find(|word| !word.is_ascii()).unwrap_or_default());
        (encoding.name().to_lowercase(), word)
    };
    if !is_too_short_to_tell(sample) {
        let (name, word) = reading(likely);
        return format!(
            "is not UTF-8 ({place}); it looks like {name}, which reads {word}; if so, pass --encoding {name}"
        );
    }
    let mut candidates = vec![WINDOWS_1252, WINDOWS_1251, KOI8_R];
    candidates.extend((!candidates.contains(&likely)).then_some(likely));
    let choice = |(name, word)| format!("--encoding {name} reads {word}");
    let choices = Vec::from_iter(candidates.into_iter().map(reading).map(choice));
    format!(
        "is not UTF-8 ({place}), and has too little outside ASCII to tell what it is: {}",
        choices.join(", ")
    )
}

fn has_few_letters(sample: &[u8]) -> bool {
    sample.iter().filter(|byte| !byte.is_ascii()).count() <= FEW_LETTERS
}

fn is_too_short_to_tell(sample: &[u8]) -> bool {
    let mut words = sample.split(|byte| byte.is_ascii() && !byte.is_ascii_alphabetic());
    has_few_letters(sample) && words.all(|word| word.is_ascii() || word.len() <= SHORT_WORD)
}

fn likely_encoding(sample: &[u8]) -> &'static Encoding {
    let read = |encoding: &'static Encoding| encoding.decode_without_bom_handling(sample).0;
    // A source may have only a word or two outside ASCII, which is too little for the detector.
    // The two Russian encodings swap the cases, and most letters are small.
    let russian = [KOI8_R, WINDOWS_1251]
        .into_iter()
        .filter_map(|encoding| Some((small_russian_letters(&read(encoding))?, encoding)))
        .max_by_key(|&(small, _)| small)
        .filter(|_| has_few_letters(sample));
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, false);
    let guess = detector.guess(russian.map(|_| &b"ru"[..]), Utf8Detection::Deny);
    match russian {
        // The detector knows KOI8-R only as its Ukrainian superset.
        _ if guess == KOI8_U && read(KOI8_U) == read(KOI8_R) => KOI8_R,
        Some((_, encoding)) if ![WINDOWS_1251, IBM866].contains(&guess) => encoding,
        _ => guess,
    }
}

/// `None` unless every word is either ASCII or Russian.
fn small_russian_letters(text: &str) -> Option<usize> {
    let is_russian = |letter| matches!(letter, 'А'..='я' | 'ё' | 'Ё');
    let words = text.split(|symbol: char| symbol.is_ascii() && !symbol.is_alphabetic());
    let letters = words.filter(|word| !word.is_ascii()).flat_map(str::chars);
    letters
        .map(|letter| is_russian(letter).then_some(usize::from(letter.is_lowercase())))
        .sum()
}
