//! Runs the commands of standard SI on a firmware: each alone, and two back to back.

mod forms;
mod pairs;
mod values;

use super::Input;
use super::case::{Case, Oracle};
use super::inputs::pick;
use super::programs::{as_direct, symbols};
use super::runner::{Cases, Quota, Runner, Stop};
use super::{Group, Part};
use crate::{Program, Source, ValueKind};
use forms::{Form, RAYS, aliasings, forms};
use pairs::Pairs;

/// The highest bound on an operand's length.
pub(crate) const LONGEST_OPERAND: usize = 6;

/// Each by default, and with `--full`.
const BOUND: (usize, usize) = (2, 4);
const RANDOM_COMMANDS: (u64, u64) = (4000, 100_000);

const SAMPLED_PAIRS: u64 = 3000;

/// A `goto` may lead back for ever.
const MOST_COMMANDS: u64 = 6;

/// The rays that a command may read but not assign. The ROM itself works on the first two.
const PREDEFINED: [&str; 4] = ["Program", "iProgram", "0", "ChrEmpty"];

/// A form with one aliasing, and the values of each of its rays.
struct Variant {
    case: Case,
    values: Vec<Vec<String>>,
    /// The number of its first case, among those of all variants.
    first: u64,
}

/// `base` is any standard program on the firmware.
pub(super) fn explore(base: &Program, runner: &mut Runner<'_>) -> Result<Part, Stop> {
    let options = runner.options;
    let (bound, random) = match options.is_full {
        false => (BOUND.0, RANDOM_COMMANDS.0),
        true => (BOUND.1, RANDOM_COMMANDS.1),
    };
    let bound = options.domain.max_length.unwrap_or(bound);
    let (forms, pairs) = (forms(), Pairs::new());
    let (variants, count) = variants(base, &forms, bound);

    let singles = Cases {
        what: "single commands",
        domains: &[],
        count,
        case: &|number| {
            variants[variants.partition_point(|it| it.first <= number) - 1].case(number)
        },
    };
    let longer = Cases {
        what: "random commands",
        domains: &[],
        count: random,
        case: &|number| random_case(base, &forms, options.seed.rotate_left(32) ^ number),
    };
    let both = Cases {
        what: "pairs of commands",
        domains: &[],
        count: pairs.count(),
        case: &|number| {
            let (text, values) = pairs.at(number);
            with_values(load(base, &text), values)
        },
    };
    let (forms, variants) = (forms.len(), variants.len());
    let groups = vec![
        Group {
            what: format!(
                "single commands: {forms} forms in {variants} aliasings, on operands of up to {}",
                symbols(bound)
            ),
            tried: runner.run(&singles, Quota::All)?,
            all: Some(count),
        },
        Group {
            what: "single commands on longer operands and predefined rays".to_owned(),
            tried: runner.run(&longer, Quota::All)?,
            all: None,
        },
        Group {
            what: "pairs of commands on two rays".to_owned(),
            tried: runner.run(&both, Quota::Cases(SAMPLED_PAIRS))?,
            all: Some(both.count),
        },
    ];
    Ok(Part {
        program: None,
        inputs: Vec::new(),
        groups,
        phases: runner.phases,
        results: Some(as_direct(base)),
    })
}

/// Those with the fewest operands first, and the count of all their cases.
fn variants(base: &Program, forms: &[Form], bound: usize) -> (Vec<Variant>, u64) {
    let (mut variants, mut first) = (Vec::new(), 0);
    for form in forms {
        for rays in aliasings(form.roles.len()) {
            let mut values = vec![Vec::new(); rays.iter().max().map_or(0, |last| last + 1)];
            for (&ray, role) in rays.iter().zip(&form.roles) {
                values[ray].extend(role.values(ray, bound));
                values[ray].sort_by(|a: &String, b| (a.len(), a).cmp(&(b.len(), b)));
                values[ray].dedup();
            }
            let count: u64 = values.iter().map(|it| it.len() as u64).product();
            let case = load(base, &form.program(rays.iter().map(|&ray| RAYS[ray])));
            variants.push(Variant {
                case,
                values,
                first,
            });
            first += count;
        }
    }
    (variants, first)
}

impl Variant {
    fn case(&self, number: u64) -> Case {
        let mut number = number - self.first;
        let values = self.values.iter().map(|all| pick(all, &mut number));
        with_values(self.case.clone(), values)
    }
}

fn random_case(base: &Program, forms: &[Form], seed: u64) -> Case {
    let mut random = fastrand::Rng::with_seed(seed);
    // The better of two draws, since the module's many functions all treat the cells alike.
    let drawn = [(); 2].map(|()| &forms[random.usize(..forms.len())]);
    let form = drawn[usize::from(drawn[0].uses_a_module)];
    let (mut names, mut values) = (Vec::new(), Vec::<String>::new());
    for (operand, role) in form.roles.iter().enumerate() {
        names.push(match random.u8(..8) {
            0 if operand > 0 || !form.assigns => PREDEFINED[random.usize(..PREDEFINED.len())],
            1 if operand > 0 => RAYS[random.usize(..values.len())],
            _ => {
                values.push(role.random(&mut random));
                RAYS[values.len() - 1]
            }
        });
    }
    with_values(load(base, &form.program(names.into_iter())), values)
}

fn load(base: &Program, text: &str) -> Case {
    let source = Source::new("standard input", text);
    let valid = "the forms are those of standard SI";
    let program = base.with_source(&source).expect(valid);
    let twin = match program.is_stock() {
        true => program.clone(),
        false => Program::load(&source).expect(valid),
    };
    Case {
        program,
        inputs: Vec::new(),
        oracle: Oracle::Twin(twin),
        max_commands: text.contains("goto").then_some(MOST_COMMANDS),
    }
}

/// The values are those of [`RAYS`], in order.
fn with_values(mut case: Case, values: impl IntoIterator<Item = impl AsRef<str>>) -> Case {
    let all = RAYS.iter().zip(values).map(|(&ray, value)| Input {
        ray: ray.to_owned(),
        text: value.as_ref().chars().collect(),
        kind: ValueKind::Text,
    });
    case.inputs = all
        .filter(|it| case.program.rays().contains(&it.ray))
        .collect();
    case
}
