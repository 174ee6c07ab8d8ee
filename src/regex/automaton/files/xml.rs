//! Parses XML, once it is known to be flat and plain enough.
//!
//! The parser recurses on elements, and takes quadratic time on a tag's attributes.

use roxmltree::Document;

use crate::regex::Error;

const DEEPEST: usize = 32;
const LONGEST_TAG: usize = 4096;
const OPAQUE: [(&str, &str); 3] = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];

pub(super) fn parse(text: &str) -> Result<Document<'_>, Error> {
    let (mut at, mut depth) = (0, 0usize);
    while let Some(start) = text[at..].find('<').map(|skipped| at + skipped) {
        let rest = &text[start..];
        if let Some((open, close)) = OPAQUE.iter().find(|(open, _)| rest.starts_with(open)) {
            let inside = rest[open.len()..].find(close);
            at = inside.map_or(text.len(), |inside| start + open.len() + inside);
            continue;
        }
        let tag = &rest[..tag_length(rest)];
        if tag.starts_with("</") {
            depth = depth.saturating_sub(1);
        } else if !tag.ends_with("/>") {
            depth += 1;
        }
        if depth > DEEPEST || tag.len() > LONGEST_TAG {
            let cause = format!(
                "a JFLAP file nests at most {DEEPEST} elements, in tags of at most {LONGEST_TAG} bytes"
            );
            return Err(Error::new(cause).at(text, start..start + 1));
        }
        at = start + tag.len();
    }
    Document::parse(text).map_err(|error| Error::new(format!("bad XML: {error}")))
}

/// Up to the first `>` outside quotes.
fn tag_length(rest: &str) -> usize {
    let mut quote = None;
    let end = rest.bytes().position(|byte| {
        match (quote, byte) {
            (None, b'"' | b'\'') => quote = Some(byte),
            (Some(open), _) if open == byte => quote = None,
            _ => {}
        }
        quote.is_none() && byte == b'>'
    });
    end.map_or(rest.len(), |end| end + 1)
}
