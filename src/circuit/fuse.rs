//! Merges gates into gates of three operands, for AVX-512's ternary logic and for the interpreter.

use std::borrow::Cow;

use arrayvec::ArrayVec;

use super::netlist::{Net, Netlist, OPERANDS, Wire, compose};

impl Netlist {
    /// With gates of three operands if the CPU has ternary logic.
    pub(super) fn fused_if(&self, is_ternary: bool) -> Cow<'_, Self> {
        let mut netlist = Cow::Borrowed(self);
        if is_ternary {
            netlist.to_mut().fuse(|_| true);
        }
        netlist
    }

    /// Removes each gate that all its readers can absorb, as long as their tables stay `allowed`.
    pub(super) fn fuse(&mut self, allowed: impl Fn(u8) -> bool) {
        let mut uses = self.uses();
        // Gates with one reader go first, since they are a certain gain.
        for index in 0..self.nets.len() {
            while let Some((inner, merged)) = self.nets[index].operands().iter().find_map(|it| {
                let merged = (uses[it.index()] == 1).then(|| self.absorb(index, *it))??;
                allowed(merged.0).then_some((it.index(), merged))
            }) {
                let old = self.nets[index]
                    .operands()
                    .iter()
                    .chain(self.nets[inner].operands());
                old.for_each(|it| uses[it.index()] -= 1);
                merged.1.iter().for_each(|it| uses[it.index()] += 1);
                self.nets[index] = Net::Gate(merged.0, merged.1);
                self.nets[inner] = Net::Constant(false);
            }
        }
        self.fuse_shared(&uses, allowed);
    }

    /// Gates with two readers, such as the half sum of a full adder.
    fn fuse_shared(&mut self, uses: &[u32], allowed: impl Fn(u8) -> bool) {
        let mut first_reader = vec![None; self.nets.len()];
        for index in 0..self.nets.len() {
            let operands = self.nets[index].operands().iter().copied();
            let shared: ArrayVec<Wire, 3> = operands.filter(|it| uses[it.index()] == 2).collect();
            for wire in shared {
                let Some((other, other_wire)) = first_reader[wire.index()].replace((index, wire))
                else {
                    continue;
                };
                let merge = |reader, wire| self.absorb(reader, wire).filter(|it| allowed(it.0));
                if other != index
                    && let (Some(first), Some(second)) =
                        (merge(other, other_wire), merge(index, wire))
                {
                    self.nets[other] = Net::Gate(first.0, first.1);
                    self.nets[index] = Net::Gate(second.0, second.1);
                }
            }
        }
        let uses = self.uses();
        for (net, _) in self.nets.iter_mut().zip(uses).filter(|it| it.1 == 0) {
            *net = Net::Constant(false);
        }
    }

    /// The gate `outer` with its operand `wire` replaced by the gate that drives it.
    fn absorb(&self, outer: usize, wire: Wire) -> Option<(u8, ArrayVec<Wire, 3>)> {
        let (Net::Gate(table, operands), Net::Gate(inner_table, inner_operands)) =
            (&self.nets[outer], &self.nets[wire.index()])
        else {
            return None;
        };
        let mut leaves = ArrayVec::<Wire, 3>::new();
        let mut leaf = |wire: Wire| {
            if !leaves.contains(&wire) {
                leaves.try_push(wire).ok()?;
            }
            Some(OPERANDS[leaves.iter().position(|&it| it == wire)?])
        };
        let (mut inner, mut tables) = ([0; 3], [0; 3]);
        for (table, operand) in inner.iter_mut().zip(inner_operands) {
            *table = leaf(operand.shifted(wire.shift))?;
        }
        for (table, &operand) in tables.iter_mut().zip(operands) {
            *table = if operand == wire {
                compose(*inner_table, inner)
            } else {
                leaf(operand)?
            };
        }
        operands
            .contains(&wire)
            .then(|| (compose(*table, tables), leaves))
    }
}
