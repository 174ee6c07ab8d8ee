//! Firmware as a tree, which the model runs, and its text, which the machine loads.

use std::fmt::Write;

pub(crate) type Symbol = Option<char>;

/// Each with the values that it may hold; any, if none are listed.
pub(crate) const REGISTERS: [(&str, &str); 6] = [
    ("rv", ""),
    ("sv", ""),
    ("any", ""),
    ("digit", "3012456789"),
    ("flag", "01"),
    ("mark", "bж1"),
];
pub(crate) const RAYS: [&str; 2] = ["x", "y"];
/// Two types for each link of the chain.
pub(crate) const TYPES: usize = 8;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Operand {
    Constant(Symbol),
    Register(usize),
    Value,
    IsFirst,
}

#[derive(Debug, Clone, Copy)]
pub(crate) enum Guard {
    Compare(Operand, &'static str, Operand),
    Call(&'static str, Operand),
}

/// The sign of the first term is not used.
pub(crate) type Sum = Vec<(char, Operand)>;

#[derive(Debug, Clone)]
pub(crate) enum Statement {
    Assign(usize, Sum),
    Send(Send),
    Wait(Option<i32>),
}

#[derive(Debug, Clone)]
pub(crate) struct Send {
    pub(crate) grid: i32,
    pub(crate) shadow: bool,
    pub(crate) to: &'static str,
    pub(crate) kind: usize,
    pub(crate) value: Sum,
}

#[derive(Debug, Clone)]
pub(crate) struct Handler {
    pub(crate) kind: usize,
    pub(crate) shadow: Option<bool>,
    pub(crate) guards: Vec<Guard>,
    pub(crate) body: Vec<Statement>,
}

/// Once a moment the processor sends the next entry of `script`, round and round, each with the
/// value that it last got from a cell. After `ticks` moments it falls silent, and later stops.
#[derive(Debug, Clone)]
pub(crate) struct Firmware {
    pub(crate) handlers: Vec<Handler>,
    pub(crate) script: Vec<Vec<Send>>,
    pub(crate) ticks: u64,
}

/// The moments from the processor's last send to its stop.
pub(crate) const SILENCE: u64 = 3;

pub(crate) const DRIVER: &str = "\
//! input x: text
//! input y: text
ticks = 0;
SendTo_0 Proc (/# tick 0 #/, ChrEmpty);
Setmode SMAU;
.;";

impl Firmware {
    pub(crate) fn text(&self) -> String {
        let mut text = "cell:\n".to_owned();
        for (name, values) in &REGISTERS[2..] {
            let values = values.chars().map(|it| Operand::Constant(Some(it)).text());
            let colon = if values.clone().count() > 0 { ":" } else { "" };
            let values = Vec::from_iter(values).join(", ");
            writeln!(text, "register {name}{colon} {values}").unwrap();
        }
        for handler in &self.handlers {
            let channel = (handler.shadow).map_or("", |shadow| if shadow { "^S" } else { "^R" });
            write!(text, "(/# m{} #/, v){channel}", handler.kind).unwrap();
            for guard in &handler.guards {
                match guard {
                    Guard::Compare(a, sign, b) => {
                        write!(text, ", {} {sign} {}", a.text(), b.text())
                    }
                    Guard::Call(name, a) => write!(text, ", {name}({})", a.text()),
                }
                .unwrap();
            }
            text.extend(handler.body.iter().map(|it| format!("\n  {}", it.text())));
            text.push('\n');
        }
        text += "processor:\nregister last, ticks\n";
        for kind in 0..TYPES {
            writeln!(text, "(/# m{kind} #/, v)\n  last = v").unwrap();
        }
        let (busy, all) = (self.ticks, self.ticks + SILENCE);
        for (index, sends) in self.script.iter().enumerate() {
            let head = format!("(/# tick {index} #/, v)");
            let next = format!("(/# tick {} #/, v)", (index + 1) % self.script.len());
            let tick = format!("  ticks = ticks + 1\n  SendTo_0 Proc {next}");
            writeln!(text, "{head}, ticks < {busy}\n{tick}").unwrap();
            text.extend(
                sends
                    .iter()
                    .map(|send| format!("  {}\n", send.text("last"))),
            );
            writeln!(text, "{head}, ticks >= {busy}, ticks < {all}\n{tick}").unwrap();
            writeln!(text, "{head}, ticks >= {all}\n  Setmode SI").unwrap();
        }
        text
    }
}

impl Statement {
    fn text(&self) -> String {
        match self {
            Self::Assign(register, sum) => format!("{} = {}", REGISTERS[*register].0, spell(sum)),
            Self::Send(send) => send.text(&spell(&send.value)),
            Self::Wait(Some(grid)) => format!("wait_{grid}"),
            Self::Wait(None) => "wait".to_owned(),
        }
    }
}

impl Send {
    fn text(&self, value: &str) -> String {
        let Self { grid, to, kind, .. } = self;
        let channel = if self.shadow { "S" } else { "" };
        format!("SendTo{channel}_{grid} {to} (/# m{kind} #/, {value})")
    }
}

impl Operand {
    fn text(self) -> String {
        match self {
            Self::Constant(None) => "ChrEmpty".to_owned(),
            Self::Constant(Some(digit @ '0'..='9')) => digit.to_string(),
            Self::Constant(Some(symbol)) => format!("Const({symbol})"),
            Self::Register(register) => REGISTERS[register].0.to_owned(),
            Self::Value => "v".to_owned(),
            Self::IsFirst => "IsFirst".to_owned(),
        }
    }
}

fn spell(sum: &Sum) -> String {
    let terms = sum
        .iter()
        .map(|(sign, it)| format!(" {sign} {}", it.text()));
    String::from_iter(terms).split_off(3)
}
