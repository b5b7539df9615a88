//! What a map is.

use super::{Export, Exporter, Files, Subject, climate, engines};
use crate::Error;
use crate::output::layer_bytes;
use crate::parameters::{Cost, parameters};
use crate::stages::{Ground, Pipeline};
use heightmap_field::{Grid, LAYER_NAMES};
use serde_json::{Map, Value, json};
use std::borrow::Cow;

parameters! {
    /// `.meta.json`: the map's size, range and layers, the numbers for each engine's import dialog, and any
    /// `problems` that it has with the map. It also holds the job with every default filled in, which gives the same map.
    pub struct Meta {}
}

impl Exporter for Meta {
    fn suffix(&self) -> Cow<'static, str> {
        ".meta.json".into()
    }

    fn cost(&self, pipeline: &Pipeline) -> Cost {
        Cost::per_cell(pipeline.grid().cell_count(), 2.0, 2.0)
    }

    fn write(&self, subject: &Subject, files: &Files) -> Result<(), Error> {
        let Ground { pipeline, canvas, quantizer, .. } = subject.ground;
        let grid @ &Grid { x, z } = pipeline.grid();
        let map = engines::Exported::new(grid, quantizer.range, subject.exports, pipeline.is_planet());
        let mut meta = json!({
            "job_id": subject.id,
            "map_width_in_cells": x.cell_count,
            "map_height_in_cells": z.cell_count,
            "random_seed": pipeline.seed(),
            "format": subject.format,
            "world": {
                "origin": [x.position(0.0), z.position(0.0)],
                "size": [x.extent(), z.extent()],
                "cell_spacing": grid.spacing(),
            },
            "height_range": subject.height_range,
            "encoded_range": quantizer.range,
            "sea_level": 0.0,
            "water_layer_level": quantizer.shore(),
            "layer_shares": layer_shares(&layer_bytes(canvas, quantizer, files.progress)?),
            "unity": map.for_unity(),
            "unreal": map.for_unreal(),
            "godot": map.for_godot(),
            "blender": map.for_blender(),
            "job": subject.recipe,
        });
        for export in subject.exports {
            match export {
                Export::Splat(splat) => meta["splat"] = splat.legend(),
                Export::Climate(_) => meta["biomes"] = climate::legend(),
                _ => {}
            }
        }
        files.stream(|writer| Ok(serde_json::to_writer_pretty(writer, &meta)?))
    }
}

fn layer_shares(layers: &[u8]) -> Map<String, Value> {
    let share = |own: u8| layers.iter().filter(|&&layer| layer == own).count() as f64 / layers.len() as f64;
    LAYER_NAMES.into_iter().zip(0..).map(|(name, layer)| (name.into(), share(layer).into())).collect()
}
