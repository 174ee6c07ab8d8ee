//! What one instant makes of a set of states.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::words::{Dfa, MOST_EDGES, Words};
use crate::prove::meter::{Limit, Meter};
use crate::prove::model::abstraction::Phase;
use crate::prove::model::processor::Origin;
use crate::prove::model::{
    Alarm, Automaton, ControlId, Edits, Letter, Mail, Model, NO_EDITS, NO_MAIL,
};

/// The edges that the caches may hold before they are dropped.
const MOST_CACHED: usize = 1 << 25;
/// The bytes that the model may take, and the same for the sets of states.
pub(super) const MOST_BYTES: usize = 1 << 30;

pub(super) enum Halt {
    Limit(Limit),
    Alarm(Box<Sighting>),
}

/// An alarm, and the states that raise it.
pub(super) struct Sighting {
    pub(super) alarm: Alarm,
    /// For each of the control's rays: its words, and the letter at fault if it has one.
    pub(super) rays: Vec<(Rc<str>, Words, Option<Letter>)>,
}

/// A control, and words for its rays by their index. A ray may come more than once.
pub(super) type Successor = (ControlId, Vec<(usize, Words)>);

/// A ray's words after the cells have acted.
struct Image {
    /// By what the first cell has sent to the processor.
    parts: Vec<(Mail, Words)>,
    aborts: bool,
}

pub(super) struct Space {
    pub(super) model: Model,
    keeps_origin: bool,
    untouched: FxHashMap<Rc<str>, Words>,
    images: FxHashMap<(u64, Phase), Rc<Image>>,
    edited: FxHashMap<(u64, Edits), Words>,
    cached: usize,
}

impl From<Limit> for Halt {
    fn from(limit: Limit) -> Self {
        Self::Limit(limit)
    }
}

impl Space {
    pub(super) fn new(model: Model, keeps_origin: bool) -> Self {
        let (untouched, images, edited) = Default::default();
        Self {
            model,
            keeps_origin,
            untouched,
            images,
            edited,
            cached: 0,
        }
    }

