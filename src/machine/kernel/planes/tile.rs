//! A whole epoch of a packed block: temporal blocking with ghost zones.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;
use std::sync::Arc;

use super::context::Planes;
use super::lower::{Refusal, Route, Schedule, TilePlane};
use crate::circuit::{Backend, Tile};
use crate::firmware::tables::Firmware;
use crate::machine::block::{MARGIN, Packed, Shift, Wave, hull};
use crate::machine::geometry::{Geometry, INNER, OUTER};
use crate::machine::wheel::Bucket;

/// The cost of moving a plane's row into a tile and out again, in gates.
const TRANSPOSITION: usize = 60;

/// A block after an epoch.
#[derive(Debug)]
pub(in crate::machine) struct Advanced {
    /// `None` if nothing has reached it.
    pub(in crate::machine) cells: Option<Packed>,
    pub(in crate::machine) delivered: u64,
    pub(in crate::machine) work: u64,
}

enum Exit {
    /// A fault, which only the scalar kernel can describe.
    Fault,
    Refused(Refusal),
}

/// An epoch of one block, under way.
struct Job<'a> {
    /// The block between its ghost zones, and where it lies there.
    strip: &'a Packed,
    own: Range<usize>,
    /// The strip's waves, by form.
    waves: BTreeMap<usize, &'a Wave>,
    geometry: &'a Geometry,
    firmware: &'a Firmware,
    backend: Backend,
}

impl Planes {
    /// Runs the epoch from `start` on, given the neighbours' cells on both sides. `None` if it has to
    /// be run an instant at a time.
    pub(in crate::machine) fn run_epoch(
        &mut self,
        [inner, own, outer]: [&Packed; 3],
        (start, geometry): (u64, &Geometry),
        (firmware, backend): (&Firmware, Backend),
    ) -> Option<Advanced> {
        if [inner, own, outer]
            .iter()
            .all(|it| it.occupied().is_empty())
        {
            return Some(Advanced {
                cells: None,
                delivered: 0,
                work: 0,
            });
        }
        let mut strip = Packed::splice(&[inner, own, outer].map(|it| (it, 0..it.cells)), firmware);
        let own = inner.cells as usize..(inner.cells + own.cells) as usize;
        loop {
            self.cache.agree_with(&mut strip, firmware);
            let due = &strip.waves[Bucket::of(start).index()];
            let waves = BTreeMap::from_iter(due.iter().map(|wave| (wave.form, wave)));
            // A second wave of a group is there only because two messages meet.
            (waves.len() == due.len()).then_some(())?;
            let job = Job {
                strip: &strip,
                own: own.clone(),
                waves,
                geometry,
                firmware,
                backend,
            };
            match self.run_tiles(&job, Bucket::of(start + geometry.instants)) {
                Ok(advanced) => return Some(advanced),
                Err(Exit::Refused(Refusal::Needs(wider))) => self.cache.start_over(wider),
                Err(Exit::Fault | Exit::Refused(Refusal::TooLarge)) => return None,
            }
        }
    }

    /// Covers the cells that a message can reach with tiles of one size.
    fn run_tiles(&mut self, job: &Job<'_>, next: Bucket) -> Result<Advanced, Exit> {
        let Job {
            strip,
            own,
            geometry,
            ..
        } = job;
        let mut new = Packed::blank(Arc::clone(&strip.layout), own.len() as u32);
        new.copy_registers(0, strip, own.start as u32..own.end as u32);
        let (busy, reach) = (strip.busy_cells(), geometry.reach(geometry.instants));
        let from = (busy.start as usize)
            .saturating_sub(reach[OUTER])
            .max(own.start);
        let cells = from..(busy.end as usize + reach[INNER]).min(own.end);
        let room = Tile::MOST_ROWS * 64 * job.backend.words()
            - geometry.zones[INNER]
            - geometry.zones[OUTER];
        let tiles = cells.len().div_ceil(room.min(geometry.most_tile_cells));
        let (mut delivered, mut work, mut waves) = (0, 0, BTreeMap::new());
        for index in 0..tiles {
            let part = from + cells.len() * index / tiles..from + cells.len() * (index + 1) / tiles;
            let (schedule, count, cost) = self.find_and_run(job, part.clone())?;
            self.store(&schedule, job, part, (&mut new, &mut waves));
            (delivered, work) = (delivered + count, work + cost);
        }
        new.waves[next.index()].extend(waves.into_values().filter(|it: &Wave| !it.span.is_empty()));
        self.tiles += tiles as u64;
        Ok(Advanced {
            cells: Some(new),
            delivered,
            work,
        })
    }

