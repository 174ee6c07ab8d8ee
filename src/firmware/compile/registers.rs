//! Declarations of registers, and whose register a name means.

use std::collections::{HashMap, HashSet};

use super::names::Name;
use super::{Checked, Compiler, File};
use crate::firmware::cell_code::{CellRegister, CellRegisterId, LocalId};
use crate::firmware::constants::constant_ray;
use crate::firmware::processor_code::RegisterId;
use crate::firmware::sources::{Owner, Parsed};
use crate::firmware::value::Domain;
use crate::syntax::Problem;
use crate::syntax::suggest::{quoted, suggest};
use crate::syntax::tree::{Declaration, Holds, Section, Tree, Word};

/// The most registers in a cell, `rv` and `sv` and the stock firmware's included.
const MAX_CELL_REGISTERS: usize = 64;

/// The most registers in the processor.
const MAX_REGISTERS: usize = 65_536;

pub(super) const IS_FIRST: &str = "IsFirst";

impl<'a> Compiler<'a> {
    pub(super) fn declare_built_in(&mut self) {
        for (name, id) in [("rv", CellRegisterId::RV), ("sv", CellRegisterId::SV)] {
            self.cell_registers.insert((Owner::Base, name), id);
            self.out.cell_registers.push(CellRegister {
                name: name.to_owned(),
                domain: Domain::Symbols,
            });
        }
    }

    pub(super) fn declare_registers(&mut self, file: File<'a>) {
        for declaration in &file.tree.registers {
            let declared = self.declare(file, declaration);
            self.report(file, declared);
        }
        if file.owner == Owner::User {
            let interface = &file.tree.interface;
            let ports = interface.inputs.iter().chain(&interface.outputs);
            self.users_rays.extend(ports.map(|port| port.name.as_str()));
            self.users_rays.extend(&file.tree.used_as_rays);
        }
    }

    /// For a driver, whose names mean nothing to the ROM that it replaces.
    pub(super) fn hide_registers_of_rom(&mut self, base: &Parsed<'a>) {
        let names = |trees: &[Tree<'a>]| -> HashSet<&'a str> {
            let declarations = trees.iter().flat_map(|tree| &tree.registers);
            let of_processor = declarations.filter(|it| it.section == Section::Processor);
            let words = of_processor.flat_map(|declaration| &declaration.names);
            words.map(|word| word.text).collect()
        };
        let hidden = &names(base.rom.as_slice()) - &names(&base.smau);
        self.users_rays.extend(hidden);
    }

    fn declare(&mut self, file: File<'a>, declaration: &Declaration<'a>) -> Checked<()> {
        let domain = match (declaration.section, declaration.values.first()) {
            (Section::Processor, Some(Holds::Term(first) | Holds::Range(first, _))) => {
                let problem =
                    Problem::error(first.span, "a processor register takes no list of values");
                self.found.add(
                    file.tree.source,
                    problem.help("it holds any string, and starts empty"),
                );
                Domain::Symbols
            }
            _ => self.domain(file, &declaration.values),
        };
        for &name in &declaration.names {
            let in_cell = declaration.section == Section::Cell;
            if constant_ray(name.text).is_some()
                || in_cell && ["rv", "sv", IS_FIRST].contains(&name.text)
            {
                return Err(Problem::error(
                    name.span,
                    format!("`{}` is built in", name.text),
                ));
            }
            match in_cell {
                true => self.declare_in_cell(file.owner, name, domain.clone())?,
                false => self.declare_in_processor(file.owner, name)?,
            }
        }
        Ok(())
    }

    fn declare_in_cell(&mut self, owner: Owner, name: Word<'a>, domain: Domain) -> Checked<()> {
        let registers = &mut self.out.cell_registers;
        if let Some(earlier) = self.cell_registers.get(&(owner, name.text)) {
            let message = format!(
                "{} is already declared with other values",
                quoted(name.text)
            );
            let is_alike = registers[usize::from(earlier.0)].domain == domain;
            return is_alike
                .then_some(())
                .ok_or(Problem::error(name.span, message));
        }
        if registers.len() == MAX_CELL_REGISTERS {
            let message = format!(
                "a cell may have at most {MAX_CELL_REGISTERS} registers, with those of the firmware"
            );
            return Err(Problem::limit(name.span, message));
        }
        self.cell_registers
            .insert((owner, name.text), CellRegisterId(registers.len() as u8));
        registers.push(CellRegister {
            name: name.text.to_owned(),
            domain,
        });
        Ok(())
    }

    fn declare_in_processor(&mut self, owner: Owner, name: Word<'a>) -> Checked<()> {
        if self.registers.len() == MAX_REGISTERS {
            let message = format!("the processor may have at most {MAX_REGISTERS} registers");
            return Err(Problem::limit(name.span, message));
        }
        self.registers.entry((owner, name.text)).or_insert_with(|| {
            self.out.registers.push(name.text.to_owned());
            RegisterId(self.out.registers.len() as u32 - 1)
        });
        Ok(())
    }

    pub(super) fn known_cell_register(
        &self,
        file: File<'a>,
        name: &'a str,
    ) -> Option<CellRegisterId> {
        visible(&self.cell_registers, file.owner, name)
    }

    /// The cell register of that name. An error suggests it, or one of `others`.
    pub(super) fn cell_register(
        &self,
        file: File<'a>,
        name: Word<'a>,
        others: &[&str],
    ) -> Checked<CellRegisterId> {
        self.known_cell_register(file, name.text).ok_or_else(|| {
            let states = self.state_texts();
            let registers = self
                .out
                .cell_registers
                .iter()
                .map(|register| register.name.as_str());
            let known = registers
                .chain([IS_FIRST])
                .chain(self.names.all().map(|it| -> &str { it }));
            let known = known
                .chain(others.iter().copied())
                .chain(states.iter().map(String::as_str));
            Problem::error(
                name.span,
                format!("a cell has no register {}", quoted(name.text)),
            )
            .maybe_help(suggest(name.text, known))
            .help("declare it with `register` under `cell:`")
        })
    }

    /// The processor register of that name, or the one that holds a field or a `let`.
    pub(super) fn register(&self, file: File<'a>, name: &'a str) -> Option<RegisterId> {
        let owner = file.owner;
        if let Some(name) = self.names.get(name) {
            Some(match name {
                Name::Field(index) => RegisterId::field(index),
                Name::Local(local, _) => self.locals[usize::from(local.0)],
            })
        } else if owner == Owner::User && self.users_rays.contains(name) {
            self.registers.get(&(owner, name)).copied()
        } else {
            visible(&self.registers, owner, name)
        }
    }

    pub(super) fn local_register(&mut self, local: LocalId) -> RegisterId {
        while self.locals.len() <= usize::from(local.0) {
            self.locals
                .push(RegisterId(self.out.registers.len() as u32));
            self.out.registers.push(String::new());
        }
        self.locals[usize::from(local.0)]
    }

    pub(super) fn suggest_register(&self, name: &str) -> Option<String> {
        let registers = self.out.registers.iter().rev().map(String::as_str);
        suggest(
            name,
            self.names
                .all()
                .map(|it| -> &str { it })
                .chain(registers)
                .chain(["ChrEmpty"]),
        )
    }
}

pub(super) fn visible<'a, Id: Copy>(
    ids: &HashMap<(Owner, &'a str), Id>,
    owner: Owner,
    name: &'a str,
) -> Option<Id> {
    ids.get(&(owner, name))
        .or_else(|| ids.get(&(Owner::Base, name)))
        .copied()
}
