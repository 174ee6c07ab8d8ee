//! The processor's directory of rays. A ray is only its text until something touches it.

use std::collections::HashMap;
use std::sync::Arc;

use crate::firmware::Program;
use crate::firmware::cell_code::CellRegisterId;
use crate::firmware::constants::{CONSTANT_RAYS, COUNTER_RAY};
use crate::firmware::layout::Origin;
use crate::firmware::processor_code::{RayId, RegisterId};
use crate::firmware::symbol::Symbol;
use crate::machine::message::BlockId;
use crate::machine::port::{Cursor, Port};
use crate::machine::worker::Worker;
use crate::run::Inputs;

/// The most rays that `@` may bring into being.
pub(super) const MOST_NEW_RAYS: usize = 1 << 16;
/// The longest name of such a ray.
pub(super) const LONGEST_NEW_NAME: usize = 1024;

#[derive(Debug, Clone)]
pub(in crate::machine) struct Rays {
    /// By `RayId`: the firmware's, then the program's, then those made by `@`.
    pub(in crate::machine) list: Vec<Ray>,
    /// Those of `Program::rays`.
    pub(in crate::machine) reported: Vec<RayId>,
    pub(crate) counter: Option<RayId>,
    names: Arc<HashMap<Vec<char>, Named>>,
    made: usize,
}

#[derive(Debug, Clone, Default)]
pub(in crate::machine) struct Ray {
    /// The name that the user knows it by.
    pub(in crate::machine) shown: Arc<str>,
    /// `None` while the ray is only its `text` and `cycle`.
    pub(in crate::machine) first: Option<BlockId>,
    pub(in crate::machine) text: Arc<String>,
    pub(in crate::machine) cycle: Arc<[char]>,
    pub(in crate::machine) head: Head,
}

/// Where `x.Next` reads and writes.
#[derive(Debug, Clone, Copy, Default)]
pub(in crate::machine) struct Head {
    /// The cells before it.
    pub(in crate::machine) before: u64,
    /// The same in bytes of `Ray::text`, while the ray is only that.
    pub(in crate::machine) bytes: usize,
    /// The instant from which it can be used again.
    pub(in crate::machine) arrives: u64,
    /// Where its cell lay last. It only saves a search, and may be dropped.
    pub(in crate::machine) cursor: Option<Cursor>,
}

impl Ray {
    /// Whether it is finite, and has no cells yet.
    pub(super) fn is_plain_text(&self) -> bool {
        self.first.is_none() && self.cycle.is_empty()
    }
}

#[derive(Debug, Clone, Copy)]
pub(super) enum Named {
    Ray(RayId),
    Register(RegisterId),
}

impl Rays {
    /// Every input must name a ray of the program.
    pub(super) fn new(program: &Program, inputs: &Inputs) -> Self {
        let mut rays = Self {
            list: Vec::new(),
            reported: Vec::new(),
            counter: None,
            names: Arc::default(),
            made: 0,
        };
        for name in &program.firmware().rays {
            rays.declare(name);
        }
        for (name, text) in CONSTANT_RAYS {
            let ray = rays.declare(name);
            rays.at(ray).text = Arc::new(text.to_owned());
        }
        let mut renamed = HashMap::new();
        for (layout, laid) in program
            .layout()
            .iter()
            .flat_map(|it| it.rays.iter().map(move |ray| (it, ray)))
        {
            let ray = rays.declare(&laid.name);
            if laid.shown != laid.name {
                rays.at(ray).shown = laid.shown.as_str().into();
                renamed.insert(laid.shown.as_str(), ray);
            }
            match &laid.origin {
                Origin::Constant(text) => rays.at(ray).text = Arc::new(text.clone()),
                Origin::Program => rays.at(ray).text = Arc::new(layout.text.clone()),
                Origin::User | Origin::Counter => {}
            }
        }
        rays.counter = program.layout().map(|_| rays.declare(COUNTER_RAY));
        let given: HashMap<_, _> = inputs.0.iter().map(|input| (&input.ray, input)).collect();
        for name in program.rays() {
            let ray = renamed.get(name.as_str()).copied();
            let ray = ray.unwrap_or_else(|| rays.declare(name));
            rays.reported.push(ray);
            if let Some(input) = given.get(name) {
                rays.at(ray).text = Arc::clone(&input.text);
                rays.at(ray).cycle = Arc::clone(&input.cycle);
            }
        }
        // Of two registers with one name, the user's comes last.
        let names = Arc::make_mut(&mut rays.names);
        for (name, index) in program.firmware().registers.iter().zip(0..) {
            let register = Named::Register(RegisterId(index));
            let known = names.entry(name.chars().collect()).or_insert(register);
            if let Named::Register(_) = known {
                *known = register;
            }
        }
        names.remove(&[][..]);
        rays
    }

