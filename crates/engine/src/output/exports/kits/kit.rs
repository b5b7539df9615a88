//! What every kit is made of, on the cells that its engine takes.

use super::contents::Contents;
use super::layout::{Layout, Tile};
use super::{remade, stand_ins, steps};
use crate::mesh::Palette;
use crate::output::exports::colors::colors_of_rows;
use crate::output::exports::gltf::{GlbFile, turn_bitangents};
use crate::output::exports::image::{Pixel, write_png};
use crate::output::exports::kit_names::suffix_of;
use crate::output::exports::{Files, RoadCover, Splat, Subject, Thing};
use crate::stages::Ground;
use crate::{ColorRule, Error, Mesh};
use heightmap_field::{Cancelled, Grid, HeightField, Progress};
use rayon::prelude::*;
use serde_json::{Value, json};
use std::io::{self, Write};

/// Each list has a value for each cell.
pub struct Kit<'a> {
    pub grid: &'a Grid,
    pub tiles: Vec<Tile>,
    pub field: &'a HeightField,
    /// Whole numbers below and above all heights. Chunks of one world have the same.
    pub range: [f64; 2],
    /// With the roads.
    pub colors: Vec<[u8; 3]>,
    /// A list for every four textures.
    weights: Vec<Vec<[u8; 4]>>,
    pub texture_count: usize,
    /// About the middle of the map. `None` if all is dry.
    pub water: Option<Mesh>,
    /// Kind by kind, on this ground.
    pub things: Vec<Thing>,
    pub thing_names: Vec<&'a str>,
    /// What the engine's script reads, and its steps quote.
    pub facts: Value,
    pub files: &'a Files<'a>,
    engine: &'static str,
}

