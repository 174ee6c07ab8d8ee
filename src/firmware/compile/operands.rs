//! What a term means to the processor, and the operations that fetch it.

use super::registers::IS_FIRST;
use super::{Checked, Compiler, File};
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::processor_code::{
    ConstantId, Operand, ProcessorAction, ProcessorOp, RayId, RayName, RegisterId,
};
use crate::firmware::sources::Owner;
use crate::firmware::usage::{Access, MAX_RAYS, too_many_rays};
use crate::syntax::Problem;
use crate::syntax::suggest::quoted;
use crate::syntax::tree::{Term, TermKind};

#[derive(Debug, Clone, Copy)]
pub(super) enum Location {
    /// Something that is read in no time.
    Near(Operand),
    /// `.Register` or `.SRegister`, which takes a moment a symbol.
    Ray(RayName, CellRegisterId),
    /// `.Next`: the cell under the ray's head.
    Next(RayName),
}

impl<'a> Compiler<'a> {
    pub(super) fn locate(
        &mut self,
        file: File<'a>,
        term: Term<'a>,
        access: Access,
    ) -> Checked<Location> {
        if let Some(string) = self.phrases.constant(term, file.owner) {
            return Ok(Location::Near(self.constant(string)));
        }
        let Some(member) = term.member else {
            return Ok(match self.register(file, term.text) {
                Some(register) if term.kind == TermKind::Name => {
                    Location::Near(Operand::Register(register))
                }
                _ if self.state(file, term).is_some() && !self.users_rays.contains(term.text) => {
                    Location::Near(self.constant(term.text.to_owned()))
                }
                _ => Location::Ray(self.ray(file, term, access)?, CellRegisterId::RV),
            });
        };
        let ray = self.ray(file, term, access)?;
        Ok(match member.text {
            IS_FIRST => Location::Near(self.constant("1".to_owned())),
            name if name.eq_ignore_ascii_case("Register") => Location::Ray(ray, CellRegisterId::RV),
            name if name.eq_ignore_ascii_case("SRegister") => {
                Location::Ray(ray, CellRegisterId::SV)
            }
            name if name.eq_ignore_ascii_case("Next")
                && self.known_cell_register(file, name).is_none() =>
            {
                Location::Next(ray)
            }
            _ => {
                let register =
                    self.cell_register(file, member, &["Register", "SRegister", "Next"])?;
                Location::Near(Operand::FirstCell(ray, register))
            }
        })
    }

    /// The ray that `term` names, its member aside.
    pub(super) fn ray(
        &mut self,
        file: File<'a>,
        term: Term<'a>,
        access: Access,
    ) -> Checked<RayName> {
        let (name, shown) = (term.text, quoted(term.text));
        if self.register(file, name).is_none() {
            self.names.check_given(term)?;
        }
        match (term.kind, self.register(file, name)) {
            (TermKind::Held, Some(register)) => {
                self.usage.writes_anywhere |= access == Access::Write && file.owner == Owner::User;
                return Ok(RayName::Held(register));
            }
            (TermKind::Held, None) => {
                return Err(Problem::error(
                    term.span,
                    format!("`@` takes a register, and {shown} is a ray"),
                )
                .maybe_help(self.suggest_register(name))
                .help("declare it with `register`"));
            }
            (TermKind::Name, Some(_)) => {
                return Err(
                    Problem::error(term.span, format!("{shown} is a register, not a ray")).help(
                        format!(
                            "the ray whose name it holds is {}",
                            quoted(&format!("@{name}"))
                        ),
                    ),
                );
            }
            (TermKind::Name, None) => {}
            (TermKind::Number, _) if name == "0" => {}
            _ => return Err(Problem::error(term.span, "this constant is on no ray")),
        }
        match file.owner {
            Owner::User => self.usage.note(name, access, file.tree.source, term.span),
            Owner::Base => drop(self.reserved.insert(name.to_owned())),
        }
        if self.rays.len() > MAX_RAYS {
            return Err(too_many_rays(term.span));
        }
        Ok(RayName::Fixed(*self.rays.entry(name).or_insert_with(
            || {
                self.out.rays.push(name.to_owned());
                RayId(self.out.rays.len() as u32 - 1)
            },
        )))
    }

    /// An operand for `term`, loaded first if it lies on a ray.
    pub(super) fn read(
        &mut self,
        file: File<'a>,
        term: Term<'a>,
        at_most: Option<u32>,
    ) -> Checked<Operand> {
        Ok(match self.locate(file, term, Access::Read)? {
            Location::Near(operand) => operand,
            Location::Ray(..) | Location::Next(_) if self.in_guard => {
                return Err(self.slow_guard(term));
            }
            Location::Next(ray) => {
                let to = self.temporary();
                self.emit(ProcessorAction::ReadNext { to, ray });
                Operand::Register(to)
            }
            Location::Ray(ray, register) => {
                let to = self.temporary();
                self.emit(ProcessorAction::Load {
                    to,
                    ray,
                    register,
                    at_most,
                });
                Operand::Register(to)
            }
        })
    }

    fn slow_guard(&self, term: Term<'a>) -> Problem {
        let is_bare = term.kind == TermKind::Name && term.member.is_none();
        Problem::error(
            term.span,
            "a guard cannot read a ray's string, which takes time",
        )
        .maybe_help(is_bare.then(|| self.suggest_register(term.text)).flatten())
        .help("test a declared register, or one of a first cell such as `x.rv`")
    }

    pub(super) fn constant(&mut self, string: String) -> Operand {
        Operand::Constant(*self.constants.entry(string).or_insert_with_key(|string| {
            self.out.constants.push(string.chars().collect());
            ConstantId(self.out.constants.len() as u32 - 1)
        }))
    }

    /// A register that nothing else in this statement uses.
    pub(super) fn temporary(&mut self) -> RegisterId {
        if self.temporaries_in_use == self.temporaries.len() {
            self.temporaries
                .push(RegisterId(self.out.registers.len() as u32));
            self.out.registers.push(String::new());
        }
        self.temporaries_in_use += 1;
        self.temporaries[self.temporaries_in_use - 1]
    }

    pub(super) fn emit(&mut self, action: ProcessorAction) {
        self.out.processor_code.push(ProcessorOp {
            site: self.site,
            action,
        });
    }
}
