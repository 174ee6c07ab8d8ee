//! A compiled pattern, and the choice of engine for each search.

mod backward;
mod lazy;
mod matches;
mod prefilter;
mod program;
mod scan;
mod simulation;
mod starts;

use std::fmt;
use std::sync::Arc;

use parking_lot::Mutex;

use super::ast::Kind;
use super::syntax::Parser;
use super::{Dialect, Error, Limits};
use backward::{Backward, Columns};
use matches::Counter;
pub use matches::{Match, Matches};
use scan::{Dfas, Scanner};

/// A compiled pattern. Clones are cheap, and threads may search with one at the same time.
///
/// A search allocates only while it meets states of the pattern's DFA that are not in its cache.
#[derive(Clone)]
pub struct Regex(Arc<Compiled>);

impl Regex {
    /// Compiles a pattern in Perl's syntax, less back-references and look-around.
    ///
    /// # Errors
    ///
    /// If the pattern is malformed, nests more than 250 levels, or takes more than 16 MiB with its
    /// counted repeats written out.
    pub fn new(pattern: &str) -> Result<Self, Error> {
        Self::with(pattern, Dialect::Common, &Limits::DEFAULT)
    }

    /// Whether some way of matching covers the whole text.
    pub fn is_full_match(&self, text: &str) -> bool {
        self.with_cache(|cache| {
            let mut whole = self.0.scanner.is_full_match(&mut cache.dfas, text);
            if let Some(backward) = self.0.backward.as_ref().filter(|_| whole) {
                whole = false;
                let note = |bytes: std::ops::Range<usize>| whole = bytes.start == 0;
                backward.run(&mut cache.columns, text, 0, true, note);
            }
            whole
        })
    }

    /// The leftmost match; of those that start there, the one that Perl's order of trials meets first.
    pub fn find(&self, text: &str) -> Option<Match> {
        let bytes = self.with_cache(|cache| {
            let candidate = self.0.scanner.find(&mut cache.dfas, text, 0, None)?;
            let Some(backward) = &self.0.backward else {
                return Some(candidate);
            };
            let mut leftmost = None;
            let note = |bytes| leftmost = Some(bytes);
            backward.run(&mut cache.columns, text, candidate.start, false, note);
            leftmost
        })?;
        Some(Counter::default().measure(text, bytes))
    }

    /// All matches that do not overlap, left to right, in time linear in the text all told.
    /// An empty match right where another ends is left out.
    pub fn find_iter<'a>(&'a self, text: &'a str) -> Matches<'a> {
        Matches::new(&self.0, text)
    }

    pub(crate) fn with(pattern: &str, dialect: Dialect, limits: &Limits) -> Result<Self, Error> {
        let mut parser = Parser::for_search(pattern, dialect, limits);
        let ast = parser.parse(0..pattern.len())?;
        let is_atomic = ast.any(&|kind| matches!(kind, Kind::Atomic(_)));
        Ok(Self(Arc::new(Compiled {
            pattern: pattern.to_owned(),
            warnings: parser.warnings(),
            backward: is_atomic.then(|| Backward::new(&ast, limits)).transpose()?,
            scanner: Scanner::new(&ast),
            spare_caches: Mutex::default(),
        })))
    }

    /// Where Perl would read the pattern differently.
    pub(crate) fn warnings(&self) -> &[String] {
        &self.0.warnings
    }

    fn with_cache<T>(&self, search: impl FnOnce(&mut Cache) -> T) -> T {
        let mut cache = self.0.take_cache();
        let result = search(&mut cache);
        self.0.spare_caches.lock().push(cache);
        result
    }
}

impl fmt::Debug for Regex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Regex").field(&self.0.pattern).finish()
    }
}

#[derive(Debug)]
struct Compiled {
    pattern: String,
    warnings: Vec<String>,
    scanner: Scanner,
    /// Only for a pattern with atomic groups. The scanner then just rules texts and starts out.
    backward: Option<Backward>,
    #[expect(clippy::vec_box, reason = "every search moves a cache out and back")]
    spare_caches: Mutex<Vec<Box<Cache>>>,
}

impl Compiled {
    fn take_cache(&self) -> Box<Cache> {
        let spare = self.spare_caches.lock().pop();
        spare.unwrap_or_else(|| {
            Box::new(Cache {
                dfas: self.scanner.dfas(),
                columns: Columns::default(),
            })
        })
    }
}

/// What one search at a time writes to.
#[derive(Debug)]
struct Cache {
    dfas: Dfas,
    columns: Columns,
}
