//! Where a road leaves the ground to cross water.

use crate::segment::Point;
use heightmap_field::distance;

/// The ground under it is left as it is, for a game to put its own bridge there.
#[derive(Clone, Debug)]
pub struct Bridge {
    /// The indices of its ends in the road's line.
    pub ends: [usize; 2],
    /// The height of the water under it.
    pub water: f64,
}

impl Bridge {
    /// `waters` are under the pieces that start at each point. `approach` tells how far beyond the water a deck must
    /// reach that is some way above it.
    pub(super) fn all(
        line: &[Point],
        heights: &[f64],
        waters: &[Option<f64>],
        approach: impl Fn(f64) -> f64,
    ) -> Vec<Self> {
        let mut bridges: Vec<Self> = Vec::new();
        for (index, water) in
            waters[..line.len() - 1].iter().enumerate().filter_map(|(index, own)| Some((index, (*own)?)))
        {
            let is_clear = |from: usize, own: usize| distance(line[from], line[own]) >= approach(heights[from] - water);
            let first = (0..=index).rev().find(|&own| is_clear(index + 1, own)).unwrap_or(0);
            let last = (index + 1..line.len()).find(|&own| is_clear(index, own)).unwrap_or(line.len() - 1);
            match bridges.last_mut().filter(|own| own.ends[1] >= first) {
                Some(own) => *own = Self { ends: [own.ends[0], own.ends[1].max(last)], water: own.water.max(water) },
                None => bridges.push(Self { ends: [first, last], water }),
            }
        }
        bridges
    }
}
