//! The planes kernel's handlers: each statement is a pass over all the cells that run it.

use std::mem;
use std::ops::Range;

use super::Block;
use super::scalar::Runner;
use super::step::Step;
use super::wave::{Values, Wave};
use crate::firmware::cell_code::{
    CellAction, CellOperand, CellRegisterId, CellSend, Neighbour, Sum,
};
use crate::firmware::symbol::{Grid, Symbol};
use crate::firmware::tables::Channel;
use crate::machine::bits::{Mask, Question, Shift, View, add_up};
use crate::machine::calendar::Slot;
use crate::machine::message::{Header, Message};

/// The nodes that run one handler. None is in a first cell.
pub(super) struct Crowd<'a> {
    pub(super) mask: Mask,
    pub(super) channel: Channel,
    pub(super) values: &'a mut Values,
    /// Whether a crowd that runs later reads the same `values`.
    pub(super) shares_values: bool,
    /// The lanes of all crowds with these `values`.
    pub(super) reach: Range<usize>,
}

impl Block {
    #[inline(always)]
    pub(super) fn view<'a>(&'a self, operand: CellOperand, values: &'a Values) -> View<'a> {
        match operand {
            CellOperand::Constant(symbol) => View::constant(symbol),
            CellOperand::Register(register) => self.registers[register.index()].view(Shift::None),
            CellOperand::Value => values.view(&self.registers),
            CellOperand::IsFirst => View::constant(Symbol::of_digit(0)),
        }
    }
}

