//! The printed form of a circuit: a gate a line, with `p3` for a plane and `@+1` for a shift.

use std::fmt;

use super::bit::Bit;
use super::graph::{Circuit, Node};

impl Circuit {
    /// The wire as the printed form writes it.
    pub(super) fn name(&self, bit: Bit) -> String {
        let sign = if bit.is_negated() { "!" } else { "" };
        let name = match self.nodes()[bit.node()] {
            Node::Clear => return u8::from(bit.is_negated()).to_string(),
            Node::Input(plane) => format!("{sign}p{plane}"),
            Node::And(..) | Node::Xor(..) | Node::Select(..) => format!("{sign}g{}", bit.node()),
        };
        match bit.shift() {
            0 => name,
            shift => format!("{name}@{shift:+}"),
        }
    }
}

impl fmt::Display for Circuit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |bit| self.name(bit);
        for (index, &node) in self.nodes().iter().enumerate() {
            let gate = match node {
                Node::Clear | Node::Input(_) => continue,
                Node::And(a, b) => format!("{} & {}", name(a), name(b)),
                Node::Xor(a, b) => format!("{} ^ {}", name(a), name(b)),
                Node::Select(a, b, c) => format!("{} ? {} : {}", name(a), name(b), name(c)),
            };
            writeln!(f, "g{index} = {gate}")?;
        }
        Ok(())
    }
}
