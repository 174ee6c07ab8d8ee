//! The file's own `#define`s. Actions often hide their `return` or `BEGIN` in one.

use std::borrow::Cow;
use std::collections::HashMap;

use super::control::Control;
use super::functions::Function;
use super::words::{Words, offset};

/// How many words all expansions in one file may write together.
const MOST_WORDS: usize = 1 << 20;
/// How many macros deep a word may lie and still be expanded.
const DEEPEST: u8 = 32;

type Word<'a> = Cow<'a, str>;

pub(super) struct Macros<'a> {
    by_name: HashMap<&'a str, Macro<'a>>,
    words_left: usize,
}

#[derive(Default)]
struct Macro<'a> {
    /// The index of each. `None` for a macro that is used without brackets.
    parameters: Option<HashMap<&'a str, usize>>,
    body: Vec<&'a str>,
    /// A function is inlined only where its call is a statement.
    is_function: bool,
    is_used: bool,
}

impl<'a> Macros<'a> {
    /// `#if` is not evaluated: the first definition of a name counts.
    pub(super) fn of(source: &'a str) -> Self {
        let (mut by_name, mut read_to) = (HashMap::new(), 0);
        for line in source.lines() {
            let directive = line.trim_start().strip_prefix('#').unwrap_or_default();
            let Some(rest) = directive.trim_start().strip_prefix("define") else {
                continue;
            };
            let start = offset(source, rest);
            if start < read_to {
                continue;
            }
            read_to = source.len();
            let words = Words::new(&source[start..]).take_while(|&word| {
                if word == "\n" {
                    read_to = offset(source, word);
                }
                word != "\n"
            });
            if let [name, rest @ ..] = &Vec::from_iter(words)[..] {
                let has_parameters = source[offset(source, name) + name.len()..].starts_with('(');
                (by_name.entry(*name)).or_insert_with(|| Macro::new(rest, has_parameters));
            }
        }
        // A file may define these for another lex. Here they keep their usual meaning.
        by_name.retain(|name, _| Control::of(name).is_none_or(|it| it == Control::Terminate));
        let words_left = MOST_WORDS;
        Self {
            by_name,
            words_left,
        }
    }

    pub(super) fn inline(&mut self, function: &Function<'a>) {
        self.by_name.entry(function.name).or_insert_with(|| Macro {
            parameters: Some(function.parameters.iter().copied().zip(0..).collect()),
            body: function.body.clone(),
            is_function: true,
            is_used: false,
        });
    }

    pub(super) fn is_used(&self, name: &str) -> bool {
        self.by_name.get(name).is_some_and(|known| known.is_used)
    }

    /// The body of a macro that has no parameters.
    pub(super) fn constant(&self, name: &str) -> Option<&[&'a str]> {
        let known = self.by_name.get(name)?;
        known.parameters.is_none().then_some(&known.body)
    }

    /// `None` once the file's expansions are too long. A macro without parameters is expanded only
    /// as a statement, since elsewhere it is the name of a token or a number.
    pub(super) fn expand(&mut self, words: &[&'a str]) -> Option<Vec<Word<'a>>> {
        let mut ahead = Vec::from_iter(words.iter().rev().map(|&word| (Word::from(word), 0)));
        let (mut done, mut is_returning) = (Vec::<Word<'a>>::new(), false);
        while let Some((word, depth)) = ahead.pop() {
            let before = done.last().map_or(";", |before| before);
            let is_statement =
                !is_returning && matches!(before, ";" | "{" | "}" | ")" | ":" | "else");
            let is_call = ahead.last().is_some_and(|(next, _)| next == "(");
            let known = self.by_name.get_mut(&*word).filter(|known| {
                let has_parameters = known.parameters.is_some();
                let is_expression = has_parameters && !known.is_function;
                depth < DEEPEST && (is_call || !has_parameters) && (is_statement || is_expression)
            });
            let Some(known) = known else {
                is_returning = word == "return" || is_returning && word != ";";
                done.push(word);
                continue;
            };
            known.is_used = true;
            let arguments = known
                .parameters
                .as_ref()
                .map(|_| take_arguments(&mut ahead));
            let body = known.applied(&arguments.unwrap_or_default(), &mut self.words_left)?;
            let depth_of = |inner: &Word<'_>| if *inner == word { DEEPEST } else { depth + 1 };
            ahead.extend(body.into_iter().rev().map(|inner| {
                let depth = depth_of(&inner);
                (inner, depth)
            }));
        }
        Some(done)
    }
}

impl<'a> Macro<'a> {
    fn new(words: &[&'a str], has_parameters: bool) -> Self {
        let close = words.iter().position(|&word| word == ")");
        let Some(close) = close.filter(|_| has_parameters) else {
            return Self {
                body: words.to_vec(),
                ..Self::default()
            };
        };
        let name = |parameter: &[&'a str]| match parameter.first() {
            Some(&name) if name != "." => name,
            _ => "__VA_ARGS__",
        };
        let names = words[1..close].split(|&word| word == ",").map(name);
        Self {
            parameters: Some(names.zip(0..).collect()),
            body: words[close + 1..].to_vec(),
            ..Self::default()
        }
    }

    fn applied(
        &self,
        arguments: &[Vec<Word<'a>>],
        words_left: &mut usize,
    ) -> Option<Vec<Word<'a>>> {
        let (mut result, mut is_pasting) = (Vec::<Word<'a>>::new(), false);
        for &word in &self.body {
            if word == "##" {
                is_pasting = true;
                continue;
            }
            let itself = [Word::from(word)];
            let pieces = match self.parameters.as_ref().and_then(|it| it.get(word)) {
                Some(&index) => arguments.get(index).map_or(&[][..], Vec::as_slice),
                None => &itself,
            };
            *words_left = words_left.checked_sub(1)?;
            for piece in pieces {
                // Pasting can double a word's length, so a long word counts as several.
                *words_left = words_left.checked_sub(1 + piece.len() / 32)?;
                match result
                    .last_mut()
                    .filter(|_| std::mem::take(&mut is_pasting))
                {
                    Some(last) => last.to_mut().push_str(piece),
                    None => result.push(piece.clone()),
                }
            }
            is_pasting = false;
        }
        Some(result)
    }
}

/// Takes a call's brackets, and what they hold, from the top of `ahead`.
fn take_arguments<'a>(ahead: &mut Vec<(Word<'a>, u8)>) -> Vec<Vec<Word<'a>>> {
    let (mut arguments, mut argument, mut depth) = (Vec::new(), Vec::new(), 0);
    ahead.pop();
    while let Some((word, _)) = ahead.pop() {
        match &*word {
            ")" if depth == 0 => break,
            "," if depth == 0 => {
                arguments.push(std::mem::take(&mut argument));
                continue;
            }
            "(" => depth += 1,
            ")" => depth -= 1,
            _ => {}
        }
        argument.push(word);
    }
    arguments.push(argument);
    arguments
}
