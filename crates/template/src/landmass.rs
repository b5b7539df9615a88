//! The heights on the mesh, and what all operations share: places, roughness and the flood.

use crate::dialect::AZGAAR_COAST;
use crate::ground::{Ground, Warp};
use crate::home::Home;
use crate::mesh::{Mesh, Point};
use crate::random::Random;
use crate::script::Span;
use crate::{Check, Dialect, Settings};
use rayon::prelude::*;
use std::collections::VecDeque;

/// What a script has made: a height for each cell of its mesh.
pub struct Landmass {
    pub(crate) settings: Settings,
    pub(crate) mesh: Mesh,
    pub(crate) heights: Vec<f32>,
    /// `Invert` turns the mesh over instead of resampling it, which loses nothing.
    pub(crate) is_mirrored: [bool; 2],
    /// Each strait's chain of cells, which rasterising keeps open.
    pub(crate) straits: Vec<Vec<usize>>,
    pub(crate) dialect: Dialect,
    /// For any dialect but our own.
    pub(crate) home: Option<Home>,
    /// For econ: how much of half a unit each cell has been lowered by. See `blob::raise_above_ties`.
    pub(crate) tie_breaks: Vec<f32>,
    warp: Warp,
    grounds: Vec<Ground>,
    last_flood_of_cell: Vec<u32>,
    flood_count: u32,
}

impl Landmass {
    pub(crate) fn new<E>(
        settings: &Settings,
        dialect: Dialect,
        mut random: Random,
        check: &mut Check<E>,
    ) -> Result<Self, E> {
        let mesh =
            Mesh::new(settings.cell_count, settings.aspect_ratio, settings.may_start_thread, random.branch(), check)?;
        let warp = Warp::new(&mut random);
        let mut grounds = Vec::with_capacity(mesh.sites.len());
        for sites in mesh.sites.chunks(1 << 18) {
            check()?;
            grounds.par_extend(sites.par_chunks(4096).flat_map_iter(|sites| warp.grounds(sites)));
        }
        Ok(Self {
            settings: *settings,
            heights: vec![settings.clamp(-settings.initial_depth); mesh.sites.len()],
            is_mirrored: [false; 2],
            straits: Vec::new(),
            dialect,
            home: Home::of(dialect, settings.aspect_ratio, &warp, random.branch(), check)?,
            tie_breaks: Vec::new(),
            warp,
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

    pub(crate) fn is_land(&self, height: f32) -> bool {
        height > if self.dialect == Dialect::Azgaar { AZGAAR_COAST } else { 0.0 }
    }

    pub(crate) fn height_at(&self, point: Point) -> f32 {
        self.heights[self.mesh.cell_at(point)]
    }

    pub(crate) fn warped(&self, points: &[Point]) -> Vec<Point> {
        self.warp.grounds(points).iter().map(|ground| ground.warped).collect()
    }

    /// Spreads from `starts` through neighbours for as long as `change` gives a cell a new height.
    pub(crate) fn flood<E>(
        &mut self,
        starts: &[usize],
        check: &mut Check<E>,
        mut change: impl FnMut(usize, Ground, f32) -> Option<f32>,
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
            if let Some(height) = change(cell, self.grounds[cell], self.heights[cell]) {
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
