//! Pictures of where water goes: `flow` and `basins`.

use super::{Exporter, Files, Subject};
use crate::parameters::{Cost, parameters};
use crate::stages::{Pipeline, SeaLevel};
use crate::{Error, JobError};
use heightmap_water::{hash_cell, trace_flow};
use std::borrow::Cow;

parameters! {
    /// `.flow.png`: drainage area in 16-bit grey. A cell that drains `n` of the map's `N` cells has 65535·ln(n)/ln(N).
    pub struct FlowPicture {
        /// The sea, where flow ends: `true` for one at height 0, a number for one at that height, `false` for none.
        sea_level: SeaLevel = SeaLevel::AtZero(true);
    }
}

impl Exporter for FlowPicture {
    fn suffix(&self) -> Cow<'static, str> {
        ".flow.png".into()
    }

    fn resolve(&mut self, pipeline: &Pipeline) -> Result<(), JobError> {
        pipeline.require_flat_ground()
    }

    fn cost(&self, pipeline: &Pipeline) -> Cost {
        Cost::per_cell(pipeline.grid().cell_count(), 24.0, 100.0)
    }

    fn write(&self, &Subject { ground, .. }: &Subject, files: &Files) -> Result<(), Error> {
        let areas = trace_flow(ground.field(), self.sea_level.height(), files.progress)?.drainage_areas;
        let (scale, columns) = (65535.0 / libm::log(areas.len().max(2) as f64), ground.field().columns);
        files.picture(ground.field(), |column, row| {
            (libm::log(areas[row * columns + column].into()) * scale + 0.5) as u16
        })
    }
}

parameters! {
    /// `.basins.png`: each watershed in a colour of its own. Whatever lies at or below sea level is black.
    pub struct BasinPicture {
        /// The sea, where flow ends: `true` for one at height 0, a number for one at that height, `false` for none.
        sea_level: SeaLevel = SeaLevel::AtZero(true);
    }
}

impl Exporter for BasinPicture {
    fn suffix(&self) -> Cow<'static, str> {
        ".basins.png".into()
    }

    fn resolve(&mut self, pipeline: &Pipeline) -> Result<(), JobError> {
        pipeline.require_flat_ground()
    }

    fn cost(&self, pipeline: &Pipeline) -> Cost {
        FlowPicture::default().cost(pipeline)
    }

    fn write(&self, &Subject { ground, .. }: &Subject, files: &Files) -> Result<(), Error> {
        let (field, sea_level) = (ground.field(), self.sea_level.height());
        let outlets = trace_flow(field, sea_level, files.progress)?.outlets;
        files.picture(ground.field(), |column, row| {
            let [red, green, blue, _] = hash_cell(outlets[row * field.columns + column] as usize, 1).to_le_bytes();
            let is_under_water = field.row(row)[column] <= sea_level;
            [red, green, blue].map(|channel| if is_under_water { 0 } else { 64 + channel / 4 * 3 })
        })
    }
}
