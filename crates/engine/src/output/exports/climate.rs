//! Temperature, rain and biomes.

use super::image::write_indexed_png;
use super::raw::write_floats;
use super::{Exporter, Files, Subject};
use crate::parameters::{Cost, parameters};
use crate::stages::Pipeline;
use crate::{Error, JobError};
use heightmap_climate::BIOMES;
use heightmap_field::HeightField;
use serde_json::{Value, json};
use std::borrow::Cow;

pub const FLOAT_SUFFIXES: [&str; 2] = [".temperature.f32", ".rainfall.f32"];

parameters! {
    /// `.temperature.f32` in °C and `.rainfall.f32` in mm a year, both like `f32`, and `.biome.png`, whose palette has a
    /// colour for each biome. `meta` lists them. It needs the stage `climate`.
    pub struct ClimateFiles {}
}

/// The table of biomes, for `meta`.
pub fn legend() -> Value {
    let entry = |(index, biome): (usize, &heightmap_climate::Biome)| {
        let [red, green, blue] = biome.color;
        json!({
            "index": index,
            "name": biome.name,
            "color": format!("#{red:02x}{green:02x}{blue:02x}"),
            "colder_than": biome.colder_than,
            "drier_than": biome.drier_than,
        })
    };
    BIOMES.iter().enumerate().map(entry).collect()
}

impl Exporter for ClimateFiles {
    fn suffix(&self) -> Cow<'static, str> {
        ".biome.png".into()
    }

    fn resolve(&mut self, pipeline: &Pipeline) -> Result<(), JobError> {
        let missing = || JobError::new("", "this needs the stage climate in the pipeline, and not within a group");
        pipeline.has_climate().then_some(()).ok_or_else(missing)
    }

    fn reads_traces(&self) -> bool {
        true
    }

    fn cost(&self, pipeline: &Pipeline) -> Cost {
        Cost::per_cell(pipeline.grid().cell_count(), 9.0, 40.0) + pipeline.cost_of_colors()
    }

    fn write(&self, &Subject { ground, .. }: &Subject, files: &Files) -> Result<(), Error> {
        let (field, (temperatures, rainfalls, biomes)) = (ground.field(), ground.climate(files.progress)?);
        for (heights, suffix) in [temperatures, rainfalls].into_iter().zip(FLOAT_SUFFIXES) {
            write_floats(&HeightField { heights, ..*field }, files, suffix)?;
        }
        let palette = BIOMES.each_ref().map(|biome| biome.color);
        files.stream(|writer| write_indexed_png(writer, field.columns, &biomes, &palette))
    }
}
