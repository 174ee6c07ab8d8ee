//! Rebuilds small functions from their truth tables.

use super::bit::Bit;
use super::graph::Circuit;

/// Wires that only ever take some patterns. Bit `k` of a pattern is `bits[k]`.
///
/// Rewriting can fold a wire into its readers, which then pass it by. To be sure that it does not,
/// build the function on the inputs of a circuit of its own, and then [`Circuit::import`] that.
#[derive(Debug, Clone)]
pub(crate) struct Variable {
    pub(crate) bits: Vec<Bit>,
    pub(crate) patterns: Vec<u64>,
}

impl Circuit {
    /// Each output is a value and where it matters. For now every value stays as it is.
    pub(crate) fn resynthesise(&mut self, _variables: &[Variable], _outputs: &mut [(Bit, Bit)]) {}
}
