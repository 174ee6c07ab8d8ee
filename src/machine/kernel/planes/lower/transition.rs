//! What a node does if a message of one group arrives, as a circuit on the planes of a layout.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::coded::{Coded, variable};
use super::effects::{Effects, Flight, Refusal, Route, choose};
use super::handlers::{Found, Handlers, Sent};
use super::paths::Path;
use super::words::Word;
use crate::circuit::{Bit, Circuit, Number, Variable};
use crate::firmware::cell_code::MOST_FIELDS;
use crate::firmware::specialised::Setting;
use crate::firmware::symbol::Grid;
use crate::firmware::tables::Firmware;
use crate::machine::block::{Form, Holder, Layout, Shape};
use crate::machine::message::{Group, LOCAL_WORDS, Purpose};

pub(super) const GRIDS: usize = Grid::COARSEST.0 as usize + 1;

/// Its inputs are the registers' planes, then one for each grid that says whether an earlier
/// message of the node has yet to leave on it, and then the planes of the group's form.
#[derive(Debug)]
pub(super) struct Transition {
    pub(super) circuit: Circuit,
    pub(super) effects: Effects,
    /// The routes that its handlers may take, and whether each was compiled.
    routes: Vec<(Route, bool)>,
}

/// Those made so far for one layout, so that no handler is lowered twice for the same routes.
#[derive(Debug, Clone, Default)]
pub(in crate::machine::kernel) struct Transitions {
    made: BTreeMap<Group, Vec<Arc<Transition>>>,
    /// The nodes of all circuits built for the layout, which is a measure of the time that took.
    pub(in crate::machine::kernel) nodes: usize,
}

impl Transitions {
    /// Keeps those whose planes are the same in the `new` layout. A ray that meets its message types
    /// one by one thus lowers each of them once.
    pub(in crate::machine::kernel) fn carry_over(&mut self, old: &Layout, new: &Layout) {
        fn form(layout: &Layout, group: Group) -> Option<&Form> {
            Some(&layout.forms[layout.form_of(group)?])
        }
        let is_same = |group| form(old, group) == form(new, group);
        self.made.retain(|&group, made| {
            made.retain(|it| it.effects.flights.iter().all(|it| is_same(it.route.group)));
            old.registers == new.registers && is_same(group)
        });
    }

    /// With `routes`, a handler that takes any other route ends in a side exit.
    pub(super) fn get(
        &mut self,
        form: &Form,
        routes: Option<&BTreeSet<Route>>,
        layout: &Layout,
        firmware: &Firmware,
    ) -> Result<Arc<Transition>, Refusal> {
        let made = self.made.entry(form.group).or_default();
        let agrees =
            |&(route, is_in): &(Route, bool)| routes.is_none_or(|it| it.contains(&route)) == is_in;
        if let Some(known) = made.iter().find(|it| it.routes.iter().all(agrees)) {
            return Ok(Arc::clone(known));
        }
        let mut handlers = arrive(form, routes, layout, firmware);
        let walked = match form.group.purpose() {
            Purpose::Deliver(_) => handlers.deliver(),
            Purpose::Resume(statement) => handlers.run(statement),
            Purpose::Depart(_) => Ok(()),
        };
        self.nodes += handlers.circuit.size();
        walked.map_err(|_| Refusal::TooLarge)?;
        let needs = needs(&handlers.found, layout);
        if !needs.is_empty() {
            return Err(Refusal::Needs(Arc::new(layout.widened(needs, firmware))));
        }
        made.push(Arc::new(finish(handlers, form, layout)));
        Ok(Arc::clone(&made[made.len() - 1]))
    }
}

/// A node at which a message of this form has arrived.
fn arrive<'a>(
    form: &Form,
    routes: Option<&'a BTreeSet<Route>>,
    layout: &Layout,
    firmware: &'a Firmware,
) -> Handlers<'a> {
    let (mut circuit, first) = (Circuit::new(), layout.register_planes());
    let registers = Vec::from_iter(
        layout
            .registers
            .iter()
            .map(|it| Coded::read(it, |plane| circuit.input(plane))),
    );
    let departures = (0..GRIDS).map(|grid| (Grid(grid as u8), circuit.input(first + grid)));
    let departures = departures.collect();
    let words = form.words[1..]
        .iter()
        .map(|it| Coded::read(it, |plane| circuit.input(first + GRIDS + plane)));
    let (mut fields, mut kind, mut path) =
        (Vec::from_iter(words), form.group.kind(), Path::start());
    if let Purpose::Resume(statement) = form.group.purpose() {
        // As `message::restore_frame`.
        let live = firmware.dispatch().onward[statement];
        let words = std::mem::replace(&mut fields, vec![Coded::of(0); MOST_FIELDS]);
        let (kept, locals) = words.split_at(live.live_fields().count());
        live.live_fields()
            .zip(kept)
            .for_each(|(index, word)| fields[index] = word.clone());
        for (local, [tag, low, high]) in live.live_locals().zip(locals.as_chunks::<LOCAL_WORDS>().0)
        {
            let max = u64::from(high.shape.max()) << 32 | u64::from(low.shape.max());
            let number = Number::new([low.bits, high.bits].concat(), max);
            path.locals.insert(
                local,
                Word {
                    is_number: tag.bits[0],
                    number,
                    symbol: low.clone(),
                },
            );
        }
        kind = firmware.dispatch().handled[statement];
    }
    Handlers {
        setting: Setting {
            firmware,
            kind,
            is_first: false,
        },
        channel: form.group.channel(),
        found: Found::default(),
        routes,
        circuit,
        registers,
        fields,
        departures,
        path,
    }
}

