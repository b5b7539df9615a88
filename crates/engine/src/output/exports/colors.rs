//! The colour rules as a texture.

use super::image::{to_rgb8, write_png_by_strips};
use super::{Exporter, Files, Subject};
use crate::mesh::{ColorRule, MOST_COLOR_RULES, Palette, normal_of_slope};
use crate::parameters::{Cost, parameters};
use crate::stages::{Ground, Patch, Pipeline};
use crate::{Error, JobError};
use std::borrow::Cow;
use std::io::{self, Write};
use std::ops::Range;

parameters! {
    /// `.colors.png`: the colour rules as a texture, with no light or shade in it.
    pub struct Colors {
        /// By default the preset's, or else like Earth.
        #[schemars(length(min = 1, max = MOST_COLOR_RULES))]
        color_rules: Option<Vec<ColorRule>> = None;
    }
}

impl Exporter for Colors {
    fn suffix(&self) -> Cow<'static, str> {
        ".colors.png".into()
    }

    fn color_rules(&mut self) -> Option<&mut Option<Vec<ColorRule>>> {
        Some(&mut self.color_rules)
    }

    fn resolve(&mut self, pipeline: &Pipeline) -> Result<(), JobError> {
        pipeline.require_flat_ground()
    }

    fn cost(&self, pipeline: &Pipeline) -> Cost {
        pipeline.cost_of_margin() + pipeline.cost_of_colors() + Cost::per_cell(pipeline.grid().cell_count(), 0.0, 80.0)
    }

    fn write(&self, &Subject { ground, .. }: &Subject, files: &Files) -> Result<(), Error> {
        let (patch, rules) =
            (ground.own_patch(files.progress)?, self.color_rules.clone().unwrap_or_else(ColorRule::earth));
        files.stream(|writer| write_colors(writer, ground, &patch, &rules))
    }
}

pub fn write_colors(writer: impl Write, ground: Ground, patch: &Patch, rules: &[ColorRule]) -> io::Result<()> {
    let (field, palette) = (ground.field(), Palette::new(rules, ground));
    write_png_by_strips(writer, [field.columns, field.rows], |rows| colors_of_rows(ground, patch, &palette, rows))
}

pub fn colors_of_rows(ground: Ground, patch: &Patch, palette: &Palette, rows: Range<usize>) -> Vec<Vec<[u8; 3]>> {
    let (field, grid) = (ground.field(), ground.grid);
    let speckles = palette.speckles_of_rows(&grid.x.positions(), &grid.z.part(rows.clone()).positions());
    let pixels = |(row, speckles)| {
        let normals: Vec<_> = (0..field.columns).map(|column| normal_of_slope(patch.gradient(column, row))).collect();
        let cell = |column: usize| row * field.columns + column;
        palette.colors_on_plane(field.row(row), &normals, speckles, &cell).into_iter().map(to_rgb8).collect()
    };
    rows.zip(speckles.chunks(field.columns)).map(pixels).collect()
}
