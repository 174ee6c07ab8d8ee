//! What a ray's words may depend on, of all that the processor holds. Controls that agree in it
//! share the ray's states, so a protocol is followed once for all commands that call it.

use std::ops::Range;
use std::rc::Rc;

use super::monitor::Use;
use crate::firmware::processor_code::RegisterId;
use crate::prove::model::processor::{Access, Control, Mode, Text};
use crate::prove::model::scope::kind_of_ray;
use crate::prove::search::words::hash;

#[derive(Debug, Clone)]
pub(in crate::prove) struct Context {
    /// Those that name the rays of a protocol, or say how far it has come.
    pub(in crate::prove) registers: Vec<RegisterId>,
    /// Rays that these operations of the ROM use, though no register names them.
    pub(in crate::prove) in_use: Vec<(Range<usize>, String)>,
}

/// Of one ray.
pub(super) struct Situation {
    pub(super) kind_of_ray: Rc<str>,
    pub(super) usage: Use,
    /// Where the ROM stands, if the ray is in use.
    pub(super) operation: Option<usize>,
    /// It stands for all that tells this situation from others.
    pub(super) hash: u64,
}

impl Context {
    /// One for each of the control's rays.
    pub(super) fn situations(&self, control: &Control) -> Vec<Situation> {
        let situation = |ray: &Rc<str>| self.situation(control, ray);
        control.rays.iter().map(situation).collect()
    }

    fn situation(&self, control: &Control, ray: &str) -> Situation {
        let held = || (self.registers.iter()).map(|it| &control.registers[it.0 as usize]);
        let roles = Vec::from_iter(held().map(|it| is_name(it, ray)));
        let place = control.entered.or(control.paused);
        let posted = control.posted.iter().filter(|it| &*it.ray == ray);
        let posted = Vec::from_iter(posted.map(|it| (it.due, it.kind)));
        let written = match &control.access {
            Some(Access::Store { ray: it, rest }) if &**it == ray => Some(rest),
            _ => None,
        };
        let is_used_here = |(operations, name): &(Range<usize>, String)| {
            name == ray && place.is_some_and(|at| operations.contains(&at))
        };
        let is_in_use = control.mode != Mode::Aborted
            && (roles.contains(&true)
                || !posted.is_empty()
                || written.is_some()
                || self.in_use.iter().any(is_used_here));
        let listens = control.mode == Mode::Smau
            && control.resumes.is_none()
            && control.inbox.is_empty()
            && control.posted.is_empty();
        let usage = match (is_in_use, listens) {
            (false, _) => Use::Idle,
            (true, false) => Use::Active,
            (true, true) => Use::Awaited,
        };
        // Which other ray a register names does not matter to this one.
        let values =
            held().map(|it| Some(it).filter(|_| !control.rays.iter().any(|ray| is_name(it, ray))));
        let processor = (
            place,
            control.paused,
            control.resumes,
            &control.inbox,
            Vec::from_iter(control.posted.iter().flat_map(|it| &it.fields)),
            Vec::from_iter(values),
        );
        let details = is_in_use.then_some((roles, posted, written, processor));
        let is_over = matches!(control.mode, Mode::Stopped | Mode::Aborted);
        Situation {
            kind_of_ray: kind_of_ray(ray).into(),
            usage,
            operation: place.filter(|_| is_in_use),
            hash: hash((kind_of_ray(ray), control.phase, is_over, usage, details)),
        }
    }
}

fn is_name(text: &Text, ray: &str) -> bool {
    match text {
        Text::Known(name) => name.iter().copied().eq(ray.chars()),
        Text::Name(name) => &**name == ray,
        Text::Among(_) => false,
    }
}
