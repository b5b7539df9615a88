//! Shaded relief, lit from the north-west.

use crate::Start;
use crate::mesh::{ColorRule, Palette, Places, dot, mix, normal_of_slope};
use crate::output::exports::image::to_byte;
use crate::output::exports::markers::marker_at;
use crate::stages::Ground;
use heightmap_design::Road;
use heightmap_field::{Cancelled, Grid, HeightField, Progress};
use heightmap_noise::vectorized;
use std::borrow::Cow;
use std::ops::Range;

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
    palette: Palette<'a>,
    xs: Vec<f64>,
    exaggeration: f32,
    water_coverage: Option<Cow<'a, [u8]>>,
}

impl<'a> Relief<'a> {
    pub fn new(ground: Ground<'a>, rules: &[ColorRule], progress: Progress) -> Result<Self, Cancelled> {
        let (field, palette) = (ground.field(), Palette::new(rules, ground));
        let slopes = field.sample_cells().filter(|&cell| field.heights[cell] > palette.sea_level).map(|cell| {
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

    pub fn rows(&self, rows: Range<usize>) -> Vec<Vec<[u8; 3]>> {
        let zs: Vec<_> = rows.clone().map(|row| self.grid.z.position(row as f64)).collect();
        let speckles = self.palette.speckles_of_rows(&self.xs, &zs);
        rows.zip(speckles.chunks(self.xs.len())).map(|(row, speckles)| self.row(row, speckles)).collect()
    }

    fn row(&self, row: usize, speckles: &[f32]) -> Vec<[u8; 3]> {
        let (heights, slopes, first_cell) = (self.field.row(row), self.field.gradients(row), row * self.field.columns);
        let (mut cosines, mut lights) = (vec![0.0; heights.len()], vec![0.0; heights.len()]);
        let sea_level = self.palette.sea_level;
        vectorized(
            #[inline(always)]
            || {
                for (((cosine, light), &[dx, dz]), &height) in
                    cosines.iter_mut().zip(&mut lights).zip(&slopes).zip(heights)
                {
                    let normal = normal_of_slope([dx * self.exaggeration, dz * self.exaggeration]);
                    // Level ground keeps its colour. The sea floor shows only faintly.
                    let contrast = if height > sea_level { 0.74 } else { 0.1 };
                    (*cosine, *light) = (normal[1], 1.0 + contrast * (dot(normal, TO_SUN).max(0.0) / TO_SUN[1] - 1.0));
                }
            },
        );
        let mut colors = self.palette.colors(Places {
            heights,
            cosines_of_slope: &cosines,
            sines_of_latitude: &[],
            speckles,
            cell: &|column| first_cell + column,
        });
        for road in self.roads {
            (0..heights.len())
                .filter(|column| road.covers(first_cell + column))
                .for_each(|column| colors[column] = ROAD);
        }
        let mut pixels = vec![[0; 3]; heights.len()];
        vectorized(
            #[inline(always)]
            || {
                for (color, light) in colors.iter_mut().zip(lights) {
                    *color = [color[0] * light, color[1] * light, color[2] * light];
                }
                let coverage = self.water_coverage.as_ref().map_or(&[][..], |all| &all[first_cell..]);
                for ((color, &water), &height) in colors.iter_mut().zip(coverage).zip(heights) {
                    if water > 0 && height > sea_level {
                        *color = mix(*color, FRESH_WATER, f32::from(water) / 255.0);
                    }
                }
                for (byte, &channel) in pixels.as_flattened_mut().iter_mut().zip(colors.as_flattened()) {
                    *byte = to_byte(channel);
                }
            },
        );
        for (column, pixel) in pixels.iter_mut().enumerate().filter(|_| !self.starts.is_empty()) {
            *pixel = marker_at(self.starts, column, row).unwrap_or(*pixel);
        }
        pixels
    }
}
