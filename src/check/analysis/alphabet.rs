//! A symbol from each class that the guards can tell apart.

use std::collections::{BTreeSet, HashMap};

use super::estimate::Question;
use super::flow::Flow;
use super::heads::{Head, Term, state_in};
use super::reach::Reach;
use super::routines::{Exit, Move, Target};
use super::values::{NUMBERS, TEXT, Values};
use crate::firmware::processor_code::Function;
use crate::firmware::tables::{Guard, Relation};
use crate::firmware::value::Domain;

/// Where inputs' symbols are compared with each other: how many the first class gives, and each other.
const RIVALS: (usize, usize) = (4, 2);

/// The symbols of which inputs are made, the plainest first.
#[derive(Debug, Clone)]
pub(in crate::check) struct Alphabet {
    pub(in crate::check) text: Vec<char>,
    /// Starts with 0, and has another.
    pub(in crate::check) digits: Vec<char>,
}

/// What is ever asked about an input's symbol.
#[derive(Debug, Default)]
struct Questions {
    /// Which inputs, as in [`Values::input`].
    inputs: u8,
    is_equal_to: BTreeSet<char>,
    /// Code points.
    is_below: BTreeSet<u32>,
    is_digit: bool,
    is_flag: bool,
    compares_inputs: bool,
}

impl Alphabet {
    pub(super) fn told_apart_by(flow: &Flow<'_>, reach: &Reach) -> Self {
        let asked = Questions::about(TEXT, flow, reach);
        let text = asked.representatives(asked.candidates());
        let mut asked = Questions::about(NUMBERS, flow, reach);
        asked.is_equal_to.insert('0');
        let digits = asked.representatives('0'..='9');
        Self { text, digits }
    }

    /// The user's own choice, whose digits also make the numbers.
    pub(in crate::check) fn narrowed_to(self, symbols: &str) -> Self {
        let mut seen = BTreeSet::new();
        let text: Vec<_> = symbols.chars().filter(|&it| seen.insert(it)).collect();
        let digits: Vec<_> = ('0'..='9')
            .filter(|it| *it == '0' || seen.contains(it))
            .collect();
        let digits = if digits.len() > 1 {
            digits
        } else {
            self.digits
        };
        Self { text, digits }
    }
}

impl Questions {
    fn about(inputs: u8, flow: &Flow<'_>, reach: &Reach) -> Self {
        let mut asked = Self {
            inputs,
            ..Self::default()
        };
        for (head, _) in reach.heads().filter(|it| it.1) {
            head.guards
                .iter()
                .for_each(|guard| asked.guard(guard, flow, Some(head)));
        }
        for (step, head) in reach.steps() {
            if let Exit::Branch(guard, _) = &step.exit {
                asked.guard(guard, flow, head);
            }
            for step in &step.moves {
                let from: Vec<_> = step
                    .from
                    .iter()
                    .map(|it| asked.read(it, flow, head))
                    .collect();
                asked.compute(step, &from, flow, head);
            }
        }
        asked
    }

    fn guard(&mut self, guard: &Guard<Term>, flow: &Flow<'_>, head: Option<&Head>) {
        let [a, b] = guard.terms().map(|term| self.read(term, flow, head));
        match *guard {
            Guard::Compare(_, relation, _) => self.compare(&a, relation, &b),
            Guard::Flag(..) => self.is_flag |= self.concerns(&a),
            Guard::Number(..) if !self.concerns(&a) => {}
            Guard::Number(..) if head.is_some_and(|it| it.in_processor) => self.number(),
            Guard::Number(..) => self.is_digit = true,
        }
    }

    /// Notes what an expression asks on the way to its value.
    fn read(&mut self, term: &Term, flow: &Flow<'_>, head: Option<&Head>) -> Values {
        for question in flow.estimate(term, head).1 {
            match question {
                Question::Compare(a, relation, b) => self.compare(&a, relation, &b),
                Question::Arithmetic(a) if self.concerns(&a) => self.is_equal_to.extend('0'..='9'),
                Question::Arithmetic(_) => {}
                Question::Code(a) => self.compares_inputs |= self.concerns(&a),
            }
        }
        flow.values(term, head)
    }

    /// An input's symbol is put into a place of this domain.
    fn fit(&mut self, domain: &Domain) {
        match domain {
            Domain::Range(..) => self.is_equal_to.extend('0'..='9'),
            _ => (self.is_equal_to).extend(domain.listed().iter().filter_map(|it| it.char())),
        }
    }

    fn concerns(&self, values: &Values) -> bool {
        values.input & self.inputs != 0
    }

