//! The cells' compiled handlers as text: the paper's finite table of transitions.

use std::io::{self, Write};

use super::cell_code::{
    CellAction, CellHandler, CellOperand, CellRegisterId, Expression, Neighbour,
};
use super::expression::{Conversion, Operator, Table};
use super::tables::{Channel, Firmware, Guard, Relation, Site, TypeId};
use super::value::{Domain, Value};

impl Firmware {
    /// The cells' handlers whose heads `is_wanted` takes, after the registers, types and
    /// tables that they use. Fields are `$1`, `$2` and so on, and the values of `let` are `#1`, `#2`.
    pub(crate) fn print_transitions(
        &self,
        is_wanted: impl Fn(&Site) -> bool,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let is_shown = |it: &&CellHandler| is_wanted(&self.sites[it.site.0 as usize]);
        let handlers = Vec::from_iter(self.cell_handlers.iter().filter(is_shown));
        let used = self.used_by(&handlers);
        for (register, _) in self
            .cell_registers
            .iter()
            .zip(used.registers)
            .filter(|it| it.1)
        {
            writeln!(
                out,
                "register {}: {}",
                register.name,
                self.show_domain(&register.domain)
            )?;
        }
        for (kind, _) in (0..).zip(used.types).filter(|it| it.1) {
            writeln!(out, "{}", self.show_type(TypeId(kind)))?;
        }
        for (table, _) in self.tables.iter().zip(used.tables).filter(|it| it.1) {
            self.print_table(table, out)?;
        }
        handlers
            .iter()
            .try_for_each(|it| self.print_handler(it, out))
    }

    /// As it is declared.
    pub(crate) fn show_domain(&self, domain: &Domain) -> String {
        match domain {
            Domain::Symbols => "symbol".to_owned(),
            Domain::Listed(values) => commas(values.iter().map(|&it| self.literal(it))),
            Domain::Range(low, high) => format!("{low}..{high}"),
        }
    }

    /// As a `message` line, with a list of values in braces.
    pub(crate) fn show_type(&self, kind: TypeId) -> String {
        let fields = self.fields(kind).iter().map(|domain| match domain {
            Domain::Listed(_) => format!("{{{}}}", self.show_domain(domain)),
            Domain::Symbols | Domain::Range(..) => self.show_domain(domain),
        });
        format!("message {}", self.message(kind, fields))
    }

    fn print_table(&self, table: &Table, out: &mut dyn Write) -> io::Result<()> {
        let arguments = table.rows().first().map_or(0, |row| row.patterns.len());
        writeln!(out, "\ntable {}({arguments})", table.name)?;
        table.rows().iter().try_for_each(|row| {
            let patterns = row
                .patterns
                .iter()
                .map(|it| it.map_or("_".to_owned(), |it| self.literal(it)));
            writeln!(
                out,
                "    {}: {}",
                commas(patterns),
                self.literal(row.result)
            )
        })
    }

    fn print_handler(&self, handler: &CellHandler, out: &mut dyn Write) -> io::Result<()> {
        let fields = (1..=self.fields(handler.kind).len()).map(|index| format!("${index}"));
        write!(out, "\n{}", self.message(handler.kind, fields))?;
        out.write_all(match handler.channel {
            Some(Channel::Real) => b"^R",
            Some(Channel::Shadow) => b"^S",
            None => b"",
        })?;
        for guard in &handler.guards {
            write!(out, ", {}", self.guard(guard))?;
        }
        let site = &self.sites[handler.site.0 as usize];
        writeln!(out, "    // {}:{}", site.file, site.line)?;
        for at in self.body_from(handler.entry) {
            let action = self.action(&self.cell_code[at].action, handler.entry);
            writeln!(out, "{:4}  {action}", at - handler.entry + 1)?;
        }
        Ok(())
    }

    fn action(&self, action: &CellAction, entry: usize) -> String {
        let index = |grid: super::symbol::Grid| grid.0 as i8 - 4;
        match action {
            CellAction::Assign(register, value) => {
                format!("{} = {}", self.name(*register), self.formula(value))
            }
            CellAction::Let(local, value) => format!("#{} = {}", local.0 + 1, self.formula(value)),
            CellAction::Send(send) => {
                let to = match send.to {
                    Neighbour::Next => "NextCell",
                    Neighbour::Previous => "PreviousCell",
                    Neighbour::Processor => "Proc",
                };
                let message =
                    self.message(send.kind, send.fields.iter().map(|it| self.formula(it)));
                let shadow = if send.shadow { "S" } else { "" };
                format!("SendTo{shadow}_{} {to} {message}", index(send.grid))
            }
            CellAction::Wait(Some(grid)) => format!("wait_{}", index(*grid)),
            CellAction::Wait(None) => "wait".to_owned(),
            CellAction::Branch(guard, target) => {
                format!("unless {} goto {}", self.guard(guard), target - entry + 1)
            }
            CellAction::Jump(target) => format!("goto {}", target - entry + 1),
            CellAction::Abort(why) => format!("Abort Const({why})"),
            CellAction::Fault(why) => format!("Fault Const({why})"),
            CellAction::End => "end".to_owned(),
        }
    }

