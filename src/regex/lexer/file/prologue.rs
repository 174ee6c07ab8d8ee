//! Indented lines before the first rule. To flex they are C; people also indent rules by mistake.

use super::Reader;
use crate::regex::Error;
use crate::regex::lexer::c::words;

const KEYWORDS: [&str; 24] = [
    "BEGIN", "auto", "bool", "char", "const", "do", "double", "else", "enum", "extern", "float",
    "for", "if", "int", "long", "register", "short", "signed", "static", "struct", "switch",
    "unsigned", "void", "while",
];

impl<'a> Reader<'a> {
    /// Moves to the first rule, and gives the words of the C before it. Flex runs that C whenever
    /// it is asked for a token.
    pub(super) fn prologue(&mut self) -> Result<Vec<&'a str>, Error> {
        let source = self.lines.source;
        let first_block = self.lines.code.len();
        let mut depth = 0usize;
        loop {
            let before = self.lines.at;
            let blocks = self.lines.code.len();
            let Some(line) = self.lines.next()? else {
                // The section has no rule. Its end is left for the reader of rules to find.
                self.lines.at = before;
                self.lines.code.truncate(blocks);
                break;
            };
            let text = &source[line.clone()];
            if !self.lines.is_indented(line.start) {
                break;
            } else if depth == 0 && is_rule(text) {
                let warning =
                    "this indented line is read as a rule, though flex would take it for C";
                self.warn(line.start, warning);
                break;
            }
            let mut end = line.end;
            for word in words::all(source, line.clone()) {
                match word {
                    "{" | "(" => depth += 1,
                    "}" | ")" => depth = depth.saturating_sub(1),
                    // A comment that starts after code runs on over the next lines.
                    "/*" => {
                        let open = words::offset(source, word) + 2;
                        end = source[open..]
                            .find("*/")
                            .map_or(source.len(), |at| open + at + 2);
                    }
                    _ => {}
                }
            }
            self.lines.code.push(line.start..end);
            self.lines.at = end;
        }
        let blocks = self.lines.code.split_off(first_block).into_iter();
        Ok(blocks.flat_map(|block| words::all(source, block)).collect())
    }
}

/// Whether the line cannot be C, or has the form of a pattern and a token.
fn is_rule(line: &str) -> bool {
    if line.starts_with(['[', '"', '\\', '.', '^', '<']) {
        return true;
    }
    let words = words::all(line, 0..line.len());
    let is_token = |word: &str| word.starts_with(char::is_uppercase) && word == word.to_uppercase();
    let first_space = line.find([' ', '\t']).unwrap_or(line.len());
    let action = Vec::from_iter(
        words
            .iter()
            .copied()
            .filter(|it| words::offset(line, it) > first_space),
    );
    match (&words[..], &action[..]) {
        (["{", name, "}", ..], _) if *name != ";" => true,
        ([_, "{", "return", ..], _) => true,
        ([.., last], [_, ..]) if *last == "|" || is_token(last) => !line.contains(['=', ',']),
        ([first, ..], _) if KEYWORDS.contains(first) => false,
        (_, [";"]) => !line.contains('('),
        (_, [token, ";"]) => is_token(token),
        (_, ["{" | "return", ..]) => true,
        (_, [_, "(", ..]) => line[..first_space].ends_with(['+', '*', '?', ']', '}', '"']),
        ([_, _], [_]) => true,
        _ => false,
    }
}
