//! How a feature's height falls with distance.
//!
//! The rules give one height for each hop across a 20,000-cell mesh. Cells look theirs up by real distance, between
//! hops. Passing heights from cell to cell instead would leave streaks, and would change with the mesh's density.

use crate::dialect::METRES_PER_UNIT;

/// How far a flood gets in one hop, on average, in cell widths.
const HOP_LENGTH: f32 = 1.14;

pub struct Decay {
    metres_at_hop: Vec<f32>,
    hop_length: f32,
}

impl Decay {
    /// Hills and pits: `u ← u^0.99 − 0.5`, while `u > 1`.
    pub fn of_blob(metres: f32) -> Self {
        Self::new(metres, |units| (units > 1.0).then(|| libm::powf(units, 0.99) - 0.5))
    }

    /// Ranges and troughs: `u ← u^0.82 − 1`, until `u < 2`.
    pub fn of_ridge(metres: f32) -> Self {
        Self::new(metres, |units| (units >= 2.0).then(|| libm::powf(units, 0.82) - 1.0))
    }

    fn new(metres: f32, next: impl Fn(f32) -> Option<f32>) -> Self {
        let units = std::iter::successors(Some(metres / METRES_PER_UNIT), |&units| next(units));
        Self::through(units, HOP_LENGTH)
    }

    /// `units` are the heights at 0, `hop_length`, twice that, and so on.
    pub fn through(units: impl Iterator<Item = f32>, hop_length: f32) -> Self {
        Self { metres_at_hop: units.map(|units| units * METRES_PER_UNIT).collect(), hop_length }
    }

    /// The distance at which nothing is left.
    pub fn reach(&self) -> f32 {
        self.metres_at_hop.len() as f32 * self.hop_length
    }

    /// A Catmull-Rom curve through the hops, so that rings leave no creases. `None` out of reach.
    pub fn metres_at(&self, distance: f32) -> Option<f32> {
        let hops = distance / self.hop_length;
        let hop = hops as usize;
        let b = *self.metres_at_hop.get(hop)?;
        let [a, c, d] = [hop.abs_diff(1), hop + 1, hop + 2].map(|hop| self.metres_at_hop.get(hop).map_or(0.0, |&m| m));
        let t = hops - hop as f32;
        let metres = b + 0.5 * t * (c - a + t * (2.0 * a - 5.0 * b + 4.0 * c - d + t * (3.0 * (b - c) + d - a)));
        Some(if metres > 0.0 { metres } else { 0.0 })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn heights_at_whole_hops_follow_the_rules() {
        let at = |decay: &Decay, hops: f32| decay.metres_at(hops * HOP_LENGTH).unwrap() / METRES_PER_UNIT;
        let (hill, range) = (Decay::of_blob(5000.0), Decay::of_ridge(3125.0));
        for (found, expected) in [(at(&hill, 0.0), 80.0), (at(&hill, 1.0), 76.07), (at(&range, 1.0), 23.73)] {
            assert!((found - expected).abs() < 0.01, "{found} is not {expected}");
        }
        assert_eq!(range.metres_at(range.reach() + 0.01), None);
    }
}
