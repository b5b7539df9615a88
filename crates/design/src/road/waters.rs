//! What it costs a road to be near water. A river's direction comes from the structure tensor of where it is wet, which
//! unlike a gradient does not vanish in mid-stream.

use crate::segment::Point;
use heightmap_field::{Cancelled, HeightField, Progress};

pub struct Waters {
    /// The share of the ground about each square that is wet.
    wetness: Vec<f32>,
    /// The means of the products of its slopes: along x and x, x and z, and z and z.
    tensor: [Vec<f32>; 3],
}

impl Waters {
    pub fn new(mut shares: HeightField, progress: Progress) -> Result<Self, Cancelled> {
        let idle = progress.part(0.0);
        shares.blur(1, idle)?;
        let slopes: Vec<_> = (0..shares.rows).flat_map(|row| shares.gradients(row)).collect();
        let mut tensor = [[0, 0], [0, 1], [1, 1]]
            .map(|[a, b]| HeightField { heights: slopes.iter().map(|own| own[a] * own[b]).collect(), ..shares });
        tensor.iter_mut().try_for_each(|own| own.blur(2, idle))?;
        Ok(Self { wetness: shares.heights, tensor: tensor.map(|own| own.heights) })
    }

    /// For each unit of length of a step in a square, in lengths of level road.
    pub fn hardship(&self, square: usize, [x, z]: Point) -> f64 {
        let (wetness, [xx, xz, zz]) =
            (f64::from(self.wetness[square]), self.tensor.each_ref().map(|own| f64::from(own[square])));
        let across = (xx * x * x + 2.0 * xz * x * z + zz * z * z) / ((xx + zz) * (x * x + z * z) + f64::MIN_POSITIVE);
        30.0 * wetness + (12.0 * wetness).min(1.0) * (3.0 + 60.0 * (1.0 - across.clamp(0.0, 1.0)))
    }
}
