//! The leader's plan for a superstep: who owns which cells, and who sends which to whom.

use std::collections::BTreeMap;
use std::ops::Range;

use super::ghosts::zone_widths;
use super::map::Map;
use super::pace::Pace;
use super::protocol::{Superstep, Transfer};
use super::reach::{FAR, Grasp, Stirred};
use super::survey::{Segment, Survey};
use crate::firmware::processor_code::RayId;
use crate::machine::geometry::{INNER, OUTER};
use crate::machine::state::Machine;

#[derive(Debug)]
pub(super) struct Planner {
    pub(super) pace: Pace,
    pub(super) grasp: Grasp,
    ranks: usize,
    /// Those rays of which some cells are not with the leader.
    maps: BTreeMap<RayId, Map>,
    /// The lengths of the rays that are long enough to share.
    extents: BTreeMap<RayId, u64>,
    /// On all ranks.
    busy: Vec<Segment>,
}

/// The orders for a superstep, by rank. The leader has one, and other ranks only if they have work.
pub(super) type Orders = BTreeMap<usize, Superstep>;

impl Planner {
    pub(super) fn new(machine: &Machine, ranks: usize, pace: Pace) -> Self {
        Self {
            pace,
            grasp: Grasp::new(machine),
            ranks,
            maps: BTreeMap::new(),
            extents: BTreeMap::new(),
            busy: Vec::new(),
        }
    }

    /// Whether the leader has all cells.
    pub(super) fn is_home(&self) -> bool {
        self.maps.is_empty()
    }

    /// Forgets all that it knows of rays. Gives the other ranks that had cells.
    pub(super) fn start_over(&mut self) -> Vec<usize> {
        let owners = self.maps.values().flat_map(Map::borders).map(|it| it.1[1]);
        let mut owners = Vec::from_iter(owners.filter(|&it| it != 0));
        owners.sort_unstable();
        owners.dedup();
        self.maps.clear();
        self.extents.clear();
        owners
    }

    /// The survey must cover every rank that has work.
    pub(super) fn note(&mut self, survey: Survey) {
        self.extents.extend(survey.extents);
        self.busy = survey.busy;
    }

    pub(super) fn may_share(&self, machine: &Machine) -> bool {
        let longest = self.extents.values().copied().max().unwrap_or(0);
        let cells = self.crowds().map(Segment::width).sum();
        self.pace.may_share(cells, longest, &machine.rules.geometry)
    }

    /// Plans a superstep that starts with these instants, and may take them all. From now on the
    /// cells count as traded. `None` if the leader has them all, and is to keep them.
    pub(super) fn plan(&mut self, machine: &Machine, room: Range<u64>) -> Option<Orders> {
        let geometry = &machine.rules.geometry;
        let dense = (self.crowds()).fold((0, 0), |sum, it| (sum.0 + it.width(), sum.1 + it.weight));
        let choice = self.pace.choose(dense, geometry);
        let instants = choice.instants.min(room.end - room.start);
        let zones = zone_widths(geometry, instants);
        let maps = self.draw_maps(machine, &choice.shares, (instants, zones));
        let old = std::mem::replace(&mut self.maps, maps);
        (!old.is_empty() || !self.is_home()).then_some(())?;
        let mut orders = self.orders(machine, &old, (instants, zones));
        for superstep in orders.values_mut() {
            (superstep.instants, superstep.standing) =
                (room.start..room.start + instants, machine.standing());
            superstep.senders.sort_unstable();
            superstep.senders.dedup();
        }
        Some(orders)
    }

    fn crowds(&self) -> impl Iterator<Item = &Segment> {
        let is_long = |it: &&Segment| self.extents.contains_key(&it.ray);
        self.busy.iter().filter(|it| it.weight > 0).filter(is_long)
    }

