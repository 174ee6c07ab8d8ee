//! The one reader of users' files.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::Encoding;

use super::decode::{Purpose, decode};
use super::failure::Failure;
use super::output;
use crate::syntax::MAX_SOURCE_BYTES;

/// The largest file of data that is read.
const MAX_DATA_BYTES: u64 = 1 << 30;

/// The flag of every subcommand that reads a file.
#[derive(Debug, Clone, Default, clap::Args)]
pub(super) struct Reader {
    /// The encoding of files that have no byte-order mark, such as windows-1251 or koi8-r [default: utf-8]
    #[arg(long, value_name = "NAME", value_parser = parse_encoding)]
    encoding: Option<&'static Encoding>,
}

impl Reader {
    /// The file's text less a byte-order mark, line ends untouched. `-` is standard input.
    pub(super) fn text(&self, path: &Path) -> Result<String, Failure> {
        self.read(path, Purpose::Data, MAX_DATA_BYTES)
    }

    /// As [`Self::text`] for a program, rules or the like, with every line end a line feed.
    pub(super) fn source(&self, path: &Path) -> Result<String, Failure> {
        let text = self.read(path, Purpose::Source, MAX_SOURCE_BYTES as u64)?;
        Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
    }

    /// The name of the encoding that was asked for.
    pub(super) fn encoding(&self) -> Option<&'static str> {
        self.encoding.map(Encoding::name)
    }

    fn read(&self, path: &Path, purpose: Purpose, limit: u64) -> Result<String, Failure> {
        let name = name_of(path);
        let bytes = read_bytes(path, limit)
            .map_err(|error| Failure::usage(format!("cannot read {name}: {error}")))?
            .ok_or_else(|| {
                Failure::limit(format!(
                    "{name} is larger than the limit of {} MiB",
                    limit >> 20
                ))
            })?;
        let decoded = decode(bytes, self.encoding, purpose)
            .map_err(|why| Failure::usage(format!("{name} {why}")))?;
        if let Some(doubt) = decoded.doubt {
            output::warn(format_args!("{name} {doubt}"));
        }
        Ok(decoded.text)
    }
}

pub(super) fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

/// What messages call the file.
pub(super) fn name_of(path: &Path) -> String {
    match is_standard_input(path) {
        true => "standard input".to_owned(),
        false => path.display().to_string(),
    }
}

/// `None` where there are more than `limit`.
fn read_bytes(path: &Path, limit: u64) -> io::Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    if is_standard_input(path) {
        io::stdin().take(limit + 1).read_to_end(&mut bytes)?;
    } else {
        let file = File::open(path)?;
        let size = file.metadata()?.len();
        if size > limit {
            return Ok(None);
        }
        bytes.try_reserve_exact(size as usize)?;
        file.take(limit + 1).read_to_end(&mut bytes)?;
    }
    Ok((bytes.len() as u64 <= limit).then_some(bytes))
}

fn parse_encoding(name: &str) -> Result<&'static Encoding, String> {
    Encoding::for_label_no_replacement(name.as_bytes())
        .ok_or_else(|| "try utf-8, utf-16le, windows-1251 or koi8-r".to_owned())
}