    fn compare(&mut self, a: &Values, relation: Relation, b: &Values) {
        for (subject, other, is_left) in [(a, b, true), (b, a, false)] {
            if !self.concerns(subject) {
                continue;
            }
            self.compares_inputs |= other.input != 0;
            // Any digit may come from a sum, or from an input of the other kind.
            if other.number || (other.input != 0 && !self.concerns(other)) {
                self.is_equal_to.extend('0'..='9');
            }
            for string in other.constants.iter().filter(|it| state_in(it).is_none()) {
                for &symbol in string {
                    let is_above = match relation {
                        Relation::Less | Relation::GreaterOrEqual => !is_left,
                        Relation::Greater | Relation::LessOrEqual => is_left,
                        Relation::Equal | Relation::NotEqual => {
                            self.is_equal_to.insert(symbol);
                            continue;
                        }
                    };
                    self.is_below
                        .insert(u32::from(symbol) + u32::from(is_above));
                    // In a longer string, a tie is settled by what follows.
                    self.is_equal_to
                        .extend((string.len() > 1).then_some(symbol));
                }
            }
        }
    }

    fn number(&mut self) {
        self.is_digit = true;
        self.is_equal_to.insert('0');
    }

    fn compute(&mut self, step: &Move, from: &[Values], flow: &Flow<'_>, head: Option<&Head>) {
        let numbers = match (step.function, from) {
            (Function::Value | Function::Len | Function::Reverse, _) => &[],
            (Function::Code, [symbol]) => {
                self.compares_inputs |= self.concerns(symbol);
                &[]
            }
            (Function::Compare(relation), [a, b]) => {
                self.compare(a, relation, b);
                &[]
            }
            (Function::LookUp(table), _) => {
                let pairs = from.iter().zip(&flow.tables[table.0 as usize].1);
                pairs
                    .for_each(|(argument, column)| self.compare(argument, Relation::Equal, column));
                &[]
            }
            (Function::From | Function::Str, [_, places @ ..]) => places,
            (Function::Comp, [a, b]) => {
                self.compare(a, Relation::Less, b);
                self.compare(a, Relation::Equal, b);
                &[]
            }
            (
                Function::Search | Function::Match | Function::Find | Function::Extract,
                [a, b, skip @ ..],
            ) => {
                self.compare(a, Relation::Equal, b);
                skip
            }
            _ => from,
        };
        if numbers.iter().any(|values| self.concerns(values)) {
            self.is_equal_to.extend('0'..='9');
        }
        if step.function != Function::Value || !from.iter().any(|values| self.concerns(values)) {
            return;
        }
        match step.to {
            Target::Cell(register) => self.fit(flow.firmware.domain(register)),
            Target::Message {
                ref kind, field, ..
            } => {
                let kinds = flow.types(kind, head).into_iter();
                let domains = kinds.filter_map(|kind| flow.firmware.fields(kind).get(field));
                domains.for_each(|domain| self.fit(domain));
            }
            Target::Label => self
                .is_equal_to
                .extend(flow.firmware.labels.keys().flatten()),
            _ => {}
        }
    }

    /// Every class has one of these. Those that are easy to type come first.
    fn candidates(&self) -> impl Iterator<Item = char> {
        let typed = ['a'..='z', '0'..='9', 'A'..='Z', '!'..='~']
            .into_iter()
            .flatten();
        let singled = self.is_equal_to.iter().map(|&it| u32::from(it));
        let edges = singled.chain(self.is_below.iter().copied());
        let near = edges.flat_map(|edge| [edge, edge + 1, edge.saturating_sub(1)]);
        typed.chain(near.filter_map(char::from_u32))
    }

    fn representatives(&self, candidates: impl Iterator<Item = char>) -> Vec<char> {
        let cuts = Vec::from_iter(&self.is_below);
        let (mut chosen, mut classes) = (Vec::new(), HashMap::<_, Vec<char>>::new());
        let mut first_class = None;
        for symbol in candidates {
            let is_singled = self.is_equal_to.contains(&symbol);
            let class = (
                is_singled.then_some(symbol),
                cuts.partition_point(|&&cut| cut <= u32::from(symbol)),
                self.is_digit && symbol.is_ascii_digit(),
                self.is_flag && matches!(symbol, '0' | '1'),
            );
            let wanted = match self.compares_inputs && !is_singled {
                true if *first_class.get_or_insert(class) == class => RIVALS.0,
                true => RIVALS.1,
                false => 1,
            };
            let members = classes.entry(class).or_default();
            if members.len() < wanted && !members.contains(&symbol) {
                members.push(symbol);
                chosen.push(symbol);
            }
        }
        chosen
    }
}
