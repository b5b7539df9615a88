//! What a pipeline has made, as meshes and files see it.

use super::patch::{Patch, margins_of, positions_of};
use super::{Canvas, Kind, Pipeline, Sampler, Wants};
use crate::masks::{Masks, Measure, Survey};
use crate::quantize::Quantizer;
use heightmap_design::Surroundings;
use heightmap_field::{Cancelled, Grid, HeightField, Progress, higher};
use rayon::prelude::*;
use std::borrow::Cow;

/// Each cell's temperature, rainfall and biome.
pub type Weathers = (Vec<f32>, Vec<f32>, Vec<u8>);

#[derive(Clone, Copy)]
pub struct Ground<'a> {
    pub pipeline: &'a Pipeline,
    /// The pipeline's, or any other part of its map.
    pub grid: &'a Grid,
    pub canvas: &'a Canvas,
    pub quantizer: Quantizer,
    /// If the pipeline is local.
    pub sampler: Option<Sampler<'a>>,
    /// The canvas's heights with their margin, if that has been made already.
    pub patch: Option<&'a Patch<'static>>,
}

impl<'a> Ground<'a> {
    pub fn field(&self) -> &'a HeightField {
        &self.canvas.field
    }

    /// Its cell that is nearest to one of `size` cells that are spread over it.
    pub fn nearest_cell(&self, cell: [usize; 2], size: [usize; 2]) -> usize {
        let own = [self.field().columns, self.field().rows];
        let [column, row] = [0, 1].map(|axis| {
            let steps = (size[axis] as u64 - 1).max(1);
            ((cell[axis] as u64 * (own[axis] as u64 - 1) + steps / 2) / steps) as usize
        });
        row * own[0] + column
    }

    /// Where colours and textures put the shore.
    pub fn sea_level(&self) -> f32 {
        // Fault lines alone put the whole map at a random height, so there the Water layer stands in for the sea.
        let is_only_faults = self.pipeline.stages().iter().all(|stage| matches!(stage.kind, Kind::FaultLines(_)));
        if is_only_faults {
            self.quantizer.shore()
        } else {
            self.pipeline.sea_of_source().filter(|own| own.is_finite()).unwrap_or(0.0)
        }
    }

    /// Ground at or below it is under the sea. It is minus infinity if there is none.
    pub fn sea(&self) -> f32 {
        self.pipeline.sea_of_source().unwrap_or_else(|| self.sea_level())
    }

    /// The height of the sea, a lake or a river at each cell, or NaN where it is dry.
    pub fn water_surface(&self) -> HeightField {
        let (field, sea) = (self.field(), self.sea());
        let fresh = self.canvas.water.as_ref().map(|water| water.surface(field.heights.len())).unwrap_or_default();
        let surface = |(cell, &height): (usize, &f32)| {
            let surface = higher(sea, fresh.get(cell).copied().unwrap_or(sea));
            if surface >= height { surface } else { f32::NAN }
        };
        HeightField { heights: field.heights.iter().enumerate().map(surface).collect(), ..*field }
    }

    /// It must have its traces, and a climate.
    pub fn climate(&self, progress: Progress) -> Result<Weathers, Cancelled> {
        let (heights, xs, zs) = (&self.field().heights, self.grid.x.positions(), self.grid.z.positions());
        let mut lists = (vec![0.0; heights.len()], vec![0.0; heights.len()], vec![0; heights.len()]);
        let rows =
            (lists.0.par_chunks_mut(xs.len()), lists.1.par_chunks_mut(xs.len()), lists.2.par_chunks_mut(xs.len()));
        rows.into_par_iter().enumerate().try_for_each(|(row, (temperatures, rainfalls, biomes))| {
            for (column, cell) in (0..xs.len()).zip(row * xs.len()..) {
                if let Some(own) = self.canvas.traces.weather(cell, [xs[column], zs[row]], heights[cell]) {
                    (temperatures[column], rainfalls[column], biomes[column]) =
                        (own.temperature, own.rainfall, own.biome_index());
                }
            }
            progress.check()
        })?;
        Ok(lists)
    }

    /// How far above the shore colours and textures put the highest peak.
    pub fn peak(&self) -> f32 {
        // A low island in a wide world gets no snow merely for being the highest thing there.
        let longer_side = self.pipeline.setting().longer_side();
        let is_wide = longer_side >= 10_000.0 && !self.pipeline.is_planet() && !self.quantizer.is_fixed;
        (self.quantizer.range.max - self.sea_level()).max(if is_wide {
            (0.02 * longer_side).min(2000.0) as f32
        } else {
            0.0
        })
    }

    /// All that `masks` need to know of it. Ground that goes on beyond the border has its true slope there.
    pub fn survey(&self, masks: &[&Masks], progress: Progress) -> Result<Survey<'a>, Cancelled> {
        let (survey, measures) = (self.survey_nearby(masks, progress)?, masks.iter().flat_map(|mask| mask.measures()));
        Ok(survey.with_planes(Measure::planes_of(measures, self.field(), progress)?))
    }

    /// Without the measures that take the whole map.
    pub fn survey_nearby(&self, masks: &[&Masks], progress: Progress) -> Result<Survey<'a>, Cancelled> {
        let (grid, measures) = (self.grid, || masks.iter().flat_map(|mask| mask.measures()));
        let is_inland = margins_of(grid, false) == [[1; 2]; 2];
        let sampler = self.sampler.filter(|_| measures().any(|measure| measure.needs_neighbours()));
        let surroundings = match (sampler, self.patch) {
            (None, Some(patch)) => patch.surroundings(),
            (_, Some(patch)) if is_inland => patch.surroundings(),
            (Some(sampler), _) => {
                sampler.surroundings(&grid.x.positions(), &grid.z.positions(), Wants::default(), progress)?.0
            }
            (None, None) => Surroundings::of(self.field()),
        };
        Ok(Survey::near(surroundings, &self.canvas.traces))
    }

    pub fn weights(&self, mask: &Masks, survey: &Survey, progress: Progress) -> Result<Vec<f32>, Cancelled> {
        mask.weights(survey, [&self.grid.x.positions(), &self.grid.z.positions()], progress)
    }

    /// For slopes at the map's own cells.
    pub fn own_patch(&self, progress: Progress) -> Result<Patch<'a>, Cancelled> {
        self.patch([self.field().columns, self.field().rows], true, progress)
    }

    /// The same ground with another number of cells.
    pub fn patch(&self, size: [usize; 2], wants_margin: bool, progress: Progress) -> Result<Patch<'a>, Cancelled> {
        let ([columns, rows], own, grid) = (size, self.field(), self.grid);
        let margins = if wants_margin { margins_of(grid, self.pipeline.goes_on_beyond_map()) } else { [[0; 2]; 2] };
        let known = if margins == [[0; 2]; 2] { Some(own) } else { self.patch.map(|patch| &*patch.field) };
        if let Some(field) = known.filter(|_| size == [own.columns, own.rows]) {
            return Ok(Patch { field: Cow::Borrowed(field), margins });
        }
        let spacing = |extent: f64, count: usize, own: f64| if count > 1 { extent / (count - 1) as f64 } else { own };
        let spacing =
            [spacing(grid.x.extent(), columns, own.spacing[0]), spacing(grid.z.extent(), rows, own.spacing[1])];
        let [xs, zs] = positions_of(grid, size, margins);
        let heights = match self.sampler {
            Some(sampler) => sampler.fill_grid(&xs, &zs, progress)?,
            None => own.resampled(columns, rows),
        };
        Ok(Patch { field: Cow::Owned(HeightField { columns: xs.len(), rows: zs.len(), spacing, heights }), margins })
    }
}
