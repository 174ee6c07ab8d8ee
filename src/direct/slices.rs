//! `from` and `str`.

use super::assign::{Store, Target};
use super::{Ending, cost};

impl Store {
    pub(super) fn tail(&mut self, target: Target, x: usize, from: usize) -> Result<u64, Ending> {
        let (place, moments) = self.packet(from, target.moments)?;
        let end = if place == 0 { 0 } else { self.length(x)? };
        let skip = place.saturating_sub(1).min(end);
        self.copy(target.after(moments + cost::tail(end)), x, skip, end - skip)
    }

    #[inline(always)]
    pub(super) fn substring(
        &mut self,
        target: Target,
        x: usize,
        from: usize,
        count: usize,
    ) -> Result<u64, Ending> {
        let (place, moments) = self.packet(from, target.moments)?;
        let target = target.after(moments);
        let (count, moments) = self.packet(count, target.moments)?;
        let target = target.after(moments);
        let (skip, end) = match place == 0 || count == 0 {
            true => (0, 0),
            false => (place - 1, place - 1 + count),
        };
        let ray = &self.rays.all[x];
        if end > ray.len() && ray.endless.is_some() {
            return self.endless_part(target.after(cost::trip(end)), x, skip, count);
        }
        let end = end.min(ray.len());
        let skip = skip.min(end);
        self.copy(target.after(cost::trip(end)), x, skip, end - skip)
    }

    fn endless_part(
        &mut self,
        target: Target,
        x: usize,
        skip: u64,
        count: u64,
    ) -> Result<u64, Ending> {
        if count > self.rays.limit() {
            return Err(Ending::Never);
        }
        self.scratch.clear();
        self.scratch
            .try_reserve(count as usize)
            .map_err(|_| Ending::OutOfMemory)?;
        if let Some(string) = &self.rays.all[x].endless {
            self.scratch
                .extend(string.symbols_from(skip).take(count as usize));
        }
        self.write_scratch(target)
    }
}
