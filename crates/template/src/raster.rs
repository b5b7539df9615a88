//! Turns the mesh into a map. The triangles are sampled at the grid's nodes, and a cubic B-spline over those has
//! continuous slope and curvature, so shading shows neither facets nor cells.

use crate::{Check, Landmass};
use rayon::prelude::*;
use std::convert::Infallible;

/// The four nodes that reach a map column or row, and their weights.
struct Taps {
    nodes: [usize; 4],
    weights: [f32; 4],
}

impl Taps {
    fn new(index: usize, count: usize, node_count: usize, is_mirrored: bool) -> Self {
        let index = if is_mirrored { count - 1 - index } else { index };
        let share = if count == 1 { 0.5 } else { index as f64 / (count - 1) as f64 };
        let position = share * (node_count - 1) as f64;
        let (t, u) = (position.fract(), 1.0 - position.fract());
        let weights = [u * u * u, 4.0 - 3.0 * t * t * (1.0 + u), 4.0 - 3.0 * u * u * (1.0 + t), t * t * t];
        let nodes = [0, 1, 2, 3].map(|tap| (position as usize + tap).saturating_sub(1).min(node_count - 1));
        Self { nodes, weights: weights.map(|weight| (weight / 6.0) as f32) }
    }

    /// Sums differences from one node, so that level ground stays exactly level.
    fn blend(&self, height_of_node: impl Fn(usize) -> f32) -> f32 {
        let [a, b, c, d] = self.nodes.map(height_of_node);
        b + (a - b) * self.weights[0] + (c - b) * self.weights[2] + (d - b) * self.weights[3]
    }
}

impl Landmass {
    /// Heights in metres for a map of `width` × `height` cells, row-major from the top left.
    pub fn rasterize(&self, width: usize, height: usize) -> Vec<f32> {
        let Ok(map) = self.rasterize_with_check(width, height, || Ok::<(), Infallible>(()));
        map
    }

    /// Like [`Self::rasterize`], and asks `check` now and then.
    ///
    /// # Errors
    /// The first error of `check`, which ends the work.
    pub fn rasterize_with_check<E: Send>(
        &self,
        width: usize,
        height: usize,
        check: impl Fn() -> Result<(), E> + Sync,
    ) -> Result<Vec<f32>, E> {
        let mut map = vec![0.0; width * height];
        if map.is_empty() {
            return Ok(map);
        }
        let (nodes, columns) = (self.heights_at_nodes(&mut || check())?, self.mesh.columns);
        let across: Vec<Taps> = (0..width).map(|x| Taps::new(x, width, columns, self.is_mirrored[0])).collect();
        map.par_chunks_mut(width).enumerate().try_for_each_init(Vec::new, |node_row, (y, row)| {
            let down = Taps::new(y, height, self.mesh.rows, self.is_mirrored[1]);
            node_row.clear();
            node_row.extend((0..columns).map(|column| down.blend(|row| nodes[row * columns + column])));
            for (cell, taps) in row.iter_mut().zip(&across) {
                *cell = self.settings.clamp(taps.blend(|column| node_row[column]));
            }
            check()
        })?;
        self.keep_straits_open(&mut map, [width, height]);
        Ok(map)
    }

    fn heights_at_nodes<E>(&self, check: &mut Check<E>) -> Result<Vec<f32>, E> {
        // Lets a node on a triangle's edge count as inside, in spite of rounding.
        const SLACK: f32 = 1e-3;
        let (mesh, pitch) = (&self.mesh, self.mesh.pitch());
        let mut nodes = self.heights.clone();
        for (index, corners) in mesh.triangles.iter().enumerate() {
            if index.is_multiple_of(1 << 16) {
                check()?;
            }
            let [a, b, c] = corners.map(|cell| [0, 1].map(|axis| mesh.sites[cell as usize][axis] / pitch[axis]));
            let span = |axis: usize, count: usize| {
                let (low, high) = (a[axis].min(b[axis]).min(c[axis]), a[axis].max(b[axis]).max(c[axis]));
                (low + 1.0 - SLACK) as usize..((high + 1.0 + SLACK) as usize).min(count)
            };
            let area = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
            for row in span(1, mesh.rows) {
                for column in span(0, mesh.columns) {
                    let (x, y) = (column as f32 - a[0], row as f32 - a[1]);
                    let of_b = (x * (c[1] - a[1]) - y * (c[0] - a[0])) / area;
                    let of_c = (y * (b[0] - a[0]) - x * (b[1] - a[1])) / area;
                    if of_b >= -SLACK && of_c >= -SLACK && of_b + of_c <= 1.0 + SLACK {
                        let [a, b, c] = corners.map(|cell| self.heights[cell as usize]);
                        nodes[row * mesh.columns + column] = a + (b - a) * of_b + (c - a) * of_c;
                    }
                }
            }
        }
        Ok(nodes)
    }

    /// Interpolation can close a channel narrower than a cell of the mesh or of the map. This reopens it, one map
    /// cell wide, wherever the mesh still has water.
    fn keep_straits_open(&self, map: &mut [f32], size: [usize; 2]) {
        let just_submerged = self.settings.clamp(-1.0);
        let map_cell = |cell: usize| {
            let shares = self.mirrored([0, 1].map(|axis| self.mesh.sites[cell][axis] / self.mesh.size[axis]));
            [0, 1].map(|axis| (shares[axis] * (size[axis] - 1) as f32 + 0.5) as usize)
        };
        let links = self.straits.iter().flat_map(|path| path.windows(2));
        for link in links.filter(|link| link.iter().all(|&cell| self.heights[cell] < 0.0)) {
            let (start, end) = (map_cell(link[0]), map_cell(link[1]));
            let mut at = start;
            loop {
                let height = &mut map[at[1] * size[0] + at[0]];
                *height = height.min(just_submerged);
                if at == end {
                    break;
                }
                let lag = |axis: usize| at[axis].abs_diff(end[axis]) * start[1 - axis].abs_diff(end[1 - axis]);
                let axis = usize::from(at[0] == end[0] || lag(1) > lag(0));
                at[axis] = if at[axis] < end[axis] { at[axis] + 1 } else { at[axis] - 1 };
            }
        }
    }
}
