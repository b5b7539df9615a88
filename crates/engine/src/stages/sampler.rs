//! Runs local stages anywhere in the world. Consecutive ones run fused: all of them on one tile while it is in the cache.

use super::{Action, Stage, masked};
use crate::masks::Survey;
use crate::tile::{Scratch, Tile, for_each_tile};
use heightmap_design::{Surroundings, with_neighbours};
use heightmap_field::{Cancelled, Grid, HeightField, Monitor, Progress};
use std::borrow::Cow;

/// Gives the height at any world position without building a map. A job's `sampler` method makes one.
#[derive(Clone, Copy, Debug)]
pub struct Sampler<'a> {
    stages: &'a [Stage],
    /// Its cells are those between which a mask measures slopes.
    grid: &'a Grid,
}

impl<'a> Sampler<'a> {
    pub(super) fn of(stages: &'a [Stage], grid: &'a Grid) -> Self {
        Self { stages, grid }
    }

    /// The height at a world position: the very bits that a map cell there has. Positions are kept within ±10^16.
    pub fn height_at(&self, x: f64, z: f64) -> f32 {
        let [x, z] = [x, z].map(|position| position.clamp(-1e16, 1e16));
        let mut heights = [0.0];
        self.fill_tile(&mut Tile { xs: &[x], zs: &[z], heights: &mut heights, scratch: &mut Scratch::default() });
        heights[0]
    }

    pub(super) fn fill_tile(&self, tile: &mut Tile) {
        if self.stages.iter().all(Stage::is_fused) {
            tile.heights.fill(0.0);
            change_tile(self.stages, tile);
        } else if let Ok(heights) = self.fill_grid(tile.xs, tile.zs, Monitor::default().whole()) {
            tile.heights.copy_from_slice(&heights);
        }
    }

    pub(crate) fn fill_grid(&self, xs: &[f64], zs: &[f64], progress: Progress) -> Result<Vec<f32>, Cancelled> {
        let (earlier, fused) =
            self.stages.split_at(self.stages.iter().rposition(|stage| !stage.is_fused()).map_or(0, |last| last + 1));
        let share = |count: usize| progress.part(count as f64 / self.stages.len().max(1) as f64);
        let mut heights = match earlier {
            [before @ .., Stage { kind, mask: Some(mask), .. }] if let Action::Local(step) = kind.action() => {
                let surroundings = Self::of(before, self.grid).surroundings(xs, zs, share(before.len()))?;
                let mut heights = surroundings.own_heights();
                let weights = mask.weights(&Survey::near(surroundings), [xs, zs], share(1).part(0.5))?;
                masked::change_grid(step, &weights, [xs, zs], &mut heights, share(1).part(0.5))?;
                heights
            }
            _ => vec![0.0; xs.len() * zs.len()],
        };
        if !fused.is_empty() {
            for_each_tile([xs, zs], &mut heights, earlier.is_empty(), share(fused.len()), &|tile, _| {
                change_tile(fused, tile)
            })?;
        }
        Ok(heights)
    }

    /// The ground at every pair of `xs` and `zs`, and one cell to each side.
    pub(super) fn surroundings(
        &self,
        xs: &[f64],
        zs: &[f64],
        progress: Progress,
    ) -> Result<Surroundings<'static>, Cancelled> {
        let ((xs, columns), (zs, rows)) = (with_neighbours(xs, &self.grid.x), with_neighbours(zs, &self.grid.z));
        let (spacing, heights) = ([self.grid.x.spacing(), self.grid.z.spacing()], self.fill_grid(&xs, &zs, progress)?);
        let field = Cow::Owned(HeightField { columns: xs.len(), rows: zs.len(), spacing, heights });
        Ok(Surroundings { field, columns, rows })
    }
}

/// For stages that are all fused.
pub fn change_tile(stages: &[Stage], tile: &mut Tile) {
    for stage in stages {
        match (stage.kind.action(), &stage.mask) {
            (Action::Local(step), None) => step.apply(tile),
            (Action::Local(step), Some(mask)) => masked::change_tile(step, mask, tile),
            (Action::Global(_), _) => {}
        }
    }
}