    /// Idle cells are dealt out in turn. Over that lie the shares of the dense work, and over those
    /// the cells that the processor needs.
    fn draw_maps(
        &self,
        machine: &Machine,
        shares: &[f64],
        (instants, zones): (u64, [u64; 2]),
    ) -> BTreeMap<RayId, Map> {
        let (mut cuts, block) = (self.cuts(shares), u64::from(machine.rules.block_size));
        let maps = self.extents.iter().filter_map(|(&ray, &extent)| {
            // No ghost zone may have a cell that the processor touches, or the ray's last.
            let first_border = self.grasp.cells(machine, ray, instants) + zones[INNER];
            let last_border = (extent - 1).checked_sub(zones[OUTER])?;
            let mut map = Map::in_turn(extent, self.pace.idle_cells(), self.ranks);
            if let Some((hull, cuts)) = cuts.remove(&ray) {
                // The blocks beside a crowd are tiled with it, and need neighbours of their own.
                let start = hull.start.saturating_sub(zones[OUTER] + 2 * block) / block * block;
                let end = (hull.end + zones[INNER] + 2 * block).next_multiple_of(block);
                for (cut, owner) in cuts {
                    map.give(cut.map_or(start, |it| it.min(last_border))..end, owner);
                }
            }
            map.give(0..first_border, 0);
            // So the two ghost zones in a range never overlap, even if they are one rank's.
            map.simplify(zones[INNER] + zones[OUTER], last_border);
            map.is_shared().then_some((ray, map))
        });
        maps.collect()
    }

    /// Lays the crowds of all rays end to end, and cuts that line into the shares.
    fn cuts(&self, shares: &[f64]) -> BTreeMap<RayId, Cuts> {
        let weight: u64 = self.crowds().map(|it| it.weight).sum();
        let scale = weight as f64 / shares.iter().sum::<f64>();
        let (mut rays, mut owner) = (BTreeMap::<RayId, Cuts>::new(), 0);
        let mut wanted = shares.first().map_or(0.0, |it| it * scale);
        for crowd in self.crowds().filter(|_| !shares.is_empty()) {
            let first = || (crowd.cells.clone(), vec![(None, owner)]);
            let (hull, cuts) = rays.entry(crowd.ray).or_insert_with(first);
            hull.end = crowd.cells.end;
            while wanted < crowd.weight as f64 && owner + 1 < shares.len() {
                let passed = wanted / crowd.weight as f64 * crowd.width() as f64;
                owner += 1;
                cuts.push((Some(crowd.cells.start + passed as u64), owner));
                wanted += shares[owner] * scale;
            }
            wanted -= crowd.weight as f64;
        }
        rays
    }

    fn orders(
        &self,
        machine: &Machine,
        old: &BTreeMap<RayId, Map>,
        (instants, zones): (u64, [u64; 2]),
    ) -> Orders {
        let grasped = (self.grasp).segments(machine, self.maps.keys().copied(), instants);
        let sources = self.busy.iter().cloned().chain(grasped);
        let stirred = Stirred::new(sources, instants, &machine.rules.geometry);
        let (mut orders, home) = (Orders::from([(0, Superstep::default())]), Map::default());
        let gone_home = old.keys().filter(|ray| !self.maps.contains_key(ray));
        for (&ray, new) in self.maps.iter().chain(gone_home.map(|ray| (ray, &home))) {
            let old = old.get(&ray).unwrap_or(&home);
            let mut fetch = |to: usize, cells: Range<u64>, border: Option<u64>| {
                for (cells, from) in old.within(cells) {
                    if from != to {
                        orders.entry(to).or_default().senders.push(from);
                    }
                    if from != to || border.is_some() {
                        let transfers = &mut orders.entry(from).or_default().transfers;
                        transfers.push(Transfer {
                            to,
                            ray,
                            cells,
                            border,
                        });
                    }
                }
            };
            (new.within(0..FAR)).for_each(|(cells, owner)| fetch(owner, cells, None));
            for (border, [inner, outer]) in new.borders() {
                if stirred.has_any(ray, border - 1..border + 1) {
                    fetch(outer, border - zones[INNER]..border, Some(border));
                    fetch(inner, border..border + zones[OUTER], Some(border));
                }
            }
            for (cells, owner) in new.within(0..FAR) {
                if stirred.has_any(ray, cells) {
                    orders.entry(owner).or_default();
                }
            }
        }
        orders
    }
}

/// A range that has all crowds of a ray, and where each rank's share of it begins. The first begins
/// with the range.
type Cuts = (Range<u64>, Vec<(Option<u64>, usize)>);
