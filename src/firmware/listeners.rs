//! An index of the processor's handlers, so that a message tries only those that may fit.

use rustc_hash::FxHashMap;

use super::processor_code::{ConstantId, Operand, ProcessorHandler, RegisterId};
use super::tables::{Firmware, Guard, Relation};

/// With more handlers than this for one type, an index could be too large to be worth its making.
const MOST_INDEXED: usize = 1024;

/// The handlers of one type, as indices into `Firmware::processor_handlers` in source order.
#[derive(Debug, Clone)]
pub(crate) struct Listeners {
    /// The register that most heads compare with a constant.
    pub(crate) key: RegisterId,
    by_key: FxHashMap<Vec<char>, Vec<usize>>,
    /// For any other value of the key.
    others: Vec<usize>,
}

impl Listeners {
    pub(super) fn new(handlers: &[usize], firmware: &Firmware) -> Self {
        let demands = |&index: &usize| demands(&firmware.processor_handlers[index]);
        let indexed = handlers.iter().filter(|_| handlers.len() <= MOST_INDEXED);
        let mut demanded = Vec::from_iter(indexed.flat_map(demands));
        demanded.sort_unstable_by_key(|(register, _)| register.0);
        let most = demanded
            .chunk_by(|a, b| a.0 == b.0)
            .max_by_key(|it| it.len());
        let most = most.filter(|it| it.len() > 1).unwrap_or_default();
        let key = most.first().map_or(RegisterId::VALUE, |it| it.0);
        let text = |constant: ConstantId| &firmware.constants[constant.0 as usize];
        let fitting = |value: Option<&Vec<char>>| {
            let may_fit = |index: &usize| {
                let mut own = demands(index).filter(|it| it.0 == key && !most.is_empty());
                own.all(|it| Some(text(it.1)) == value)
            };
            Vec::from_iter(handlers.iter().copied().filter(may_fit))
        };
        let values = most.iter().map(|it| text(it.1));
        Self {
            key,
            by_key: values.map(|it| (it.clone(), fitting(Some(it)))).collect(),
            others: fitting(None),
        }
    }

    /// Those that may fit while the key register holds `value`.
    #[inline]
    pub(crate) fn given(&self, value: &[char]) -> &[usize] {
        self.by_key.get(value).unwrap_or(&self.others)
    }
}

/// The constants that a head wants in registers, before any guard that may fault or touch a ray.
fn demands(handler: &ProcessorHandler) -> impl Iterator<Item = (RegisterId, ConstantId)> {
    let is_plain = |it: &&Operand| matches!(it, Operand::Constant(_) | Operand::Register(_));
    let guards = handler.guards.iter();
    let guards = guards.take_while(move |guard| guard.subjects().iter().all(is_plain));
    guards.filter_map(|guard| match *guard {
        Guard::Compare(Operand::Register(register), Relation::Equal, Operand::Constant(value)) => {
            Some((register, value))
        }
        _ => None,
    })
}
