//! The flags that say which rays grow, to what sizes, and with what on them.

use std::collections::BTreeSet;

use clap::builder::NonEmptyStringValueParser;

use crate::cli::failure::Failure;
use crate::cli::rays::{check_ray, kind_of};
use crate::cli::setup::count;
use crate::sweep::inputs::{Filling, MOST_SYMBOLS, Recipe, Scale};
use crate::sweep::sizes::{MOST_SIZES, spread};
use crate::{Inputs, Program, ValueKind};

const DEFAULT_POINTS: u64 = 16;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "The sizes")]
pub(super) struct SizeArgs {
    /// The rays that grow (A, or A,B) and their sizes, both ends included; or a list, as in N=5,10,50.
    /// RAY:number takes the size as its value, RAY:text as its length, RAY:digits as its count of digits
    #[arg(long, value_name = "RAY=FROM..TO", value_parser = growing, required = true)]
    size: Vec<Growing>,
    /// How many sizes of the range to run, spread evenly on a log scale [default: 16]
    #[arg(long, value_name = "N", value_parser = count, conflicts_with = "step")]
    points: Option<u64>,
    /// Run every Nth size of the range instead
    #[arg(long, value_name = "N", value_parser = count)]
    step: Option<u64>,
    /// Make a text by repeating TEXT, instead of at random
    #[arg(long, value_name = "TEXT", value_parser = NonEmptyStringValueParser::new())]
    #[arg(conflicts_with = "alphabet")]
    fill: Option<String>,
    /// The symbols of a random text, each written out [default: a to z]
    #[arg(long, value_name = "SYMBOLS", value_parser = NonEmptyStringValueParser::new())]
    alphabet: Option<String>,
    /// Another seed gives other random inputs
    #[arg(long, value_name = "N", value_parser = count, default_value_t = 0)]
    seed: u64,
}

/// One `--size`.
#[derive(Debug, Clone)]
struct Growing {
    rays: Vec<String>,
    /// `None` is as the program declares each ray.
    scale: Option<Scale>,
    sizes: Sizes,
}

#[derive(Debug, Clone, PartialEq, Eq)]
enum Sizes {
    Range(u64, u64),
    List(BTreeSet<u64>),
}

impl SizeArgs {
    pub(super) fn rays(&self) -> Vec<&str> {
        let rays = self.size.iter().flat_map(|growing| &growing.rays);
        rays.map(String::as_str).collect()
    }

    /// At least one, in rising order.
    pub(super) fn sizes(&self) -> Result<Vec<u64>, Failure> {
        let sizes = &self.size[0].sizes;
        if self.size.iter().any(|growing| growing.sizes != *sizes) {
            let message = "the rays grow together, so every --size must have the same sizes";
            return Err(Failure::usage(message));
        }
        let check = |runs: u64| match runs <= MOST_SIZES {
            true => Ok(()),
            false => Err(Failure::limit(format!(
                "a sweep has at most {MOST_SIZES} runs; ask for fewer --points or a larger --step"
            ))),
        };
        match (sizes, self.points, self.step) {
            (Sizes::List(list), None, None) => {
                check(list.len() as u64)?;
                Ok(list.iter().copied().collect())
            }
            (Sizes::List(_), ..) => {
                Err(Failure::usage("--points and --step need a range FROM..TO"))
            }
            (_, Some(..2), _) => Err(Failure::usage("--points must be at least 2")),
            (_, _, Some(0)) => Err(Failure::usage("--step must be at least 1")),
            (&Sizes::Range(from, to), _, Some(step)) => {
                let steps = (to - from) / step;
                check(steps.saturating_add(1))?;
                Ok((0..=steps).map(|index| from + index * step).collect())
            }
            (&Sizes::Range(from, to), points, None) => {
                let points = points.unwrap_or(DEFAULT_POINTS);
                check(points.min((to - from).saturating_add(1)))?;
                Ok(spread(from, to, points))
            }
        }
    }