impl Kit<'_> {
    pub fn make(
        engine: &'static str,
        layout: &Layout,
        contents: &Contents,
        rules: &[ColorRule],
        (subject, files): (&Subject, &Files),
        write: &dyn Fn(Kit) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (own, grid, progress) = (subject.ground, &layout.grid, files.progress);
        let (canvas, surface, origin) = remade::ground_on(own, grid, progress)?;
        let ground = Ground { grid, canvas: &canvas, sampler: own.sampler.map(|sampler| sampler.on(grid)), ..own };
        let (field, masks) = (ground.field(), contents.splat.masks_on(ground)?);
        let survey = ground.survey(&masks.iter().collect::<Vec<_>>(), progress)?;
        let weights = Splat::paint(ground, &masks, &survey, progress)?;
        drop(survey);
        let water = Some(Mesh::of_surface(grid, &surface, &field.heights, progress)?);
        let mut things = contents.scatter.list(own, progress)?;
        things.sort_by_key(|thing| thing.kind);
        for thing in &mut things {
            let [column, row] = [(grid.x, thing.place[0]), (grid.z, thing.place[1])]
                .map(|(axis, place)| axis.cell_of_map_at(place) - axis.first_cell as f64);
            thing.height = field.interpolate(column, row);
        }
        let thing_names: Vec<_> = contents.scatter.names().collect();
        let count = |kind: usize| things.iter().filter(|thing| thing.kind == kind).count();
        let kinds = thing_names.iter().enumerate().map(|(kind, name)| json!({ "name": name, "count": count(kind) }));
        let facts = json!({
            "name": subject.id,
            "cells": [grid.columns(), grid.rows()],
            "spacing": field.spacing,
            "ground": origin,
            "textures": contents.splat.names(),
            "things": kinds.collect::<Value>(),
            "notes": [],
        });
        let range = if own.pipeline.is_chunk() { field.range().union(own.quantizer.range) } else { field.range() };
        let lowest = f64::from(range.min).floor();
        let mut kit = Kit {
            grid,
            tiles: layout.tiles(),
            field,
            range: [lowest, f64::from(range.max).ceil().max(lowest + 1.0)],
            colors: colors_of(ground, rules, &RoadCover::new(ground, own.canvas), progress)?,
            weights,
            texture_count: masks.len(),
            water: water.filter(|mesh| !mesh.indices.is_empty()),
            things,
            thing_names,
            facts,
            files,
            engine,
        };
        if own.canvas.water.as_ref().is_some_and(|water| water.known_surface().is_none()) {
            kit.note(
                "The water has the sea and the lakes, but no rivers: only those of landscape have a surface.".into(),
            );
        }
        write(kit)
    }

    pub fn add_facts(&mut self, facts: Value) {
        if let (Some(own), Value::Object(facts)) = (self.facts.as_object_mut(), facts) {
            own.extend(facts);
        }
    }

    pub fn note(&mut self, note: String) {
        if let Some(notes) = self.facts["notes"].as_array_mut() {
            notes.push(note.into());
        }
    }

    /// A cell's sum to 255. Those past the last texture are 0.
    pub fn weight(&self, cell: usize, texture: usize) -> u8 {
        self.weights.get(texture / 4).map_or(0, |list| list[cell][texture % 4])
    }

    pub fn span(&self) -> f64 {
        self.range[1] - self.range[0]
    }

    /// A cell's height, in so many steps of the range.
    pub fn step_of(&self, cell: usize, steps: u16) -> u16 {
        ((f64::from(self.field.heights[cell]) - self.range[0]) / self.span() * f64::from(steps) + 0.5) as u16
    }

    pub fn cells_of_tiles(&self) -> Value {
        self.tiles
            .iter()
            .map(|tile| json!({ "prefix": tile.prefix, "corner": tile.corner, "cells": tile.size }))
            .collect()
    }

    pub fn suffix(&self, part: &str) -> String {
        suffix_of(self.engine, part)
    }

    pub fn stream(&self, part: &str, write: &dyn Fn(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
        self.files.stream_to(&self.suffix(part), |writer| write(writer))?;
        Ok(self.files.progress.check()?)
    }

    /// Writes `item` for each of `0..count`, until the job is cancelled.
    pub fn list(&self, writer: &mut dyn Write, count: usize, item: Item) -> io::Result<()> {
        let is_wanted = |index: &usize| !index.is_multiple_of(4096) || self.files.progress.check().is_ok();
        (0..count).take_while(is_wanted).try_for_each(|index| item(writer, index))
    }

    pub fn picture<P: Pixel>(
        &self,
        part: &str,
        size: [usize; 2],
        pixel: &(dyn Fn(usize, usize) -> P + Sync),
    ) -> Result<(), Error> {
        self.stream(part, &|writer| write_png(writer, size, |row| (0..size[0]).map(move |column| pixel(column, row))))
    }

    pub fn write_colors(&self, tile: &Tile) -> Result<(), Error> {
        self.picture(&tile.part("colors.png"), tile.size, &|column, row| self.colors[tile.cell(column, row)])
    }

    /// `things.csv`, with a line for each by its index.
    pub fn write_table(&self, head: &str, line: Item) -> Result<(), Error> {
        self.stream("things.csv", &|writer| {
            writeln!(writer, "{head}").and_then(|()| self.list(writer, self.things.len(), line))
        })
    }

    pub fn write_water_glb(&mut self) -> Result<(), Error> {
        self.facts["has_water"] = self.water.is_some().into();
        let Some(mut water) = self.water.take() else { return Ok(()) };
        turn_bitangents(&mut water);
        let file = GlbFile::of_water(&water);
        file.check_length("use a window, or split")?;
        self.stream("water.glb", &|mut writer| file.write(&mut writer))
    }

    /// Writes the steps, and the facts as `kit.json`.
    pub fn finish(mut self, steps: &str) -> Result<(), Error> {
        self.stream("txt", &|writer| writer.write_all(steps::filled(steps, &self.facts).as_bytes()))?;
        self.facts["stand_ins"] = self.thing_names.iter().map(|name| stand_ins::for_name(name)).collect();
        self.stream("kit.json", &|writer| writeln!(writer, "{}", self.facts))
    }
}

type Item<'a> = &'a dyn Fn(&mut dyn Write, usize) -> io::Result<()>;

fn colors_of(
    ground: Ground,
    rules: &[ColorRule],
    roads: &RoadCover,
    progress: Progress,
) -> Result<Vec<[u8; 3]>, Cancelled> {
    const STRIP_ROWS: usize = 32;
    let (field, patch, palette) = (ground.field(), ground.own_patch(progress)?, Palette::new(rules, ground));
    let mut colors = vec![[0; 3]; field.heights.len()];
    colors.par_chunks_mut(STRIP_ROWS * field.columns).enumerate().try_for_each(|(index, strip)| {
        let rows = index * STRIP_ROWS..field.rows.min((index + 1) * STRIP_ROWS);
        strip.copy_from_slice(&colors_of_rows(ground, &patch, &palette, rows.clone()).concat());
        rows.zip(strip.chunks_mut(field.columns)).try_for_each(|(row, colors)| {
            roads.paint_row(row, colors);
            progress.check()
        })
    })?;
    Ok(colors)
}
