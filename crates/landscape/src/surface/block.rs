//! A block of a map's cells, and the nodes under it.

use super::places::{Places, for_each_near};
use crate::base::Land;
use crate::nodes::Nodes;
use crate::passes::made;
use crate::refine::fall_at;
use crate::rules::Purpose;
use crate::view::View;
use heightmap_field::lower;
use heightmap_noise::{Basis, Noise};
use heightmap_sheet::{Kernel, Sheet, Span};

pub struct Block<'a> {
    pub land: &'a Land,
    pub nodes: &'a Nodes,
    pub view: &'a View,
    pub places: [Places; 2],
    on_lattice: [Vec<f64>; 2],
}

pub fn linear(t: f32) -> [f32; 4] {
    [0.0, 1.0 - t, t, 0.0]
}

impl<'a> Block<'a> {
    pub fn new(land: &'a Land, nodes: &'a Nodes, view: &'a View, asked: [&[f64]; 2]) -> Self {
        let places = [0, 1].map(|axis| Places::new(asked[axis], view.cell_size[axis]));
        let on_lattice = places.each_ref().map(|own| own.all.iter().map(|&own| view.lattice.index_at(own)).collect());
        Self { land, nodes, view, places, on_lattice }
    }

    pub fn count(&self) -> usize {
        self.places[0].all.len() * self.places[1].all.len()
    }

    pub fn corners(&self) -> [[f64; 2]; 2] {
        [0, 1].map(|end| self.places.each_ref().map(|own| own.ends()[end]))
    }

    /// From a value for each node.
    pub fn spread(&self, values: &[f32], kernel: Kernel) -> Vec<f32> {
        Sheet::new(&self.nodes.area, values.to_vec()).sample(&self.on_lattice[0], &self.on_lattice[1], kernel)
    }

    /// For each cell, the value of the node that holds it.
    pub fn nearest<T: Copy>(&self, values: &[T]) -> Vec<T> {
        let [columns, rows] = [0, 1].map(|axis| {
            let nearest = |own: &f64| ((own + 0.5).floor() as i64 - self.nodes.area[axis].start) as usize;
            self.on_lattice[axis].iter().map(nearest).collect::<Vec<_>>()
        });
        let width = self.nodes.columns();
        rows.iter().flat_map(|row| columns.iter().map(move |column| values[*row * width + column])).collect()
    }

    /// Of each node's ground, as rise over run.
    pub fn slopes(&self) -> Vec<f32> {
        let mut span = Span::whole(self.nodes.columns(), self.nodes.count());
        span.shrink();
        let (ground, per_cell) = (span.around(&self.nodes.ground), 1.0 / self.view.lattice.cell as f32);
        made(
            span,
            self.nodes.count(),
            #[inline(always)]
            move |i| fall_at(&ground, i) * per_cell,
        )
    }

    /// From each node to the edge of the nearest of some lines, each with a half width. It is at most `far`.
    pub fn distances_to(&self, lines: impl Iterator<Item = ([[f64; 2]; 2], f32)>, far: f32) -> Vec<f32> {
        let middles = self
            .nodes
            .area
            .clone()
            .map(|range| Places::at(range.map(|own| self.view.lattice.place_of(own as f64)).collect()));
        let mut distances = vec![far; self.nodes.count()];
        for (line, half_width) in lines {
            for_each_near(&middles, line, far + half_width, |index, _, distance, _| {
                distances[index] = lower(distances[index], distance - half_width);
            });
        }
        distances
    }

    /// From about -1 to 1 at each cell, with about `size` from one top to the next.
    pub fn noise(&self, which: u32, size: f64, octaves: u32) -> Vec<f32> {
        let noise =
            Noise::new(Basis::Simplex, self.land.rules.seed_of(Purpose::Grain, which)).with_frequency(1.0 / size);
        let mut values = vec![0.0; self.count()];
        noise.with_persistence(0.45).with_octaves(octaves).fill_grid(
            &self.places[0].all,
            &self.places[1].all,
            &mut values,
        );
        values
    }

    /// The cells that were asked for, of a list that has all or none.
    pub fn asked<T: Copy>(&self, values: &[T]) -> Vec<T> {
        let [xs, zs] = &self.places;
        let mut own = Vec::with_capacity(values.len());
        let is_run = xs.asked.array_windows().all(|&[one, next]| next == one + 1);
        for row in zs.asked.iter().filter(|_| !values.is_empty()).map(|row| &values[row * xs.all.len()..]) {
            match is_run {
                true => own.extend_from_slice(&row[xs.asked[0]..][..xs.asked.len()]),
                false => own.extend(xs.asked.iter().map(|&column| row[column])),
            }
        }
        own
    }
}

/// The lists that are made for a block, with a value for each cell.
pub struct Cells {
    pub heights: Vec<f32>,
    /// Noise over a few metres, from about -1 to 1.
    pub grain: Vec<f32>,
    pub bare_rock: Vec<f32>,
    /// Of a river or a lake, and minus infinity elsewhere.
    pub surface: Vec<f32>,
    pub coverage: Vec<u8>,
    /// Empty if none is near.
    pub lakes: Vec<u8>,
}
