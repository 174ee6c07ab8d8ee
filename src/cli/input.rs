//! The one reader of users' files.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_8};

use super::failure::Failure;

/// The largest file that is read.
const MAX_FILE_BYTES: u64 = 1 << 30;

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
        let name = path.display();
        let bytes = read_bytes(path)
            .map_err(|error| Failure::usage(format!("cannot read {name}: {error}")))?;
        if bytes.len() as u64 > MAX_FILE_BYTES {
            return Err(Failure::limit(format!(
                "{name} is larger than the limit of {MAX_FILE_BYTES} bytes"
            )));
        }
        let (encoding, mark) =
            Encoding::for_bom(&bytes).unwrap_or((self.encoding.unwrap_or(UTF_8), 0));
        match encoding.decode_without_bom_handling_and_without_replacement(&bytes[mark..]) {
            Some(text) => Ok(text.into_owned()),
            None => Err(Failure::usage(format!(
                "{name} is not {} text; name its encoding with --encoding",
                encoding.name()
            ))),
        }
    }

    /// As [`Self::text`], with every line end a line feed.
    pub(super) fn source(&self, path: &Path) -> Result<String, Failure> {
        Ok(self.text(path)?.replace("\r\n", "\n").replace('\r', "\n"))
    }
}

fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let source: Box<dyn Read> = if path == Path::new("-") {
        Box::new(io::stdin())
    } else {
        Box::new(File::open(path)?)
    };
    let mut bytes = Vec::new();
    source.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn parse_encoding(name: &str) -> Result<&'static Encoding, String> {
    Encoding::for_label_no_replacement(name.as_bytes())
        .ok_or_else(|| "try utf-8, utf-16le, windows-1251 or koi8-r".to_owned())
}
