//! The dictionary between a compiled firmware's indices and the names that its sources give.

use std::collections::{HashMap, HashSet};

use super::error::{Result, damaged, require, unnamed};
use super::schema::{self, Name, Sender, Spot, Step};
use crate::firmware::Program;
use crate::firmware::cell_code::CellAction;
use crate::firmware::processor_code::{ProcessorAction, SentType};
use crate::firmware::tables::{Firmware, SiteId, TypeId};
use crate::firmware::value::{Domain, StateId, Value};

/// Each `name_…` has a `find_…` that undoes it, and refuses what the sources do not have.
pub(crate) struct Names<'a> {
    pub(crate) firmware: &'a Firmware,
    /// By `SiteId`.
    spots: Vec<Spot>,
    sites: HashMap<Spot, SiteId>,
    /// The last of each site's statements in `Firmware::cell_code`.
    cell_statements: HashMap<SiteId, usize>,
    /// For each statement that sends: its type, unless that is computed.
    sent: HashMap<SiteId, Option<TypeId>>,
    /// By `StateId`.
    state_names: Vec<Name>,
    states: HashMap<Name, StateId>,
}

impl<'a> Names<'a> {
    pub(crate) fn new(program: &'a Program) -> Self {
        let firmware = &**program.firmware();
        let numbered = program.sources().iter().enumerate().rev();
        let files = HashMap::<_, _>::from_iter(numbered.map(|(at, it)| (it.name(), at as u32)));
        let mut copies = HashMap::new();
        let spots = Vec::from_iter(firmware.sites.iter().map(|site| {
            let (file, byte) = (files[&*site.file], site.byte);
            let copy = *(copies.entry((file, byte)).and_modify(|it| *it += 1)).or_insert(0);
            Spot { file, byte, copy }
        }));
        let (mut cell_statements, mut sent) = (HashMap::new(), HashMap::new());
        for (index, statement) in firmware.cell_code.iter().enumerate() {
            cell_statements.insert(statement.site, index);
            if let CellAction::Send(send) = &statement.action {
                sent.insert(statement.site, Some(send.kind));
            }
        }
        for op in &firmware.processor_code {
            if let ProcessorAction::Send { kind, .. } = op.action {
                let fixed = match kind {
                    SentType::Fixed(kind) => Some(kind),
                    SentType::Held(_) => None,
                };
                sent.insert(op.site, fixed);
            }
        }
        let state_names = name_declared(firmware.states.iter().map(String::from_iter));
        Self {
            firmware,
            sites: spots.iter().copied().zip((0..).map(SiteId)).collect(),
            spots,
            cell_statements,
            sent,
            states: state_names
                .iter()
                .cloned()
                .zip((0..=u16::MAX).map(StateId))
                .collect(),
            state_names,
        }
    }

    pub(crate) fn name_site(&self, site: SiteId) -> Spot {
        self.spots[site.0 as usize]
    }

    pub(crate) fn find_site(&self, spot: Spot) -> Result<SiteId> {
        let site = self.sites.get(&spot).copied();
        site.ok_or_else(|| damaged("it names a statement that its sources do not have"))
    }

    pub(crate) fn name_cell_statement(&self, index: usize) -> Spot {
        self.name_site(self.firmware.cell_code[index].site)
    }

    pub(crate) fn find_cell_statement(&self, spot: Spot) -> Result<(usize, &'a CellAction)> {
        let index = self.cell_statements.get(&self.find_site(spot)?);
        let &index = index.ok_or_else(|| damaged("a cell runs a statement of the processor"))?;
        Ok((index, &self.firmware.cell_code[index].action))
    }

    pub(crate) fn name_step(&self, at: usize) -> Step {
        let site = self.firmware.processor_code[at].site;
        Step {
            statement: self.name_site(site),
            steps_done: self.steps_of(site).take_while(|&it| it < at).count() as u32,
        }
    }

    /// The same for where the processor goes on. After a statement that lets time pass, it is that
    /// statement's end, since what follows may be a jump that only the compiler knows.
    pub(crate) fn name_continuation(&self, at: usize) -> Step {
        let code = &self.firmware.processor_code;
        let has_waited = |&last: &usize| {
            use ProcessorAction::{SetmodeSmau, Wait};
            matches!(code[last].action, Wait(_) | SetmodeSmau)
        };
        let Some(last) = at.checked_sub(1).filter(has_waited) else {
            return self.name_step(at);
        };
        let mut step = self.name_step(last);
        step.steps_done += 1;
        step
    }

