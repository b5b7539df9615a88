//! The water's surface.

use super::raw::write_floats;
use super::{Exporter, Files, Subject};
use crate::parameters::{Cost, parameters};
use crate::stages::Pipeline;
use crate::{Error, JobError};
use std::borrow::Cow;

parameters! {
    /// `.water.f32`: like `f32`, but the height of the sea, a lake or a river of `landscape`, with NaN where it is dry.
    pub struct WaterSurface {}
}

impl Exporter for WaterSurface {
    fn suffix(&self) -> Cow<'static, str> {
        ".water.f32".into()
    }

    fn resolve(&mut self, pipeline: &Pipeline) -> Result<(), JobError> {
        pipeline.require_flat_ground()
    }

    fn cost(&self, pipeline: &Pipeline) -> Cost {
        Cost::per_cell(pipeline.grid().cell_count(), 8.0, 8.0)
    }

    fn write(&self, &Subject { ground, .. }: &Subject, files: &Files) -> Result<(), Error> {
        if ground.canvas.water.as_ref().is_some_and(|water| water.known_surface().is_none()) {
            let warning =
                "the export water has the sea and the lakes, but no rivers: only those of landscape have a surface";
            files.progress.warn(warning.into());
        }
        write_floats(&ground.water_surface(), files, &self.suffix())
    }
}
