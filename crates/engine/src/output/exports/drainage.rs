//! Pictures of where water goes: `flow` and `basins`.

use super::{Exporter, Files};
use crate::parameters::{Cost, parameters};
use crate::water::{Flow, SeaLevel, hash_cell};
use crate::{Error, Job, JobError, Terrain};

parameters! {
    /// `.flow.png`: drainage area in 16-bit grey. A cell that drains `n` of the map's `N` cells has 65535·ln(n)/ln(N).
    pub struct FlowPicture {
        /// The sea, where flow ends: `true` for one at height 0, a number for one at that height, `false` for none.
        sea_level: SeaLevel = SeaLevel::AtZero(true);
    }
}

impl Exporter for FlowPicture {
    fn suffix(&self) -> &'static str {
        ".flow.png"
    }

    fn resolve(&mut self, job: &Job) -> Result<(), JobError> {
        job.require_flat_ground()
    }

    fn cost(&self, job: &Job) -> Cost {
        Cost::per_cell(job.grid.cell_count(), 24.0, 100.0)
    }

    fn write(&self, terrain: &Terrain, files: &Files) -> Result<(), Error> {
        let areas = Flow::new(terrain.field(), self.sea_level.height(), files.progress)?.drainage_areas;
        let (scale, columns) = (65535.0 / libm::log(areas.len().max(2) as f64), terrain.field().columns);
        files.picture(terrain, |column, row| (libm::log(areas[row * columns + column].into()) * scale + 0.5) as u16)
    }
}

parameters! {
    /// `.basins.png`: each watershed in a colour of its own. The sea is black.
    pub struct BasinPicture {
        /// The sea, where flow ends: `true` for one at height 0, a number for one at that height, `false` for none.
        sea_level: SeaLevel = SeaLevel::AtZero(true);
    }
}

impl Exporter for BasinPicture {
    fn suffix(&self) -> &'static str {
        ".basins.png"
    }

    fn resolve(&mut self, job: &Job) -> Result<(), JobError> {
        job.require_flat_ground()
    }

    fn cost(&self, job: &Job) -> Cost {
        FlowPicture::default().cost(job)
    }

    fn write(&self, terrain: &Terrain, files: &Files) -> Result<(), Error> {
        let (field, sea_level) = (terrain.field(), self.sea_level.height());
        let outlets = Flow::new(field, sea_level, files.progress)?.outlets;
        files.picture(terrain, |column, row| {
            let [red, green, blue, _] = hash_cell(outlets[row * field.columns + column] as usize, 1).to_le_bytes();
            [red, green, blue].map(|channel| if field.row(row)[column] <= sea_level { 0 } else { 64 + channel / 4 * 3 })
        })
    }
}