impl Step<'_> {
    pub(super) fn execute_for(&mut self, mut crowd: Crowd<'_>, entry: usize) {
        for (statement, at) in self.firmware.cell_code[entry..].iter().zip(entry..) {
            match &statement.action {
                CellAction::End => break,
                CellAction::Assign(register, sum) => {
                    self.assign_for(&mut crowd, *register, sum, at)
                }
                CellAction::Send(send) if send.to != Neighbour::Processor => {
                    self.send_for(&mut crowd, send, at);
                }
                CellAction::Wait(grid) => self.wait_for(&mut crowd, *grid, at + 1),
                CellAction::Send(_) | CellAction::Abort(_) | CellAction::Fault(_) => {
                    let all = mem::replace(&mut crowd.mask, self.desk.pool.mask());
                    self.hand_over(all, &crowd, at);
                }
            }
            if crowd.mask.is_empty() {
                break;
            }
        }
        self.desk.pool.take_back(crowd.mask);
    }

    /// These cells fail at the statement `at`. The innermost is the one that may be reported.
    fn hand_over(&mut self, faulty: Mask, crowd: &Crowd<'_>, at: usize) {
        if let Some(cell) = faulty.cells().next() {
            let value = crowd.values.view(&self.block.registers).get(cell);
            let channel = crowd.channel;
            self.execute(
                Runner {
                    cell,
                    value,
                    channel,
                },
                at,
            );
        }
        self.desk.pool.take_back(faulty);
    }

    /// The value of a sum that has more than one term. Cells in which it has none leave the crowd.
    fn evaluate_for(&mut self, crowd: &mut Crowd<'_>, sum: &Sum, at: usize) -> Option<Values> {
        let mut total: Option<Values> = None;
        for &(sign, operand) in &sum.rest {
            let left = match &total {
                Some(total) => total.view(&[]),
                None => self.block.view(sum.first, crowd.values),
            };
            let terms = (left, sign, self.block.view(operand, crowd.values));
            let (pool, lanes) = (&mut self.desk.pool, self.block.lanes());
            let (planes, faulty) = add_up(terms, &mut crowd.mask, lanes, pool, self.rules.simd);
            if let Some(old) = total.replace(Values::Own(planes)) {
                old.recycle(pool);
            }
            self.hand_over(faulty, crowd, at);
        }
        total
    }

    fn assign_for(
        &mut self,
        crowd: &mut Crowd<'_>,
        register: CellRegisterId,
        sum: &Sum,
        at: usize,
    ) {
        let total = self.evaluate_for(crowd, sum, at);
        let source = total.as_ref().map_or(sum.first, |_| CellOperand::Value);
        let width = self.drop_misfits(crowd, register, (source, total.as_ref()), at);
        if self.block.lent & register.bit() != 0 {
            self.block.call_in(register, self.rules, self.desk);
        }
        let values_live_on = crowd.shares_values || self.dispatch.onward[at + 1].reads_value;
        if values_live_on && crowd.values.reads(register) {
            self.own_values(crowd);
        }
        let (simd, lanes) = (self.rules.simd, self.block.lanes());
        let values = total.as_ref().unwrap_or(crowd.values);
        match (source, values) {
            (CellOperand::Register(same), _) if same == register => {}
            (CellOperand::Value, &Values::Lent(same, shift)) if same == register => {
                self.block.registers[register.index()].slide(&crowd.mask, shift, simd);
            }
            _ => {
                let mut planes = mem::take(&mut self.block.registers[register.index()]);
                planes.blend(
                    &crowd.mask,
                    self.block.view(source, values),
                    (width, lanes),
                    simd,
                );
                self.block.registers[register.index()] = planes;
            }
        }
        if crowd.mask.contains(self.block.cells - 1) {
            self.block.mark_tip(register);
        }
        if let Some(total) = total {
            total.recycle(&mut self.desk.pool);
        }
    }

    /// Takes out the cells whose value `register` cannot hold. Gives the most planes that it needs.
    fn drop_misfits(
        &mut self,
        crowd: &mut Crowd<'_>,
        register: CellRegisterId,
        (source, total): (CellOperand, Option<&Values>),
        at: usize,
    ) -> usize {
        let declared = &self.firmware.cell_registers[register.index()];
        if declared.values.is_empty() {
            return Symbol::BITS;
        }
        let view = self.block.view(source, total.unwrap_or(crowd.values));
        if !view.as_constant().is_some_and(|it| declared.can_hold(it)) {
            let (pool, simd) = (&mut self.desk.pool, self.rules.simd);
            let mut misfits = mem::replace(&mut crowd.mask, pool.mask());
            for &value in &declared.values {
                let fitting = misfits.split_off(Question::Within(view, value, value), pool, simd);
                crowd.mask.unite(&fitting, simd);
                pool.take_back(fitting);
            }
            self.hand_over(misfits, crowd, at);
        }
        let widths =
            (declared.values.iter()).map(|&it| View::constant(it).width_beside(declared.initial()));
        widths.max().unwrap_or(0)
    }

    /// Copies lent values, for the cells of this crowd and of any later one.
    fn own_values(&mut self, crowd: &mut Crowd<'_>) {
        let (view, lanes) = (crowd.values.view(&self.block.registers), self.block.lanes());
        let copy = (self.desk.pool).copy(view, crowd.reach.clone(), (0, lanes), self.rules.simd);
        *crowd.values = Values::Own(copy);
    }

    fn send_for(&mut self, crowd: &mut Crowd<'_>, send: &CellSend, at: usize) {
        let total = self.evaluate_for(crowd, &send.value, at);
        let source = total
            .as_ref()
            .map_or(send.value.first, |_| CellOperand::Value);
        if source == CellOperand::Value
            && total.is_none()
            && matches!(crowd.values, Values::Lent(..))
        {
            self.own_values(crowd);
        }
        let (simd, due) = (self.rules.simd, send.grid.after(self.now));
        let channel = if send.shadow {
            Channel::Shadow
        } else {
            crowd.channel
        };
        let header = Header::message(send.kind, channel, self.firmware.cell_code[at].site);
        let (shift, edge) = match send.to {
            Neighbour::Next => (Shift::Outward, self.block.cells - 1),
            _ => (Shift::Inward, 0),
        };
        let view = self
            .block
            .view(source, total.as_ref().unwrap_or(crowd.values));
        let leaving = crowd.mask.contains(edge).then(|| view.get(edge));
        let pool = &mut self.desk.pool;
        let mask = crowd.mask.moved(shift, self.block.cells, pool, simd);
        if mask.is_empty() {
            pool.take_back(mask);
        } else {
            let values = match (view.as_constant(), source) {
                (Some(symbol), _) => Values::Constant(symbol),
                (None, CellOperand::Register(register)) => Values::Lent(register, shift),
                (None, _) => {
                    let size = (0, self.block.lanes());
                    Values::Own(pool.copy(view.moved(shift), mask.span(), size, simd))
                }
            };
            let wave = Wave {
                header,
                mask,
                values,
            };
            self.block
                .post_wave(Slot::of(due), wave, &mut self.desk.agenda);
        }
        if let Some(value) = leaving {
            self.forward(
                Message {
                    cell: edge,
                    value,
                    header,
                },
                send.to,
                due,
            );
        }
        if self.dispatch.waits_for_sends {
            self.block
                .senders_at(due, crowd.channel)
                .unite(&crowd.mask, simd);
        }
        if let Some(total) = total {
            total.recycle(&mut self.desk.pool);
        }
    }

    /// Takes the nodes that have to wait out of the crowd.
    fn wait_for(&mut self, crowd: &mut Crowd<'_>, grid: Option<Grid>, next: usize) {
        if let Some(grid) = grid {
            let all = mem::replace(&mut crowd.mask, self.desk.pool.mask());
            return self.suspend_all(all, crowd, next, grid.after(self.now));
        }
        for slot in Slot::all().rev() {
            let (senders, simd) = (&self.block.senders[slot.index()], self.rules.simd);
            let (due, nodes) = (senders.due, &senders.nodes[crowd.channel as usize]);
            if due > self.now && crowd.mask.overlaps(nodes, simd) {
                let mut held = self.desk.pool.mask();
                held.unite(&crowd.mask, simd);
                crowd.mask.subtract(nodes, simd);
                held.subtract(&crowd.mask, simd);
                self.suspend_all(held, crowd, next, due);
            }
        }
    }

    fn suspend_all(&mut self, mask: Mask, crowd: &Crowd<'_>, statement: usize, due: u64) {
        let simd = self.rules.simd;
        self.block.waiting[crowd.channel as usize].unite(&mask, simd);
        let values = match &*crowd.values {
            _ if !self.dispatch.onward[statement].reads_value => Values::Constant(Symbol::EMPTY),
            Values::Own(planes) => {
                let (view, size) = (planes.view(Shift::None), (0, self.block.lanes()));
                Values::Own(self.desk.pool.copy(view, mask.span(), size, simd))
            }
            shared => shared.clone(),
        };
        let header = Header::reminder(crowd.channel, statement);
        let wave = Wave {
            header,
            mask,
            values,
        };
        self.block
            .post_wave(Slot::of(due), wave, &mut self.desk.agenda);
    }
}
