//! Seeded random protocols: signals that fly at various speeds, and set off others.
//!
//! Each signal carries a symbol and a count. Some count along a rising run of the input, or its
//! length modulo some number, so that a fault can need particular data or a particular length.

use fastrand::Rng;

use super::Protocol;

struct Signal {
    is_outward: bool,
    grid: i32,
    is_shadow: bool,
}

struct Drawer<'a> {
    rng: &'a mut Rng,
    /// The first goes outward. Each sets off only later ones.
    signals: Vec<Signal>,
    /// The greatest count.
    top: u32,
}

pub(super) fn protocol(rng: &mut Rng) -> Protocol {
    let signals = (0..rng.usize(2..=4)).map(|index| Signal {
        is_outward: index == 0 || rng.u8(..5) < 2,
        grid: rng.choice([0, 0, 0, 0, -1, -1, -2, 1]).unwrap(),
        is_shadow: index > 0 && rng.u8(..3) == 0,
    });
    let signals = signals.collect();
    let top = rng.choice([1, 2, 3, 5, 11, 12]).unwrap();
    let mut drawer = Drawer { rng, signals, top };
    Protocol {
        handlers: drawer.cells() + &drawer.processor(),
        driver: drawer.driver(),
    }
}

impl Drawer<'_> {
    /// `#` stands for the greatest count.
    fn one_of(&mut self, choices: &[&str]) -> String {
        self.rng
            .choice(choices)
            .unwrap()
            .replace('#', &self.top.to_string())
    }

    fn send(&self, signal: usize, to: &str, fields: &str) -> String {
        let Signal {
            grid, is_shadow, ..
        } = self.signals[signal];
        let channel = if is_shadow { "S" } else { "" };
        format!("SendTo{channel}_{grid} {to} (/# s{signal} #/, {fields})")
    }

    fn pass_on(&mut self, signal: usize) -> String {
        let symbol = self.one_of(&["rv", "rv", "rv", "s", "s", "kept", "Const(a)"]);
        let count = self.one_of(&[
            "n",
            "0",
            "n - 1",
            "min(n + 1, #)",
            "(n + 1) % (# + 1)",
            "min(n + 1, #) * (rv > s)",
            "min(n + 1, #) * (rv > s)",
            "min(n + 1, #) * (rv = s)",
            "vote(mark, rv)",
            "n + mark",
        ]);
        let to = if self.signals[signal].is_outward {
            "NextCell"
        } else {
            "Inward"
        };
        self.send(signal, to, &format!("{symbol}, {count}"))
    }

    /// A test and its opposite, which now and then is not quite that.
    fn tests(&mut self) -> [String; 2] {
        let subjects = self.one_of(&[
            "n ? #",
            "n ? #",
            "n ? #",
            "n ? 1",
            "rv ? s",
            "rv ? Const(a)",
            "kept ? rv",
            "mark ? 1",
            "mode ? busy",
            "IsFirst ? 1",
            "n % 2 ? mark",
            "rv ? 5",
            "vote(mark, s) ? 1",
        ]);
        let pairs = [["=", "!="], ["=", "!="], [">=", "<"], [">", "<="]];
        let mut relations = self.rng.choice(pairs).unwrap();
        if self.rng.u8(..12) == 0 {
            relations[1] = self.rng.choice(["<", ">=", "!="]).unwrap();
        }
        relations.map(|relation| subjects.replace('?', relation))
    }

    fn body(&mut self, signal: usize) -> String {
        let mut lines = Vec::new();
        for _ in 0..self.rng.usize(..3) {
            lines.push(self.one_of(&[
                "mark = 1",
                "mark = 1 - mark",
                "mark = (rv < s)",
                "kept = s",
                "kept = rv",
                "mode = busy",
                "mode = idle",
                "sv = rv",
                "rv = s",
                "mark = n",
                "kept = Chr(n + 97)",
            ]));
        }
        let later = signal + 1..self.signals.len();
        if self.signals[signal].is_outward {
            lines.push("if rv != ChrEmpty".to_owned());
            lines.push(format!("    {}", self.pass_on(signal)));
            if let Some(next) = self
                .rng
                .choice(later.clone())
                .filter(|_| self.rng.u8(..4) > 0)
            {
                lines.push(format!("else\n        {}", self.pass_on(next)));
            }
        } else {
            lines.push(self.pass_on(signal));
        }
        if self.rng.u8(..3) == 0 {
            let deed = match self.rng.choice(later).filter(|_| self.rng.u8(..6) > 0) {
                Some(next) => self.pass_on(next),
                None => self.one_of(&["Abort Const(no)", "wait_1", "mark = 1", "Fault Const(no)"]),
            };
            lines.push(format!("if {}\n        {deed}", self.tests()[0]));
        }
        if self.rng.u8(..8) == 0 {
            lines.push(self.one_of(&["wait", "wait_0", "wait_-2"]));
            lines.push(self.one_of(&["mark = 0", "mark = n", "kept = s"]));
        }
        lines.iter().map(|line| format!("    {line}\n")).collect()
    }

    fn cells(&mut self) -> String {
        let mut text = "cell:\nregister mark: 0..1\nregister kept\nregister mode: idle, busy\n\
            table vote(2)\n    1, Const(a): 0\n    _, Const(b): 1\n    1, _: 1\n    _, _: 0\n"
            .to_owned();
        for signal in 0..self.signals.len() {
            text += &format!("message (/# s{signal} #/, symbol, 0..{})\n", self.top);
            let guards = match self.rng.u8(..3) {
                0 => self.tests().map(|test| format!(", {test}")).to_vec(),
                _ => vec![String::new()],
            };
            for guard in guards {
                text += &format!("(/# s{signal} #/, s, n){guard}\n{}", self.body(signal));
            }
        }
        text
    }

    fn processor(&mut self) -> String {
        let mut text = "processor:\nregister A, Count\n".to_owned();
        for signal in 0..self.signals.len() {
            if self.signals[signal].is_outward {
                continue;
            }
            let again = self.send(0, "x", "s, n");
            let deed = self.one_of(&[
                "Setmode SI",
                "Setmode SI",
                "A = s",
                "Out.Next = s",
                "Count = Count + 1",
                "wait_0",
                "Count = Count + 1\n    if Count = 3\n        Setmode SI",
                "x.mark = 1",
                "@",
                "if s != A\n        A = s\n        @",
                "if n < #\n        @\n    else\n        Setmode SI",
            ]);
            let guard = match self.rng.u8(..8) {
                0 => self.one_of(&[
                    ", n < #",
                    ", s != Const(b)",
                    ", Count < 4",
                    ", IsNum(Count)",
                ]),
                _ => String::new(),
            };
            text += &format!(
                "(/# s{signal} #/, s, n){guard}\n    {}\n",
                deed.replace('@', &again)
            );
        }
        text
    }

    fn driver(&mut self) -> String {
        let mut text = "//! input x, y: text\n//! output Out: text\nregister Turns;\nCount = 0; Turns = 0;\n[Again];\n".to_owned();
        for _ in 0..self.rng.usize(1..=2) {
            if self.rng.u8(..3) == 0 {
                text += &self.one_of(&[
                    "A = y;\n",
                    "A = y; x = A;\n",
                    "x = Const(abc);\n",
                    "y = x.rv;\n",
                    "x.mark = 1;\n",
                    "wait_1;\n",
                    "x.SRegister = y;\n",
                    "x.Next = y.Next;\n",
                    "A = len(x);\n",
                ]);
            }
            let outward = (0..self.signals.len()).filter(|&it| self.signals[it].is_outward);
            let signal = self.rng.choice(Vec::from_iter(outward)).unwrap();
            text += &match self.rng.u8(..8) {
                0 => format!("for t in y: {}", self.send(signal, "x", "t, 0")),
                1 => self.send(signal, "y", "x.rv, 0"),
                _ => self.send(signal, "x", "ChrEmpty, 0"),
            };
            text += &self.one_of(&[
                "; wait;\n",
                "; wait;\n",
                "; Setmode SMAU;\n",
                "; Setmode SMAU;\n",
                "; wait; wait_1; wait_1;\n",
            ]);
        }
        text + &self.one_of(&[
            "Setmode SMAU;\n.;\n", "Setmode SMAU;\n.;\n", "Setmode SMAU;\n.;\n", ".;\n", "wait_-2; goto Const(Again);\n",
            "Turns = Next(Turns); A = Const(Done); A() = Turns; goto A; goto Const(Again);\n[Done3]; Setmode SMAU;\n.;\n",
        ])
    }
}
