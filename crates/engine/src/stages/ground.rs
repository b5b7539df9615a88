//! What a pipeline has made, as meshes and files see it.

use super::{Canvas, Pipeline};
use crate::quantize::Quantizer;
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

    /// The same ground with another number of cells. A chunk also gets a margin of one cell of its neighbours' ground,
    /// so that both sides of a border work out the same slope.
    pub fn patch(&self, size: [usize; 2], wants_margin: bool, progress: Progress) -> Result<Patch<'a>, Cancelled> {
        let ([columns, rows], own, grid) = (size, self.field(), self.pipeline.grid());
        let margin = usize::from(wants_margin && self.pipeline.is_chunk());
        if margin == 0 && size == [own.columns, own.rows] {
            return Ok(Patch { field: Cow::Borrowed(own), margin });
        }
        let spacing = |extent: f64, count: usize, own: f64| if count > 1 { extent / (count - 1) as f64 } else { own };
        let spacing =
            [spacing(grid.x.extent(), columns, own.spacing[0]), spacing(grid.z.extent(), rows, own.spacing[1])];
        let heights = if let Some(sampler) = self.pipeline.local_sampler() {
            sampler.fill_grid(&grid.x.spread(columns, margin), &grid.z.spread(rows, margin), progress)?
        } else {
            own.resampled(columns, rows)
        };
        let field = HeightField { columns: columns + 2 * margin, rows: rows + 2 * margin, spacing, heights };
        Ok(Patch { field: Cow::Owned(field), margin })
    }
}

/// See [`Ground::patch`].
pub struct Patch<'a> {
    pub field: Cow<'a, HeightField>,
    pub margin: usize,
}
