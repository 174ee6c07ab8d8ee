//! The container: a magic number, a version, and records under a running checksum.

use std::io::{self, Read, Write};

use crc32fast::Hasher;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::error::{CheckpointError, Result, damaged, require};

/// As in PNG, the odd bytes show up a transfer that treats the file as text.
const MAGIC: [u8; 8] = *b"\x89MKA\r\n\x1a\n";
pub(super) const VERSION: u32 = 1;

/// The symbols in one record of a ray's text.
const PIECE: usize = 1 << 16;

pub(crate) struct Writer<'a> {
    out: &'a mut dyn Write,
    /// Of all bytes so far, except the checksums themselves.
    sum: Hasher,
}

impl<'a> Writer<'a> {
    pub(super) fn new(out: &'a mut dyn Write) -> Result<Self> {
        let sum = Hasher::new();
        let mut writer = Self { out, sum };
        writer.put(&MAGIC)?;
        writer.put(&VERSION.to_le_bytes())?;
        Ok(writer)
    }

    pub(crate) fn record(&mut self, record: &impl Serialize) -> Result<()> {
        let bytes = postcard::to_stdvec(record).map_err(io::Error::other)?;
        for part in [&(bytes.len() as u64).to_le_bytes()[..], &bytes] {
            self.put(part)?;
            (self.out).write_all(&self.sum.clone().finalize().to_le_bytes())?;
        }
        Ok(())
    }

    /// A string of any length, as records that an empty one ends.
    pub(crate) fn text(&mut self, mut symbols: impl Iterator<Item = char>) -> Result<()> {
        loop {
            let piece = String::from_iter(symbols.by_ref().take(PIECE));
            self.record(&piece)?;
            if piece.is_empty() {
                return Ok(());
            }
        }
    }

    pub(crate) fn finish(self) -> Result<()> {
        Ok(self.out.flush()?)
    }

    fn put(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.sum.update(bytes);
        self.out.write_all(bytes)
    }
}

pub(crate) struct Reader<'a> {
    input: Box<dyn Read + 'a>,
    sum: Hasher,
    /// The bytes read so far.
    position: u64,
}

impl<'a> Reader<'a> {
    pub(super) fn new(input: Box<dyn Read + 'a>) -> Result<Self> {
        let mut reader = Self {
            input,
            sum: Hasher::new(),
            position: 0,
        };
        let magic = reader.at_most(MAGIC.len() as u64)?;
        if !MAGIC.starts_with(&magic) {
            return Err(
                match magic.windows(3).any(|it| it == &MAGIC[1..4]) && !magic.is_ascii() {
                    true => {
                        damaged("its first bytes have changed, as they do in a copy made as text")
                    }
                    false => CheckpointError::Foreign,
                },
            );
        }
        let version = reader.array()?;
        reader.sum.update(&[&magic[..], &version].concat());
        match u32::from_le_bytes(version) {
            0 => Err(damaged("its version is 0")),
            VERSION => Ok(reader),
            newer => Err(CheckpointError::Newer(newer)),
        }
    }

    /// Nothing is decoded before its checksum has been verified.
    pub(crate) fn record<T: DeserializeOwned>(&mut self) -> Result<T> {
        let (start, length) = (self.position, self.array()?);
        self.verify(&length)?;
        let bytes = self.exactly(u64::from_le_bytes(length))?;
        self.verify(&bytes)?;
        match postcard::take_from_bytes(&bytes) {
            Ok((record, [])) => Ok(record),
            _ => Err(damaged(&format!("the record at byte {start} is malformed"))),
        }
    }

    /// What [`Writer::text`] wrote.
    pub(crate) fn text(&mut self) -> Result<String> {
        let mut text = String::new();
        loop {
            match self.record::<String>()? {
                piece if piece.is_empty() => return Ok(text),
                piece => text.push_str(&piece),
            }
        }
    }

    pub(crate) fn finish(mut self) -> Result<()> {
        require(self.at_most(1)?.is_empty(), "more bytes follow its end")
    }

    fn verify(&mut self, bytes: &[u8]) -> Result<()> {
        self.sum.update(bytes);
        let at = self.position;
        match u32::from_le_bytes(self.array()?) == self.sum.clone().finalize() {
            true => Ok(()),
            false => Err(damaged(&format!("the checksum at byte {at} is wrong"))),
        }
    }

    fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        let bytes = self.exactly(N as u64)?;
        Ok(std::array::from_fn(|index| bytes[index]))
    }

    fn exactly(&mut self, count: u64) -> Result<Vec<u8>> {
        let bytes = self.at_most(count)?;
        match bytes.len() as u64 == count {
            true => Ok(bytes),
            false => Err(CheckpointError::Truncated(self.position)),
        }
    }

    /// The buffer grows with the bytes that arrive, so a false length allocates nothing.
    fn at_most(&mut self, count: u64) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.position += self.input.by_ref().take(count).read_to_end(&mut bytes)? as u64;
        Ok(bytes)
    }
}