    /// `fixed` is what the other arguments give.
    pub(super) fn recipe(
        &self,
        program: &Program,
        fixed: Inputs,
        sizes: &[u64],
    ) -> Result<Recipe, Failure> {
        let mut sized: Vec<(String, Scale)> = Vec::new();
        for Growing { rays, scale, .. } in &self.size {
            for ray in rays {
                check_ray(program, ray)?;
                // A cycle alone may follow the text of each size.
                let mut given = fixed.0.iter().filter(|input| input.ray == *ray);
                if given.any(|input| input.cycle.is_empty() || !input.text.is_empty())
                    || sized.iter().any(|(other, _)| other == ray)
                {
                    return Err(Failure::usage(format!("`{ray}` is given twice")));
                }
                let declared = match kind_of(ray, &program.interface().inputs) {
                    Some(ValueKind::Number) => Scale::Value,
                    _ => Scale::Length,
                };
                sized.push((ray.clone(), scale.unwrap_or(declared)));
            }
        }
        let has = |wanted| sized.iter().any(|&(_, scale)| scale == wanted);
        if !has(Scale::Length) && (self.fill.is_some() || self.alphabet.is_some()) {
            let ray = &sized[0].0;
            return Err(Failure::usage(format!(
                "--fill and --alphabet make text, but `{ray}` gets a number; `--size {ray}:text=…` gives it text"
            )));
        }
        if has(Scale::Digits) && sizes[0] == 0 {
            return Err(Failure::usage(
                "a number has at least 1 digit, so start from 1",
            ));
        }
        if (has(Scale::Digits) || has(Scale::Length)) && sizes[sizes.len() - 1] > MOST_SYMBOLS {
            let message = format!("a sweep makes no input of more than {MOST_SYMBOLS} symbols");
            return Err(Failure::limit(message));
        }
        let filling = match (&self.fill, &self.alphabet) {
            (Some(fill), _) => Filling::Repeated(fill.chars().collect()),
            (_, Some(alphabet)) => Filling::Random(alphabet.chars().collect()),
            _ => Filling::Random(('a'..='z').collect()),
        };
        Ok(Recipe {
            fixed,
            sized,
            filling,
            seed: self.seed,
        })
    }
}

fn growing(argument: &str) -> Result<Growing, String> {
    let (rays, sizes) = (argument.split_once('='))
        .filter(|(rays, _)| !rays.is_empty())
        .ok_or("the ray's name comes first, as in Text=10..1000")?;
    let (rays, scale) = match rays.split_once(':') {
        None => (rays, None),
        Some((rays, "number")) => (rays, Some(Scale::Value)),
        Some((rays, "text")) => (rays, Some(Scale::Length)),
        Some((rays, "digits")) => (rays, Some(Scale::Digits)),
        Some(_) => return Err("after `:` comes `number`, `text` or `digits`, once".to_owned()),
    };
    let size = |text| {
        count(text).map_err(|why| format!("{why}; sizes are written as in 10..1000 or 5,10,50"))
    };
    let sizes = match sizes.split_once("..") {
        // Both ends are included, as Rust's `..=` would say.
        Some((from, to)) => match (size(from)?, size(to.strip_prefix('=').unwrap_or(to))?) {
            (from, to) if from > to => {
                return Err(format!("the smaller size comes first: {to}..{from}"));
            }
            (from, to) => Sizes::Range(from, to),
        },
        // `1,000` would be the sizes 1 and 0.
        None if sizes
            .split(',')
            .skip(1)
            .any(|item| item.len() > 1 && item.starts_with('0')) =>
        {
            return Err("in a list commas part the sizes, so write 1000 for 1,000".to_owned());
        }
        None => Sizes::List(sizes.split(',').map(size).collect::<Result<_, _>>()?),
    };
    let rays = rays.split(',').map(|ray| ray.trim().to_owned()).collect();
    Ok(Growing { rays, scale, sizes })
}