    pub(crate) fn find_step(&self, step: Step) -> Result<usize> {
        let mut steps = Vec::from_iter(self.steps_of(self.find_site(step.statement)?));
        steps.extend(steps.last().map(|last| last + 1));
        let at = steps.get(step.steps_done as usize).copied();
        at.filter(|&at| at < self.firmware.processor_code.len())
            .ok_or_else(|| damaged("the processor is at a step that its statement does not have"))
    }

    pub(crate) fn name_sender(&self, site: SiteId, kind: TypeId) -> Result<Sender> {
        let computed_type = match self.sent.get(&site) {
            Some(&Some(fixed)) if fixed == kind => None,
            Some(None) => {
                let numbers = self.firmware.type_of_number.iter();
                let number = numbers.filter(|it| *it.1 == kind).map(|it| it.0).min();
                Some(number.map_or_else(String::new, String::from_iter))
            }
            _ => return Err(unnamed("a message's sender")),
        };
        Ok(Sender {
            statement: self.name_site(site),
            computed_type,
        })
    }

    pub(crate) fn find_sender(&self, sender: &Sender) -> Result<(SiteId, TypeId)> {
        let site = self.find_site(sender.statement)?;
        match (self.sent.get(&site), &sender.computed_type) {
            (Some(&Some(fixed)), None) => Ok((site, fixed)),
            (Some(None), Some(number)) => {
                let known = (self.firmware.type_of_number).get(&Vec::from_iter(number.chars()));
                Ok((site, known.copied().unwrap_or(TypeId::UNKNOWN)))
            }
            _ => Err(damaged(
                "a message is from a statement that does not send it",
            )),
        }
    }

    pub(crate) fn name_value(&self, value: Value) -> schema::Value {
        match value {
            Value::Empty => schema::Value::Empty,
            Value::Number(number) => schema::Value::Number(number),
            Value::Symbol(symbol) => schema::Value::Symbol(symbol),
            Value::State(state) => {
                schema::Value::State(self.state_names[usize::from(state.0)].clone())
            }
        }
    }

    /// The value for a place of this domain. With `None` it is a `let`'s, which may hold any.
    pub(crate) fn find_value(
        &self,
        value: &schema::Value,
        place: Option<&Domain>,
    ) -> Result<Value> {
        let fits = |value: &Value| place.is_none_or(|domain| domain.encode(*value).is_some());
        let found = match value {
            schema::Value::Empty => Some(Value::Empty),
            schema::Value::Number(number) => Some(Value::Number(*number)),
            schema::Value::Symbol(symbol) => Some(Value::of_char(*symbol)),
            schema::Value::State(name) => self.states.get(name).map(|&it| Value::State(it)),
        };
        (found.filter(fits)).ok_or_else(|| damaged("a value does not fit its register or field"))
    }

    pub(crate) fn find_word(&self, value: &schema::Value, domain: &Domain) -> Result<u32> {
        let value = self.find_value(value, Some(domain))?;
        Ok(domain.encode(value).unwrap_or_default())
    }

    pub(crate) fn name_fields(&self, kind: TypeId, words: &[u32]) -> Vec<schema::Value> {
        let fields = self.firmware.fields(kind).iter().zip(words);
        Vec::from_iter(fields.map(|(domain, &word)| self.name_value(domain.decode(word))))
    }

    pub(crate) fn find_fields(&self, kind: TypeId, values: &[schema::Value]) -> Result<Vec<u32>> {
        let domains = self.firmware.fields(kind);
        require(
            domains.len() == values.len(),
            "a message has too many or too few fields",
        )?;
        let fields = values.iter().zip(domains);
        fields
            .map(|(it, domain)| self.find_word(it, domain))
            .collect()
    }

    fn steps_of(&self, site: SiteId) -> impl Iterator<Item = usize> {
        let code = self.firmware.processor_code.iter().enumerate();
        code.filter(move |(_, op)| op.site == site).map(|it| it.0)
    }
}

/// The names of registers or of states, given in the order of their declarations.
pub(crate) fn name_declared(declared: impl Iterator<Item = String>) -> Vec<Name> {
    let mut seen = HashSet::new();
    Vec::from_iter(declared.map(|text| Name {
        hides_another: !seen.insert(text.clone()),
        text,
    }))
}
