//! How ranks send each other bytes.

use std::{fmt, io};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::protocol::Order;

/// Messages between two ranks arrive whole and in order.
pub trait Transport {
    /// This rank's number, from 0.
    fn rank(&self) -> usize;

    /// How many there are.
    fn ranks(&self) -> usize;

    /// Sends each message to its rank, and gives the next message from each of `senders`. Ranks
    /// that send to each other in their calls must not wait for each other.
    fn exchange(
        &mut self,
        outgoing: Vec<(usize, Vec<u8>)>,
        senders: &[usize],
    ) -> io::Result<Vec<Vec<u8>>>;

    /// After an error: the job is to end when this is dropped, whatever the others are waiting for.
    fn give_up(&mut self);
}

/// Rank 0's link to the other ranks. They are told to quit when it is dropped.
pub struct Followers(pub(super) Box<dyn Transport>);

impl Followers {
    /// Every other rank must call `follow`.
    pub fn new(transport: impl Transport + 'static) -> Self {
        Self(Box::new(transport))
    }

    /// Gives them all one order, and waits for their answers.
    pub(super) fn ask_all(&mut self, order: &Order) -> io::Result<()> {
        let all = Vec::from_iter(1..self.0.ranks());
        self.0.exchange(self.to_all(order), &all).map(drop)
    }

    fn to_all(&self, order: &Order) -> Vec<(usize, Vec<u8>)> {
        let bytes = encode(order);
        Vec::from_iter((1..self.0.ranks()).map(|rank| (rank, bytes.clone())))
    }
}

impl Drop for Followers {
    fn drop(&mut self) {
        // A panic may have left the others in mid-exchange, where they would never take this.
        if !std::thread::panicking() {
            let _ = self.0.exchange(self.to_all(&Order::Quit), &[]);
        }
    }
}

impl fmt::Debug for Followers {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "Followers({})", self.0.ranks() - 1)
    }
}

pub(super) fn encode(value: &impl Serialize) -> Vec<u8> {
    let mut bytes = Vec::new();
    append(&mut bytes, value);
    bytes
}

pub(super) fn append(bytes: &mut Vec<u8>, value: &impl Serialize) {
    *bytes = postcard::to_extend(value, std::mem::take(bytes)).expect("all lengths are known");
}

pub(super) fn decode<T: DeserializeOwned>(bytes: &[u8]) -> io::Result<T> {
    postcard::from_bytes(bytes).map_err(unreadable)
}

/// The values that [`append`] has put one after another.
pub(super) fn decode_each<T: DeserializeOwned>(
    mut bytes: &[u8],
) -> impl Iterator<Item = io::Result<T>> {
    std::iter::from_fn(move || {
        let rest = Some(std::mem::take(&mut bytes)).filter(|it| !it.is_empty())?;
        let taken = postcard::take_from_bytes(rest).map_err(unreadable);
        Some(taken.map(|(value, rest)| {
            bytes = rest;
            value
        }))
    })
}

fn unreadable(error: postcard::Error) -> io::Error {
    io::Error::other(format!(
        "a message from another rank cannot be read ({error}); all ranks must run the same mka"
    ))
}
