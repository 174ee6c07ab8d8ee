//! A fault as the actor that finds it describes it.

use super::events::Content;
use super::message::{Message, Node};
use crate::firmware::concrete::Stop;
use crate::firmware::processor_code::RayId;
use crate::firmware::tables::{Firmware, SiteId};
use crate::run::ErrorKind;

/// The most messages or handlers that one fault lists.
const MOST_EXHIBITS: usize = 8;

#[derive(Debug, Clone)]
pub(crate) struct Fault {
    pub(crate) kind: ErrorKind,
    /// `None` is the processor.
    pub(crate) node: Option<Node>,
    pub(crate) why: String,
    /// The messages and statements at fault.
    pub(crate) exhibits: Vec<Exhibit>,
    /// The ray whose string an `Abort` quotes.
    pub(super) quoted: Option<RayId>,
}

/// Ordered, so that a list of them does not depend on the order of arrival.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Exhibit {
    pub(crate) site: SiteId,
    /// What the site has to do with the fault.
    pub(crate) role: String,
}

impl Fault {
    pub(super) fn new(kind: ErrorKind, why: impl Into<String>) -> Self {
        Self {
            kind,
            node: None,
            why: why.into(),
            exhibits: Vec::new(),
            quoted: None,
        }
    }

    pub(super) fn conflict(messages: impl Iterator<Item = Exhibit>) -> Self {
        let mut messages: Vec<_> = messages.collect();
        messages.sort();
        let why = format!("{} messages arrive in one instant", messages.len());
        Self::new(ErrorKind::Conflict, why).showing(messages)
    }

    /// `heads` are those that fit the message: none, or several.
    pub(super) fn unhandled(message: Exhibit, heads: &[SiteId]) -> Self {
        let fault = match heads.len() {
            0 => Self::new(ErrorKind::NoHandler, "no handler fits the message"),
            count => Self::new(
                ErrorKind::AmbiguousHandler,
                format!("{count} handlers fit the message"),
            ),
        };
        let heads = heads.iter().map(|&head| Exhibit::new("the handler", head));
        fault.showing([message]).showing(heads)
    }

    pub(super) fn panic(worker: usize, payload: &(dyn std::any::Any + Send)) -> Self {
        let text = payload.downcast_ref::<&str>().copied();
        let text = text.or(payload.downcast_ref::<String>().map(String::as_str));
        let why = format!(
            "worker {worker} panicked: {}",
            text.unwrap_or("no reason given")
        );
        Self::new(ErrorKind::Internal, why)
    }

    pub(super) fn showing(mut self, exhibits: impl IntoIterator<Item = Exhibit>) -> Self {
        self.exhibits.extend(exhibits);
        self.exhibits.truncate(MOST_EXHIBITS);
        self
    }

    /// Whether the machine still settles after it.
    pub(super) fn is_abort(&self) -> bool {
        matches!(self.kind, ErrorKind::Program | ErrorKind::MaxCommands)
    }
}

impl Exhibit {
    pub(super) fn new(role: &str, site: SiteId) -> Self {
        let role = role.to_owned();
        Self { site, role }
    }

    pub(super) fn sent(firmware: &Firmware, message: &Content) -> Self {
        Self::new(
            &format!("{}, sent", message.quoted(firmware)),
            message.sender,
        )
    }

    pub(super) fn message(firmware: &Firmware, message: &Message) -> Self {
        Self::sent(firmware, &Content::of(message, firmware))
    }
}

impl From<Stop> for Fault {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Abort(why) => Self::new(ErrorKind::Program, why),
            Stop::Fault(why) => Self::new(ErrorKind::Firmware, why),
            Stop::Clash(why, real) => Self::new(ErrorKind::Conflict, why)
                .showing([Exhibit::new("the real node's write", real)]),
        }
    }
}
