//! Random edits to a source: words and lines dropped, moved, copied or put in.

use fastrand::Rng;
use mka::Source;

const SPLINTERS: &[&str] = &[
    "(",
    ")",
    ");",
    "[",
    "]",
    ";",
    ",",
    ".",
    ":",
    "=",
    "!=",
    "≤",
    "+",
    "-",
    "@",
    "^S",
    "^R",
    "\n",
    "\n ",
    "\n,",
    "\r",
    "\t",
    "\0",
    "\u{A0}",
    "\u{FEFF}",
    "\u{202E}",
    "е",
    "я",
    "😀",
    "e\u{301}",
    "⊖",
    "_",
    "_-",
    "/#",
    "#/",
    "/*",
    "*/",
    "//",
    "//! input ",
    "Const(",
    "0",
    "9",
    "99999999999999999999999",
    "Proc",
    "register ",
    "cell:\n",
    "processor:\n",
    "wait",
    "wait_3",
    "SendToS_-4",
    "Program",
    "iProgram",
    "ChrEmpty",
    "IsFirst",
    ".SRegister",
    "Fetched;",
    "Fault Const(x)",
    "Setmode SI",
    "goto ",
    "..",
    "*",
    "/",
    "%",
    "<<",
    ">>",
    "&",
    "|",
    "^",
    "let ",
    "\ntable ",
    "\nmessage ",
    "if ",
    "else",
    "min(",
    "Code(",
    "4294967295",
    "18446744073709551615",
    ".Next",
    "for s in x: ",
    "₀",
    "₋",
    "∅",
];

pub(super) fn mutate(source: &Source, rng: &mut Rng) -> Source {
    let is_word = |symbol: char| symbol.is_alphanumeric() || symbol == '_';
    let symbols: Vec<char> = source.text().chars().collect();
    let words = symbols.chunk_by(|&a, &b| is_word(a) && is_word(b));
    let mut words: Vec<String> = words.map(String::from_iter).collect();
    for _ in 0..rng.usize(1..4) {
        let (at, other) = (rng.usize(..words.len()), rng.usize(..words.len()));
        let next_word =
            |from: usize| (from..words.len()).find(|&at| words[at].starts_with(is_word));
        let line_end = |from: usize| (from..words.len()).find(|&at| words[at] == "\n");
        match (
            rng.u8(..12),
            next_word(at).zip(next_word(other)),
            line_end(at),
        ) {
            (0, ..) => words[at].clear(),
            (1, ..) => words.truncate(at + 1),
            (2, ..) => words.swap(at, other),
            (3..=6, Some((at, other)), _) => words[at] = words[other].clone(),
            (7..=8, _, Some(start)) => {
                let line = start..line_end(start + 1).unwrap_or(start);
                let copy = words[line.clone()].concat();
                let target = line_end(other).unwrap_or(start);
                match rng.bool() {
                    true => words.insert(target, copy),
                    false => words[line].fill(String::new()),
                }
            }
            _ => words.insert(at, rng.choice(SPLINTERS).unwrap().to_string()),
        }
    }
    Source::new(source.name(), words.concat())
}
