//! A heightfield for a physics engine.

use super::{Exporter, Files, Subject};
use crate::mesh::{Resolution, mesh_size, nanoseconds_per_vertex};
use crate::parameters::{Cost, parameters};
use crate::stages::Pipeline;
use crate::{Collider, Error, JobError};
use std::borrow::Cow;

parameters! {
    /// `.collider.json`: what Rapier's heightfield takes. `heights` is column-major and `scale` is the total extent.
    pub struct ColliderFile {
        /// Heights a side, or along x and z. By default, the map's cells.
        resolution: Option<Resolution> = None;
    }
}

impl Exporter for ColliderFile {
    fn suffix(&self) -> Cow<'static, str> {
        ".collider.json".into()
    }

    fn resolve(&mut self, pipeline: &Pipeline) -> Result<(), JobError> {
        pipeline.require_flat_ground()?;
        mesh_size(pipeline, pipeline.grid(), self.resolution).map(drop)
    }

    fn cost(&self, pipeline: &Pipeline) -> Cost {
        let count = mesh_size(pipeline, pipeline.grid(), self.resolution).map_or(0, |[columns, rows]| columns * rows);
        Cost::per_cell(count, 8.0, 50.0 + nanoseconds_per_vertex(pipeline))
    }

    fn write(&self, &Subject { ground, .. }: &Subject, files: &Files) -> Result<(), Error> {
        let collider = Collider::new(ground, self.resolution, files.progress)?;
        files.stream(|writer| Ok(serde_json::to_writer(writer, &collider)?))
    }
}
