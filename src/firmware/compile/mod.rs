//! From the trees of a ROM and of SMAU files to a [`Firmware`].

mod assign;
mod body;
mod bounds;
mod cell_expressions;
mod cells;
mod declarations;
mod feed;
mod messages;
mod names;
mod operands;
mod processor;
mod reading;
mod registers;
mod unhandled;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use self::declarations::Callee;
use self::names::Names;
use self::unhandled::Sent;
use super::cell_code::{CellRegisterId, MOST_FIELDS};
use super::constants::Phrases;
use super::processor_code::{ConstantId, RayId, RegisterId};
use super::sources::{Owner, Parsed};
use super::tables::{Firmware, MessageType, Site, SiteId, TypeId};
use super::usage::Usage;
use super::value::StateId;
use crate::syntax::tree::{Section, Term, Tree};
use crate::syntax::{Diagnostics, Problem, Span};

/// Phrases count from here, which leaves the digits to those that cells must hold.
const FIRST_PHRASE: u64 = 10;

#[derive(Debug)]
pub(super) struct Compiled {
    pub(super) firmware: Arc<Firmware>,
    /// The names that a standard program's rays must keep clear of.
    pub(super) reserved: Arc<HashSet<String>>,
    /// The rays of the user's files.
    pub(super) usage: Usage,
}

/// The user's driver, if there is one, takes the place of the base's ROM.
pub(super) fn compile<'a>(
    base: &Parsed<'a>,
    user: &Parsed<'a>,
    found: &mut Diagnostics,
) -> Compiled {
    let file = |parsed: &Parsed<'_>, owner, tree| File {
        tree,
        owner,
        is_stock: parsed.is_stock,
    };
    let base_files = base.trees().map(|tree| file(base, Owner::Base, tree));
    let user_files = user.trees().map(|tree| file(user, Owner::User, tree));
    let files: Vec<_> = base_files.chain(user_files).collect();
    let rom = match &user.rom {
        Some(driver) => Some(file(user, Owner::User, driver)),
        None => base.rom.as_ref().map(|rom| file(base, Owner::Base, rom)),
    };

    let mut compiler = Compiler::new(found);
    for file in &files {
        compiler
            .phrases
            .reserve(file.tree, file.owner, compiler.found);
    }
    for &file in &files {
        compiler.declare_registers(file);
        compiler.claim_types(file);
    }
    compiler.check_states();
    for &file in &files {
        compiler.declare_messages_and_tables(file);
    }
    if let Some(driver) = &user.rom {
        compiler.usage.declare(driver, compiler.found);
        compiler.hide_registers_of_rom(base);
    }
    compiler.handlers(&files, Section::Cell);
    compiler.rom(rom);
    compiler.handlers(&files, Section::Processor);
    compiler.warn_of_unhandled();
    compiler.finish()
}

type Checked<T> = Result<T, Problem>;

#[derive(Debug, Clone, Copy)]
struct File<'a> {
    tree: &'a Tree<'a>,
    owner: Owner,
    is_stock: bool,
}

struct Compiler<'a> {
    out: Firmware,
    found: &'a mut Diagnostics,
    phrases: Phrases,
    usage: Usage,
    reserved: HashSet<String>,
    /// By number in cell order.
    types: HashMap<(Owner, String), TypeId>,
    /// The numbers of the types that the user's files handle or declare.
    users_types: HashSet<String>,
    /// The messages sent, to be checked once all handlers are known.
    sent: Vec<Sent<'a>>,
    cell_registers: HashMap<(Owner, &'a str), CellRegisterId>,
    registers: HashMap<(Owner, &'a str), RegisterId>,
    states: HashMap<(Owner, &'a str), StateId>,
    /// Where each state is first named, to be checked once all registers are known.
    state_names: Vec<(File<'a>, Term<'a>)>,
    tables: HashMap<(Owner, &'a str), Callee>,
    /// Those of the handler being compiled.
    names: Names<'a>,
    /// By `LocalId`. No handler of the processor is interrupted by another, so all share these.
    locals: Vec<RegisterId>,
    /// Set while a guard is compiled, which may take no time.
    in_guard: bool,
    /// The type of the message that ends a round of `for`, and the first `for`.
    waking: Option<(TypeId, SiteId)>,
    /// Names that the user's files treat as rays, even if the base has such a register.
    users_rays: HashSet<&'a str>,
    rays: HashMap<&'a str, RayId>,
    constants: HashMap<String, ConstantId>,
    /// No statement is interrupted by another, so all share these.
    temporaries: Vec<RegisterId>,
    temporaries_in_use: usize,
    /// The site of the statement being compiled.
    site: SiteId,
    /// The statements that tail duplication has copied so far.
    copied: usize,
}

impl<'a> Compiler<'a> {
    fn new(found: &'a mut Diagnostics) -> Self {
        let unknown = MessageType {
            name: "unknown".to_owned(),
            ..MessageType::default()
        };
        let mut compiler = Self {
            out: Firmware {
                types: vec![unknown],
                registers: vec![String::new(); MOST_FIELDS],
                ..Firmware::default()
            },
            found,
            phrases: Phrases::counting_from(FIRST_PHRASE),
            usage: Usage::default(),
            reserved: HashSet::new(),
            types: HashMap::new(),
            users_types: HashSet::new(),
            sent: Vec::new(),
            cell_registers: HashMap::new(),
            registers: HashMap::new(),
            states: HashMap::new(),
            state_names: Vec::new(),
            tables: HashMap::new(),
            names: Names::default(),
            locals: Vec::new(),
            in_guard: false,
            waking: None,
            users_rays: HashSet::new(),
            rays: HashMap::new(),
            constants: HashMap::new(),
            temporaries: Vec::new(),
            temporaries_in_use: 0,
            site: SiteId(0),
            copied: 0,
        };
        compiler.declare_built_in();
        compiler
    }

    fn handlers(&mut self, files: &[File<'a>], section: Section) {
        for &file in files {
            for handler in file
                .tree
                .handlers
                .iter()
                .filter(|handler| handler.section == section)
            {
                if self.found.is_full() {
                    return;
                }
                match section {
                    Section::Cell => self.cell_handler(file, handler),
                    Section::Processor => self.processor_handler(file, handler),
                }
            }
        }
    }

    fn finish(mut self) -> Compiled {
        self.reserved.extend(self.out.registers.iter().cloned());
        self.usage.registers = self.out.registers.clone();
        Compiled {
            firmware: Arc::new(self.out),
            reserved: Arc::new(self.reserved),
            usage: self.usage,
        }
    }

    /// Starts on the head or statement at `span`.
    fn enter(&mut self, file: File<'_>, span: Span) -> SiteId {
        let source = file.tree.source;
        self.site = SiteId(self.out.sites.len() as u32);
        self.temporaries_in_use = 0;
        self.out.sites.push(Site {
            file: source.shared_name(),
            line: source.line_of(span),
            byte: span.start,
            text: source.slice(span).to_owned(),
            stock: file.is_stock,
        });
        self.site
    }

    fn report<T>(&mut self, file: File<'_>, result: Checked<T>) -> Option<T> {
        result
            .map_err(|problem| self.found.add(file.tree.source, problem))
            .ok()
    }
}
