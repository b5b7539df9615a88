//! Roads as JSON.

use super::{Exporter, Files, Subject};
use crate::Error;
use crate::parameters::{Cost, parameters};
use crate::stages::Pipeline;
use heightmap_design::{Bridge, Road};
use heightmap_field::length_of;
use serde_json::json;
use std::borrow::Cow;

parameters! {
    /// `.roads.json`: each road's width, grade, length and middle line, and after `landscape` its bridges. Only the stage `road` makes roads.
    pub struct RoadList {}
}

impl Exporter for RoadList {
    fn suffix(&self) -> Cow<'static, str> {
        ".roads.json".into()
    }

    fn cost(&self, _: &Pipeline) -> Cost {
        Cost { bytes: 1e6, nanoseconds: 1e6 }
    }

    fn write(&self, &Subject { ground, .. }: &Subject, files: &Files) -> Result<(), Error> {
        let (field, grid, roads) = (ground.field(), ground.pipeline.grid(), &ground.canvas.roads);
        if roads.is_empty() {
            files.progress.warn("the export roads is empty; add the stage road to the pipeline".into());
        }
        let entry = |road: &Road| {
            let cells: Vec<_> = road.line.iter().map(|[x, z]| [x / field.spacing[0], z / field.spacing[1]]).collect();
            let point = |&[column, row]: &[f64; 2]| {
                (grid.x.position(column), field.interpolate(column, row), grid.z.position(row))
            };
            let mut entry = json!({
                "width": road.rules.width,
                "max_grade": road.rules.max_grade,
                "length": road.length(),
                "points": cells.iter().map(point).collect::<Vec<_>>(),
                "cells": cells,
            });
            // A route leaves the ground at its bridges, and may leave a window.
            if !road.heights.is_empty() {
                let point = |index: usize| {
                    [grid.x.position(cells[index][0]), road.heights[index], grid.z.position(cells[index][1])]
                };
                let bridge = |&Bridge { ends: [from, to], water }: &Bridge| {
                    let length = length_of(&road.line[from..=to]);
                    json!({ "from": point(from), "to": point(to), "length": length, "water": water })
                };
                entry["points"] = json!((0..cells.len()).map(point).collect::<Vec<_>>());
                entry["bridges"] = road.bridges.iter().map(bridge).collect();
            }
            entry
        };
        let listing = json!({ "roads": roads.iter().map(entry).collect::<Vec<_>>() });
        files.stream(|writer| Ok(serde_json::to_writer(writer, &listing)?))
    }
}
