//! A message to the processor.

use crate::firmware::tables::{Channel, Firmware, SiteId, TypeId};
use crate::machine::events::Content;
use crate::machine::fault::Exhibit;
use crate::machine::message::{Message, Payload};

#[derive(Debug, Clone)]
pub(in crate::machine) struct Mail {
    pub(super) kind: TypeId,
    pub(super) channel: Channel,
    pub(super) sender: SiteId,
    pub(super) fields: Fields,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fields {
    /// From the processor itself, of a type with no `message` line.
    String(Vec<char>),
    Words(Payload),
}

impl From<Message> for Mail {
    #[inline]
    fn from(message: Message) -> Self {
        Self {
            kind: message.group.kind(),
            channel: message.group.channel(),
            sender: message.sender,
            fields: Fields::Words(message.words),
        }
    }
}

impl Mail {
    pub(in crate::machine) fn content(&self, firmware: &Firmware) -> Content {
        Content {
            kind: self.kind,
            fields: match &self.fields {
                Fields::String(string) => vec![string.clone()],
                Fields::Words(words) => Content::strings(self.kind, words, firmware),
            },
            channel: self.channel,
            sender: self.sender,
        }
    }

    pub(super) fn exhibit(&self, firmware: &Firmware) -> Exhibit {
        Exhibit::sent(firmware, &self.content(firmware))
    }
}
