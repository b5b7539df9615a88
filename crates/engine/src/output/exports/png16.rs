//! The `png16` export.

use super::{Exporter, Files, Subject};
use crate::Error;
use crate::parameters::{Cost, parameters};
use crate::stages::Pipeline;
use std::borrow::Cow;

parameters! {
    /// `.png`: 16-bit grey, for Unreal and Blender. It is linear over the job's fixed range, or else over the map's own.
    pub struct Png16 {}
}

impl Exporter for Png16 {
    fn suffix(&self) -> Cow<'static, str> {
        ".png".into()
    }

    fn cost(&self, pipeline: &Pipeline) -> Cost {
        Cost::per_cell(pipeline.grid().cell_count(), 0.0, 20.0)
    }

    fn write(&self, &Subject { ground, .. }: &Subject, files: &Files) -> Result<(), Error> {
        let quantizer = ground.quantizer;
        files.picture(ground.field(), |column, row| quantizer.word(ground.field().row(row)[column]))
    }
}
