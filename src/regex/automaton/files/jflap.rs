//! JFLAP's `.jff` files of finite automata and regular expressions.

use std::collections::{HashMap, HashSet};

use roxmltree::Node;

use super::{expression, xml};
use crate::regex::automaton::{Automaton, Pattern, StateId};
use crate::regex::set::SymbolSet;
use crate::regex::{Budget, Dialect, Error, Limits};

impl Automaton {
    /// Returns warnings.
    pub(super) fn read_jflap(
        &mut self,
        text: &str,
        limits: &Limits,
        budget: &mut Budget,
    ) -> Result<Vec<String>, Error> {
        let document = xml::parse(text)?;
        let root = document.root_element();
        let kind = child(root, "type")?;
        match content(kind).trim() {
            "fa" => {}
            "re" => return self.read_expression(child(root, "expression")?, limits, budget),
            _ => {
                let cause = "only a finite automaton or a regular expression, of type `fa` or `re`, can be read";
                return Err(error(kind, cause));
            }
        }
        // Files from before JFLAP 6 have no <automaton>.
        let body = child(root, "automaton").unwrap_or(root);
        let ids = self.read_states(body, budget)?;
        let (mut warnings, mut labels) = (Vec::new(), HashSet::new());
        for transition in children(body, "transition") {
            let [from, to] = ["from", "to"].map(|tag| {
                let end = child(transition, tag)?;
                let id = ids.get(content(end).trim()).copied();
                id.ok_or_else(|| error(end, "no state has this id"))
            });
            let (mut from, to) = (from?, to?);
            let word = child(transition, "read").map(content).unwrap_or_default();
            let steps = steps(&word);
            if labels.insert(word.clone()) {
                warnings.extend(doubt(&word, steps.len()));
            }
            for step in &steps[..steps.len().saturating_sub(1)] {
                let next = self.add_named(format!("_{}", self.states.len()), budget)?;
                self.connect(from, Some(step), next, budget)?;
                from = next;
            }
            self.connect(from, steps.last(), to, budget)?;
        }
        self.make_names_unique();
        Ok(warnings)
    }

    /// Becomes the expression's NFA, by Thompson's construction. Returns warnings.
    fn read_expression(
        &mut self,
        node: Node<'_, '_>,
        limits: &Limits,
        budget: &mut Budget,
    ) -> Result<Vec<String>, Error> {
        let text = content(node);
        let text = text.trim_matches(['\n', '\r', '\t']);
        let pattern = expression::translated(text).map_err(|cause| error(node, &cause))?;
        // Only a limit can strike here, and its place would be one in the translation.
        let (pattern, _) =
            Pattern::parse(&pattern, Dialect::Common, limits).map_err(Error::unplaced)?;
        *self = pattern.thompson(budget)?;
        Ok(Vec::from_iter(expression::doubt(text)))
    }

    /// Returns the state for each of the file's ids.
    fn read_states<'a>(
        &mut self,
        body: Node<'a, '_>,
        budget: &mut Budget,
    ) -> Result<HashMap<&'a str, StateId>, Error> {
        let (mut ids, mut start) = (HashMap::new(), None);
        for state in children(body, "state") {
            let key = state.attribute("id").map(str::trim);
            let key = key.ok_or_else(|| error(state, "this state has no id"))?;
            let name = state.attribute("name").filter(|name| !name.is_empty());
            let id = self.add_named(name.map_or_else(|| format!("q{key}"), Into::into), budget)?;
            if ids.insert(key, id).is_some() {
                return Err(error(state, "an earlier state has the same id"));
            }
            if children(state, "final").next().is_some() {
                self.accept(id);
            }
            if children(state, "initial").next().is_some() && start.replace(id).is_some() {
                return Err(error(state, "an earlier state is <initial/> too"));
            }
        }
        self.start = start.ok_or_else(|| Error::new("no state is marked <initial/>"))?;
        Ok(ids)
    }

    /// JFLAP lets states share a name; JSON does not.
    fn make_names_unique(&mut self) {
        let mut taken = HashSet::new();
        for (id, state) in self.states.iter_mut().enumerate() {
            while !taken.insert(state.name.clone()) {
                state.name += &format!("_{id}");
            }
        }
    }
}

/// A transition reads a range such as `[0-9]`, or else a word, a symbol at a time.
fn steps(word: &str) -> Vec<SymbolSet> {
    match word.chars().collect::<Vec<_>>()[..] {
        ['[', low, '-', high, ']'] if low <= high => vec![SymbolSet::range(low..=high)],
        _ => word.chars().map(SymbolSet::one).collect(),
    }
}

/// A warning for a label that was probably meant as a choice of symbols, or as the empty word.
fn doubt(label: &str, steps: usize) -> Option<String> {
    if matches!(label, "λ" | "ε") {
        return Some(format!(
            "a transition reads the letter {label}; an empty label is the empty word"
        ));
    }
    let is_choice = match label.chars().collect::<Vec<_>>()[..] {
        ['[', _, .., ']'] | ['\\', 'd' | 's' | 'w'] | [_, '.', '.', .., _] => true,
        [_, ref inner @ .., _] if inner.iter().any(|it| "-|+ ".contains(*it)) => true,
        _ => label.contains(','),
    };
    (steps > 1 && is_choice).then(|| {
        format!(
            "a transition reads the whole word {label:?}, as in JFLAP; \
             a choice of symbols takes a transition for each, or one range such as [a-z]"
        )
    })
}

fn children<'a, 'x>(node: Node<'a, 'x>, tag: &str) -> impl Iterator<Item = Node<'a, 'x>> {
    node.children().filter(move |child| child.has_tag_name(tag))
}

fn child<'a, 'x>(node: Node<'a, 'x>, tag: &str) -> Result<Node<'a, 'x>, Missing<'a, 'x>> {
    let found = children(node, tag).next();
    found.ok_or_else(|| Missing(node, tag.to_owned()))
}

/// Becomes an error only when it is one, since finding an error's line takes a pass over the file.
struct Missing<'a, 'x>(Node<'a, 'x>, String);

impl From<Missing<'_, '_>> for Error {
    fn from(Missing(parent, tag): Missing<'_, '_>) -> Self {
        error(
            parent,
            &format!("a JFLAP file has a <{tag}> in this element"),
        )
    }
}

fn content(node: Node<'_, '_>) -> String {
    let texts = node.children().filter(Node::is_text);
    texts.filter_map(|text| text.text()).collect()
}

fn error(node: Node<'_, '_>, cause: &str) -> Error {
    let (text, start) = (node.document().input_text(), node.range().start);
    let tag = text[start..].find('>').map_or(0, |end| end + 1);
    Error::new(cause).at(text, start..start + tag)
}
