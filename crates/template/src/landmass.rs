//! The heights on the mesh, and what all operations share: places, roughness and the flood.

use crate::mesh::{Mesh, Point};
use crate::random::Random;
use crate::script::Span;
use crate::{Check, Settings};
use heightmap_noise::{Basis, Noise};
use rayon::prelude::*;
use std::collections::VecDeque;

/// How far the ground is pushed about before distances are measured on it, in reference cells.
const WARP_DISTANCE: f32 = 9.0;

/// What a script has made: a height for each cell of its mesh.
pub struct Landmass {
    pub(crate) settings: Settings,
    pub(crate) mesh: Mesh,
    pub(crate) heights: Vec<f32>,
    /// `Invert` turns the mesh over instead of resampling it, which loses nothing.
    pub(crate) is_mirrored: [bool; 2],
    /// Each strait's chain of cells, which rasterising keeps open.
    pub(crate) straits: Vec<Vec<usize>>,
    noises: [Noise; 3],
    grounds: Vec<Ground>,
    last_flood_of_cell: Vec<u32>,
    flood_count: u32,
}

/// The randomness of a place. It is smooth noise, so it is the same at any density and makes no streaks.
#[derive(Clone, Copy, Default)]
pub struct Ground {
    pub warped: Point,
    /// Within −1…1.
    pub roughness: f32,
}

impl Landmass {
    pub(crate) fn new<E>(settings: &Settings, mut random: Random, check: &mut Check<E>) -> Result<Self, E> {
        let mesh = Mesh::new(settings.cell_count, settings.aspect_ratio, random.branch(), check)?;
        let mut noise = |frequency, persistence| {
            let noise = Noise::new(Basis::Simplex, random.next_seed());
            noise.with_frequency(frequency).with_octaves(6).with_persistence(persistence)
        };
        let noises = [noise(0.018, 0.45), noise(0.018, 0.45), noise(0.04, 0.55)];
        let mut grounds = Vec::with_capacity(mesh.sites.len());
        for sites in mesh.sites.chunks(1 << 18) {
            check()?;
            grounds.par_extend(sites.par_chunks(4096).flat_map_iter(|sites| self::grounds(&noises, sites)));
        }
        Ok(Self {
            settings: *settings,
            heights: vec![settings.clamp(-settings.initial_depth); mesh.sites.len()],
            is_mirrored: [false; 2],
            straits: Vec::new(),
            noises,
            grounds,
            last_flood_of_cell: vec![0; mesh.sites.len()],
            flood_count: 0,
            mesh,
        })
    }

    /// Each cell's site and height in metres. Sites are fractions of the map, from its top left corner.
    pub fn cells(&self) -> impl Iterator<Item = ([f32; 2], f32)> {
        let site = |site: &Point| self.mirrored([site[0] / self.mesh.size[0], site[1] / self.mesh.size[1]]);
        self.mesh.sites.iter().map(site).zip(self.heights.iter().copied())
    }

    /// Turns fractions of the map into fractions of the mesh, and back.
    pub(crate) fn mirrored(&self, fractions: Point) -> Point {
        [0, 1].map(|axis| if self.is_mirrored[axis] { 1.0 - fractions[axis] } else { fractions[axis] })
    }

    /// A random point in a box of percentages, whose y runs upwards.
    pub(crate) fn point_in(&self, area: [Span; 2], random: &mut Random) -> Point {
        let [x, y] = self.mirrored([random.within(area[0]) / 100.0, 1.0 - random.within(area[1]) / 100.0]);
        [x * self.mesh.size[0], y * self.mesh.size[1]]
    }

    /// Draws points until the height at one `suits`. The fiftieth stands whatever its height.
    pub(crate) fn find_point(&self, area: [Span; 2], mut random: Random, suits: impl Fn(f32) -> bool) -> Point {
        let mut point = self.point_in(area, &mut random);
        for _ in 1..50 {
            if suits(self.height_at(point)) {
                break;
            }
            point = self.point_in(area, &mut random);
        }
        point
    }

    pub(crate) fn height_at(&self, point: Point) -> f32 {
        self.heights[self.mesh.cell_at(point)]
    }

    pub(crate) fn warped(&self, points: &[Point]) -> Vec<Point> {
        grounds(&self.noises, points).iter().map(|ground| ground.warped).collect()
    }

    /// Spreads from `starts` through neighbours for as long as `change` gives a cell a new height.
    pub(crate) fn flood<E>(
        &mut self,
        starts: &[usize],
        check: &mut Check<E>,
        change: impl Fn(Ground, f32) -> Option<f32>,
    ) -> Result<(), E> {
        self.flood_count += 1;
        let mut queue = VecDeque::new();
        let mut offer = |queue: &mut VecDeque<usize>, cell: usize| {
            if std::mem::replace(&mut self.last_flood_of_cell[cell], self.flood_count) != self.flood_count {
                queue.push_back(cell);
            }
        };
        starts.iter().for_each(|&cell| offer(&mut queue, cell));
        for count in 1usize.. {
            let Some(cell) = queue.pop_front() else { break };
            if count.is_multiple_of(1 << 14) {
                check()?;
            }
            if let Some(height) = change(self.grounds[cell], self.heights[cell]) {
                self.heights[cell] = self.settings.clamp(height);
                self.mesh.neighbours(cell).for_each(|neighbour| offer(&mut queue, neighbour));
            }
        }
        Ok(())
    }

    /// Gives every cell a new height, from the heights as they stand.
    pub(crate) fn map_cells(&mut self, change: impl Fn(&Self, usize) -> f32 + Sync) {
        let cells = (0..self.heights.len()).into_par_iter();
        self.heights = cells.map(|cell| self.settings.clamp(change(self, cell))).collect();
    }
}

fn grounds(noises: &[Noise; 3], points: &[Point]) -> Vec<Ground> {
    let [xs, ys] = [0, 1].map(|axis| points.iter().map(|point| f64::from(point[axis])).collect::<Vec<_>>());
    let [push_x, push_y, roughness] = noises.map(|noise| {
        let mut values = vec![0.0; points.len()];
        noise.fill_points(&xs, &ys, &mut values);
        values
    });
    let ground = |(index, [x, y]): (usize, &Point)| Ground {
        warped: [x + push_x[index] * WARP_DISTANCE, y + push_y[index] * WARP_DISTANCE],
        roughness: roughness[index],
    };
    points.iter().enumerate().map(ground).collect()
}
