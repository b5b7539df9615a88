//! Rivers and lakes as JSON.

use super::{Exporter, Files};
use crate::parameters::{Cost, parameters};
use crate::stages::Rivers;
use crate::water::{Mouth, Waterways};
use crate::{Error, Job, JobError, Terrain};
use serde::{Serialize, Serializer};

parameters! {
    /// `.rivers.json`: each river's cells from source to mouth, and each lake's cells and level. Without a `rivers`
    /// stage they are those of the ground as it is, by that stage's defaults.
    pub struct RiverList {}
}

#[derive(Serialize)]
struct Listing<'a> {
    rivers: Vec<River<'a>>,
    lakes: Vec<Lake<'a>>,
}

#[derive(Serialize)]
struct River<'a> {
    cells: Cells<'a>,
    widths: Vec<f32>,
    mouth: Mouth,
}

#[derive(Serialize)]
struct Lake<'a> {
    level: f32,
    cells: Cells<'a>,
}

/// Cell indices and the map's width, written as `[x, y]` pairs.
struct Cells<'a>(&'a [u32], u32);

impl Serialize for Cells<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.iter().map(|cell| [cell % self.1, cell / self.1]))
    }
}

impl Exporter for RiverList {
    fn suffix(&self) -> &'static str {
        ".rivers.json"
    }

    fn resolve(&mut self, job: &Job) -> Result<(), JobError> {
        job.require_flat_ground()
    }

    fn cost(&self, job: &Job) -> Cost {
        let has_rivers = job.stage_names().any(|name| name == "rivers");
        Cost::per_cell(job.grid.cell_count(), if has_rivers { 0.0 } else { 28.0 }, 100.0)
    }

    fn write(&self, terrain: &Terrain, files: &Files) -> Result<(), Error> {
        let (field, columns) = (terrain.field(), terrain.field().columns as u32);
        let waterways = match terrain.waterways() {
            Some(waterways) => waterways,
            None => &Waterways::find(field, Rivers::default().rules(field), files.progress)?,
        };
        let rivers = waterways.rivers.iter().map(|river| River {
            cells: Cells(&river.cells, columns),
            widths: river.catchments.iter().map(|&catchment| waterways.rules.width(catchment, field) as f32).collect(),
            mouth: river.mouth,
        });
        let lakes = waterways.lakes.iter().map(|lake| Lake { level: lake.level, cells: Cells(&lake.cells, columns) });
        files.stream(|writer| {
            Ok(serde_json::to_writer(writer, &Listing { rivers: rivers.collect(), lakes: lakes.collect() })?)
        })
    }
}
