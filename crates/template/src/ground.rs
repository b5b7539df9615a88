//! The randomness of a place. It is smooth noise, so it is the same at any density and makes no streaks.

use crate::mesh::Point;
use crate::random::Random;
use heightmap_noise::{Basis, Noise};

/// How far the ground is pushed about before distances are measured on it, in reference cells.
const WARP_DISTANCE: f32 = 9.0;

#[derive(Clone, Copy, Default)]
pub struct Ground {
    pub warped: Point,
    /// Within −1…1.
    pub roughness: f32,
}

pub struct Warp {
    noises: [Noise; 3],
}

impl Warp {
    pub fn new(random: &mut Random) -> Self {
        let mut noise = |frequency, persistence| {
            let noise = Noise::new(Basis::Simplex, random.next_seed());
            noise.with_frequency(frequency).with_octaves(6).with_persistence(persistence)
        };
        Self { noises: [noise(0.018, 0.45), noise(0.018, 0.45), noise(0.04, 0.55)] }
    }

    pub fn grounds(&self, points: &[Point]) -> Vec<Ground> {
        let [xs, ys] = [0, 1].map(|axis| points.iter().map(|point| f64::from(point[axis])).collect::<Vec<_>>());
        let [push_x, push_y, roughness] = self.noises.map(|noise| {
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
}