    /// Leaves the tile at the epoch's end. Gives its schedule, its messages and the work.
    fn find_and_run(
        &mut self,
        job: &Job<'_>,
        part: Range<usize>,
    ) -> Result<(Arc<Schedule>, u64, u64), Exit> {
        let mut search = self
            .cache
            .schedules
            .search(BTreeSet::from_iter(job.waves.keys().copied()));
        loop {
            let (cache, mut attempt) = (&mut self.cache, None);
            let schedule = cache.schedules.next(&mut search, |forms, routes| {
                let setting = (job.firmware, &*cache.layout);
                let schedule = Schedule::new(
                    (forms, routes),
                    setting,
                    &mut cache.transitions,
                    job.backend,
                );
                attempt = Some(schedule.as_ref().ok().map(|it| it.program.backend()));
                schedule
            });
            attempt.inspect(|&backend| cache.charge(backend));
            let schedule = schedule.map_err(Exit::Refused)?;
            let rows = self.load(&schedule, job, part.clone());
            match self.run_periods(&schedule, job.geometry, part.len()) {
                Ok(delivered) => {
                    let periods = (job.geometry.instants / schedule.period) as usize;
                    let gates =
                        periods * schedule.program.gates() + TRANSPOSITION * schedule.planes.len();
                    let work = (rows * gates) as u64 / 8;
                    self.cache.schedules.succeeded(search, work);
                    return Ok((schedule, delivered, work));
                }
                Err(missing) if missing.is_empty() => return Err(Exit::Fault),
                Err(missing) => self.cache.schedules.failed(&mut search, missing),
            }
        }
    }

    /// Transposes a part of the strip with its ghost zones into the tile, and gives its rows.
    fn load(&mut self, schedule: &Schedule, job: &Job<'_>, part: Range<usize>) -> usize {
        let zones = job.geometry.zones;
        let rows = (zones[INNER] + part.len() + zones[OUTER]).div_ceil(64 * job.backend.words());
        self.tile.reset(schedule.planes.len(), rows, job.backend);
        for (index, plane) in schedule.planes.iter().enumerate() {
            let source = match *plane {
                TilePlane::Register(plane, _) => Some(job.strip.registers.plane(plane)),
                TilePlane::Wave(form, plane) => {
                    job.waves.get(&form).map(|it| it.planes.plane(plane))
                }
                TilePlane::Sender(..) => None,
            };
            if let Some(source) = source {
                self.tile
                    .load(index, source, (MARGIN + part.start - zones[INNER]) as isize);
            }
        }
        rows
    }

    /// Counts the messages of the tile's `own` cells. A side exit counts wherever it could still
    /// affect those; further out the ghost zones are already wrong. The error is the missing routes.
    fn run_periods(
        &mut self,
        schedule: &Schedule,
        geometry: &Geometry,
        own: usize,
    ) -> Result<u64, Vec<Route>> {
        let (own, mut delivered) = (geometry.zones[INNER]..geometry.zones[INNER] + own, 0);
        for periods_left in (1..=geometry.instants / schedule.period).rev() {
            let reach = geometry.reach(periods_left * schedule.period);
            let watched = own.start.saturating_sub(reach[INNER])
                ..(own.end + reach[OUTER]).min(self.tile.cells());
            let last = schedule.last_program.as_ref().filter(|_| periods_left == 1);
            let program = last.unwrap_or(&schedule.program);
            let (count, exits) =
                program.run(&mut self.tile, own.clone(), watched, &mut self.scratch);
            if exits {
                let missing = schedule
                    .missing
                    .iter()
                    .zip(1..)
                    .filter(|it| self.scratch.raised(it.1));
                return Err(missing.map(|it| *it.0).collect());
            }
            delivered += count;
        }
        Ok(delivered)
    }

    /// Writes the tile's own cells to the new block and its waves.
    fn store(
        &self,
        schedule: &Schedule,
        job: &Job<'_>,
        part: Range<usize>,
        (new, waves): (&mut Packed, &mut BTreeMap<usize, Wave>),
    ) {
        let cells = job.geometry.zones[INNER]..job.geometry.zones[INNER] + part.len();
        let first = MARGIN + part.start - job.own.start;
        let words = first / 64..(first + part.len()).div_ceil(64);
        for (index, plane) in schedule.planes.iter().enumerate() {
            match *plane {
                TilePlane::Register(_, false) => {}
                TilePlane::Register(plane, true) => {
                    self.tile
                        .store(index, cells.clone(), new.registers.plane_mut(plane), first);
                }
                TilePlane::Wave(form, plane) | TilePlane::Sender(form, plane) => {
                    let wave = waves
                        .entry(form)
                        .or_insert_with(|| new.new_wave(form, Shift::None));
                    if plane == 0 || !wave.span.is_empty() {
                        self.tile
                            .store(index, cells.clone(), wave.planes.plane_mut(plane), first);
                    }
                    if plane == 0 {
                        wave.span = hull(wave.span.clone(), words.clone());
                        wave.trim();
                    }
                }
            }
        }
    }
}
