//! Every rank but 0: a machine whose processor does nothing, and which obeys the leader.

use std::io;
use std::sync::Arc;

use super::protocol::{Order, Start, Superstep};
use super::transport::{Transport, decode, encode};
use super::undo::Before;
use crate::checkpoint::Checkpoint;
use crate::machine::fault::Fault;
use crate::machine::processor::Mode;
use crate::machine::state::Machine;
use crate::machine::threads::Host;
use crate::machine::wheel::NEVER;
use crate::run::{ErrorKind, Inputs, LAST_INSTANT};

/// Works for rank 0 until it is told to quit. After an error the job cannot go on.
pub fn follow(link: &mut dyn Transport) -> io::Result<()> {
    obey(link).inspect_err(|_| link.give_up())
}

fn obey(link: &mut dyn Transport) -> io::Result<()> {
    let (mut machine, mut before, mut host) = (None, None::<Before>, Host::default());
    loop {
        let order = decode(&link.exchange(Vec::new(), &[0])?[0])?;
        let answer = match (order, &mut machine) {
            (Order::Quit, _) => return Ok(()),
            (Order::Ping, _) => Vec::new(),
            (Order::Start(start), _) => {
                machine = Some(set_up(&start)?);
                Vec::new()
            }
            (Order::Run(superstep), Some(machine)) => {
                drop(before.take());
                machine.fall_in(&superstep);
                machine.trade(&superstep, link)?;
                machine.find_first_blocks();
                let part = (superstep.instants, Vec::new());
                let (status, old) = machine.run_part(part, &mut host, |_| true);
                if let Some(why) = machine.panic() {
                    return Err(io::Error::other(why));
                }
                before = Some(old);
                encode(&status)
            }
            (Order::Return { undoes }, Some(machine)) => {
                if let Some(before) = before.take().filter(|_| undoes) {
                    before.restore(machine);
                }
                machine.surrender()
            }
            (_, None) => return Err(io::Error::other("rank 0 has sent no program")),
        };
        link.exchange(vec![(0, answer)], &[])?;
    }
}

fn set_up(start: &Start) -> io::Result<Machine> {
    let (own, leaders) = (Start::VERSION, &start.version);
    if own != leaders {
        let why = format!("this is mka {own}, but rank 0 runs mka {leaders}");
        return Err(io::Error::other(why));
    }
    let head = Checkpoint::open(&start.program[..]).map_err(io::Error::other)?;
    Machine::new(head.program(), &Inputs::new(), &start.config()).map_err(io::Error::other)
}

impl Machine {
    /// Takes on the state of the whole machine just before the superstep.
    fn fall_in(&mut self, superstep: &Superstep) {
        let (standing, now) = (superstep.standing, superstep.instants.start - 1);
        let processor = &mut self.processor;
        (processor.rays.list).resize_with(standing.rays, Default::default);
        processor.resumes = NEVER;
        processor.mode = match standing.has_stopped {
            true => Mode::Stopped,
            false => Mode::Smau,
        };
        Arc::make_mut(&mut self.rules).is_settling = standing.has_stopped;
        self.stopped = standing.has_stopped.then_some(now);
        // Only the first abort counts, and the leader has that one.
        self.abort = (standing.has_aborted).then(|| (Fault::new(ErrorKind::Program, ""), now));
        self.fault.clone_from(&self.abort);
        (self.now, self.deadline) = (now, LAST_INSTANT);
        (self.spare_cells, self.lead.new_cells) = (standing.spare_cells, 0);
        // What a rank may spend on compiling depends on the size of the whole run.
        self.lead.output.delivered = standing.delivered;
    }

    /// Threads share out the blocks that follow a ray's first, so that is a busy range's if any is.
    fn find_first_blocks(&mut self) {
        let rays = &mut self.processor.rays.list;
        rays.iter_mut().for_each(|ray| ray.first = None);
        let is_own = |id| self.lead.block(id).is_some_and(|it| !it.is_ghost);
        let places = self.lead.blocks.iter().flatten().map(|it| it.place);
        for place in places.filter(|it| is_own(it.id) && !it.previous.is_some_and(is_own)) {
            let first = &mut rays[place.ray.0 as usize].first;
            let mut range = self.lead.blocks_from(place.id);
            if first.is_none() || range.any(|it| !it.occupied.is_empty()) {
                *first = Some(place.id);
            }
        }
    }
}
