//! `mka calc`: the processor's arithmetic, without the machine.

use std::cmp::Ordering;
use std::io::{self, Write};
use std::path::Path;

use super::failure::{Exit, Failure};
use super::input::Reader;
use super::output;
use crate::bignum::{Error, Natural, NumberCell, clean_digits, working};

const MAX_DIGITS: usize = 10_000_000;

/// The working of a product of two such numbers is about 8 MB of text.
const MAX_DIGITS_WITH_STEPS: usize = 1000;

const EXAMPLES: &str = "\
Examples:
  mka calc mul 478 56 --steps           long multiplication, with its carries
  mka calc add A2 F9 --base 16          19B
  mka calc sub 3 5 --states 256         254, as a byte wraps
  mka calc div @big.txt 1_000_003       an operand from a file";

/// Arithmetic on natural numbers of any size, in any base from 2 to 36
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(super) struct Args {
    /// What to work out
    operation: Operation,
    /// The first operand: digits, or @PATH for a file that holds them (@- is standard input)
    a: String,
    /// The second operand, likewise
    b: String,
    /// The base of the operands, of N and of the result
    #[arg(long, default_value_t = 10, value_parser = clap::value_parser!(u32).range(2..=36))]
    base: u32,
    /// Work in a number cell of N states: operands and result are reduced mod N (digits or @PATH)
    #[arg(long, value_name = "N")]
    states: Option<String>,
    /// Print the column working before the result
    #[arg(long)]
    steps: bool,
    /// The most digits in an operand [default: 10000000, or 1000 with --steps]
    #[arg(long, value_name = "COUNT")]
    max_digits: Option<usize>,
    #[command(flatten)]
    reader: Reader,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Operation {
    /// A + B
    Add,
    /// A - B, which stops at 0, or wraps with --states
    Sub,
    /// A * B
    Mul,
    /// The whole part of A / B
    Div,
    /// The remainder of A / B
    Rem,
    /// 0 if A = B, 1 if A < B, 2 if A > B
    Cmp,
}

pub(super) fn run(args: Args) -> Result<(), Failure> {
    let sources = [Some(&args.a), Some(&args.b), args.states.as_ref()];
    if sources.into_iter().flatten().filter(|&s| s == "@-").count() > 1 {
        return Err(Failure::usage("only one number can be read from @-"));
    }
    let a = args.number("operand A", &args.a)?;
    let b = args.number("operand B", &args.b)?;
    let cell = args.cell()?;
    let result = args.operation.apply(&a, &b, cell.as_ref());
    let result = result.map_err(|error| {
        let cause = match b.is_zero() {
            true => "",
            false => ": operand B is a multiple of --states, so the cell holds it as 0",
        };
        Failure::new(Exit::Negative, format!("{error}{cause}"))
    })?;
    output::print(|out| {
        match &cell {
            _ if !args.steps => {}
            None => args.operation.show(out, &a, &b)?,
            Some(cell) => args.operation.show_in_cell(out, &a, &b, cell)?,
        }
        Ok(writeln!(out, "{result}")?)
    })
}

impl Args {
    fn cell(&self) -> Result<Option<NumberCell>, Failure> {
        let Some(states) = &self.states else {
            return Ok(None);
        };
        let cell = NumberCell::new(self.number("--states", states)?);
        cell.map(Some)
            .map_err(|error| Failure::usage(format!("--states: {error}")))
    }

    fn number(&self, role: &str, argument: &str) -> Result<Natural, Failure> {
        let (name, text) = match argument.strip_prefix('@') {
            None => (role.to_owned(), argument.to_owned()),
            Some("") => return Err(Failure::usage(format!("{role}: @ needs a path after it"))),
            Some(path) => (
                format!("{role} ({argument})"),
                self.reader.text(Path::new(path))?,
            ),
        };
        let refuse = |error| Failure::usage(format!("{name}: {error}"));
        let digits = clean_digits(&text, self.base).map_err(refuse)?;
        let (default, case) = match self.steps {
            true => (MAX_DIGITS_WITH_STEPS, " with --steps"),
            false => (MAX_DIGITS, ""),
        };
        let (count, limit) = (digits.len(), self.max_digits.unwrap_or(default));
        if count > limit {
            return Err(Failure::limit(format!(
                "{name} has {count} digits and the limit{case} is {limit}; raise it with --max-digits"
            )));
        }
        Natural::parse(&digits, self.base).map_err(refuse)
    }
}

impl Operation {
    fn apply(self, a: &Natural, b: &Natural, cell: Option<&NumberCell>) -> Result<String, Error> {
        let result = match (self, cell) {
            (Self::Add, None) => a + b,
            (Self::Sub, None) => a.saturating_sub(b),
            (Self::Mul, None) => a * b,
            (Self::Div, None) => a.div_rem(b)?.0,
            (Self::Rem, None) => a.div_rem(b)?.1,
            (Self::Cmp, None) => return Ok(verdict(a.cmp(b))),
            (Self::Add, Some(cell)) => cell.add(a, b),
            (Self::Sub, Some(cell)) => cell.sub(a, b),
            (Self::Mul, Some(cell)) => cell.mul(a, b),
            (Self::Div, Some(cell)) => cell.div_rem(a, b)?.0,
            (Self::Rem, Some(cell)) => cell.div_rem(a, b)?.1,
            (Self::Cmp, Some(cell)) => return Ok(verdict(cell.reduce(a).cmp(&cell.reduce(b)))),
        };
        Ok(result.to_string())
    }

    fn show(self, out: &mut dyn Write, a: &Natural, b: &Natural) -> io::Result<()> {
        match self {
            Self::Add => working::sum(out, a, b),
            Self::Sub => working::difference(out, a, b),
            Self::Mul => working::product(out, a, b),
            Self::Div | Self::Rem => working::division(out, a, b),
            Self::Cmp => working::comparison(out, a, b),
        }
    }

    fn show_in_cell(
        self,
        out: &mut dyn Write,
        a: &Natural,
        b: &Natural,
        cell: &NumberCell,
    ) -> io::Result<()> {
        let states = cell.states();
        let reduce = |out: &mut dyn Write, name: &str, value: &Natural| {
            if value >= states {
                writeln!(out, "Reduce {name} mod {states}:\n")?;
                working::division(out, value, states)?;
            }
            io::Result::Ok(cell.reduce(value))
        };
        let mut a = reduce(out, "A", a)?;
        let b = reduce(out, "B", b)?;
        if matches!(self, Self::Sub) && a < b {
            writeln!(out, "{a} is less than {b}, so first add {states}:\n")?;
            working::sum(out, &a, states)?;
            a = &a + states;
        }
        self.show(out, &a, &b)?;
        match self {
            Self::Add => reduce(out, "the sum", &(&a + &b)).map(drop),
            Self::Mul => reduce(out, "the product", &(&a * &b)).map(drop),
            Self::Sub | Self::Div | Self::Rem | Self::Cmp => Ok(()),
        }
    }
}

/// The digit that `Comp` gives.
fn verdict(order: Ordering) -> String {
    let digit = match order {
        Ordering::Equal => "0",
        Ordering::Less => "1",
        Ordering::Greater => "2",
    };
    digit.to_owned()
}
