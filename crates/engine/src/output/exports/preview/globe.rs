//! A planet from space, tipped so that its north pole shows.

use crate::mesh::{ColorRule, Palette, dot, mix, normal_on_sphere};
use crate::output::exports::image::to_rgb8;
use crate::stages::{Ground, LayeredSurface};
use heightmap_field::Grid;

const SPACE: [f32; 3] = [0.02, 0.025, 0.05];
const AIR: [f32; 3] = [0.42, 0.62, 0.95];
/// The planet's radius, as a share of half the picture.
const RADIUS: f64 = 0.92;
/// The sine and cosine of the tilt.
const TILT: (f64, f64) = (0.28, 0.96);
const TO_SUN: [f32; 3] = [-0.5, 0.55, 0.669];

pub fn diameter(grid: &Grid) -> usize {
    grid.rows().clamp(64, 4096)
}

pub struct Globe<'a> {
    surface: LayeredSurface,
    palette: Palette<'a>,
    pub diameter: usize,
}

impl<'a> Globe<'a> {
    pub fn new(ground: Ground<'a>, surface: LayeredSurface, rules: &[ColorRule]) -> Self {
        Self { surface, palette: Palette::new(rules, ground), diameter: diameter(ground.pipeline.grid()) }
    }

    pub fn row(&self, row: usize) -> Vec<[u8; 3]> {
        let radii_per_pixel = 2.0 / (self.diameter as f64 * RADIUS);
        let on_screen = |index: usize| (index as f64 + 0.5 - self.diameter as f64 / 2.0) * radii_per_pixel;
        let place = |column: usize| {
            let (x, y) = (on_screen(column), -on_screen(row));
            let distance = (x * x + y * y).sqrt();
            let (x, y, z) = (x / distance.max(1.0), y / distance.max(1.0), (1.0 - distance * distance).max(0.0).sqrt());
            ([x, y * TILT.1 + z * TILT.0, z * TILT.1 - y * TILT.0], (distance as f32, z as f32))
        };
        let (points, views): (Vec<_>, Vec<_>) = (0..self.diameter).map(place).unzip();
        let samples = self.surface.sample(&points);
        let colors = self.palette.colors_on_sphere(&points, &samples);

        let pixel = |column: usize| {
            let (up, (distance, facing)) = (points[column].map(|part| part as f32), views[column]);
            let (height, normal) = (samples[column].value, normal_on_sphere(up, &samples[column]));
            let daylight = (0.15 + dot(up, TO_SUN)).clamp(0.0, 1.0);
            let sun = dot(if height > 0.0 { normal } else { up }, TO_SUN).max(0.0);
            let rim = (1.0 - facing) * (1.0 - facing);
            let ground = mix(colors[column].map(|channel| channel * (0.13 + 1.02 * sun)), AIR, 0.55 * rim * daylight);
            let glow = (1.0 - (distance - 1.0) / 0.05).clamp(0.0, 1.0);
            let sky = mix(SPACE, AIR, 0.6 * glow * glow * daylight);
            to_rgb8(mix(ground, sky, ((distance - 1.0) / radii_per_pixel as f32 + 0.5).clamp(0.0, 1.0)))
        };
        (0..self.diameter).map(pixel).collect()
    }
}
