//! Merges the heads of a type's handlers into a decision tree.
//!
//! A plain guard says that some subject lies, or does not lie, in an interval. Each answer on the way
//! down narrows the subject's possible values, which settles other guards without a test.

use std::collections::BTreeMap;

use super::ops::{Claim, Interval, Op, Setting, Subject, question};
use crate::firmware::cell_code::CellHandler;
use crate::firmware::value::Domain;

/// Guards looked at while growing one tree, and all trees. Past that, heads are tried one by one.
const EFFORT_PER_TREE: usize = 1 << 20;
const EFFORT: usize = 1 << 24;

/// A handler, and those of its guards that are still open.
#[derive(Debug, Clone)]
struct Head<'a> {
    handler: &'a CellHandler,
    open: Vec<(Subject, Interval, bool)>,
    /// Whether a guard after those must compute. It may fault, so no later one is looked at.
    computes: bool,
}

type Knowledge = BTreeMap<Subject, Vec<Interval>>;

/// Adds a tree to `ops`, whose root is the first that it adds. Gives its leaves, each with the one
/// handler that fits there. `effort` is what all trees have taken so far.
pub(super) fn grow<'a>(
    handlers: impl Iterator<Item = &'a CellHandler>,
    setting: Setting<'_>,
    ops: &mut Vec<Op>,
    effort: &mut usize,
) -> Vec<(usize, &'a CellHandler)> {
    let most_effort = EFFORT.min(*effort + EFFORT_PER_TREE);
    let heads = Vec::from_iter(handlers.filter_map(|handler| Head::new(handler, setting)));
    let mut buds = vec![(bud(ops), heads, Knowledge::new())];
    let mut leaves = Vec::new();
    while let Some((at, mut heads, known)) = buds.pop() {
        *effort += known.values().map(Vec::len).sum::<usize>();
        *effort += heads.iter().map(|head| 1 + head.open.len()).sum::<usize>();
        if *effort > most_effort {
            break;
        }
        heads.retain_mut(|head| head.settle(&known, setting));
        if let Some(&(subject, interval, _)) = heads.iter().find_map(|head| head.open.first()) {
            let branches = [bud(ops), bud(ops)];
            for (branch, possible) in branches
                .into_iter()
                .zip(cut(&known, subject, interval, setting))
            {
                let mut known = known.clone();
                known.insert(subject, possible);
                buds.push((branch, heads.clone(), known));
            }
            ops[at as usize] = question(subject, interval, branches[0], branches[1]);
        } else if let [
            only @ Head {
                computes: false, ..
            },
        ] = &heads[..]
        {
            leaves.push((at as usize, only.handler));
        }
    }
    leaves
}

fn bud(ops: &mut Vec<Op>) -> u32 {
    ops.push(Op::Scan);
    ops.len() as u32 - 1
}

/// The subject's possible values inside the interval, and outside it.
fn cut(
    known: &Knowledge,
    subject: Subject,
    (low, high): Interval,
    setting: Setting<'_>,
) -> [Vec<Interval>; 2] {
    let (mut inside, mut outside) = (Vec::new(), Vec::new());
    let possible = known.get(&subject).cloned();
    for (from, to) in possible.unwrap_or_else(|| all_values(subject, setting)) {
        if from < low {
            outside.push((from, to.min(low - 1)));
        }
        if from <= high && to >= low {
            inside.push((from.max(low), to.min(high)));
        }
        if to > high {
            outside.push((from.max(high + 1), to));
        }
    }
    [inside, outside]
}

fn all_values(subject: Subject, setting: Setting<'_>) -> Vec<Interval> {
    let domain = match subject {
        Subject::Order(..) => return vec![(0, 2)],
        Subject::Word(source) => setting.domain(source),
    };
    match domain {
        None | Some(Domain::Symbols) => vec![(0, u32::MAX)],
        Some(&Domain::Range(low, high)) => vec![(low, high)],
        Some(listed @ Domain::Listed(values)) => {
            let words = values.iter().filter_map(|&value| listed.encode(value));
            words.map(|word| (word, word)).collect()
        }
    }
}

impl<'a> Head<'a> {
    /// `None` if constants alone rule the handler out.
    fn new(handler: &'a CellHandler, setting: Setting<'_>) -> Option<Self> {
        let mut head = Self {
            handler,
            open: Vec::new(),
            computes: false,
        };
        for guard in &handler.guards {
            match setting.claim(guard) {
                Claim::Known(true) => {}
                Claim::Known(false) => return None,
                Claim::Open(subject, interval, is_inside) => {
                    head.open.push((subject, interval, is_inside))
                }
                Claim::Computed => {
                    head.computes = true;
                    break;
                }
            }
        }
        Some(head)
    }

    /// Drops the guards that are known to hold, and says whether the head may still fit.
    fn settle(&mut self, known: &Knowledge, setting: Setting<'_>) -> bool {
        let mut may_fit = true;
        self.open.retain(|&(subject, interval, is_inside)| {
            let [inside, outside] =
                cut(known, subject, interval, setting).map(|half| !half.is_empty());
            may_fit &= if is_inside { inside } else { outside };
            inside && outside
        });
        may_fit
    }
}
