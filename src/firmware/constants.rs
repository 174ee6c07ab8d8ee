//! The predefined rays, and the numbers that phrases stand for.

use std::collections::{HashMap, HashSet};

use super::sources::Owner;
use crate::syntax::suggest::quoted;
use crate::syntax::tree::{Term, TermKind, Tree, significant};
use crate::syntax::{Diagnostics, Problem};

/// The predefined rays that never change, and their strings.
pub(crate) const CONSTANT_RAYS: [(&str, &str); 4] = [
    ("0", "0"),
    ("ChrEmpty", ""),
    ("ChrEnter", "\n"),
    ("ChrClosing", ")"),
];

pub(crate) const PROGRAM_RAY: &str = "Program";
pub(crate) const COUNTER_RAY: &str = "iProgram";

pub(crate) fn is_predefined(name: &str) -> bool {
    predefined_names().any(|known| known == name)
}

pub(super) fn predefined_names<'a>() -> impl Iterator<Item = &'a str> {
    let constants = CONSTANT_RAYS.into_iter().map(|(name, _)| name);
    constants.chain([PROGRAM_RAY, COUNTER_RAY])
}

pub(super) fn constant_ray(name: &str) -> Option<&'static str> {
    let mut rays = CONSTANT_RAYS.into_iter();
    rays.find_map(|(known, string)| (known == name).then_some(string))
}

/// Gives each phrase its number: the one pinned, or else the least that nothing else has.
#[derive(Debug)]
pub(super) struct Phrases {
    /// In ordinary digit order, like `taken`.
    numbers: HashMap<(Owner, String), String>,
    taken: HashSet<String>,
    /// The phrases that mean something else in the user's files than in the base's.
    users_own: HashSet<String>,
    /// No number below this is free, except for digits kept back for the values of cells.
    next: u64,
}

impl Phrases {
    pub(super) fn counting_from(next: u64) -> Self {
        Self {
            numbers: HashMap::new(),
            taken: HashSet::new(),
            users_own: HashSet::new(),
            next,
        }
    }

    /// Notes the numbers that a file fixes. Every file comes here before a number is given out.
    pub(super) fn reserve(&mut self, tree: &Tree<'_>, owner: Owner, found: &mut Diagnostics) {
        let literals = tree
            .message_types
            .iter()
            .filter(|kind| kind.kind == TermKind::Number);
        self.taken.extend(literals.map(|kind| kind.text.to_owned()));
        if owner == Owner::User {
            let own = tree
                .own_types()
                .filter(|kind| kind.kind == TermKind::Phrase);
            self.users_own.extend(own.map(|kind| key(kind.text)));
        }
        for phrase in &tree.phrases {
            let (words, Some(pin)) = split_pin(phrase.text) else {
                continue;
            };
            let key = key(phrase.text);
            if owner == Owner::User {
                self.users_own.insert(key.clone());
            }
            self.taken.insert(pin.to_owned());
            let earlier = self
                .numbers
                .entry((owner, key))
                .or_insert_with(|| pin.to_owned());
            if earlier != pin {
                let message = format!("{} is already pinned to {}", quoted(words), quoted(earlier));
                found.add(tree.source, Problem::error(phrase.span, message));
            }
        }
    }

    /// Warns of each phrase that no pin gives a value, where it first stands. In standard SI a
    /// phrase is data, and the paper means by it the number that its words describe.
    pub(super) fn warn_of_unpinned(&self, tree: &Tree<'_>, found: &mut Diagnostics) {
        let mut seen = HashSet::new();
        for phrase in &tree.phrases {
            let entry = self.entry(phrase.text, Owner::Base);
            if found.takes_warnings() && !self.numbers.contains_key(&entry) && seen.insert(entry) {
                let words = quoted(&words(phrase.text));
                let message = format!("the phrase {words} stands for an arbitrary number");
                let help = "pin its value, as in `/# the number of geese = 2 #/`";
                let problem = Problem::warning(phrase.span, message).help(help.to_owned());
                found.add(tree.source, problem);
            }
        }
    }

    /// The string, in cell order, of a term that is a constant.
    pub(super) fn constant(&mut self, term: Term<'_>, owner: Owner) -> Option<String> {
        match term.kind {
            _ if term.member.is_some() => None,
            TermKind::Held => None,
            TermKind::Name => constant_ray(term.text).map(str::to_owned),
            TermKind::Text => Some(term.text.to_owned()),
            TermKind::Number => Some(term.text.chars().rev().collect()),
            TermKind::Phrase => Some(self.number(term.text, owner).chars().rev().collect()),
        }
    }

    /// Gives a new phrase one of the digits, while any is free, so that a cell can hold it.
    pub(super) fn prefer_digit(&mut self, phrase: &str, owner: Owner) {
        let entry = self.entry(phrase, owner);
        let mut digits = (1..=9).map(|digit| digit.to_string());
        if !self.numbers.contains_key(&entry)
            && let Some(digit) = digits.find(|digit| !self.taken.contains(digit))
        {
            self.taken.insert(digit.clone());
            self.numbers.insert(entry, digit);
        }
    }

    fn number(&mut self, phrase: &str, owner: Owner) -> &str {
        let entry = self.entry(phrase, owner);
        self.numbers.entry(entry).or_insert_with(|| {
            while !self.taken.insert(self.next.to_string()) {
                self.next += 1;
            }
            self.next.to_string()
        })
    }

    fn entry(&self, phrase: &str, owner: Owner) -> (Owner, String) {
        let key = key(phrase);
        let is_own = self.users_own.contains(&key);
        (if is_own { owner } else { Owner::Base }, key)
    }
}

/// A phrase's words as written, with single spaces and no pin.
pub(super) fn words(phrase: &str) -> String {
    let words: Vec<_> = split_pin(phrase).0.split_whitespace().collect();
    words.join(" ")
}

fn split_pin(phrase: &str) -> (&str, Option<&str>) {
    let is_number = |pin: &str| !pin.is_empty() && pin.bytes().all(|byte| byte.is_ascii_digit());
    match phrase.rsplit_once('=') {
        Some((words, pin)) if is_number(pin.trim()) => {
            (words.trim(), Some(significant(pin.trim())))
        }
        _ => (phrase.trim(), None),
    }
}

/// The words in lower case, with a space only where it parts two of them.
fn key(phrase: &str) -> String {
    let mut key = String::new();
    for word in split_pin(phrase).0.split_whitespace() {
        if key.ends_with(char::is_alphanumeric) && word.starts_with(char::is_alphanumeric) {
            key.push(' ');
        }
        key.push_str(&word.to_lowercase());
    }
    key
}
