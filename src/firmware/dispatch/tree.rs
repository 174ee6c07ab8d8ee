//! Merges the heads of a type's handlers into a decision tree.
//!
//! Every guard says that some subject lies, or does not lie, in an interval. Each answer on the way
//! down narrows the subject's possible values, which settles other guards without a test.

use std::collections::BTreeMap;

use crate::firmware::cell_code::{CellHandler, CellOperand};
use crate::firmware::symbol::Symbol;
use crate::firmware::tables::{Channel, Firmware, Guard, Relation, SiteId};

/// Guards looked at while growing one tree, and all trees. Past that, heads are tried one by one.
const EFFORT_PER_TREE: usize = 1 << 20;
const EFFORT: usize = 1 << 24;

/// A node of a tree. Children are indices into the list of all nodes.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Choice {
    Ask {
        test: Test,
        yes: u32,
        no: u32,
    },
    /// Exactly one handler fits.
    Run {
        entry: u32,
        head: SiteId,
    },
    /// None fits, or several, or the tree would be too large: try every head.
    Scan,
}

/// A question about registers or the message's value, never about a constant or `IsFirst`.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Test {
    IsEmpty(CellOperand),
    /// Both ends included.
    Within(CellOperand, Symbol, Symbol),
    Compare(CellOperand, Relation, CellOperand),
}

pub(super) fn grow_all(firmware: &Firmware) -> (Vec<Choice>, Vec<[[u32; 2]; 2]>) {
    let mut forest = Forest {
        firmware,
        choices: Vec::new(),
        effort: 0,
    };
    let roots = firmware.types.iter().map(|kind| {
        [Channel::Real, Channel::Shadow].map(|channel| {
            [0, 1].map(|is_first| {
                let handlers = kind.cell_handlers.iter();
                let heads = handlers
                    .map(|&index| &firmware.cell_handlers[index])
                    .filter(|handler| handler.channel.is_none_or(|only| only == channel))
                    .filter_map(|handler| Head::new(handler, Symbol::of_digit(is_first)));
                forest.grow(heads.collect())
            })
        })
    });
    let roots = roots.collect();
    (forest.choices, roots)
}

/// A symbol's rank: 0 if empty, else its code point plus 1. Or an order: 0 less, 1 equal, 2 greater.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Subject {
    Rank(CellOperand),
    Order(CellOperand, CellOperand),
}

/// Both ends included.
type Interval = (u32, u32);

const TOP: u32 = rank(Symbol::MAX);

#[derive(Debug, Clone, Copy)]
struct Claim {
    subject: Subject,
    interval: Interval,
    inside: bool,
}

/// A handler, and those of its guards that are still open.
#[derive(Debug, Clone)]
struct Head<'a> {
    handler: &'a CellHandler,
    open: Vec<Claim>,
}

type Knowledge = BTreeMap<Subject, Vec<Interval>>;

struct Forest<'a> {
    firmware: &'a Firmware,
    choices: Vec<Choice>,
    effort: usize,
}

impl<'a> Forest<'a> {
    fn grow(&mut self, heads: Vec<Head<'a>>) -> u32 {
        let most_effort = EFFORT.min(self.effort + EFFORT_PER_TREE);
        let root = self.bud();
        let mut buds = vec![(root, heads, Knowledge::new())];
        while let Some((bud, mut heads, known)) = buds.pop() {
            self.effort += known.values().map(Vec::len).sum::<usize>();
            self.effort += heads.iter().map(|head| 1 + head.open.len()).sum::<usize>();
            if self.effort > most_effort {
                break;
            }
            heads.retain_mut(|head| self.settle(head, &known));
            let open = heads.iter().find_map(|head| head.open.first().copied());
            self.choices[bud as usize] = match (open, &heads[..]) {
                (Some(claim), _) => {
                    let (inside, outside) = (self.bud(), self.bud());
                    let halves = self.cut(&known, claim);
                    for (bud, possible) in [inside, outside].into_iter().zip(halves) {
                        let mut known = known.clone();
                        known.insert(claim.subject, possible);
                        buds.push((bud, heads.clone(), known));
                    }
                    claim.question(inside, outside)
                }
                (None, [only]) => Choice::Run {
                    entry: only.handler.entry as u32,
                    head: only.handler.site,
                },
                (None, _) => Choice::Scan,
            };
        }
        root
    }

    fn bud(&mut self) -> u32 {
        self.choices.push(Choice::Scan);
        self.choices.len() as u32 - 1
    }

