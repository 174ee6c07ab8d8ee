//! Seeded random firmware.
//!
//! Firmware drawn blindly faults at once. So the processor sends a stream of messages outward, and
//! each sets off a chain of others on ever finer grids, which fills the ray with waves that do not
//! meet. Now and then a rule of that scheme is broken.

use fastrand::Rng;

use crate::tree::{Firmware, Guard, Handler, Operand, REGISTERS, Send, Statement, Sum, TYPES};

const DIGIT: usize = 3;
const FLAG: usize = 4;
const RELATIONS: [[&str; 2]; 3] = [["=", "!="], ["<", ">="], [">", "<="]];

struct Drawer {
    rng: Rng,
    alphabet: Vec<char>,
    stream_grid: i32,
    /// For each link of the chain: where it sends the next, and whether on the shadow channel.
    links: [(&'static str, bool); 4],
    /// One choice in this many breaks the scheme.
    rarity: u32,
}

pub(crate) fn alphabet(rng: &mut Rng) -> Vec<char> {
    let alphabets = ["ab", "0123456789", "01b9z", "ab1ж", "1b\u{1F600}\u{10FFFF}"];
    rng.choice(alphabets).unwrap().chars().collect()
}

pub(crate) fn firmware(rng: &mut Rng, alphabet: &[char], ticks: u64) -> Firmware {
    let way = |rng: &mut Rng| rng.choice(["NextCell", "PreviousCell"]).unwrap();
    let mut drawer = Drawer {
        alphabet: alphabet.to_vec(),
        stream_grid: rng.i32(-1..=0),
        links: std::array::from_fn(|_| (way(rng), rng.u8(..5) == 0)),
        rarity: rng.choice([30, 200, u32::MAX, u32::MAX]).unwrap(),
        rng: rng.fork(),
    };
    let mut handlers = Vec::new();
    for kind in 0..TYPES {
        let channels = [vec![None], vec![Some(false), Some(true)]];
        for shadow in rng.choice(channels).unwrap() {
            drawer.branch((kind, shadow), Vec::new(), &mut handlers);
        }
    }
    let (has_two_streams, period) = (rng.u8(..4) == 0, rng.usize(1..=3));
    let mut entry = |_| {
        let streams = [
            ("x", false, 90),
            ("x", true, 90 * u8::from(has_two_streams)),
        ];
        let streams = streams.into_iter().chain([("y", true, 20)]);
        let drawn = streams.map(|stream| (stream, rng.u8(..100), rng.usize(..2)));
        let sent = drawn.filter(|&((.., percent), lot, _)| lot < percent);
        let sends = sent.map(|((to, shadow, _), _, kind)| Send {
            grid: 0,
            shadow,
            to,
            kind,
            value: Vec::new(),
        });
        sends.collect()
    };
    Firmware {
        handlers,
        script: (0..period).map(&mut entry).collect(),
        ticks,
    }
}

impl Drawer {
    fn breaks_the_scheme(&mut self) -> bool {
        self.rng.u32(..self.rarity) == 0
    }

    /// Adds handlers that between them cover `guards` exactly once.
    fn branch(&mut self, head: (usize, Option<bool>), guards: Vec<Guard>, out: &mut Vec<Handler>) {
        if guards.len() < 3 && self.rng.u8(..5) < 3 {
            for guard in self.opposites() {
                if !self.breaks_the_scheme() {
                    let added = (!self.breaks_the_scheme()).then_some(guard);
                    self.branch(head, guards.iter().copied().chain(added).collect(), out);
                }
            }
            return;
        }
        let (kind, shadow) = head;
        let body = self.body(kind / 2, shadow);
        for is_first in ['0', '1'] {
            let (mut guards, mut body) = (guards.clone(), body.clone());
            let is_first_cell = Operand::Constant(Some(is_first));
            guards.push(Guard::Compare(Operand::IsFirst, "=", is_first_cell));
            if is_first == '1' && !self.breaks_the_scheme() {
                let replies = shadow == Some(false) && kind < 2;
                body.retain_mut(|statement| match statement {
                    Statement::Send(send) if send.to == "PreviousCell" => {
                        send.to = "Proc";
                        replies
                    }
                    _ => true,
                });
            }
            out.push(Handler {
                kind,
                shadow,
                guards,
                body,
            });
        }
    }

    fn opposites(&mut self) -> [Guard; 2] {
        let subject = self.variable();
        match self.rng.u8(..8) {
            0 => ["IsNum", "NotNum"].map(|name| Guard::Call(name, subject)),
            1 => ["IsFlag", "NotFlag"].map(|name| Guard::Call(name, subject)),
            _ => {
                let other = self.operand();
                let relations = self.rng.choice(RELATIONS).unwrap();
                relations.map(|relation| Guard::Compare(subject, relation, other))
            }
        }
    }

    fn body(&mut self, link: usize, shadow: Option<bool>) -> Vec<Statement> {
        let mut body: Vec<_> = (0..self.rng.usize(..3))
            .map(|_| self.assignment(shadow))
            .collect();
        let finer = self.stream_grid - 1 - link as i32;
        if link == 0 && self.rng.u8(..20) > 0 {
            let send = self.send(self.stream_grid, ("NextCell", false), 0);
            body.push(send);
        }
        if link < 3 && self.rng.u8(..4) > 0 {
            let send = self.send(finer, self.links[link], link + 1);
            body.push(send);
        }
        self.rng.shuffle(&mut body);
        if link < 3 && self.rng.u8(..5) == 0 {
            let is_bare = link > 0 && self.rng.bool();
            body.push(Statement::Wait((!is_bare).then_some(finer)));
            body.push(self.assignment(shadow));
        }
        if self.breaks_the_scheme() {
            let grid = self.rng.i32(-4..=3);
            let place = self.rng.usize(..=body.len());
            body.insert(place, Statement::Wait(self.rng.bool().then_some(grid)));
        }
        body
    }

    fn send(&mut self, grid: i32, (to, shadow): (&'static str, bool), link: usize) -> Statement {
        let mut send = Send {
            grid,
            shadow,
            to,
            kind: 2 * link + self.rng.usize(..2),
            value: match self.rng.u8(..8) {
                0 => self.digits(),
                1 | 2 => vec![('+', Operand::Value)],
                _ => vec![('+', self.operand())],
            },
        };
        if self.breaks_the_scheme() {
            send.grid = self.rng.i32(-4..=3);
        }
        if self.breaks_the_scheme() {
            send.to = self.rng.choice(["NextCell", "PreviousCell"]).unwrap();
        }
        Statement::Send(send)
    }

    /// The two channels mostly keep to different registers.
    fn assignment(&mut self, shadow: Option<bool>) -> Statement {
        let mut register = self.rng.usize(..REGISTERS.len());
        if let Some(shadow) = shadow.filter(|_| !self.breaks_the_scheme()) {
            register = register & !1 | usize::from(shadow);
        }
        let values = REGISTERS[register].1;
        let value = match register {
            DIGIT => self.digits(),
            FLAG if self.rng.bool() => vec![
                ('+', Operand::Constant(Some('1'))),
                ('-', Operand::Register(self.rng.usize(DIGIT..=FLAG))),
            ],
            _ if values.is_empty() || self.breaks_the_scheme() => vec![('+', self.operand())],
            _ => {
                let values = Vec::from_iter(values.chars());
                vec![('+', Operand::Constant(self.rng.choice(values)))]
            }
        };
        Statement::Assign(register, value)
    }

    fn digits(&mut self) -> Sum {
        let constant = Operand::Constant(Some(self.rng.char('1'..='9')));
        let (digit, flag) = (Operand::Register(DIGIT), Operand::Register(FLAG));
        match self.rng.u8(..3) {
            _ if self.breaks_the_scheme() => vec![('+', digit), ('+', self.variable())],
            0 => vec![('+', constant), ('-', digit)],
            1 => vec![('+', digit), ('-', constant), ('+', flag)],
            _ => vec![('+', flag), ('+', flag), ('-', Operand::IsFirst)],
        }
    }

    fn variable(&mut self) -> Operand {
        match self.rng.usize(..REGISTERS.len() + 4) {
            register if register < REGISTERS.len() => Operand::Register(register),
            other if other % 2 == 0 => Operand::Register(0),
            _ => Operand::Value,
        }
    }

    fn operand(&mut self) -> Operand {
        match self.rng.u8(..10) {
            0 => Operand::Constant(None),
            1 | 2 => Operand::Constant(self.rng.choice(&self.alphabet).copied()),
            _ => self.variable(),
        }
    }
}