/// What the handlers may store, and the layout has no planes for.
fn needs(found: &Found, layout: &Layout) -> Vec<(Holder, Shape)> {
    let ends = found.ends.iter().filter(|it| it.0 != Bit::CLEAR);
    let assigned = ends
        .flat_map(|it| &it.1)
        .map(|(&register, word)| (Holder::Register(register), word));
    let sent = found.sends.iter().flat_map(|sent| {
        (0..)
            .map(|index| Holder::Word(sent.route.group, index))
            .zip(&sent.words)
    });
    let lacking = assigned.chain(sent).filter(|(holder, word)| {
        layout
            .encoding(*holder)
            .is_none_or(|it| !it.shape.includes(&word.shape))
    });
    lacking
        .map(|(holder, word)| (holder, word.shape.clone()))
        .collect()
}

/// Merges the ways through the handlers, and minimises what is small enough to be a truth table.
fn finish(handlers: Handlers<'_>, form: &Form, layout: &Layout) -> Transition {
    let Handlers {
        mut circuit,
        mut found,
        departures,
        ..
    } = handlers;
    found.ends.retain(|it| it.0 != Bit::CLEAR);
    found.sends.sort_by_key(|sent| sent.route);
    let by_route = found.sends.chunk_by(|a, b| a.route == b.route);
    let mut effects = Effects {
        fault: found
            .faults
            .iter()
            .fold(Bit::CLEAR, |any, &it| circuit.or(any, it)),
        missing: found
            .asked
            .iter()
            .filter_map(|(&route, cells)| Some((route, (*cells)?)))
            .collect(),
        planes: new_planes(&found, layout, &mut circuit),
        touches: found.touches.into_iter().collect(),
        flights: by_route
            .map(|sends| flight(sends, layout, &mut circuit))
            .collect(),
    };

    let goes_on = !effects
        .missing
        .iter()
        .fold(effects.fault, |any, it| circuit.or(any, it.1));
    let mut cares = vec![Bit::SET; 1 + effects.missing.len()];
    cares.resize(
        cares.len() + effects.planes.len() + effects.touches.len(),
        goes_on,
    );
    for flight in &effects.flights {
        let is_sent = circuit.and(goes_on, flight.planes[0]);
        cares.extend(std::iter::once(goes_on).chain(flight.planes[1..].iter().map(|_| is_sent)));
    }
    let first = layout.register_planes() + GRIDS;
    let encodings = layout
        .registers
        .iter()
        .map(|it| (it, 0))
        .chain(form.words[1..].iter().map(|it| (it, first)));
    let variables =
        encodings.filter_map(|(it, first)| variable(it, |plane| circuit.input(first + plane)));
    let flags = departures.iter().map(|it| Variable {
        bits: vec![it.1],
        patterns: vec![0, 1],
    });
    let variables = Vec::from_iter(variables.chain(flags));
    let mut outputs = Vec::from_iter(effects.wires().map(|it| *it).zip(cares));
    circuit.resynthesise(&variables, &mut outputs);
    effects
        .wires()
        .zip(outputs)
        .for_each(|(wire, (new, _))| *wire = new);

    let mut pruned = Circuit::new();
    Transition {
        effects: effects.copied(&circuit, &mut pruned, Circuit::input),
        circuit: pruned,
        routes: found
            .asked
            .iter()
            .map(|(&route, missing)| (route, missing.is_none()))
            .collect(),
    }
}

fn new_planes(found: &Found, layout: &Layout, circuit: &mut Circuit) -> Vec<(usize, Bit)> {
    let mut planes = Vec::new();
    for register in BTreeSet::from_iter(found.ends.iter().flat_map(|it| it.1.keys())) {
        let encoding = &layout.registers[register.index()];
        let cases = found.ends.iter().filter_map(|(cells, assigned)| {
            Some((
                *cells,
                Vec::from_iter(assigned.get(register)?.planes(encoding)),
            ))
        });
        let cases = Vec::from_iter(cases);
        for (index, (plane, _)) in encoding.planes().enumerate() {
            let old = (cases.len() < found.ends.len()).then(|| circuit.input(plane));
            planes.push((
                plane,
                choose(cases.iter().map(|it| (it.0, it.1[index])), old, circuit),
            ));
        }
    }
    planes
}

/// One wave for all the sends of a route.
fn flight(sends: &[Sent], layout: &Layout, circuit: &mut Circuit) -> Flight {
    let route = sends[0].route;
    let form = &layout.forms[layout
        .form_of(route.group)
        .expect("the layout has what is needed")];
    let cases = Vec::from_iter(sends.iter().map(|sent| {
        let words = sent.words.iter().zip(&form.words);
        (
            sent.cells,
            Vec::from_iter(words.flat_map(|(word, encoding)| word.planes(encoding))),
        )
    }));
    let mut planes = vec![
        cases
            .iter()
            .fold(Bit::CLEAR, |any, it| circuit.or(any, it.0)),
    ];
    for index in 0..form.planes - 1 {
        planes.push(choose(
            cases.iter().map(|it| (it.0, it.1[index])),
            None,
            circuit,
        ));
    }
    Flight { route, planes }
}
