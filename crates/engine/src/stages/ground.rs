//! What a pipeline has made, as meshes and files see it.

use super::{Canvas, Kind, Pipeline, Wants};
use crate::masks::{Masks, Survey};
use crate::quantize::Quantizer;
use heightmap_design::Surroundings;
use heightmap_field::{Cancelled, HeightField, Progress};
use std::borrow::Cow;

#[derive(Clone, Copy)]
pub struct Ground<'a> {
    pub pipeline: &'a Pipeline,
    pub canvas: &'a Canvas,
    pub quantizer: Quantizer,
}

impl<'a> Ground<'a> {
    pub fn field(&self) -> &'a HeightField {
        &self.canvas.field
    }

    /// Where colours and textures put the shore.
    pub fn sea_level(&self) -> f32 {
        // Fault lines alone put the whole map at a random height, so there the Water layer stands in for the sea.
        let is_only_faults = self.pipeline.stages().iter().all(|stage| matches!(stage.kind, Kind::FaultLines(_)));
        if is_only_faults { self.quantizer.shore() } else { 0.0 }
    }

    /// How far above that they put the highest peak.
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
        let (grid, measures) = (self.pipeline.grid(), || masks.iter().flat_map(|mask| mask.measures()));
        let surroundings = match self.pipeline.local_sampler() {
            Some(sampler) if measures().any(|measure| measure.needs_neighbours()) => {
                sampler.surroundings(&grid.x.positions(), &grid.z.positions(), Wants::default(), progress)?.0
            }
            _ => Surroundings::of(self.field()),
        };
        let mut survey = Survey::near(surroundings, &self.canvas.traces);
        survey.extend(measures(), self.field(), progress)?;
        Ok(survey)
    }

    pub fn weights(&self, mask: &Masks, survey: &Survey, progress: Progress) -> Result<Vec<f32>, Cancelled> {
        let grid = self.pipeline.grid();
        mask.weights(survey, [&grid.x.positions(), &grid.z.positions()], progress)
    }

    /// For slopes at the map's own cells.
    pub fn own_patch(&self, progress: Progress) -> Result<Patch<'a>, Cancelled> {
        self.patch([self.field().columns, self.field().rows], true, progress)
    }

    /// The same ground with another number of cells. A chunk also gets a margin of one cell of its neighbours' ground,
    /// so that both sides of a border work out the same slope. It has none where the world ends.
    pub fn patch(&self, size: [usize; 2], wants_margin: bool, progress: Progress) -> Result<Patch<'a>, Cancelled> {
        let ([columns, rows], own, grid) = (size, self.field(), self.pipeline.grid());
        let margins = [grid.x, grid.z].map(|axis| {
            let is_within_map = [axis.first_cell > 0, axis.first_cell + axis.cell_count < axis.cells_in_map];
            is_within_map
                .map(|is_within| usize::from(wants_margin && (is_within || self.pipeline.goes_on_beyond_map())))
        });
        if margins == [[0; 2]; 2] && size == [own.columns, own.rows] {
            return Ok(Patch { field: Cow::Borrowed(own), margins });
        }
        let spacing = |extent: f64, count: usize, own: f64| if count > 1 { extent / (count - 1) as f64 } else { own };
        let spacing =
            [spacing(grid.x.extent(), columns, own.spacing[0]), spacing(grid.z.extent(), rows, own.spacing[1])];
        let [xs, zs] = [(grid.x, columns, margins[0]), (grid.z, rows, margins[1])]
            .map(|(axis, count, [before, after])| axis.spread(count, 1)[1 - before..count + 1 + after].to_vec());
        let heights = match self.pipeline.local_sampler() {
            Some(sampler) => sampler.fill_grid(&xs, &zs, progress)?,
            None => own.resampled(columns, rows),
        };
        Ok(Patch { field: Cow::Owned(HeightField { columns: xs.len(), rows: zs.len(), spacing, heights }), margins })
    }
}

/// See [`Ground::patch`].
pub struct Patch<'a> {
    pub field: Cow<'a, HeightField>,
    /// The cells before the first and after the last, along x and z.
    margins: [[usize; 2]; 2],
}

/// Its methods count cells without the margin.
impl Patch<'_> {
    /// The column and the row in `field`.
    pub fn place(&self, column: usize, row: usize) -> [usize; 2] {
        [column + self.margins[0][0], row + self.margins[1][0]]
    }

    pub fn has_margin(&self) -> bool {
        self.margins != [[0; 2]; 2]
    }

    pub fn row(&self, row: usize) -> &[f32] {
        let [before, after] = self.margins[0];
        &self.field.row(row + self.margins[1][0])[before..self.field.columns - after]
    }

    pub fn gradient(&self, column: usize, row: usize) -> [f32; 2] {
        let [column, row] = self.place(column, row);
        self.field.gradient(column, row)
    }
}
