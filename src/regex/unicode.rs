//! The named classes and case folding, worked out from Unicode's properties at first use.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::LazyLock;

use unicode_general_category::{GeneralCategory, get_general_category};

use super::set::{SymbolSet, rank, unrank};

/// What a pass over one of the tables here is counted as, so that a limit in bytes bounds time.
pub(super) const LOOKUP_BYTES: usize = 1024;

/// `\d`: the decimal digits of any script.
pub(super) static DIGIT: LazyLock<SymbolSet> = LazyLock::new(|| in_categories(&["Nd"]));

/// `\s`.
pub(super) static SPACE: LazyLock<SymbolSet> = LazyLock::new(|| {
    let separators = in_categories(&["Z"]);
    separators.union(&('\t'..='\r').chain(['\u{85}']).collect())
});

/// `\w`: letters, marks, digits, connectors and joiners, as Unicode's report 18 has it.
pub(super) static WORD: LazyLock<SymbolSet> = LazyLock::new(|| {
    let others = in_categories(&["So"]);
    let circled_letters = others.symbols().filter(|symbol| symbol.is_alphabetic());
    let rest = circled_letters.chain(['\u{200C}', '\u{200D}']).collect();
    in_categories(&["L", "M", "Nd", "Nl", "Pc"]).union(&rest)
});

pub(super) fn is_word(symbol: char) -> bool {
    if symbol.is_ascii() {
        symbol.is_ascii_alphanumeric() || symbol == '_'
    } else {
        WORD.contains(symbol)
    }
}

/// `\p{name}`, for a general category such as `L` or `Lu`.
pub(super) fn category(name: &str) -> Option<SymbolSet> {
    Some(in_categories(&[name])).filter(|set| !name.is_empty() && !set.is_empty())
}

/// `[:name:]`, which holds ASCII only.
pub(super) fn posix(name: &str) -> Option<SymbolSet> {
    let holds: fn(&char) -> bool = match name {
        "alnum" => char::is_ascii_alphanumeric,
        "alpha" => char::is_ascii_alphabetic,
        "ascii" => char::is_ascii,
        "blank" => |symbol| matches!(symbol, ' ' | '\t'),
        "cntrl" => char::is_ascii_control,
        "digit" => char::is_ascii_digit,
        "graph" => char::is_ascii_graphic,
        "lower" => char::is_ascii_lowercase,
        "print" => |symbol| matches!(symbol, ' '..='~'),
        "punct" => char::is_ascii_punctuation,
        "space" => |symbol| matches!(symbol, ' ' | '\t'..='\r'),
        "upper" => char::is_ascii_uppercase,
        "word" => |&symbol| is_word(symbol),
        "xdigit" => char::is_ascii_hexdigit,
        _ => return None,
    };
    Some(('\0'..='\x7F').filter(holds).collect())
}

/// The set with every other case of its symbols, by simple (one to one) folding.
pub(super) fn with_other_cases(set: &SymbolSet) -> SymbolSet {
    let pairs = &*CASE_PAIRS;
    let from = |rank| pairs.partition_point(|&(symbol, _)| symbol < rank);
    let others = (set.runs())
        .flat_map(|run| &pairs[from(run.start)..from(run.end)])
        .filter(|&&(_, other)| !set.contains(unrank(other)))
        .map(|&(_, other)| other..other + 1);
    SymbolSet::from_runs(set.runs().chain(others))
}

static CATEGORY_RUNS: LazyLock<Vec<(GeneralCategory, Range<u32>)>> = LazyLock::new(|| {
    let mut runs: Vec<(GeneralCategory, Range<u32>)> = Vec::new();
    for symbol in '\0'..=char::MAX {
        let category = get_general_category(symbol);
        match runs.last_mut() {
            Some((last, run)) if *last == category => run.end += 1,
            _ => runs.push((category, rank(symbol)..rank(symbol) + 1)),
        }
    }
    runs
});

/// The ranks of every two symbols that differ only in case, sorted.
static CASE_PAIRS: LazyLock<Vec<(u32, u32)>> = LazyLock::new(|| {
    let mut families: HashMap<String, Vec<u32>> = HashMap::new();
    let cased = in_categories(&["Lu", "Ll", "Lt", "Mn", "Nl", "So"]);
    // Only Turkish pairs the dotless i with I.
    for symbol in cased.symbols().filter(|&symbol| symbol != 'ı') {
        let upper = symbol.to_lowercase().flat_map(char::to_uppercase);
        families
            .entry(upper.collect())
            .or_default()
            .push(rank(symbol));
    }
    let mut pairs = Vec::new();
    for family in families.values().filter(|family| family.len() > 1) {
        for &symbol in family {
            pairs.extend(family.iter().map(|&other| (symbol, other)));
        }
    }
    pairs.sort_unstable();
    pairs
});

fn in_categories(prefixes: &[&str]) -> SymbolSet {
    let wanted = CATEGORY_RUNS.iter().filter(|(category, _)| {
        (prefixes.iter()).any(|prefix| category.abbreviation().starts_with(prefix))
    });
    SymbolSet::from_runs(wanted.map(|(_, run)| run.clone()))
}
