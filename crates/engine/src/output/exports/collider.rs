//! A heightfield for a physics engine.

use super::{Exporter, Files};
use crate::mesh::Resolution;
use crate::parameters::{Cost, parameters};
use crate::{Collider, Error, Job, JobError, Terrain};

parameters! {
    /// `.collider.json`: what Rapier's heightfield takes. `heights` is column-major and `scale` is the total extent.
    pub struct ColliderFile {
        /// Heights a side, or along x and z. By default, the map's cells.
        resolution: Option<Resolution> = None;
    }
}

impl Exporter for ColliderFile {
    fn suffix(&self) -> &'static str {
        ".collider.json"
    }

    fn resolve(&mut self, job: &Job) -> Result<(), JobError> {
        job.require_flat_ground()?;
        job.mesh_size(self.resolution).map(drop)
    }

    fn cost(&self, job: &Job) -> Cost {
        let count = job.mesh_size(self.resolution).map_or(0, |[columns, rows]| columns * rows);
        Cost::per_cell(count, 8.0, 50.0 + job.nanoseconds_per_vertex())
    }

    fn write(&self, terrain: &Terrain, files: &Files) -> Result<(), Error> {
        let collider = Collider::new(terrain, self.resolution, files.progress)?;
        files.stream(|writer| Ok(serde_json::to_writer(writer, &collider)?))
    }
}
