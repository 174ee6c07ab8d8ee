//! `Comp`.

use std::cmp::Ordering;

use super::assign::{Store, Target};
use super::endless::first_offset;
use super::ray::Ray;
use super::{Ending, cost};

impl Store {
    #[inline(always)]
    pub(super) fn compare(&mut self, target: Target, x: usize, y: usize) -> Result<u64, Ending> {
        let (left, right) = (&self.rays.all[x], &self.rays.all[y]);
        let (order, moments) = if x == y {
            (Ordering::Equal, 0)
        } else {
            let (common, order) = match (&left.endless, &right.endless) {
                (None, None) => difference(&left.symbols, &right.symbols),
                _ => endless_difference(left, right).ok_or(Ending::Never)?,
            };
            self.work += common;
            (order, cost::compare(common))
        };
        let symbol = match order {
            Ordering::Equal => '0',
            Ordering::Less => '1',
            Ordering::Greater => '2',
        };
        self.rays.write_symbol(target.ray, target.place, symbol)?;
        Ok(target.after(moments + cost::answer(1)).written(1))
    }
}

/// How many symbols agree, and the order of the first that do not.
#[inline(always)]
pub(super) fn difference(left: &[char], right: &[char]) -> (u64, Ordering) {
    for (common, (a, b)) in left.iter().zip(right).enumerate() {
        if a != b {
            return (common as u64, a.cmp(b));
        }
    }
    (
        left.len().min(right.len()) as u64,
        left.len().cmp(&right.len()),
    )
}

/// The same where a ray is endless. `None` if the two never differ.
#[cold]
fn endless_difference(left: &Ray, right: &Ray) -> Option<(u64, Ordering)> {
    let at = |ray: &Ray, offset: u64| match &ray.endless {
        Some(string) => Some(string.at(offset)),
        None => ray.symbols.get(offset as usize).copied(),
    };
    let differ = |offset| at(left, offset) != at(right, offset);
    let common = match (&left.endless, &right.endless) {
        (Some(left), Some(right)) => first_offset(&[left, right], differ),
        _ => (0..).find(|&offset| differ(offset)),
    }?;
    Some((common, at(left, common).cmp(&at(right, common))))
}
