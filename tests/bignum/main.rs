//! The bignum module and `mka calc`, against num-bigint and published results.

mod calc;
mod oracle;
mod reading;
mod steps;
mod vectors;

use mka::bignum::Natural;

fn decimal(text: &str) -> Natural {
    Natural::parse(text, 10).unwrap()
}
