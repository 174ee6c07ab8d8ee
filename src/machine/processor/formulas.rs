//! The processor's calls of tables, and the expressions in its guards.

use arrayvec::ArrayVec;

use super::operand::Resolved;
use super::turn::{Break, Turn};
use crate::firmware::cell_code::MOST_FIELDS;
use crate::firmware::expression::{Table, TableId};
use crate::firmware::processor_code::{ComputationId, Operand, ProcessorAction};
use crate::firmware::value::{StateId, Value};
use crate::machine::fault::{Exhibit, Fault};
use crate::run::ErrorKind;
use crate::run::functions::{is_number, push_number, quote, small_number};

/// Stands for a string that no row has, and so fits only `_`.
const STRANGER: Value = Value::State(StateId(u16::MAX));

impl Turn<'_> {
    #[inline(never)]
    pub(super) fn compute(&mut self, id: ComputationId) -> Result<Resolved, Break> {
        let computation = &self.firmware.computations[id.0 as usize];
        for op in &computation.code {
            if let ProcessorAction::Assign {
                to,
                place,
                function,
                ref arguments,
            } = op.action
            {
                self.assign(to, place, function, arguments)
                    .map_err(|stop| match stop {
                        // In a body, `execute` names the statement.
                        Break::Fault(fault) if self.processor.resumes != self.now => {
                            fault.showing([Exhibit::new("the handler", op.site)]).into()
                        }
                        other => other,
                    })?;
            }
        }
        Ok(Resolved::Register(computation.result))
    }

    /// Puts the table's value into `Processor::result`.
    #[inline(never)]
    pub(super) fn call_table(&mut self, id: TableId, arguments: &[Operand]) -> Result<(), Break> {
        let firmware = self.firmware;
        let table = &firmware.tables[id.0 as usize];
        let mut resolved = ArrayVec::<_, MOST_FIELDS>::new();
        for &argument in arguments {
            resolved.push(self.resolve(argument)?);
        }
        let values = resolved.iter().enumerate();
        let values = values.map(|(column, it)| self.entry(self.text(it), table, column));
        let Some(value) = table.look_up(&ArrayVec::<_, MOST_FIELDS>::from_iter(values)) else {
            let shown = resolved.iter().map(|it| match self.text(it) {
                number if is_number(number) && number.len() <= 20 => number.iter().rev().collect(),
                string => quote(string),
            });
            let why = format!(
                "no row of `{}` fits {}",
                table.name,
                Vec::from_iter(shown).join(", ")
            );
            return Err(Fault::new(ErrorKind::Firmware, why).into());
        };
        let result = &mut self.processor.result;
        result.clear();
        match value {
            Value::Number(number) => push_number(result, number),
            _ => result.extend_from_slice(Resolved::from(value).text(firmware, &[])),
        }
        Ok(())
    }

    /// A single letter is a state only where the table's column has a state of that name.
    fn entry(&self, string: &[char], table: &Table, column: usize) -> Value {
        let is_named = |state: &&StateId| self.firmware.states[usize::from(state.0)] == string;
        match (table.states_in(column).iter().find(is_named), string) {
            (Some(&state), _) => Value::State(state),
            (None, [] | [_]) => string.first().copied().into(),
            (None, _) => small_number(string).map_or(STRANGER, Value::Number),
        }
    }
}
