//! What a map is, and what to type into each engine's import dialog.

use super::{Export, Exporter, Files, Subject};
use crate::Error;
use crate::output::layer_bytes;
use crate::parameters::{Cost, parameters};
use crate::stages::{Ground, Pipeline};
use heightmap_field::{Grid, HeightRange, LAYER_NAMES};
use serde_json::{Map, Value, json};
use std::borrow::Cow;

const UNREAL_SIZES: [usize; 7] = [127, 253, 505, 1009, 2017, 4033, 8129];

parameters! {
    /// `.meta.json`: the map's size, range and layers, and the numbers for each engine's import dialog. It also holds
    /// the job with every default filled in, which gives the same map.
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
        let Ground { pipeline, canvas, quantizer } = subject.ground;
        let grid @ &Grid { x, z } = pipeline.grid();
        let is_flipped = subject.exports.iter().any(|export| matches!(export, Export::R16(r16) if r16.flip_y));
        let mut meta = json!({
            "job_id": subject.id,
            "map_width_in_cells": x.cell_count,
            "map_height_in_cells": z.cell_count,
            "random_seed": pipeline.seed(),
            "format": subject.format,
            "world": {
                "origin": [x.position(0.0), z.position(0.0)],
                "size": [x.extent(), z.extent()],
                "cell_spacing": [x.spacing(), z.spacing()],
            },
            "height_range": subject.height_range,
            "encoded_range": quantizer.range,
            "sea_level": 0.0,
            "water_layer_level": quantizer.shore(),
            "layer_shares": layer_shares(&layer_bytes(canvas, quantizer, files.progress)?),
            "unity": unity(grid, quantizer.range, is_flipped),
            "unreal": unreal(grid, quantizer.range),
            "godot": godot(grid, quantizer.range),
            "job": subject.recipe,
        });
        for export in subject.exports {
            if let Export::Splat(splat) = export {
                meta["splat"] = splat.legend();
            }
        }
        files.stream(|writer| Ok(serde_json::to_writer_pretty(writer, &meta)?))
    }
}

fn layer_shares(layers: &[u8]) -> Map<String, Value> {
    let share = |own: u8| layers.iter().filter(|&&layer| layer == own).count() as f64 / layers.len() as f64;
    LAYER_NAMES.into_iter().zip(0..).map(|(name, layer)| (name.into(), share(layer).into())).collect()
}

fn unity(Grid { x, z }: &Grid, range: HeightRange, is_flipped: bool) -> Value {
    json!({
        "size_is_supported": x.cell_count == z.cell_count && (33..=4097).contains(&x.cell_count) && (x.cell_count - 1).is_power_of_two(),
        "depth": "Bit 16",
        "resolution": x.cell_count,
        "byte_order": "Windows",
        "flip_vertically": !is_flipped,
        "terrain_size": { "x": x.extent(), "y": range.span(), "z": z.extent() },
        "position_y": range.min,
    })
}

/// Unreal works in centimetres, and at a Z scale of 100 spreads 16 bits over 512 m about the landscape's location.
fn unreal(grid: &Grid, range: HeightRange) -> Value {
    json!({
        "size_is_recommended": UNREAL_SIZES.contains(&grid.columns()) && UNREAL_SIZES.contains(&grid.rows()),
        "scale": { "x": grid.x.spacing() * 100.0, "y": grid.z.spacing() * 100.0, "z": f64::from(range.span()) * 100.0 / 512.0 },
        "location_z": (f64::from(range.min) + f64::from(range.max)) * 50.0,
    })
}

fn godot(grid: &Grid, range: HeightRange) -> Value {
    json!({
        "map_width": grid.columns(),
        "map_depth": grid.rows(),
        "vertex_spacing": grid.x.spacing(),
        "exr": { "import_scale": 1.0, "height_offset": 0.0 },
        "r16": { "range": [range.min, range.max], "size": [grid.columns(), grid.rows()] },
    })
}
