//! Counts the gates that a changing set of outputs needs.

use crate::circuit::bit::Bit;
use crate::circuit::graph::Circuit;

#[derive(Debug, Default)]
pub(super) struct Usage {
    /// The readers of each node.
    readers: Vec<u32>,
    /// Two-input gates.
    pub(super) gates: usize,
}

impl Usage {
    pub(super) fn add(&mut self, circuit: &Circuit, outputs: impl IntoIterator<Item = Bit>) {
        self.readers.resize(circuit.size(), 0);
        let mut stack = Vec::from_iter(outputs);
        while let Some(bit) = stack.pop() {
            self.readers[bit.node()] += 1;
            if self.readers[bit.node()] == 1 {
                let node = circuit.nodes()[bit.node()];
                self.gates += node.cost();
                stack.extend(node.operands());
            }
        }
    }

    pub(super) fn remove(&mut self, circuit: &Circuit, outputs: impl IntoIterator<Item = Bit>) {
        let mut stack = Vec::from_iter(outputs);
        while let Some(bit) = stack.pop() {
            self.readers[bit.node()] -= 1;
            if self.readers[bit.node()] == 0 {
                let node = circuit.nodes()[bit.node()];
                self.gates -= node.cost();
                stack.extend(node.operands());
            }
        }
    }

    /// The gates that these outputs would add.
    pub(super) fn cost(&mut self, circuit: &Circuit, outputs: &[Bit]) -> usize {
        self.add(circuit, outputs.iter().copied());
        let with_them = self.gates;
        self.remove(circuit, outputs.iter().copied());
        with_them - self.gates
    }
}