    fn guard(&self, guard: &Guard<Expression>) -> String {
        let is = |wanted| if wanted { "Is" } else { "Not" };
        match guard {
            Guard::Compare(a, relation, b) => format!(
                "{} {} {}",
                self.formula(a),
                relation.sign(),
                self.formula(b)
            ),
            Guard::Number(a, wanted) => format!("{}Num({})", is(*wanted), self.formula(a)),
            Guard::Flag(a, wanted) => format!("{}Flag({})", is(*wanted), self.formula(a)),
        }
    }

    /// With brackets round every operation inside another, so that it shows the order.
    fn formula(&self, expression: &Expression) -> String {
        self.part(expression).0
    }

    /// The text, and whether it needs brackets beside a sign.
    fn part(&self, expression: &Expression) -> (String, bool) {
        let closed =
            |(text, is_open): (String, bool)| if is_open { format!("({text})") } else { text };
        let text = match expression {
            Expression::Operand(CellOperand::Constant(value)) => self.literal(*value),
            Expression::Operand(CellOperand::Register(register)) => self.name(*register).to_owned(),
            Expression::Operand(CellOperand::Field(index)) => format!("${}", index + 1),
            Expression::Operand(CellOperand::Local(local)) => format!("#{}", local.0 + 1),
            Expression::Operand(CellOperand::IsFirst) => "IsFirst".to_owned(),
            Expression::Chain(first, rest) => {
                return rest
                    .iter()
                    .fold(self.part(first), |left, (operator, right)| {
                        let (sign, right) = (operator.sign(), self.part(right));
                        match operator {
                            Operator::Min | Operator::Max => {
                                (format!("{sign}({}, {})", left.0, right.0), false)
                            }
                            _ => (format!("{} {sign} {}", closed(left), closed(right)), true),
                        }
                    });
            }
            Expression::Compare(a, relation, b) => format!(
                "({} {} {})",
                self.formula(a),
                relation.sign(),
                self.formula(b)
            ),
            Expression::Convert(Conversion::Code, a) => format!("Code({})", self.formula(a)),
            Expression::Convert(Conversion::Chr, a) => format!("Chr({})", self.formula(a)),
            Expression::LookUp(table, arguments) => {
                let arguments = commas(arguments.iter().map(|it| self.formula(it)));
                format!("{}({arguments})", self.tables[table.0 as usize].name)
            }
        };
        (text, false)
    }

    fn literal(&self, value: Value) -> String {
        match value {
            Value::Number(number) => number.to_string(),
            Value::Symbol('\n') => "ChrEnter".to_owned(),
            Value::Symbol(')') => "ChrClosing".to_owned(),
            Value::Symbol(symbol) if symbol.is_control() => format!("Chr({})", u32::from(symbol)),
            Value::Symbol(symbol) => format!("Const({symbol})"),
            Value::Empty | Value::State(_) => self.show(value),
        }
    }

    fn message(&self, kind: TypeId, fields: impl Iterator<Item = String>) -> String {
        format!(
            "(/# {} #/, {})",
            self.types[usize::from(kind.0)].name,
            commas(fields)
        )
    }

    fn name(&self, register: CellRegisterId) -> &str {
        &self.cell_registers[register.index()].name
    }

    fn used_by(&self, handlers: &[&CellHandler]) -> Used {
        let mut used = Used {
            registers: vec![false; self.cell_registers.len()],
            types: vec![false; self.types.len()],
            tables: vec![false; self.tables.len()],
        };
        for handler in handlers {
            used.types[usize::from(handler.kind.0)] = true;
            let mut read = Vec::from_iter(handler.guards.iter().flat_map(Guard::subjects));
            for statement in &self.cell_code[self.body_from(handler.entry)] {
                match &statement.action {
                    CellAction::Assign(register, _) => used.registers[register.index()] = true,
                    CellAction::Send(send) => used.types[usize::from(send.kind.0)] = true,
                    _ => {}
                }
                read.extend(statement.action.expressions());
            }
            for part in read.into_iter().flat_map(Expression::parts) {
                match part {
                    Expression::Operand(CellOperand::Register(it)) => {
                        used.registers[it.index()] = true
                    }
                    Expression::LookUp(table, _) => used.tables[table.0 as usize] = true,
                    _ => {}
                }
            }
        }
        used
    }
}

/// A flag for each.
struct Used {
    registers: Vec<bool>,
    types: Vec<bool>,
    tables: Vec<bool>,
}

impl Operator {
    fn sign(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Remainder => "%",
            Self::And => "&",
            Self::Or => "|",
            Self::Xor => "^",
            Self::ShiftLeft => "<<",
            Self::ShiftRight => ">>",
            Self::Min => "min",
            Self::Max => "max",
        }
    }
}

impl Relation {
    fn sign(self) -> &'static str {
        match self {
            Self::Equal => "=",
            Self::NotEqual => "!=",
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Greater => ">",
            Self::GreaterOrEqual => ">=",
        }
    }
}

fn commas(items: impl Iterator<Item = String>) -> String {
    Vec::from_iter(items).join(", ")
}
