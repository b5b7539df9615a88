//! What each feature does in its home program, cell by cell. Each function gives the change, in units, of every cell
//! that the feature reaches, in no order.

use crate::mesh::{Mesh, Point, distance_squared};
use crate::random::Random;
use std::collections::VecDeque;

/// Cells of crest from one spur to the next.
const SPUR_SPACING: usize = 6;

#[derive(Clone, Copy)]
pub struct Rules {
    pub cell_count: u32,
    blob_power: f32,
    line_power: f32,
    /// Whether paths reel about on their way, which makes them longer.
    strays: bool,
    /// What a height loses, on average, each time it is stored.
    pub truncation: f32,
}

impl Rules {
    pub const ECON: Self =
        Self { cell_count: 20_000, blob_power: 0.99, line_power: 0.82, strays: false, truncation: 0.0 };
    pub const AZGAAR: Self =
        Self { cell_count: 10_000, blob_power: 0.98, line_power: 0.81, strays: true, truncation: 0.5 };

    fn hop(&self, units: f32, random: &mut Random) -> f32 {
        libm::powf(units, self.blob_power) * (1.0 + 0.1 * random.signed())
    }

    /// A cell inherits a whole height from the neighbour that reaches it first. One that gets 0 can be reached again.
    pub fn hill(&self, mesh: &Mesh, start: usize, units: f32, random: &mut Random) -> Vec<f32> {
        let mut changes = vec![0.0; mesh.sites.len()];
        changes[start] = libm::roundf(units);
        let mut queue = VecDeque::from([start]);
        while let Some(cell) = queue.pop_front() {
            for neighbour in mesh.neighbours(cell) {
                if changes[neighbour] == 0.0 {
                    changes[neighbour] = self.hop(changes[cell], random).floor();
                    queue.extend((changes[neighbour] > 1.0).then_some(neighbour));
                }
            }
        }
        changes.retain(|&change| change > 0.0);
        changes
    }

    /// One depth for the whole pit, which decays with every cell that is visited.
    pub fn pit(&self, mesh: &Mesh, start: usize, mut units: f32, random: &mut Random) -> Vec<f32> {
        let (mut is_dug, mut changes) = (vec![false; mesh.sites.len()], Vec::new());
        let mut queue = VecDeque::from([start]);
        while let Some(cell) = queue.pop_front() {
            units = self.hop(units, random);
            if units < 1.0 {
                break;
            }
            let fresh = ring_around(mesh, &[cell], &mut is_dug);
            changes.extend(fresh.iter().map(|_| units + self.truncation));
            queue.extend(fresh);
        }
        changes
    }

    /// Rings about a path. A range has spurs too; a trough's run along its own bottom and change next to nothing.
    pub fn ridge(&self, mesh: &Mesh, ends: [Point; 2], mut units: f32, digs: bool, random: &mut Random) -> Vec<f32> {
        let (mut is_used, mut changes) = (vec![false; mesh.sites.len()], vec![0.0; mesh.sites.len()]);
        let crest = self.path(mesh, ends, if digs { 0.2 } else { 0.15 }, Some(&mut is_used), random);
        let (mut ring, mut ring_count) = (crest.clone(), 0);
        while !ring.is_empty() && (units >= 2.0 || ring_count == 0) {
            let change = if digs { units + self.truncation } else { units - self.truncation };
            ring.iter().for_each(|&cell| changes[cell] = change);
            ring = ring_around(mesh, &ring, &mut is_used);
            (units, ring_count) = (libm::powf(units, self.line_power) - 1.0, ring_count + 1);
        }
        for mut cell in crest.into_iter().step_by(SPUR_SPACING).filter(|_| !digs) {
            for _ in 0..ring_count {
                let lowest = mesh.neighbours(cell).min_by(|&a, &b| changes[a].total_cmp(&changes[b])).unwrap_or(cell);
                changes[lowest] = (2.0 * changes[cell] + changes[lowest]) / 3.0;
                cell = lowest;
            }
        }
        changes.retain(|&change| change > 0.0);
        changes
    }

    /// A strait raises heights to a power. The change is how far that is below 1.
    pub fn strait(&self, mesh: &Mesh, ends: [Point; 2], ring_count: u32, random: &mut Random) -> Vec<f32> {
        let (mut is_used, mut changes) = (vec![false; mesh.sites.len()], Vec::new());
        let mut ring = self.path(mesh, ends, 0.2, None, random);
        for rings_left in (1..=ring_count).rev() {
            ring = ring_around(mesh, &ring, &mut is_used);
            changes.extend(ring.iter().map(|_| 0.1 + 0.1 * rings_left as f32 / ring_count as f32));
        }
        changes
    }

    /// Always to the neighbour nearest the end, but with the chance `stray` a neighbour seems nearer than it is.
    fn path(
        &self,
        mesh: &Mesh,
        ends: [Point; 2],
        stray: f32,
        mut is_used: Option<&mut [bool]>,
        random: &mut Random,
    ) -> Vec<usize> {
        let [mut cell, end] = ends.map(|point| mesh.cell_at(point));
        let mut path = Vec::new();
        loop {
            path.push(cell);
            is_used.iter_mut().for_each(|is_used| is_used[cell] = true);
            let seeming_distance = |other: usize| {
                let share = if self.strays && random.unit() < stray { 0.5 } else { 1.0 };
                (other, distance_squared(mesh.sites[other], mesh.sites[end]) * share)
            };
            let open = mesh.neighbours(cell).filter(|&other| is_used.as_ref().is_none_or(|is_used| !is_used[other]));
            match open.map(seeming_distance).min_by(|a, b| a.1.total_cmp(&b.1)) {
                Some((next, _)) if cell != end && path.len() < mesh.sites.len() => cell = next,
                _ => return path,
            }
        }
    }
}

/// The neighbours of `cells` that were not used yet, and now are.
fn ring_around(mesh: &Mesh, cells: &[usize], is_used: &mut [bool]) -> Vec<usize> {
    let neighbours = cells.iter().flat_map(|&cell| mesh.neighbours(cell));
    neighbours.filter(|&cell| !std::mem::replace(&mut is_used[cell], true)).collect()
}