    /// Drops the guards that are known to hold, and says whether the head may still fit.
    fn settle(&self, head: &mut Head<'_>, known: &Knowledge) -> bool {
        let mut may_fit = true;
        head.open.retain(|&claim| {
            let [inside, outside] = self.cut(known, claim).map(|half| !half.is_empty());
            may_fit &= if claim.inside { inside } else { outside };
            inside && outside
        });
        may_fit
    }

    /// The subject's possible values inside the claim's interval, and outside it.
    fn cut(&self, known: &Knowledge, claim: Claim) -> [Vec<Interval>; 2] {
        let (low, high) = claim.interval;
        let (mut inside, mut outside) = (Vec::new(), Vec::new());
        let possible = known.get(&claim.subject).cloned();
        for (from, to) in possible.unwrap_or_else(|| self.domain(claim.subject)) {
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

    fn domain(&self, subject: Subject) -> Vec<Interval> {
        let values = match subject {
            Subject::Order(..) => return vec![(0, 2)],
            Subject::Rank(CellOperand::Register(register)) => {
                &self.firmware.cell_registers[register.index()].values[..]
            }
            Subject::Rank(_) => &[],
        };
        match values {
            [] => vec![(0, TOP)],
            _ => values.iter().map(|&it| (rank(it), rank(it))).collect(),
        }
    }
}

impl<'a> Head<'a> {
    /// `None` if constants alone rule the handler out.
    fn new(handler: &'a CellHandler, is_first: Symbol) -> Option<Self> {
        let constant = |operand| match operand {
            CellOperand::Constant(symbol) => Some(rank(symbol)),
            CellOperand::IsFirst => Some(rank(is_first)),
            _ => None,
        };
        let digits = |top| (rank(Symbol::of_digit(0)), rank(Symbol::of_digit(top)));
        let mut open = Vec::new();
        for guard in &handler.guards {
            let (subject, (interval, inside)) = match *guard {
                Guard::Number(a, wanted) => (Subject::Rank(a), (digits(9), wanted)),
                Guard::Flag(a, wanted) => (Subject::Rank(a), (digits(1), wanted)),
                Guard::Compare(a, relation, b) => match (constant(a), constant(b)) {
                    (_, Some(b)) => (Subject::Rank(a), interval(relation, b)),
                    (Some(a), _) => (Subject::Rank(b), interval(mirror(relation), a)),
                    _ if a <= b => (Subject::Order(a, b), interval(relation, 1)),
                    _ => (Subject::Order(b, a), interval(mirror(relation), 1)),
                },
            };
            let value = match subject {
                Subject::Rank(operand) => constant(operand),
                Subject::Order(..) => None,
            };
            match value {
                Some(value) if (interval.0..=interval.1).contains(&value) == inside => {}
                Some(_) => return None,
                None => open.push(Claim {
                    subject,
                    interval,
                    inside,
                }),
            }
        }
        Some(Self { handler, open })
    }
}

impl Claim {
    fn question(self, inside: u32, outside: u32) -> Choice {
        let (test, yes, no) = match (self.subject, self.interval) {
            (Subject::Rank(a), (0, 0)) => (Test::IsEmpty(a), inside, outside),
            (Subject::Rank(a), (low, high)) => {
                (Test::Within(a, symbol(low), symbol(high)), inside, outside)
            }
            (Subject::Order(a, b), (0, _)) => {
                (Test::Compare(a, Relation::Greater, b), outside, inside)
            }
            (Subject::Order(a, b), (1, 1)) => {
                (Test::Compare(a, Relation::Equal, b), inside, outside)
            }
            (Subject::Order(a, b), _) => (Test::Compare(a, Relation::Less, b), outside, inside),
        };
        Choice::Ask { test, yes, no }
    }
}

/// Where `x` lies, or does not lie, if `x relation pivot`.
fn interval(relation: Relation, pivot: u32) -> (Interval, bool) {
    match relation {
        Relation::Equal => ((pivot, pivot), true),
        Relation::NotEqual => ((pivot, pivot), false),
        Relation::LessOrEqual => ((0, pivot), true),
        Relation::Greater => ((0, pivot), false),
        Relation::GreaterOrEqual => ((pivot, TOP), true),
        Relation::Less => ((pivot, TOP), false),
    }
}

fn mirror(relation: Relation) -> Relation {
    match relation {
        Relation::Less => Relation::Greater,
        Relation::Greater => Relation::Less,
        Relation::LessOrEqual => Relation::GreaterOrEqual,
        Relation::GreaterOrEqual => Relation::LessOrEqual,
        symmetric => symmetric,
    }
}

const fn rank(symbol: Symbol) -> u32 {
    symbol.0.div_ceil(2)
}

fn symbol(rank: u32) -> Symbol {
    Symbol((2 * rank).saturating_sub(1))
}
