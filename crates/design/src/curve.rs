//! New heights for old, through given points.

use heightmap_field::HeightRange;

/// A curve that never leaves the range of two neighbouring points. Beyond its ends, heights move as the end does.
#[derive(Clone, Debug, Default)]
pub struct Curve {
    /// Each is an old height and its new one.
    points: Vec<[f64; 2]>,
    /// At each point; none for straight lines.
    slopes: Vec<f64>,
}

impl Curve {
    /// Straight from point to point. Their old heights must rise.
    pub fn straight(points: Vec<[f64; 2]>) -> Self {
        Self { points, slopes: Vec::new() }
    }

    /// Cubics that meet without a kink. Each point's slope is the harmonic mean of those beside it, which cannot
    /// overshoot (Fritsch and Butland, 1984).
    pub fn smooth(points: Vec<[f64; 2]>) -> Self {
        let chords: Vec<_> = points.windows(2).map(|two| (two[1][1] - two[0][1]) / (two[1][0] - two[0][0])).collect();
        let between = |two: &[f64]| if two[0] * two[1] > 0.0 { 2.0 * two[0] * two[1] / (two[0] + two[1]) } else { 0.0 };
        let slopes = chords.first().copied().into_iter().chain(chords.windows(2).map(between));
        Self { slopes: slopes.chain(chords.last().copied()).collect(), points }
    }

    /// Replaces each height.
    pub fn apply(&self, heights: &mut [f32]) {
        heights.iter_mut().for_each(|height| *height = self.at(*height));
    }

    /// What becomes of a range.
    pub fn reach(&self, before: HeightRange) -> HeightRange {
        let old_heights = self.points.iter().map(|point| before.clamp(point[0] as f32)).chain([before.min, before.max]);
        old_heights
            .map(|height| self.at(height))
            .map(|new| HeightRange { min: new, max: new })
            .fold(HeightRange::EMPTY, HeightRange::union)
    }

    fn at(&self, height: f32) -> f32 {
        let old = f64::from(height);
        let next = self.points.partition_point(|point| point[0] <= old);
        match (self.points.get(next.wrapping_sub(1)), self.points.get(next)) {
            (Some(from), Some(to)) => {
                let (run, rise) = (to[0] - from[0], to[1] - from[1]);
                let t = (old - from[0]) / run;
                let bow = self.slopes.get(next - 1..=next).map_or(0.0, |slopes| {
                    t * (1.0 - t) * ((slopes[0] * run - rise) * (1.0 - t) - (slopes[1] * run - rise) * t)
                });
                (from[1] + rise * t + bow) as f32
            }
            (Some(end), None) | (None, Some(end)) => (old - end[0] + end[1]) as f32,
            (None, None) => height,
        }
    }
}
