//! The bignum module and `mka calc`, against num-bigint and published results.

mod calc;
mod oracle;
mod reading;
mod steps;
mod vectors;

#[path = "../common/published.rs"]
mod published;
#[path = "../common/rounds.rs"]
mod rounds;

use mka::bignum::Natural;

fn decimal(text: &str) -> Natural {
    Natural::parse(text, 10).unwrap()
}
