//! What stands on a chunk. At every level it is what stands on that ground at level 0.

use super::lattice::Address;
use super::selection::Selection;
use super::supply::Supply;
use crate::output::{Plot, Scatter, Thing};
use crate::parameters::Cost;
use crate::stages::{Canvas, Ground};
use crate::{ByteSize, Error, JobError};
use heightmap_design::Verge;
use heightmap_field::{Axis, Grid, Progress};

/// Of level 0, under one chunk.
const MOST_CELLS_A_SIDE: usize = 4097;

#[derive(Debug)]
pub struct Things {
    pub names: Vec<String>,
    scatter: Scatter,
    selection: Selection,
    verges: Vec<Verge>,
    memory_limit: ByteSize,
}

impl Things {
    /// `scatter` has been fitted, and `canvas` is any of the world's.
    pub fn new(
        scatter: Scatter,
        supply: &Supply,
        canvas: &Canvas,
        memory_limit: ByteSize,
        progress: Progress,
    ) -> Result<Self, Error> {
        Ok(Self {
            names: scatter.names().map(Into::into).collect(),
            selection: Selection::new(scatter.own_masks().cloned().collect(), supply, memory_limit, progress)?,
            verges: supply.core.pipeline.verges(canvas),
            scatter,
            memory_limit,
        })
    }

    /// The cells of level 0 under a chunk, and those that decide their things.
    pub fn site(&self, supply: &Supply, chunk: &Address) -> Result<(Grid, Address), JobError> {
        let map = supply.map();
        let [x, z] = [(chunk.grid.x, map.x), (chunk.grid.z, map.z)].map(|(own, map): (Axis, Axis)| {
            let [first, last] = [own.first_cell, own.first_cell + own.cell_count - 1];
            map.part(first << chunk.level..map.cell_count.min((last << chunk.level) + 1))
        });
        let (grid, cells) = (Grid { x, z }, x.cell_count.max(z.cell_count));
        if cells > MOST_CELLS_A_SIDE {
            let message = format!(
                "things stand on the ground of level 0, and this chunk covers {cells} of its cells a side; \
                 the limit is {MOST_CELLS_A_SIDE}"
            );
            return Err(JobError::new("level", message));
        }
        self.scatter.check(&grid, "a smaller chunk")?;
        let site = Address { level: 0, grid: self.scatter.widened(&grid) };
        let weights = Cost::per_cell(site.grid.cell_count(), 56.0 + 4.0 * self.names.len() as f64, 0.0);
        let lists = Cost { bytes: 2.0 * size_of::<Thing>() as f64 * self.scatter.room_in(&grid), nanoseconds: 0.0 };
        (supply.cost_of_part(&site) + weights + lists).check(self.memory_limit)?;
        Ok((grid, site))
    }

    /// `any` is other ground of the same world.
    pub fn on(
        &self,
        (grid, site): &(Grid, Address),
        supply: &Supply,
        any: Ground,
        sea_level: f32,
        progress: Progress,
    ) -> Result<Vec<Thing>, Error> {
        let wants_traces = self.selection.reads_traces();
        let part = supply.part(site, wants_traces, progress)?;
        let (canvas, sampler) = (&part.canvas(&site.grid, wants_traces), supply.core.sampler(&site.grid));
        let ground = Ground { grid: &site.grid, canvas, sampler, patch: Some(&part.patch), ..any };
        let survey = Selection::survey(&[&self.selection], ground, supply.map(), site, progress)?;
        let weights = self.selection.masks.iter().map(|mask| ground.weights(mask, &survey, progress));
        let plot = Plot {
            ground,
            weights: weights.collect::<Result<_, _>>()?,
            coverage: &part.coverage,
            sea_level,
            verges: &self.verges,
        };
        Ok(self.scatter.things(&plot, grid, progress)?)
    }
}
