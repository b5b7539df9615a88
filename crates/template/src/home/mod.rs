//! Gives features the size that they have in another program.
//!
//! Such a program passes heights from cell to cell, which leaves streaks and works at one density only. So each feature
//! is first made by its `rules` on a mesh of that density, and only the count of cells at each height is kept. The
//! `profile` lays those heights out by distance, and the real mesh looks them up as it does for any other feature.

mod profile;
mod rules;

use crate::Check;
use crate::decay::Decay;
use crate::dialect::{Dialect, METRES_PER_UNIT};
use crate::ground::{Ground, Warp};
use crate::mesh::{Mesh, Point};
use crate::random::Random;
use rules::Rules;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

pub struct Home {
    rules: Rules,
    mesh: Mesh,
    grounds: Vec<Ground>,
    random: Random,
}

impl Home {
    pub fn of<E>(
        dialect: Dialect,
        aspect_ratio: f64,
        warp: &Warp,
        mut random: Random,
        check: &mut Check<E>,
    ) -> Result<Option<Self>, E> {
        let rules = match dialect {
            Dialect::Heightmap => return Ok(None),
            Dialect::Econ => Rules::ECON,
            Dialect::Azgaar => Rules::AZGAAR,
        };
        let mesh = Mesh::new(rules.cell_count, aspect_ratio, false, random.branch(), check)?;
        Ok(Some(Self { rules, grounds: warp.grounds(&mesh.sites), mesh, random }))
    }

    pub fn cell_count(&self) -> u32 {
        self.rules.cell_count
    }

    /// In reference cells.
    pub fn cell_width(&self) -> f32 {
        self.mesh.cell_width()
    }

    /// The units that a height loses, on average, each time it is stored.
    pub fn truncation(&self) -> f32 {
        self.rules.truncation
    }

    pub fn blob(&mut self, centre: Point, metres: f32, digs: bool, distance: impl Fn(Ground) -> f32) -> Decay {
        let rule = if digs { Rules::pit } else { Rules::hill };
        let start = self.mesh.cell_at(centre);
        let changes = rule(&self.rules, &self.mesh, start, metres / METRES_PER_UNIT, &mut self.random.branch());
        self.laid_out(changes, &[centre], distance)
    }

    pub fn ridge(&mut self, crest: &[Point], metres: f32, digs: bool, distance: impl Fn(Ground) -> f32) -> Decay {
        let units = metres / METRES_PER_UNIT;
        let changes = self.rules.ridge(&self.mesh, ends(crest), units, digs, &mut self.random.branch());
        self.laid_out(changes, crest, distance)
    }

    /// Its units are how far below 1 the power is, to which heights are raised.
    pub fn strait(&mut self, line: &[Point], ring_count: u32, distance: impl Fn(Ground) -> f32) -> Decay {
        let changes = self.rules.strait(&self.mesh, ends(line), ring_count, &mut self.random.branch());
        self.laid_out(changes, line, distance)
    }

    /// The distance within which there are as many cells as in a strait's rings.
    pub fn rim_of_strait(&mut self, line: &[Point], ring_count: u32, distance: impl Fn(Ground) -> f32) -> f32 {
        let count = self.rules.strait(&self.mesh, ends(line), ring_count, &mut self.random.branch()).len();
        self.least_distances(count, line, distance).pop().unwrap_or_default()
    }

    fn laid_out(&self, changes: Vec<f32>, line: &[Point], distance: impl Fn(Ground) -> f32) -> Decay {
        let distances = self.least_distances(changes.len() + 1, line, distance);
        profile::fitted(changes, &distances, self.cell_width())
    }

    /// In rising order. It grows from the cells along `line`, nearest first, until it has `count` of them.
    fn least_distances(&self, count: usize, line: &[Point], distance: impl Fn(Ground) -> f32) -> Vec<f32> {
        let (mut is_offered, mut offers) = (vec![false; self.grounds.len()], BinaryHeap::new());
        // The bits of floats that are not negative sort as they do.
        let mut offer = |offers: &mut BinaryHeap<_>, cell: usize| {
            if !std::mem::replace(&mut is_offered[cell], true) {
                offers.push(Reverse((distance(self.grounds[cell]).to_bits(), cell)));
            }
        };
        self.mesh.path(line).into_iter().for_each(|cell| offer(&mut offers, cell));
        let mut distances = Vec::new();
        while distances.len() < count
            && let Some(Reverse((bits, cell))) = offers.pop()
        {
            distances.push(f32::from_bits(bits));
            self.mesh.neighbours(cell).for_each(|neighbour| offer(&mut offers, neighbour));
        }
        distances.sort_unstable_by(f32::total_cmp);
        distances
    }
}

fn ends(line: &[Point]) -> [Point; 2] {
    [line[0], line[line.len() - 1]]
}
