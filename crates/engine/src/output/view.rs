//! A part of the ground, thinned and painted, for a program that draws it.

use super::exports::{ROAD, to_rgb8};
use crate::ColorRule;
use crate::mesh::{Palette, Places, normal_of_slope};
use crate::stages::Ground;
use heightmap_field::{Axis, Cancelled, Grid, HeightField, Progress};
use rayon::prelude::*;
use std::f64::consts::{PI, TAU};
use std::ops::Range;

/// What [`Scene::view`](crate::Scene::view) gives. Each list has an entry for each cell, row by row.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct View {
    /// Cells along x.
    pub width_in_cells: usize,
    /// Cells along z.
    pub height_in_cells: usize,
    /// The first cell's x and z in the world.
    pub origin: [f64; 2],
    /// World units between columns and between rows.
    pub spacing: [f64; 2],
    /// Of the ground.
    pub heights: Vec<f32>,
    /// The same, but with each lake at its level, and the rivers of `landscape` at theirs. Empty if there are none.
    pub surface: Vec<f32>,
    /// sRGB, by the job's colour rules, with its roads.
    pub colors: Vec<[u8; 3]>,
    /// How much of the cell rivers and lakes cover.
    pub water: Vec<u8>,
    /// The [`Overlay`](crate::Overlay) that was asked for, or else empty.
    pub overlay: Vec<u8>,
}

/// Every so many of a range of cells.
#[derive(Clone, Copy)]
struct Picks {
    first: usize,
    step: usize,
    count: usize,
}

impl Picks {
    fn new(cells: &Range<usize>, most: usize) -> Self {
        let step = (cells.len() - 1).div_ceil(most - 1).max(1);
        Self { first: cells.start, step, count: (cells.len() - 1) / step + 1 }
    }

    fn cell(&self, index: usize) -> usize {
        self.first + index * self.step
    }

    fn positions(&self, axis: Axis) -> Vec<f64> {
        (0..self.count).map(|index| axis.position(self.cell(index) as f64)).collect()
    }
}

impl View {
    /// Of the ground's `cells`, at most `most` a side. `overlay` has a byte for each of all its cells, or none.
    pub(crate) fn new(
        ground: Ground,
        rules: &[ColorRule],
        cells: &[Range<usize>; 2],
        most: usize,
        overlay: &[u8],
        progress: Progress,
    ) -> Result<Self, Cancelled> {
        let ([across, down], field) = (cells.each_ref().map(|cells| Picks::new(cells, most)), ground.field());
        let Grid { x, z } = *ground.grid;
        let cell = |index: usize| down.cell(index / across.count) * field.columns + across.cell(index % across.count);
        let picked = || (0..across.count * down.count).into_par_iter().map(cell);
        let thinned = HeightField {
            columns: across.count,
            rows: down.count,
            spacing: [field.spacing[0] * across.step as f64, field.spacing[1] * down.step as f64],
            heights: picked().map(|cell| field.heights[cell]).collect(),
        };
        let (xs, zs) = (across.positions(x), down.positions(z));
        let mut colors = paint(ground, &thinned, [&xs, &zs], &cell, rules, progress)?;
        for (index, color) in colors.iter_mut().enumerate().filter(|_| !ground.canvas.roads.is_empty()) {
            if ground.canvas.roads.iter().any(|road| road.covers(cell(index))) {
                *color = to_rgb8(ROAD);
            }
        }

        let water = ground.canvas.water.as_ref();
        let coverage = water.map(|water| water.coverage(field, progress)).transpose()?.unwrap_or_default();
        // The mean, since a river may be narrower than the step.
        let cover_about = |cell: usize| {
            let rows = coverage[cell.min(coverage.len())..].chunks(field.columns).take(down.step);
            let sum: usize = rows.flat_map(|row| row.iter().take(across.step)).map(|&cover| usize::from(cover)).sum();
            (sum / (across.step * down.step)) as u8
        };
        let levels = water.map(|water| water.surface(field.heights.len())).unwrap_or_default();
        let is_known = water.is_some_and(|water| water.known_surface().is_some());
        let level_at = |cell: usize| {
            let (level, height) = (levels[cell], field.heights[cell]);
            if level.is_finite() && (level > height || !is_known) { level } else { height }
        };
        let surface = if levels.is_empty() { Vec::new() } else { picked().map(level_at).collect() };
        Ok(Self {
            width_in_cells: thinned.columns,
            height_in_cells: thinned.rows,
            origin: [xs[0], zs[0]],
            spacing: thinned.spacing,
            heights: thinned.heights,
            surface,
            colors,
            water: picked().map(cover_about).collect(),
            overlay: picked().filter_map(|cell| overlay.get(cell).copied()).collect(),
        })
    }
}

fn paint(
    ground: Ground,
    field: &HeightField,
    [xs, zs]: [&[f64]; 2],
    cell: &(dyn Fn(usize) -> usize + Sync),
    rules: &[ColorRule],
    progress: Progress,
) -> Result<Vec<[u8; 3]>, Cancelled> {
    let (palette, Grid { x, z }) = (Palette::new(rules, ground), ground.grid);
    let longitudes: Vec<_> = xs.iter().map(|own| libm::sincos((own - x.origin) / x.size * TAU - PI)).collect();
    let mut colors = vec![[0; 3]; field.heights.len()];
    colors.par_chunks_mut(field.columns).enumerate().try_for_each(|(row, colors)| {
        // On a planet, slopes are along the sphere and not along its map.
        let (speckles, stretch, sines) = if ground.pipeline.is_planet() {
            let (radius, up) = libm::sincos((zs[row] - z.origin) / z.size * PI);
            let points: Vec<_> = longitudes.iter().map(|(east, ahead)| [radius * east, up, radius * ahead]).collect();
            (
                palette.speckles_on_sphere(&points),
                [x.size / TAU / radius.max(1e-3), z.size / PI],
                vec![up as f32; xs.len()],
            )
        } else {
            (palette.speckles_of_rows(xs, &[zs[row]]), [1.0; 2], Vec::new())
        };
        let cosine = |column: usize| {
            let [dx, dz] = field.gradient(column, row);
            normal_of_slope([dx * stretch[0] as f32, dz * stretch[1] as f32])[1]
        };
        let cosines: Vec<_> = (0..field.columns).map(cosine).collect();
        let places = Places {
            heights: field.row(row),
            cosines_of_slope: &cosines,
            sines_of_latitude: &sines,
            speckles: &speckles,
            cell: &|column| cell(row * field.columns + column),
        };
        colors.iter_mut().zip(palette.colors(places)).for_each(|(slot, color)| *slot = to_rgb8(color));
        progress.check()
    })?;
    Ok(colors)
}