    pub(in crate::machine) fn get(&self, ray: RayId) -> &Ray {
        &self.list[ray.0 as usize]
    }

    /// The ray's first block, made if need be.
    #[inline]
    pub(super) fn touch(&mut self, id: RayId, port: &mut Port<'_>) -> BlockId {
        let ray = self.at(id);
        *ray.first.get_or_insert_with(|| {
            let text = std::mem::take(&mut ray.text);
            port.lay(id, &text, Arc::clone(&ray.cycle))
        })
    }

    /// What `@` makes of a name: a new ray if nothing has it. `None` past the limit on those.
    pub(super) fn look_up(&mut self, name: &[char]) -> Option<Named> {
        if let Some(&named) = self.names.get(name) {
            return Some(named);
        }
        self.made += 1;
        (name.len() <= LONGEST_NEW_NAME && self.made <= MOST_NEW_RAYS)
            .then(|| Named::Ray(self.declare(&String::from_iter(name))))
    }

    /// By `RayId`: the names by which `@` finds them. Unlike those that are shown, no two are alike.
    pub(in crate::machine) fn names(&self) -> Vec<String> {
        let mut names = vec![String::new(); self.list.len()];
        for (name, named) in self.names.iter() {
            if let Named::Ray(ray) = named {
                names[ray.0 as usize] = String::from_iter(name);
            }
        }
        names
    }

    /// The ray that has this one of [`Self::names`].
    pub(in crate::machine) fn find(&self, name: &str) -> Option<RayId> {
        match self.names.get(&Vec::from_iter(name.chars()))? {
            Named::Ray(ray) => Some(*ray),
            Named::Register(_) => None,
        }
    }

    /// The same, or a new ray if `@` would make one.
    pub(in crate::machine) fn find_or_make(&mut self, name: &str) -> Option<RayId> {
        let symbols = Some(Vec::from_iter(name.chars())).filter(|it| !it.is_empty())?;
        self.look_up(&symbols).and_then(|_| self.find(name))
    }

    /// The ray's string, or its shadow, up to any block that `worker` does not have.
    pub(in crate::machine) fn symbols<'a>(
        &'a self,
        ray: RayId,
        register: CellRegisterId,
        worker: &'a Worker,
    ) -> Box<dyn Iterator<Item = char> + 'a> {
        let (ray, is_real) = (self.get(ray), register == CellRegisterId::RV);
        let Some(first) = ray.first else {
            let symbols = ray.text.chars().chain(ray.cycle.iter().copied().cycle());
            return Box::new(symbols.take_while(move |_| is_real));
        };
        let cells = worker.blocks_from(first).flat_map(move |block| {
            let beyond = block
                .tip
                .iter()
                .filter(move |_| is_real)
                .flat_map(|tip| tip.beyond(0));
            let own =
                (0..block.place.cells).map(move |cell| Symbol(block.get(cell, register)).char());
            own.chain(beyond.map(Some))
        });
        Box::new(cells.map_while(|symbol| symbol))
    }

    /// The ray's string, or `None` if it is endless.
    pub(in crate::machine) fn string(&self, id: RayId, worker: &Worker) -> Option<String> {
        let ray = self.get(id);
        let Some(first) = ray.first else {
            return ray.cycle.is_empty().then(|| String::clone(&ray.text));
        };
        let cells: usize = worker
            .blocks_from(first)
            .map(|it| it.place.cells as usize)
            .sum();
        let mut symbols = self.symbols(id, CellRegisterId::RV, worker).fuse();
        let string = symbols.by_ref().take(cells).collect();
        symbols.next().is_none().then_some(string)
    }

    pub(super) fn at(&mut self, ray: RayId) -> &mut Ray {
        &mut self.list[ray.0 as usize]
    }

    fn declare(&mut self, name: &str) -> RayId {
        let (names, new) = (
            Arc::make_mut(&mut self.names),
            RayId(self.list.len() as u32),
        );
        match *names
            .entry(name.chars().collect())
            .or_insert(Named::Ray(new))
        {
            Named::Ray(known) if known != new => known,
            _ => {
                self.list.push(Ray {
                    shown: name.into(),
                    ..Ray::default()
                });
                new
            }
        }
    }
}
