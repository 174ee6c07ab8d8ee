//! The processor's state between two instants.

use std::collections::BTreeMap;
use std::rc::Rc;

use crate::firmware::tables::{Firmware, TypeId};
pub(crate) use crate::machine::Mode;
use crate::prove::model::abstraction::Phase;
use crate::prove::model::cell::Message;
use crate::prove::model::set::Set;

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) struct Control {
    /// Of the instant that comes next.
    pub(crate) phase: Phase,
    pub(crate) mode: Mode,
    /// The operation that it waits in, or ended at. `None` before the start and while it listens.
    pub(crate) paused: Option<usize>,
    pub(crate) resumes: Option<Phase>,
    /// In SMAU mode, the `Setmode SMAU` that began it.
    pub(crate) entered: Option<usize>,
    pub(crate) access: Option<Access>,
    pub(crate) registers: Vec<Text>,
    /// Sorted.
    pub(crate) inbox: Vec<Message<Text>>,
    /// Within an instant, its message until that is taken.
    pub(super) arriving: Option<Message<Text>>,
    /// When its last message leaves.
    pub(crate) departs: Option<Phase>,
    /// What it has sent to rays and has yet to leave, sorted. Nothing reads it: it keeps apart the
    /// states in which different rays are about to get a message.
    pub(crate) posted: Vec<Post>,
    /// For each ray whose head may still be moving: the most instants that it needs, if that is known.
    pub(crate) heads: BTreeMap<Rc<str>, Option<u64>>,
    /// The rays whose words go with this control, sorted. All others are untouched.
    pub(crate) rays: Vec<Rc<str>>,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Post {
    pub(crate) due: Phase,
    pub(crate) ray: Rc<str>,
    pub(crate) kind: TypeId,
    /// None, unless the abstraction remembers them.
    pub(crate) fields: Vec<Set>,
}

/// An access to a ray that is under way.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Access {
    /// Waiting for a head, to try `.Next` again.
    Head,
    Load {
        fetches: bool,
    },
    /// `rest` is what is left to write, or else the set that each further symbol is from.
    Store {
        ray: Rc<str>,
        rest: Text,
    },
}

/// What is known of a string.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Text {
    Known(Rc<[char]>),
    Among(Set),
    /// That of a standard program's ray: a stand-in, or a ray that is taken out of the pool.
    Name(Rc<str>),
}

impl Control {
    pub(in crate::prove::model) fn first(firmware: &Firmware, phase: Phase) -> Self {
        Self {
            phase,
            mode: Mode::Si,
            paused: None,
            resumes: Some(phase),
            entered: None,
            access: None,
            registers: vec![Text::Known(Rc::new([])); firmware.registers.len()],
            inbox: Vec::new(),
            arriving: None,
            departs: None,
            posted: Vec::new(),
            heads: BTreeMap::new(),
            rays: Vec::new(),
        }
    }

    /// Begins the instant, and gives the operation that it resumes with, if any.
    pub(super) fn wake(&mut self) -> Option<usize> {
        let due = self.inbox.iter().position(|it| it.due == self.phase);
        self.arriving = due.map(|index| self.inbox.remove(index));
        self.departs.take_if(|due| *due == self.phase);
        self.posted.retain(|it| it.due != self.phase);
        self.resumes.take_if(|due| *due == self.phase)?;
        Some(
            self.paused
                .take()
                .map_or(0, |at| at + usize::from(self.access.is_none())),
        )
    }

    /// Where it stood is kept, so that unlike ends are not merged.
    pub(in crate::prove::model) fn abort(&mut self) {
        self.mode = Mode::Aborted;
        (self.resumes, self.access, self.arriving, self.departs) = (None, None, None, None);
        self.registers.fill(Text::Among(Set::strings()));
        self.inbox.clear();
        self.posted.clear();
        self.heads.clear();
    }

    pub(in crate::prove::model) fn deliver(&mut self, mail: &[Message]) {
        for Message {
            due,
            channel,
            kind,
            fields,
        } in mail.iter().filter(|_| self.mode != Mode::Aborted).cloned()
        {
            let fields = fields.into_iter().map(Text::Among).collect();
            self.inbox.push(Message {
                due,
                channel,
                kind,
                fields,
            });
        }
        self.inbox.sort();
    }
}
