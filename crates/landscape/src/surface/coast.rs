//! Waves straighten a coast: they cut its headlands back to cliffs, and leave the sand in its bays as beaches.

use super::block::{Block, Cells};
use super::deltas::Delta;
use super::places::for_each_near;
use crate::nodes::Nodes;
use crate::pools::{DRY, Pools};
use crate::view::Lattice;
use heightmap_field::{higher, lower, smoothstep};
use heightmap_sheet::{Sheet, b_spline};

/// In the last level's cells: how far from the shore the waves can reach.
pub const REACH: usize = 8;

/// The share of the nodes about each that are above their water's level, weighted by a tent. There is none if they have
/// no shore, since every share is then 0 or 1.
pub fn shares_of_land(nodes: &Nodes, level: impl Fn(usize) -> f32, reach: usize) -> Option<Vec<f32>> {
    let is_land = nodes.ceiling.iter().enumerate().map(|(index, &own)| f32::from(own >= level(index)));
    let mut shares: Vec<_> = is_land.collect();
    if shares.iter().all(|&own| own == shares[0]) {
        return None;
    }
    // Whole numbers, so that the sums are exact.
    for step in [1, nodes.columns()] {
        let before = std::mem::replace(&mut shares, vec![0.0; nodes.count()]);
        for tap in 1..(2 * reach).min(before.len() / step) {
            let (weight, shift) = ((reach - tap.abs_diff(reach)) as f32, (reach * step).min(before.len()));
            shares[shift..].iter_mut().zip(&before[tap * step..]).for_each(|(sum, own)| *sum += weight * own);
        }
    }
    let whole = (reach * reach * reach * reach) as f32;
    Some(shares.into_iter().map(|sum| sum / whole).collect())
}

/// The same, with the sea alone as water. The ceiling of a deep lake may be lower than the sea too.
/// Without a shore, it gives the share that all have.
fn shares_ashore(nodes: &Nodes, lattice: Lattice, pools: &Pools, reach: usize) -> Result<Vec<f32>, f32> {
    let numbers = pools.numbers_over(&nodes.area, lattice.level);
    let level = |index: usize| if numbers[index] > 0 { DRY } else { pools.levels[0] };
    shares_of_land(nodes, level, reach).ok_or(f32::from(nodes.ceiling[0] >= level(0)))
}

/// The larger of it and 0, with the corner rounded within `width` of 0.
fn softly_positive(value: f32, width: f32) -> f32 {
    let within = higher(width - value.abs(), 0.0);
    higher(value, 0.0) + 0.25 * within * within / width
}

/// How much land lies about each place, which tells a bay from a headland.
pub struct Shelter {
    shares: Sheet,
    lattice: Lattice,
}

impl Shelter {
    /// In metres, for a world with this longer side: the size of a bay.
    pub fn reach_for(side: f64) -> f64 {
        (side / 6.0).min(320.0)
    }

    pub fn new(nodes: &Nodes, lattice: Lattice, pools: &Pools, reach: usize) -> Self {
        let shares = shares_ashore(nodes, lattice, pools, reach).unwrap_or_else(|all| vec![all; nodes.count()]);
        Self { shares: Sheet::new(&nodes.area, shares), lattice }
    }
}

impl Block<'_> {
    pub fn shape_coast<'d>(
        &self,
        shelter: &Shelter,
        deltas: impl Iterator<Item = &'d Delta>,
        calm: &[f32],
        cells: &mut Cells,
    ) {
        let (view, sea) = (self.view, self.land.pools.levels[0]);
        let Ok(near) = shares_ashore(self.nodes, view.lattice, &self.land.pools, REACH) else { return };
        let [xs, zs] = self
            .places
            .each_ref()
            .map(|own| own.all.iter().map(|&own| shelter.lattice.index_at(own)).collect::<Vec<_>>());
        let (sheltered, rock) = (shelter.shares.sample(&xs, &zs, b_spline), self.spread(&self.nodes.rock, b_spline));
        let reach = REACH as f32 * view.lattice.cell as f32;
        let [stretches, clefts] = [(9, 14.0, 1), (10, 0.9, 3)]
            .map(|(which, size, octaves)| self.noise(which, size * f64::from(reach), octaves));
        let mut scoured = vec![0.0; self.count()];
        for &Delta { outwash: (middle, radius), .. } in deltas {
            for_each_near(&self.places, [middle; 2], radius, |index, _, distance, _| {
                let left = smoothstep((1.0 - distance / radius) * (1.2 + 0.9 * clefts[index]));
                scoured[index] = higher(scoured[index], 1.7 * view.scale * left);
            });
        }
        // A crease that is sharper than the cells would look like a saw.
        let brow = 2.0 * view.scale + 1.5 * view.map_cell();
        let strength = view.fineness * self.land.rules.share_grown();
        for (index, share) in
            self.spread(&near, b_spline).into_iter().enumerate().filter(|&(_, share)| share > 0.01 && share < 0.99)
        {
            // From -1 to 1 of the reach, and positive on land.
            let inland = (1.0 - (2.0 * lower(share, 1.0 - share)).sqrt()).copysign(share - 0.5);
            let (ground, fade) = (cells.heights[index] - sea, strength * smoothstep((0.85 - inland.abs()) * 4.0));
            let bay = sheltered[index] - 0.5 - 0.25 * (share - 0.5) + 0.07 * stretches[index]
                - 0.03 * rock[index]
                - 0.07 * self.land.rules.ice;
            let foot = 0.62 * smoothstep(0.3 - 6.0 * bay) - 0.25 + 0.3 * (clefts[index].abs() - 0.3);
            let back = softly_positive(reach * (inland - foot) + 0.9 * view.scale * cells.grain[index], brow / 3.0);
            let cliff = 2.6 * back + (0.5 * cells.grain[index] - 0.7) * view.scale;
            let cut = softly_positive(ground - cliff, lower(brow, higher(ground, 1e-3))) * fade * calm[index];
            let above_tide = reach * (inland + 0.7 * smoothstep(0.45 + 7.0 * bay) - 0.25);
            let sand = lower(0.07 * above_tide, 1.2 * view.scale + 0.02 * above_tide)
                + 0.25 * lower(above_tide + 0.15 * reach, 0.0);
            let laid = higher(sand - scoured[index] - (ground - cut), 0.0) * fade * smoothstep(0.9 + 14.0 * bay);
            cells.heights[index] += laid - cut;
            let bare = higher(cells.bare_rock[index], smoothstep(cut / view.scale));
            cells.bare_rock[index] = bare * (1.0 - smoothstep(4.0 * laid / view.scale));
        }
    }
}
