//! Automata from JSON. A transition's symbol is one symbol, `null` for ε, or a class such as `[^a]`.

use std::collections::HashMap;

use serde_json::Value;

use crate::regex::ast::{Ast, Kind};
use crate::regex::automaton::{Automaton, StateId};
use crate::regex::set::SymbolSet;
use crate::regex::syntax::Parser;
use crate::regex::{Budget, Dialect, Error, Limits};

impl Automaton {
    /// May return a warning.
    pub(super) fn read_json(
        &mut self,
        text: &str,
        limits: &Limits,
        budget: &mut Budget,
    ) -> Result<Option<String>, Error> {
        let root: Value = serde_json::from_str(text).map_err(|e| Error::new(e.to_string()))?;
        let mut ids: HashMap<String, StateId> = HashMap::new();
        for (value, place) in list(&root, "states")? {
            let name = scalar(value).ok_or_else(|| place.error("a name must be a string"))?;
            let id = self.add_named(name.clone(), budget)?;
            if ids.insert(name, id).is_some() {
                return Err(place.error(&format!("{value} is listed twice")));
            }
        }
        let id = |value: &Value, place: Place| {
            let known = scalar(value).and_then(|name| ids.get(&name).copied());
            known.ok_or_else(|| place.error(&format!("{value} is not one of the \"states\"")))
        };
        self.start = id(field(&root, "start")?, Place("start", None))?;
        for (value, place) in list(&root, "accepting")? {
            self.accept(id(value, place)?);
        }
        let mut warning = None;
        let mut sets: HashMap<String, SymbolSet> = HashMap::new();
        for (value, place) in list(&root, "transitions")? {
            let Some([from, symbol, to]) = value.as_array().map(Vec::as_slice) else {
                return Err(place.error("expected [from, symbol, to]"));
            };
            let (from, to) = (id(from, place)?, id(to, place)?);
            if symbol.is_null() || symbol == "" {
                self.connect(from, None, to, budget)?;
                continue;
            }
            let text = scalar(symbol).unwrap_or_default();
            if !sets.contains_key(&text) {
                if matches!(&*text, "ε" | "λ") {
                    warning = Some(format!(
                        "{symbol} is read as a letter; null is the empty word"
                    ));
                }
                let cause =
                    format!("{symbol} is not one symbol, a class such as \"[a-z]\", or null");
                let set = symbol_set(&text, limits, budget)?.ok_or_else(|| place.error(&cause))?;
                sets.insert(text.clone(), set);
            }
            self.connect(from, Some(&sets[&text]), to, budget)?;
        }
        Ok(warning)
    }
}

/// A key, and an index into its list.
#[derive(Clone, Copy)]
struct Place(&'static str, Option<usize>);

impl Place {
    fn error(self, cause: &str) -> Error {
        Error::new(match self {
            Self(key, None) => format!("\"{key}\": {cause}"),
            Self(key, Some(index)) => format!("item {} of \"{key}\": {cause}", index + 1),
        })
    }
}

fn field<'a>(root: &'a Value, key: &str) -> Result<&'a Value, Error> {
    (root.get(key)).ok_or_else(|| Error::new(format!("the key \"{key}\" is missing")))
}

fn list<'a>(
    root: &'a Value,
    key: &'static str,
) -> Result<impl Iterator<Item = (&'a Value, Place)>, Error> {
    let items = field(root, key)?.as_array();
    let items = items.ok_or_else(|| Place(key, None).error("expected a list"))?;
    let places = (0..).map(move |index| Place(key, Some(index)));
    Ok(items.iter().zip(places))
}

fn scalar(value: &Value) -> Option<String> {
    match value {
        Value::String(text) => Some(text.clone()),
        Value::Number(number) => Some(number.to_string()),
        _ => None,
    }
}

fn symbol_set(
    text: &str,
    limits: &Limits,
    budget: &mut Budget,
) -> Result<Option<SymbolSet>, Error> {
    if let Ok(symbol) = text.parse() {
        return Ok(Some(SymbolSet::one(symbol)));
    }
    let mut parser = Parser::for_automaton(text, Dialect::Common, limits);
    let class = parser.parse(0..text.len());
    budget.spend(parser.bytes_spent())?;
    if let Err(error) = &class
        && let Some(limit) = error.limit()
    {
        return Err(Error::over(limit, error.cause().to_owned()));
    }
    Ok(match class.as_ref().map(Ast::kind) {
        Ok(Kind::Set(set)) if text.starts_with(['[', '\\']) => Some(set.clone()),
        _ => None,
    })
}
