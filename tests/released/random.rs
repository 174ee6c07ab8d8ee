//! Firmware from a seed. Frozen: any change here changes what `reports.txt` was recorded for.
//!
//! The processor sends a stream of messages outward, and each sets off a chain of others on ever
//! finer grids, so that the waves do not meet. Some seeds break a rule of that scheme now and then,
//! and some plant a `!` in the ray, where a handler of its own does something drastic.

pub(crate) const SEEDS: u64 = 300;
/// The first seeds run long streams on thousands of cells.
const DENSE_SEEDS: u64 = 16;

pub(crate) const DRIVER: &str = "//! input x, y: text
ticks = 0; SendTo_0 Proc (/# tick #/, ChrEmpty); Setmode SMAU;
Out.Register = log; Shadow.Register = y.SRegister; .;";

const DECLARATIONS: &str = "cell:
register any
register digit: 3, 0, 1, 2, 4, 5, 6, 7, 8, 9
register flag: 0, 1
register mark: Const(b), Const(ж), 1
";

/// What a `!` may do.
const DRASTIC: [&str; 9] = [
    "Abort Const(planted)",
    "Fault Const(planted)",
    "wait_2",
    "SendTo_0 NextCell (/# m0 #/, v)\n  SendTo_0 NextCell (/# m1 #/, rv)",
    "SendTo_-3 PreviousCell (/# unknown #/, v)",
    "digit = digit + 2",
    "SendTo_0 Proc (/# m0 #/, v)",
    "SendTo_0 NextCell (/# m1 #/, Const(語))\n  wait_-3\n  any = Const(😀)",
    "flag = 1",
];

struct Drawer {
    /// SplitMix64, so that no crate's update can change a seed's meaning.
    state: u64,
    alphabet: Vec<char>,
    stream_grid: i32,
    /// How each link of the chain sends the next: `SendTo` or `SendToS`, and where.
    links: Vec<(&'static str, &'static str)>,
    /// One choice in this many breaks the scheme.
    rarity: usize,
    text: String,
}

/// The handlers, and the arguments that give their inputs.
pub(crate) fn draw(seed: u64) -> (String, String) {
    let is_dense = seed < DENSE_SEEDS;
    let mut it = Drawer {
        state: seed,
        alphabet: Vec::new(),
        stream_grid: 0,
        links: Vec::new(),
        rarity: usize::MAX,
        text: DECLARATIONS.to_owned(),
    };
    let alphabet = it.pick(&["ab", "0123456789", "01b9z", "ab1ж", "1b😀\u{10FFFF}"]);
    it.alphabet = alphabet.chars().collect();
    it.stream_grid = it.pick(&[-1, 0]);
    for _ in 0..3 {
        let verb = it.pick(&["SendTo", "SendTo", "SendTo", "SendToS"]);
        let way = it.pick(&["NextCell", "PreviousCell"]);
        it.links.push((verb, way));
    }
    if !is_dense {
        it.rarity = it.pick(&[25, 120, usize::MAX, usize::MAX]);
    }
    let (cells, ticks) = match is_dense {
        true if seed.is_multiple_of(5) => (1100, 600),
        true => (1100 + it.below(2400), 30 + it.below(70)),
        false => (it.below(70), 1 + it.below(40)),
    };
    let mut x = it.symbols(cells);
    if it.one_in(3) {
        x.insert(cells / 2 + it.below(cells / 2 + 1), '!');
    }
    it.cell_handlers();
    it.processor_handlers(ticks);
    let [x, y, cycle] = [x, it.symbols(9), it.symbols(3)].map(String::from_iter);
    let mut inputs = format!("x={x} y={y} --max-moments {}", 2 * (cells + ticks) + 60);
    if it.one_in(6) {
        inputs += &format!(" --cycle x={cycle}");
    }
    (it.text, inputs)
}

impl Drawer {
    fn below(&mut self, bound: usize) -> usize {
        self.state = self.state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.state ^ self.state >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ mixed >> 31) % bound as u64) as usize
    }

    fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }

    fn breaks_the_scheme(&mut self) -> bool {
        self.one_in(self.rarity)
    }

    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    fn symbols(&mut self, count: usize) -> Vec<char> {
        let alphabet = self.alphabet.clone();
        (0..count).map(|_| self.pick(&alphabet)).collect()
    }

    /// Types `m0` and `m1` are the stream; each later pair is the next link of the chain.
    fn cell_handlers(&mut self) {
        let (drastic, flies_on) = (self.pick(&DRASTIC), self.one_in(3));
        for kind in 0..8 {
            let channels: &[&str] = self.pick(&[&[""][..], &["^R", "^S"], &["^R", "^S"]]);
            for channel in channels {
                let mut head = format!("(/# m{kind} #/, v){channel}");
                if kind < 2 {
                    self.text += &format!("{head}, rv = Const(!)\n  {drastic}\n");
                    self.text += &format!("{head}, rv = ChrEmpty\n");
                    if flies_on {
                        let grid = self.stream_grid;
                        self.text += &format!("  SendTo_{grid} NextCell (/# m{kind} #/, v)\n");
                    }
                    head += ", rv != Const(!), rv != ChrEmpty";
                }
                self.branch(&head, 0, kind / 2, channel);
            }
        }
    }

    /// Adds handlers that between them cover `head` exactly once.
    fn branch(&mut self, head: &str, depth: usize, link: usize, channel: &str) {
        if depth < 2 && self.one_in(2) {
            for guard in self.opposites() {
                if self.breaks_the_scheme() {
                    for _ in 0..self.pick(&[0, 1]) {
                        self.branch(head, 2, link, channel);
                    }
                } else {
                    self.branch(&format!("{head}, {guard}"), depth + 1, link, channel);
                }
            }
            return;
        }
        let body = self.body(link, channel);
        for is_first in 0..2 {
            self.text += &format!("{head}, IsFirst = {is_first}\n");
            for line in &body {
                if is_first == 0 || !line.contains("PreviousCell") || self.breaks_the_scheme() {
                    self.text += &format!("  {line}\n");
                } else if link == 0 && channel == "^R" {
                    self.text += &format!("  {}\n", line.replace("PreviousCell", "Proc"));
                }
            }
        }
    }

    fn opposites(&mut self) -> [String; 2] {
        let (subject, other) = (self.variable(), self.operand());
        if self.one_in(4) {
            let class = self.pick(&["Num", "Flag"]);
            return ["Is", "Not"].map(|sense| format!("{sense}{class}({subject})"));
        }
        let relations = self.pick(&[["=", "!="], ["<", ">="], [">", "<="]]);
        relations.map(|relation| format!("{subject} {relation} {other}"))
    }

    fn body(&mut self, link: usize, channel: &str) -> Vec<String> {
        let mut body = Vec::from_iter((0..self.below(3)).map(|_| self.assignment(channel)));
        let finer = self.stream_grid - 1 - link as i32;
        if link == 0 {
            let send = self.send(self.stream_grid, ("SendTo", "NextCell"), 0);
            body.insert(self.below(body.len() + 1), send);
        }
        if link < 3 && !self.one_in(4) {
            let send = self.send(finer, self.links[link], link + 1);
            body.insert(self.below(body.len() + 1), send);
        }
        if link < 3 && self.one_in(5) {
            body.push(match link > 0 && self.one_in(2) {
                true => "wait".to_owned(),
                false => format!("wait_{finer}"),
            });
            body.push(self.assignment(channel));
        }
        if self.breaks_the_scheme() {
            let wait = self.pick(&["wait", "wait_-3", "wait_0", "wait_3"]);
            body.insert(self.below(body.len() + 1), wait.to_owned());
        }
        body
    }

    fn send(&mut self, mut grid: i32, (verb, way): (&str, &str), link: usize) -> String {
        if self.breaks_the_scheme() {
            grid = self.below(8) as i32 - 4;
        }
        let value = match self.below(8) {
            0 => self.sum(),
            1 | 2 => "v".to_owned(),
            _ => self.operand(),
        };
        let kind = 2 * link + self.below(2);
        format!("{verb}_{grid} {way} (/# m{kind} #/, {value})")
    }

    /// The two channels mostly keep to different registers, and `rv` is seldom emptied.
    fn assignment(&mut self, channel: &str) -> String {
        let register = match channel {
            "^R" if !self.breaks_the_scheme() => self.pick(&["rv", "any", "flag"]),
            "^S" if !self.breaks_the_scheme() => self.pick(&["sv", "digit", "mark"]),
            _ => self.pick(&["rv", "sv", "any", "digit", "flag", "mark"]),
        };
        let value = match register {
            _ if self.breaks_the_scheme() => self.operand(),
            "rv" if !self.one_in(6) => self.pick(&["digit", "mark", "flag", "7"]).to_owned(),
            "digit" => self.sum(),
            "flag" => (self.pick(&["1 - flag", "1 - digit", "0", "1"])).to_owned(),
            "mark" => self.pick(&["Const(b)", "Const(ж)", "1"]).to_owned(),
            _ => self.operand(),
        };
        format!("{register} = {value}")
    }

    /// No sum passes 9 before its last term: see `corrections.rs`.
    fn sum(&mut self) -> String {
        let constant = 1 + self.below(9);
        match self.below(3) {
            _ if self.breaks_the_scheme() => format!("digit + {}", self.variable()),
            0 => format!("{constant} - digit"),
            1 => format!("digit - {constant} + flag"),
            _ => "flag + flag - IsFirst".to_owned(),
        }
    }

    fn variable(&mut self) -> &'static str {
        self.pick(&["rv", "rv", "v", "v", "sv", "any", "digit", "flag", "mark"])
    }

    fn operand(&mut self) -> String {
        match self.below(10) {
            0 => "ChrEmpty".to_owned(),
            1 | 2 => format!("Const({})", self.symbols(1)[0]),
            _ => self.variable().to_owned(),
        }
    }

    /// Once a moment the processor sends the value that it last got from a cell.
    fn processor_handlers(&mut self, ticks: usize) {
        self.text += "processor:\nregister last, log, ticks\n";
        for kind in 0..8 {
            self.text += &format!("(/# m{kind} #/, v)\n  last = v\n  log() = v\n");
        }
        let (head, end) = ("(/# tick #/, v), ticks", ticks + 3);
        let tick = "  ticks = ticks + 1\n  SendTo_0 Proc (/# tick #/, v)\n";
        self.text += &format!("{head} < {ticks}\n{tick}");
        for (stream, odds) in [("_0 x", 1), ("S_0 x", 4), ("S_0 y", 5)] {
            if self.one_in(odds) {
                let kind = self.below(2);
                self.text += &format!("  SendTo{stream} (/# m{kind} #/, last)\n");
            }
        }
        self.text += &format!("{head} >= {ticks}, ticks < {end}\n{tick}{head} >= {end}\n");
        if !self.one_in(25) {
            self.text += "  Setmode SI\n";
        }
    }
}
