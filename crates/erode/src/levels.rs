//! Doubles the rock. Level 0 is the base grid, and the cells of level `n` are `2^−n` of its cells.

use crate::gullies::{MARGIN, Manner, Tile};
use crate::rules::{Rules, Stream};
use heightmap_field::{Cancelled, Progress, higher, lower, smoothstep};
use heightmap_noise::{Basis, Noise, mix_seed};
use heightmap_sheet::{Area, Sheet, b_spline, catmull_rom, length, noise_over, positions, reach};
use heightmap_water::hash_cell;
use rayon::prelude::*;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

/// Cells a side. No result depends on it.
pub const TILE: usize = 256;

/// Gives the ground of an area before its gullies are cut.
pub type Smooth<'a> = &'a (dyn Fn(&Area) -> Vec<f32> + Sync);

/// How gullies are cut, at any level.
#[derive(Clone, Debug)]
pub struct Weathering {
    rules: Rules,
    /// How deep they are, on the base grid.
    strengths: Sheet,
    /// A steep drop from one cell of the base grid to the next.
    unit: f32,
    /// The one at which the rock gives way.
    steepest: f32,
    /// Gullies fade in the levels after this.
    last_full_level: f32,
}

pub fn cell_size(level: i32) -> f64 {
    libm::ldexp(1.0, -level)
}

fn with_margin(area: &Area) -> Area {
    area.clone().map(|range| range.start - MARGIN as i64..range.end + MARGIN as i64)
}

/// What an area needs of the level before.
pub fn coarser(area: &Area) -> Area {
    with_margin(area).map(|range| reach(range.start as f64 / 2.0, (range.end - 1) as f64 / 2.0))
}

/// A sheet of the level before, on an area of this one. It is softened a little, or that level's grid would show.
pub fn doubled(coarse: &Sheet, area: &Area) -> Vec<f32> {
    coarse.sample(&positions(&area[0], 0.5), &positions(&area[1], 0.5), |t| {
        let (sharp, soft) = (catmull_rom(t), b_spline(t));
        [0, 1, 2, 3].map(|tap| sharp[tap] + (soft[tap] - sharp[tap]) * 0.3)
    })
}

/// In pieces of about equal length.
fn cut_up(range: &Range<i64>) -> impl Iterator<Item = Range<i64>> + use<> {
    let (end, step) = (range.end, length(range).div_ceil(length(range).div_ceil(TILE)));
    range.clone().step_by(step).map(move |start| start..end.min(start + step as i64))
}

impl Weathering {
    /// For the ground of the base grid, whose cells are `spacing` apart, and whose land spans `relief`.
    pub fn new(given: &Sheet, hardness: &Sheet, spacing: f32, relief: f32, rules: &Rules) -> Self {
        /// In world units. However large the world, gullies are as fine as this.
        const FINEST_FULL_CELL: f32 = 30.0;
        let patches = rules.noise_on_base(Stream::Patches, 0.08, 3, &given.area());
        let strengths = given.with(|cell| {
            let ashore =
                smoothstep((given.values()[cell] - rules.sea_level) / (0.02 * relief + f32::MIN_POSITIVE) + 1.0);
            2.0 * rules.roughness * (1.0 + 0.7 * patches[cell]) * (1.0 - 0.7 * hardness.values()[cell]) * ashore
        });
        let range = given.field.range();
        // The rounding of a height must stay small beside the unit.
        let unit = (0.1 * range.span().max(relief) / rules.step() as f32).max(1e-5 * range.max.abs()).max(1e-12);
        let last_full_level = higher(libm::log2f(spacing / FINEST_FULL_CELL), 3.0 - rules.halvings as f32);
        Self { rules: *rules, strengths, unit, steepest: rules.steepest * spacing, last_full_level }
    }

    /// An area of a level, tile by tile.
    pub fn level(&self, level: i32, area: &Area, smooth: Smooth, progress: Progress) -> Result<Sheet, Cancelled> {
        let tiles: Vec<_> =
            cut_up(&area[1]).flat_map(|rows| cut_up(&area[0]).map(move |columns| [columns, rows.clone()])).collect();
        let sheet = Mutex::new(Sheet::new(area, vec![0.0; length(&area[0]) * length(&area[1])]));
        tiles.par_iter().with_max_len(1).try_for_each(|own| {
            let tile = self.tile(level, own, smooth);
            sheet.lock().unwrap_or_else(PoisonError::into_inner).paste(&tile);
            progress.advance(1.0 / tiles.len() as f64)
        })?;
        Ok(sheet.into_inner().unwrap_or_else(PoisonError::into_inner))
    }

    pub fn tile(&self, level: i32, area: &Area, smooth: Smooth) -> Sheet {
        let (wide, size) = (with_margin(area), cell_size(level));
        let (columns, ground, unit) = (length(&wide[0]), smooth(&wide), self.unit * size as f32);
        // Side valleys are cut nearly everywhere. What is finer comes in patches, the weakest of which fade first.
        let levels_left = self.last_full_level - level as f32;
        let (breadth, fading) = ((0.35 * (levels_left + 1.0)).clamp(0.0, 1.0), 0.34 * higher(-levels_left, 0.0));
        let mut strengths = self.strengths.sample(&positions(&wide[0], size), &positions(&wide[1], size), b_spline);
        for strength in &mut strengths {
            let own = higher(*strength, 0.0);
            *strength = higher(own + higher(own.sqrt() - own, 0.0) * breadth - fading, 0.0);
        }
        // Where the given ground has detail of its own, shallow valleys leave that alone.
        let liberty = if level > 0 { 1.0 } else { lower(3.0 * self.rules.depth, 1.0) };
        let manner = Manner {
            steepest: self.steepest / self.unit,
            roundness: higher(1.0 - 2.0 * self.rules.roughness, 0.0) * (1.0 - 0.8 * breadth),
            crispness: liberty * smoothstep(2.2 - fading),
            grit: liberty * 0.4 * lower(4.0 * self.rules.roughness, 1.0),
        };
        let seed = mix_seed(self.rules.seed_of(Stream::Levels), level as u64);
        let shifts = [0, 1]
            .map(|axis| noise_over(Noise::new(Basis::Perlin, mix_seed(seed, axis)).with_frequency(0.12), &wide, 1.0));
        let heights = ground.iter().map(|height| height * unit.recip()).collect();
        let changes = Tile { columns, heights, strengths, speckles: speckles(&wide, !seed), shifts, manner }.changes();

        let mut heights = Vec::with_capacity(length(&area[0]) * length(&area[1]));
        for (ground, changes) in ground.chunks(columns).zip(changes.chunks(columns)).skip(MARGIN).take(length(&area[1]))
        {
            let cells = ground[MARGIN..columns - MARGIN].iter().zip(&changes[MARGIN..]);
            heights.extend(cells.map(|(height, change)| height + change * unit));
        }
        Sheet::new(area, heights)
    }
}

fn speckles(area: &Area, seed: u64) -> Vec<f32> {
    let mut speckles = Vec::with_capacity(length(&area[0]) * length(&area[1]));
    for row in area[1].clone() {
        let (first, of_row) = (area[0].start as u32, mix_seed(seed, row as u64) as u32);
        let bits = |offset: u32| hash_cell(first.wrapping_add(offset) as usize, of_row).wrapping_mul(0x9E37_79B1);
        speckles.extend((0..length(&area[0]) as u32).map(|offset| bits(offset) as i32 as f32 / 2_147_483_648.0));
    }
    speckles
}
