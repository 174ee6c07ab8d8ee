//! The handlers as the scalar kernel runs them: specialised for each channel, and for first and
//! other cells.

mod ops;
mod tree;

use std::collections::HashMap;

use crate::firmware::cell_code::{CellAction, CellHandler, Neighbour};
use crate::firmware::tables::{Channel, Firmware, TypeId};
use ops::question;
pub(crate) use ops::{Claim, Op, Setting, Source, Subject, Test};

#[derive(Debug, Clone)]
pub(crate) struct Specialised {
    /// Decision trees and bodies.
    pub(crate) ops: Vec<Op>,
    /// For each type: by channel, then by `IsFirst`.
    roots: Vec<[[u32; 2]; 2]>,
    pub(crate) waits_for_sends: bool,
}

impl Firmware {
    pub(crate) fn specialised(&self) -> &Specialised {
        self.specialised.get_or_init(|| Specialised::new(self))
    }
}

impl Specialised {
    fn new(firmware: &Firmware) -> Self {
        let (mut ops, mut effort) = (Vec::new(), 0);
        let roots = (0..firmware.types.len() as u16).map(TypeId).map(|kind| {
            [Channel::Real, Channel::Shadow].map(|channel| {
                [false, true].map(|is_first| {
                    let (setting, root) = (
                        Setting {
                            firmware,
                            kind,
                            is_first,
                        },
                        ops.len() as u32,
                    );
                    let handlers = firmware.cell_handlers_of(kind, channel);
                    let mut bodies = HashMap::new();
                    for (leaf, handler) in tree::grow(handlers, setting, &mut ops, &mut effort) {
                        let body = bodies.entry(handler.entry);
                        ops[leaf] = Op::Jump(
                            *body.or_insert_with(|| add_body(handler, setting, channel, &mut ops)),
                        );
                    }
                    root
                })
            })
        });
        let mut code = Self {
            roots: roots.collect(),
            ops,
            waits_for_sends: firmware.dispatch().waits_for_sends,
        };
        code.skip_jumps();
        code
    }

    #[inline(always)]
    pub(crate) fn root(&self, kind: TypeId, channel: Channel, is_first: bool) -> u32 {
        self.roots[usize::from(kind.0)][channel as usize][usize::from(is_first)]
    }

    /// Points roots and questions at the targets of the jumps that they lead to.
    fn skip_jumps(&mut self) {
        let ops = self.ops.clone();
        let follow = |target: &mut u32| {
            while let Op::Jump(next) = ops[*target as usize] {
                *target = next;
            }
        };
        self.roots.iter_mut().flatten().flatten().for_each(follow);
        for op in &mut self.ops {
            if let Op::Ask { yes, no, .. } = op {
                [yes, no].into_iter().for_each(follow);
            }
        }
    }
}

/// Adds `Enter`, and then an operation for each statement. Gives the index of the first.
fn add_body(
    handler: &CellHandler,
    setting: Setting<'_>,
    channel: Channel,
    ops: &mut Vec<Op>,
) -> u32 {
    let (firmware, start) = (setting.firmware, ops.len());
    let op_of = |statement: usize| (start + 1 + statement - handler.entry) as u32;
    ops.push(Op::Enter(handler.site, handler.entry as u32));
    for at in firmware.body_from(handler.entry) {
        let statement = &firmware.cell_code[at];
        let quick = match &statement.action {
            CellAction::Assign(to, value) => {
                (setting.copy(value, firmware.domain(*to))).map(|from| Op::Copy { to: *to, from })
            }
            CellAction::Send(send) => {
                let nowhere = if setting.is_first {
                    Neighbour::Previous
                } else {
                    Neighbour::Processor
                };
                let value = match (&send.fields[..], firmware.fields(send.kind)) {
                    ([value], [domain]) if send.to != nowhere => setting.copy(value, domain),
                    _ => None,
                };
                value.map(|value| Op::Send {
                    value,
                    to: send.to,
                    grid: send.grid,
                    kind: send.kind,
                    channel: send.channel(channel),
                    site: statement.site,
                })
            }
            CellAction::Branch(guard, otherwise) => {
                let (holds, fails) = (op_of(at + 1), op_of(*otherwise));
                match setting.claim(guard) {
                    Claim::Known(true) => Some(Op::Jump(holds)),
                    Claim::Known(false) => Some(Op::Jump(fails)),
                    Claim::Open(subject, interval, true) => {
                        Some(question(subject, interval, holds, fails))
                    }
                    Claim::Open(subject, interval, false) => {
                        Some(question(subject, interval, fails, holds))
                    }
                    Claim::Computed => None,
                }
            }
            CellAction::Jump(target) => Some(Op::Jump(op_of(*target))),
            CellAction::End => Some(Op::End),
            CellAction::Let(..)
            | CellAction::Wait(_)
            | CellAction::Abort(_)
            | CellAction::Fault(_) => None,
        };
        ops.push(quick.unwrap_or(Op::Plain(at as u32)));
    }
    start as u32
}