    pub(super) fn successors(
        &mut self,
        control: ControlId,
        rays: &[Words],
        meter: &mut Meter<'_>,
    ) -> Result<Vec<Successor>, Halt> {
        if self.cached > MOST_CACHED {
            (self.images, self.edited, self.cached) = Default::default();
        }
        let now = self.model.control(control).phase;
        let mut images = Vec::new();
        for (index, words) in rays.iter().enumerate() {
            images.push(match self.image(words, now, meter)? {
                Ok(image) => image,
                Err((alarm, letter)) => {
                    return Err(self.sighting(alarm, control, rays, Some((index, letter))));
                }
            });
        }
        let (moves, aborts) = (self.model.moves(control), images.iter().any(|it| it.aborts));
        let mut successors = Vec::new();
        for mut choice in 0..images
            .iter()
            .fold(1_usize, |count, it| count.saturating_mul(it.parts.len()))
        {
            let (mail, parts): (Vec<_>, Vec<_>) = (images.iter())
                .map(|image| {
                    let part = image.parts[choice % image.parts.len()].clone();
                    choice /= image.parts.len();
                    part
                })
                .unzip();
            let heard = self.model.check_senders(control, &mail);
            heard.map_err(|alarm| self.sighting(alarm, control, &parts, None))?;
            'moves: for next in moves.iter() {
                self.settle_accounts(10 * next.routes.len() as u64, meter)?;
                let mut routed = Vec::new();
                for route in &next.routes {
                    let words = match &route.from {
                        Origin::Tracked(ray) => Rc::clone(&parts[*ray]),
                        Origin::Untouched(ray) => self.untouched(ray, meter)?,
                    };
                    let words = self.edited(words, route.edits, meter)?;
                    if words.is_empty() {
                        continue 'moves;
                    }
                    routed.push((route.to, words));
                }
                let end = next
                    .end
                    .as_ref()
                    .map_err(|alarm| self.sighting(alarm.clone(), control, &parts, None))?;
                if aborts {
                    successors.push((self.model.deliver(end, &mail, true), routed.clone()));
                }
                successors.push((self.model.deliver(end, &mail, false), routed));
            }
        }
        Ok(successors)
    }

    fn sighting(
        &self,
        alarm: Alarm,
        control: ControlId,
        rays: &[Words],
        at: Option<(usize, Letter)>,
    ) -> Halt {
        let named = self
            .model
            .control(control)
            .rays
            .iter()
            .zip(rays)
            .enumerate();
        let letter = |index| at.filter(|it| it.0 == index).map(|it| it.1);
        let rays =
            named.map(|(index, (name, words))| (Rc::clone(name), Rc::clone(words), letter(index)));
        let ray = at.map(|(ray, _)| &*self.model.control(control).rays[ray]);
        Halt::Alarm(Box::new(Sighting {
            alarm: super::located(&self.model, alarm, ray, Some(control)),
            rays: rays.collect(),
        }))
    }

    fn settle_accounts(&mut self, own: u64, meter: &mut Meter<'_>) -> Result<(), Limit> {
        if self.model.work > 0 && self.model.footprint() > MOST_BYTES {
            return Err(Limit::Memory);
        }
        meter.spend(own + std::mem::take(&mut self.model.work))
    }

    fn untouched(&mut self, ray: &Rc<str>, meter: &mut Meter<'_>) -> Result<Words, Limit> {
        if !self.untouched.contains_key(ray) {
            let words = Dfa::new(
                &self.model.untouched(ray, self.keeps_origin),
                vec![0],
                meter,
            )?;
            self.untouched.insert(Rc::clone(ray), words);
        }
        Ok(Rc::clone(&self.untouched[ray]))
    }

    fn image(
        &mut self,
        words: &Words,
        now: Phase,
        meter: &mut Meter<'_>,
    ) -> Result<Result<Rc<Image>, (Alarm, Letter)>, Limit> {
        if let Some(image) = self.images.get(&(words.id, now)) {
            return Ok(Ok(Rc::clone(image)));
        }
        let (mut steps, mut is_due, mut aborts) = (Vec::new(), false, false);
        for edges in &words.states {
            let mut own = Vec::new();
            for &(letter, next) in edges {
                let outcomes = match self.model.step(letter, now) {
                    Ok(outcomes) => outcomes,
                    Err(alarm) => return Ok(Err((alarm, letter))),
                };
                self.settle_accounts(3 * outcomes.len() as u64, meter)?;
                is_due = is_due || self.model.cell(letter).is_due(now);
                aborts |= outcomes.iter().any(|it| it.aborts);
                own.extend(
                    outcomes
                        .iter()
                        .map(|it| (it.inward, it.outward, next, it.rest)),
                );
            }
            own.sort_unstable();
            own.dedup();
            steps.push(own);
        }
        let parts = match is_due {
            true => self.transduce(&steps, meter)?,
            false => vec![(NO_MAIL, Rc::clone(words))],
        };
        self.cached += 20 + parts.iter().map(|(_, words)| words.edges).sum::<usize>();
        let image = Rc::new(Image { parts, aborts });
        self.images.insert((words.id, now), Rc::clone(&image));
        Ok(Ok(image))
    }

    /// `steps` has each state's outcomes: mail inward and outward, the next state, and the cell.
    ///
    /// A cell's new letter needs the mail of the next one, which is guessed. So a state of the image
    /// is a state, the mail that comes outward to it, and the mail that it must send inward.
    fn transduce(
        &mut self,
        steps: &[Vec<(Mail, Mail, u32, Letter)>],
        meter: &mut Meter<'_>,
    ) -> Result<Vec<(Mail, Words)>, Limit> {
        let inwards = |steps: &Vec<(Mail, Mail, u32, Letter)>| {
            Vec::from_iter(steps.chunk_by(|a, b| a.0 == b.0).map(|it| it[0].0))
        };
        let guesses = Vec::from_iter(steps.iter().map(inwards));
        // State 0 is a root, whose letters are the mail to the processor.
        let mut states = IndexSet::<_, FxBuildHasher>::from_iter([(u32::MAX, NO_MAIL, NO_MAIL)]);
        let root = guesses[0]
            .iter()
            .map(|&mail| (mail, states.insert_full((0, NO_MAIL, mail)).0 as u32));
        let (mut image, mut size) = (vec![Vec::from_iter(root)], 0);
        while let Some(&(state, coming, inward)) = states.get_index(image.len()) {
            let mut edges = Vec::new();
            let fitting = steps[state as usize].iter().filter(|it| it.0 == inward);
            for alike in Vec::from_iter(fitting).chunk_by(|a, b| (a.1, a.2) == (b.1, b.2)) {
                let &(_, outward, next, _) = alike[0];
                for &guess in &guesses[next as usize] {
                    let target = states.insert_full((next, outward, guess)).0 as u32;
                    edges.extend(
                        alike
                            .iter()
                            .map(|it| (self.model.join(it.3, coming, guess), target)),
                    );
                }
            }
            self.settle_accounts(20 + edges.len() as u64, meter)?;
            size += edges.len();
            if size > MOST_EDGES {
                return Err(Limit::Memory);
            }
            image.push(edges);
        }
        let all = Dfa::new(&image, vec![0], meter)?;
        Ok(all.states[0]
            .iter()
            .map(|&(mail, state)| (mail, all.after(state)))
            .collect())
    }

    fn edited(
        &mut self,
        words: Words,
        edits: Edits,
        meter: &mut Meter<'_>,
    ) -> Result<Words, Limit> {
        if edits == NO_EDITS {
            return Ok(words);
        }
        if let Some(known) = self.edited.get(&(words.id, edits)) {
            return Ok(Rc::clone(known));
        }
        let (mut states, mut result) = (
            IndexSet::<_, FxBuildHasher>::from_iter([(0, false)]),
            Automaton::new(),
        );
        while let Some(&(state, follows_mark)) = states.get_index(result.len()) {
            let edges = words.states[state as usize]
                .iter()
                .filter_map(|&(letter, next)| {
                    let (letter, was_marked) = self.model.edit(letter, edits, follows_mark)?;
                    Some((letter, states.insert_full((next, was_marked)).0 as u32))
                });
            result.push(edges.collect());
        }
        self.settle_accounts(2 * words.edges as u64, meter)?;
        let result = Dfa::new(&result, vec![0], meter)?;
        self.cached += 20 + result.edges;
        self.edited.insert((words.id, edits), Rc::clone(&result));
        Ok(result)
    }
}
