//! The state of a rank before a superstep. Only the blocks that the superstep can change are
//! copied.

use std::sync::Arc;

use super::ranges::Ranges;
use super::reach::{FAR, Stirred};
use crate::machine::block::Block;
use crate::machine::fault::Fault;
use crate::machine::processor::Processor;
use crate::machine::rules::Rules;
use crate::machine::state::Machine;

#[derive(Debug)]
pub(super) struct Before {
    blocks: Vec<Block>,
    processor: Processor,
    rules: Arc<Rules>,
    abort: Option<(Fault, u64)>,
    fault: Option<(Fault, u64)>,
    stopped: Option<u64>,
    now: u64,
    deadline: u64,
    delivered: u64,
    spare_cells: u64,
    new_cells: u64,
}

impl Before {
    pub(super) fn new(machine: &Machine, stirred: &Stirred) -> Self {
        let own = machine.lead.blocks.iter().flatten().filter(|block| {
            let place = block.place;
            !block.is_ghost && stirred.has_any(place.ray, place.before..place.end())
        });
        Self {
            blocks: own.map(|it| Block::clone(it)).collect(),
            processor: machine.processor.clone(),
            rules: Arc::clone(&machine.rules),
            abort: machine.abort.clone(),
            fault: machine.fault.clone(),
            stopped: machine.stopped,
            now: machine.now,
            deadline: machine.deadline,
            delivered: machine.lead.output.delivered,
            spare_cells: machine.spare_cells,
            new_cells: machine.lead.new_cells,
        }
    }

    /// Blocks may have been cut and joined since, so the copies go back by their position.
    pub(super) fn restore(self, machine: &mut Machine) {
        let had_cells = |block: &Block| {
            let ray = self.processor.rays.list.get(block.place.ray.0 as usize);
            ray.is_some_and(|it| it.first.is_some())
        };
        let blocks = machine.lead.blocks.iter().flatten();
        for id in Vec::from_iter(blocks.filter(|it| !had_cells(it)).map(|it| it.place.id)) {
            machine.lead.remove(id);
        }
        (machine.processor, machine.rules) = (self.processor, self.rules);
        (machine.abort, machine.fault) = (self.abort, self.fault);
        (machine.stopped, machine.report) = (self.stopped, None);
        (machine.now, machine.deadline) = (self.now, self.deadline);
        (machine.spare_cells, machine.lead.new_cells) = (self.spare_cells, self.new_cells);
        machine.lead.output.delivered = self.delivered;
        machine.lead.output.faults.clear();
        let mut ranges = Ranges::open(machine);
        for block in self.blocks {
            let place = block.place;
            let end = block.tip.as_ref().map_or(place.end(), |_| FAR);
            ranges.cut_out(place.ray, &(place.before..end), |_| ());
            ranges.insert(Box::new(block));
        }
        ranges.close([]);
    }
}
