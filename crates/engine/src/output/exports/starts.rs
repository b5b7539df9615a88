//! The players' starts as JSON.

use super::{Exporter, Files, Subject};
use crate::output::layer_bytes;
use crate::parameters::{Cost, parameters};
use crate::stages::Pipeline;
use crate::{Error, Start};
use heightmap_playable::walking_distances;
use serde_json::json;
use std::borrow::Cow;

parameters! {
    /// `.starts.json`: each start's cell, radius and territory, and the steps that it takes to walk from each to each.
    /// Only the stage `playable` makes starts.
    pub struct StartList {}
}

impl Exporter for StartList {
    fn suffix(&self) -> Cow<'static, str> {
        ".starts.json".into()
    }

    fn cost(&self, pipeline: &Pipeline) -> Cost {
        Cost::per_cell(pipeline.grid().cell_count(), 4.0, 40.0)
    }

    fn write(&self, &Subject { ground, .. }: &Subject, files: &Files) -> Result<(), Error> {
        if !ground.pipeline.is_playable() {
            let remedy = "end the pipeline with the stage playable, or use the preset skirmish";
            files.progress.warn(format!("the export starts is empty; {remedy}"));
        }
        let (starts, layers) = (&ground.canvas.starts, layer_bytes(ground.canvas, ground.quantizer, files.progress)?);
        let cells: Vec<_> = starts.iter().map(|start| start.cell).collect();
        let entry = |start: &Start| json!({ "x": start.cell[0], "y": start.cell[1], "radius": start.radius, "territory": start.territory });
        let listing = json!({
            "starts": starts.iter().map(entry).collect::<Vec<_>>(),
            "distances": walking_distances(&layers, ground.field().columns, &cells, files.progress)?,
        });
        files.stream(|writer| Ok(serde_json::to_writer(writer, &listing)?))
    }
}
