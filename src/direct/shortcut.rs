//! The commonest commands, with as much of their time as possible worked out beforehand.
//!
//! A shortcut takes only a command's plain case, in a bounded number of host steps. In any other
//! it changes nothing and gives way to the general path, which alone knows faults and limits.

use std::cmp::Ordering;

use super::compare::difference;
use super::cost;
use super::labels::{Labels, Search};
use super::plan::Place;
use super::ray::{Ray, Short};
use super::rays::Rays;

/// The most symbols that a shortcut compares, or looks for among the labels.
pub(super) const LONGEST: usize = 32;

#[derive(Debug)]
pub(super) struct Shortcut {
    pub(super) kind: Kind,
    pub(super) exit: Exit,
}

#[derive(Debug)]
#[repr(u8)]
pub(super) enum Kind {
    None,
    /// A label, or a `goto` whose outcome is known.
    Pass,
    /// Its exit is that of a miss, whose moments include `advance`.
    Goto {
        name: usize,
        advance: u64,
    },
    /// `to = Const(text);`
    Set {
        to: usize,
        text: Box<Short>,
    },
    /// `to(place) = from;` where that is one symbol.
    Put {
        to: usize,
        place: Place,
        from: usize,
    },
    /// `to(place) = str(from, at, 1);`
    Pick {
        to: usize,
        place: u64,
        from: usize,
        at: usize,
    },
    /// `ray = Next(ray);`
    Up(usize),
    /// `ray = Previous(ray);`
    Down(usize),
    /// `to = Const(stem); to() = Comp(x, y); goto to;`, which is how SI says "if". For each
    /// result of `Comp`, what `to` becomes and the way on.
    Branch {
        to: usize,
        x: usize,
        y: usize,
        arms: Box<[(Short, Exit); 3]>,
        /// No shortcut reads `to`, and only branches write it, so the write may be put off.
        defers: bool,
    },
}

/// The commands that a shortcut stands for.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Exit {
    pub(super) commands: u64,
    /// The step of the last of them, and the one that follows it.
    pub(super) last: usize,
    pub(super) next: usize,
    /// Their fetches, and the part of their time that no string changes.
    pub(super) moments: u64,
}

/// The last branch's write, which is made when the shortcuts end unless another replaces it.
pub(super) type Deferred<'a> = Option<(usize, &'a Short)>;

/// What a shortcut did.
#[derive(Debug, Clone, Copy)]
pub(super) struct Taken<'a> {
    pub(super) exit: &'a Exit,
    /// The exit's own, unless a `goto` found its label.
    pub(super) next: usize,
    /// All of the commands' time.
    pub(super) moments: u64,
}

impl Exit {
    #[inline(always)]
    fn after(&self, moments: u64) -> Taken<'_> {
        Taken {
            exit: self,
            next: self.next,
            moments: self.moments + moments,
        }
    }
}

impl Shortcut {
    /// Carries the commands out.
    #[inline(always)]
    pub(super) fn take<'a>(
        &'a self,
        rays: &mut Rays,
        labels: &Labels,
        deferred: &mut Deferred<'a>,
    ) -> Option<Taken<'a>> {
        let exit = &self.exit;
        Some(match self.kind {
            Kind::None => return None,
            Kind::Pass => exit.after(0),
            Kind::Goto { name, advance } => {
                let name = Some(&rays.all[name].symbols)
                    .filter(|name| (1..=LONGEST).contains(&name.len()))?;
                match labels.search(name.iter().copied()) {
                    Search::Hit { next, moments } => Taken {
                        exit,
                        next,
                        moments: exit.moments - advance + moments,
                    },
                    Search::Miss { moments } => exit.after(moments),
                }
            }
            Kind::Set { to, ref text } => {
                rays.try_replace(to, text)?;
                exit.after(0)
            }
            Kind::Put { to, place, from } => {
                let (place, moments) = match place {
                    Place::Known(place, moments) => (place, moments),
                    Place::On(ray) => (
                        rays.all[ray].known_number()?,
                        cost::packet(rays.all[ray].len()),
                    ),
                };
                let [symbol] = rays.all[from].symbols[..] else {
                    return None;
                };
                rays.try_symbol(to, place, symbol)?;
                exit.after(moments)
            }
            Kind::Pick {
                to,
                place,
                from,
                at,
            } => {
                let (at, digits) = (rays.all[at].known_number()?, rays.all[at].len());
                let symbol = *rays.all[from]
                    .symbols
                    .get(usize::try_from(at.wrapping_sub(1)).ok()?)?;
                rays.try_symbol(to, place, symbol)?;
                exit.after(cost::packet(digits) + cost::trip(at))
            }
            Kind::Up(ray) => exit.after(count(rays, ray, true)?),
            Kind::Down(ray) => exit.after(count(rays, ray, false)?),
            Kind::Branch {
                to,
                x,
                y,
                ref arms,
                defers,
            } => {
                let (x, y) = (&rays.all[x], &rays.all[y]);
                let (common, (name, exit)) = match (x.symbols.first(), y.symbols.first()) {
                    (Some(a), Some(b)) if a < b => (0, &arms[1]),
                    (Some(a), Some(b)) if a > b => (0, &arms[2]),
                    _ => match short_difference(x, y)? {
                        (common, Ordering::Equal) => (common, &arms[0]),
                        (common, Ordering::Less) => (common, &arms[1]),
                        (common, Ordering::Greater) => (common, &arms[2]),
                    },
                };
                match deferred {
                    Some((ray, last)) if *ray == to => *last = name,
                    None if defers => *deferred = Some((to, name)),
                    _ => rays.try_replace(to, name)?,
                }
                exit.after(cost::compare(common) - cost::compare(0))
            }
        })
    }
}

#[inline(always)]
fn count(rays: &mut Rays, ray: usize, up: bool) -> Option<u64> {
    let before = rays.all[ray].len();
    rays.all[ray].known_number()?;
    rays.count(ray, up).ok()?;
    let pass = |digits| cost::cast(digits) + cost::write(digits, false);
    Some(pass(before) + pass(rays.all[ray].len()))
}

#[inline(always)]
fn short_difference(x: &Ray, y: &Ray) -> Option<(u64, Ordering)> {
    let is_short = x.symbols.len().min(y.symbols.len()) <= LONGEST;
    (is_short && x.endless.is_none() && y.endless.is_none())
        .then(|| difference(&x.symbols, &y.symbols))
}
