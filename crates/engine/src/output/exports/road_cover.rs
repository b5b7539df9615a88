//! How much of each cell roads cover.

use super::image::{to_byte, to_rgb8};
use super::preview::ROAD;
use crate::stages::{Canvas, Ground};
use heightmap_design::Verge;

/// The roads that reach some cells, which need not be the map's own.
pub struct RoadCover {
    verges: Vec<Verge>,
    cell: f64,
    /// From the map's first cell, as roads are measured.
    xs: Vec<f64>,
    zs: Vec<f64>,
}

impl RoadCover {
    /// `whole` has the roads of a map that is not local.
    pub fn new(Ground { pipeline, grid, .. }: Ground, whole: &Canvas) -> Self {
        let (cell, map) = (grid.widest_spacing(), pipeline.grid());
        let [xs, zs]: [Vec<f64>; 2] = [(grid.x, map.x), (grid.z, map.z)]
            .map(|(own, map)| own.positions().iter().map(|place| place - map.origin).collect());
        let corners = [[xs[0], zs[0]], [xs[xs.len() - 1], zs[zs.len() - 1]]];
        let verges = pipeline.verges_with(0.5 * cell, whole).iter().filter_map(|verge| verge.within(corners)).collect();
        Self { verges, cell, xs, zs }
    }

    /// From 0 to 255.
    pub fn of_row(&self, row: usize) -> Vec<u8> {
        let (xs, z) = (&self.xs, self.zs[row]);
        let mut covers = vec![0; xs.len()];
        for verge in self.verges.iter().filter_map(|verge| verge.within([[xs[0], z], [xs[xs.len() - 1], z]])) {
            for (cover, &x) in covers.iter_mut().zip(xs) {
                *cover = to_byte(verge.cover([x, z], self.cell) as f32).max(*cover);
            }
        }
        covers
    }

    /// Lays them over the ground's colours.
    pub fn paint_row(&self, row: usize, colors: &mut [[u8; 3]]) {
        for (color, cover) in colors.iter_mut().zip(self.of_row(row)).filter(|(_, cover)| *cover > 0) {
            for (own, road) in color.iter_mut().zip(to_rgb8(ROAD)) {
                *own =
                    ((u16::from(*own) * u16::from(255 - cover) + u16::from(road) * u16::from(cover) + 127) / 255) as u8;
            }
        }
    }
}
