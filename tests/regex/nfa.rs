//! An automaton read from the command's JSON, and run in the plainest way.

use std::collections::{BTreeSet, HashMap};

use serde_json::Value;

use crate::whole;

pub(crate) struct Nfa {
    pub(crate) states: Vec<String>,
    start: String,
    pub(crate) accepting: Vec<String>,
    pub(crate) transitions: Vec<(String, Option<String>, String)>,
    classes: HashMap<String, regex::Regex>,
}

type States<'a> = BTreeSet<&'a String>;

impl Nfa {
    pub(crate) fn parse(json: &str) -> Self {
        let root: Value = serde_json::from_str(json).unwrap();
        let transitions: Vec<(String, Option<String>, String)> =
            serde_json::from_value(root["transitions"].clone()).unwrap();
        let symbols: BTreeSet<_> = transitions.iter().flat_map(|t| t.1.clone()).collect();
        let classes = symbols.into_iter().filter(|s| s.chars().count() > 1);
        Self {
            states: serde_json::from_value(root["states"].clone()).unwrap(),
            start: root["start"].as_str().unwrap().into(),
            accepting: serde_json::from_value(root["accepting"].clone()).unwrap(),
            classes: classes.map(|s| (s.clone(), whole(&s))).collect(),
            transitions,
        }
    }

    pub(crate) fn accepts(&self, word: &str) -> bool {
        let mut states = self.closure([&self.start].into());
        for symbol in word.chars() {
            states = self.closure(self.step(&states, Some(&symbol.to_string())));
        }
        self.accepting.iter().any(|state| states.contains(state))
    }

    fn step<'a>(&'a self, from: &States<'_>, symbol: Option<&str>) -> States<'a> {
        let reads = |label: Option<&str>| match label.and_then(|l| self.classes.get(l)).zip(symbol)
        {
            Some((class, symbol)) => class.is_match(symbol),
            None => label == symbol,
        };
        let taken = self.transitions.iter();
        let taken = taken.filter(|t| from.contains(&t.0) && reads(t.1.as_deref()));
        taken.map(|t| &t.2).collect()
    }

    fn closure<'a>(&'a self, mut states: States<'a>) -> States<'a> {
        let mut latest = states.clone();
        while !latest.is_empty() {
            latest = &self.step(&latest, None) - &states;
            states.extend(&latest);
        }
        states
    }

    /// How many states are left by Moore's method, a dead one included. Checks determinism.
    pub(crate) fn distinct_states(&self) -> usize {
        let next = |state: &String, symbol| {
            let targets = self.step(&[state].into(), Some(symbol));
            assert!(targets.len() <= 1, "{state} has a choice on {symbol}");
            (self.states.iter().position(|s| targets.contains(s))).unwrap_or(self.states.len())
        };
        let row = |state| ["a", "b", "я", " ", "\n"].map(|symbol| next(state, symbol));
        let mut rows: Vec<_> = self.states.iter().map(row).collect();
        rows.push([self.states.len(); 5]);
        let accepts = |state| usize::from(self.accepting.contains(state));
        let mut blocks: Vec<_> = self.states.iter().map(accepts).chain([0]).collect();
        for _ in 0..rows.len() {
            let keys: Vec<_> = (rows.iter().zip(&blocks))
                .map(|(row, &block)| (block, row.map(|to| blocks[to])))
                .collect();
            let first = |key| keys.iter().position(|other| other == key).unwrap();
            blocks = keys.iter().map(first).collect();
        }
        BTreeSet::from_iter(blocks).len()
    }
}
