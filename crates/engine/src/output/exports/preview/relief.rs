//! Shaded relief, lit from the north-west.

use crate::Start;
use crate::mesh::{ColorRule, Palette, dot, mix, normal_of_slope};
use crate::output::exports::image::to_rgb8;
use crate::output::exports::markers::marker_at;
use crate::stages::Ground;
use heightmap_design::Road;
use heightmap_field::{Cancelled, Grid, HeightField, Progress};
use std::borrow::Cow;

const TO_SUN: [f32; 3] = [-0.55, 0.68, -0.485];
const FRESH_WATER: [f32; 3] = [0.27, 0.56, 0.80];
pub const ROAD: [f32; 3] = [0.8, 0.72, 0.56];
/// Slopes are scaled until the land's mean slope is this, so that plains and alps both show their shape.
const MEAN_SLOPE: f64 = 0.4;
const MOST_EXAGGERATION: f64 = 40.0;

pub struct Relief<'a> {
    pub field: &'a HeightField,
    grid: &'a Grid,
    starts: &'a [Start],
    roads: &'a [Road],
    palette: Palette,
    xs: Vec<f64>,
    exaggeration: f32,
    water_coverage: Option<Cow<'a, [u8]>>,
}

impl<'a> Relief<'a> {
    pub fn new(ground: Ground<'a>, rules: &[ColorRule], progress: Progress) -> Result<Self, Cancelled> {
        let (field, palette) = (ground.field(), Palette::new(rules, ground));
        // An odd stride does not keep to a few columns of the usual map sizes.
        let samples = (0..field.heights.len()).step_by((field.heights.len() / 50_000) | 1);
        let slopes = samples.filter(|&cell| field.heights[cell] > palette.sea_level).map(|cell| {
            let [dx, dz] = field.gradient(cell % field.columns, cell / field.columns);
            libm::hypot(dx.into(), dz.into())
        });
        let (sum, count) = slopes.fold((0.0, 0.0), |(sum, count), slope| (sum + slope, count + 1.0));
        let exaggeration = if sum > 0.0 { (MEAN_SLOPE * count / sum).min(MOST_EXAGGERATION) as f32 } else { 1.0 };
        let water_coverage = ground.canvas.water.as_ref().map(|water| water.coverage(field, progress)).transpose()?;
        let grid = ground.pipeline.grid();
        Ok(Self {
            field,
            grid,
            starts: &ground.canvas.starts,
            roads: &ground.canvas.roads,
            palette,
            xs: grid.x.positions(),
            exaggeration,
            water_coverage,
        })
    }

    pub fn row(&self, row: usize) -> Vec<[u8; 3]> {
        let (field, grid) = (self.field, self.grid);
        let speckles = self.palette.speckles_of_row(&self.xs, grid.z.position(row as f64));
        let pixel = |(column, (&height, speckle)): (usize, (&f32, f32))| {
            if let Some(marker) = marker_at(self.starts, column, row) {
                return marker;
            }
            let normal = normal_of_slope(field.gradient(column, row).map(|slope| slope * self.exaggeration));
            let is_road = self.roads.iter().any(|road| road.covers(row * field.columns + column));
            let color = if is_road { ROAD } else { self.palette.color(height, normal[1], None, speckle) };
            // Level ground keeps its colour. The sea floor shows only faintly.
            let contrast = if height > self.palette.sea_level { 0.74 } else { 0.1 };
            let light = 1.0 + contrast * (dot(normal, TO_SUN).max(0.0) / TO_SUN[1] - 1.0);
            let coverage = self.water_coverage.as_ref().filter(|_| height > self.palette.sea_level);
            let water = coverage.map_or(0, |coverage| coverage[row * field.columns + column]);
            to_rgb8(mix(color.map(|channel| channel * light), FRESH_WATER, f32::from(water) / 255.0))
        };
        field.row(row).iter().zip(speckles).enumerate().map(pixel).collect()
    }
}
