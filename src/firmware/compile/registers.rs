//! Declarations of registers, and whose register a name means.

use std::collections::{HashMap, HashSet};

use super::{Checked, Compiler, File, Scope};
use crate::firmware::cell_code::{CellRegister, CellRegisterId};
use crate::firmware::constants::constant_ray;
use crate::firmware::processor_code::RegisterId;
use crate::firmware::sources::{Owner, Parsed};
use crate::firmware::symbol::Symbol;
use crate::firmware::value::Domain;
use crate::syntax::Problem;
use crate::syntax::suggest::{quoted, suggest};
use crate::syntax::tree::{Declaration, Section, Tree, Word};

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
        let mut values = Vec::new();
        for &value in &declaration.values {
            let symbol = match declaration.section {
                Section::Cell => self.symbol(file, value).and_then(|symbol| {
                    let problem = Problem::error(value.span, "a register's values are constants");
                    symbol.ok_or(problem.help("a letter is written `Const(a)`"))
                }),
                Section::Processor => Err(Problem::error(
                    value.span,
                    "a processor register takes no list of values",
                )
                .help("it holds any string, and starts empty")),
            };
            values.extend(
                self.report(file, symbol)
                    .filter(|symbol| !values.contains(symbol)),
            );
        }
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
                true => self.declare_in_cell(file.owner, name, &values)?,
                false => self.declare_in_processor(file.owner, name)?,
            }
        }
        Ok(())
    }

    fn declare_in_cell(&mut self, owner: Owner, name: Word<'a>, values: &[Symbol]) -> Checked<()> {
        let domain = match values {
            [] => Domain::Symbols,
            _ => Domain::Listed(values.iter().map(|&it| it.into()).collect()),
        };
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

    /// The cell register of that name. An error suggests it, or one of `others`.
    pub(super) fn cell_register(
        &self,
        scope: Scope<'a>,
        name: Word<'a>,
        others: &[&str],
    ) -> Checked<CellRegisterId> {
        visible(&self.cell_registers, scope.file.owner, name.text).ok_or_else(|| {
            let registers = self
                .out
                .cell_registers
                .iter()
                .map(|register| register.name.as_str());
            let known = registers.chain([IS_FIRST]).chain(others.iter().copied());
            Problem::error(
                name.span,
                format!("a cell has no register {}", quoted(name.text)),
            )
            .maybe_help(suggest(name.text, known))
            .help("declare it with `register` under `cell:`")
        })
    }

    /// The processor register of that name, or the value of the message being handled.
    pub(super) fn register(&self, scope: Scope<'a>, name: &'a str) -> Option<RegisterId> {
        let owner = scope.file.owner;
        if scope.bound == Some(name) {
            Some(RegisterId::VALUE)
        } else if owner == Owner::User && self.users_rays.contains(name) {
            self.registers.get(&(owner, name)).copied()
        } else {
            visible(&self.registers, owner, name)
        }
    }

    pub(super) fn suggest_register(&self, scope: Scope<'a>, name: &str) -> Option<String> {
        let registers = self.out.registers.iter().rev().map(String::as_str);
        suggest(
            name,
            scope.bound.into_iter().chain(registers).chain(["ChrEmpty"]),
        )
    }
}

fn visible<'a, Id: Copy>(
    ids: &HashMap<(Owner, &'a str), Id>,
    owner: Owner,
    name: &'a str,
) -> Option<Id> {
    ids.get(&(owner, name))
        .or_else(|| ids.get(&(Owner::Base, name)))
        .copied()
}
