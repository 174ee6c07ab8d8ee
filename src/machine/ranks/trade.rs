//! The trade of cells before a superstep, and their return to the leader.

use std::collections::BTreeMap;
use std::io;
use std::sync::Arc;

use super::piece::Piece;
use super::protocol::Superstep;
use super::ranges::Ranges;
use super::transport::{Transport, append, decode_each};
use crate::machine::state::Machine;

/// A piece, and the border whose ghost zone it lies in, unless it changes its owner.
type Parcel = (Option<u64>, Piece);

impl Machine {
    /// Sends what the superstep's order lists, and takes in what the others send.
    pub(super) fn trade(
        &mut self,
        superstep: &Superstep,
        link: &mut dyn Transport,
    ) -> io::Result<()> {
        if superstep.transfers.is_empty() && superstep.senders.is_empty() {
            return Ok(());
        }
        let (now, firmware) = (self.now, &Arc::clone(&self.rules.firmware));
        let (mut ranges, mut kept) = (Ranges::open(self), Vec::<Parcel>::new());
        let mut outgoing = BTreeMap::<usize, Vec<u8>>::new();
        let mut send = |to, parcel: Parcel| match to == link.rank() {
            true => kept.push(parcel),
            false => append(outgoing.entry(to).or_default(), &parcel),
        };
        // Copies come first, since they may be of cells that also leave.
        for it in superstep.transfers.iter().filter(|it| it.border.is_some()) {
            let pieces = ranges.copy(it.ray, &it.cells);
            pieces.for_each(|piece| send(it.to, (it.border, piece)));
        }
        for it in superstep.transfers.iter().filter(|it| it.border.is_none()) {
            ranges.cut_out(it.ray, &it.cells, |block| {
                send(it.to, (None, Piece::of(block, &it.cells, now, firmware)));
            });
        }
        let received = link.exchange(outgoing.into_iter().collect(), &superstep.senders)?;
        let received = received.iter().flat_map(|bytes| decode_each(bytes));
        let mut zones = BTreeMap::<_, Vec<Piece>>::new();
        for parcel in kept.into_iter().map(Ok).chain(received) {
            match parcel? {
                (None, piece) => ranges.insert(piece.into_block(firmware)),
                (Some(border), piece) => {
                    let zone = (piece.ray, border, piece.before < border);
                    zones.entry(zone).or_default().push(piece);
                }
            }
        }
        ranges.close(zones.into_iter().map(|((_, border, _), pieces)| {
            (border, Piece::joined(pieces, firmware).into_block(firmware))
        }));
        Ok(())
    }

    /// Gives up all cells.
    pub(super) fn surrender(&mut self) -> Vec<u8> {
        let mut bytes = Vec::new();
        for id in Vec::from_iter(self.lead.blocks.iter().flatten().map(|it| it.place.id)) {
            let (block, firmware) = (self.lead.remove(id), &self.rules.firmware);
            let piece = Piece::of(&block, &(0..u64::MAX), self.now, firmware);
            append(&mut bytes, &piece);
        }
        self.lead.renew_agenda();
        bytes
    }

    /// Takes in what ranks have surrendered, one rank at a time.
    pub(super) fn take_back(
        &mut self,
        surrendered: impl Iterator<Item = io::Result<Vec<u8>>>,
    ) -> io::Result<()> {
        let firmware = Arc::clone(&self.rules.firmware);
        let mut ranges = Ranges::open(self);
        for bytes in surrendered {
            for piece in decode_each::<Piece>(&bytes?) {
                ranges.insert(piece?.into_block(&firmware));
            }
        }
        ranges.close([]);
        Ok(())
    }
}
