//! Standard SI, hardware SI and SMAU: from text to trees, with every error of a file in one go.
//!
//! Only an expression's brackets make a parser recurse. Names are resolved later, in `firmware`.

mod branches;
mod cursor;
mod declarations;
mod diagnostic;
mod expression;
mod guards;
mod interface;
mod lexer;
mod notation;
mod si;
mod smau;
mod source;
mod statement;
pub(crate) mod suggest;
pub(crate) mod tree;

pub use diagnostic::{Diagnostic, Severity};
pub use interface::{Interface, Port, ValueKind};
pub use source::Source;

pub(crate) use diagnostic::{Diagnostics, MAX_DIAGNOSTICS, Problem};
pub(crate) use source::{Language, MAX_SOURCE_BYTES, Span};

/// Reads `source` as `language`. The tree leaves out whatever had an error.
pub(crate) fn parse<'a>(
    source: &'a Source,
    language: Language,
    diagnostics: &mut Diagnostics,
) -> tree::Tree<'a> {
    let size = source.text().len();
    if size > MAX_SOURCE_BYTES {
        let message = format!("this source has {size} bytes, and the limit is {MAX_SOURCE_BYTES}");
        diagnostics.add(source, Problem::limit(Span::default(), message));
        return tree::Tree::new(source);
    }
    let mut cursor = cursor::Cursor::new(source, language, diagnostics);
    match language {
        Language::Smau => smau::file(&mut cursor),
        Language::Standard | Language::Hardware => si::file(&mut cursor),
    }
    cursor.finish()
}
