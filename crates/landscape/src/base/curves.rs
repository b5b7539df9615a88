//! Lines of many close points, and how rivers wind about them.

use crate::dice::beds;
use heightmap_field::{distance, length_of, smoothstep};
use std::f64::consts::TAU;

pub type Point = [f64; 2];

/// With the same ends, and points that are evenly apart by at most `step`.
pub fn resampled(line: &[Point], step: f64) -> Vec<Point> {
    let (length, mut points) = (length_of(line), vec![line[0]]);
    let (count, mut passed) = ((length / step).ceil(), 0.0);
    for ends in line.windows(2) {
        let own = distance(ends[0], ends[1]);
        while (points.len() as f64) < count && points.len() as f64 * length / count < passed + own {
            let share = (points.len() as f64 * length / count - passed) / own;
            points.push([0, 1].map(|axis| ends[0][axis] + share * (ends[1][axis] - ends[0][axis])));
        }
        passed += own;
    }
    points.push(line[line.len() - 1]);
    points
}

/// Means over `reach` values to each side, twice, and over fewer toward the ends, which stay.
pub fn smoothed<const N: usize>(values: &[[f64; N]], reach: usize) -> Vec<[f64; N]> {
    let once = |values: &[[f64; N]]| -> Vec<[f64; N]> {
        let mean = |index: usize| {
            let reach = reach.min(index).min(values.len() - 1 - index);
            let near = &values[index - reach..=index + reach];
            std::array::from_fn(|axis| near.iter().map(|own| own[axis]).sum::<f64>() / near.len() as f64)
        };
        (0..values.len()).map(mean).collect()
    };
    once(&once(values))
}

/// Swings a line from side to side. `bends` has a wavelength and the widest swing for each point; the ends stay.
pub fn wound(line: &[Point], bends: &[[f64; 2]], seed: u32) -> Vec<Point> {
    let step = length_of(line) / (line.len() - 1) as f64;
    let (mut turns, last) = (f64::from(seed >> 24) / 256.0, line.len() - 1);
    let swing = |index: usize| {
        let ([wavelength, widest], [before, after]) =
            (bends[index], [line[index.saturating_sub(1)], line[last.min(index + 1)]]);
        let passed = turns;
        let chance = |rate: f64, which: u32| f64::from(beds((rate * passed) as f32, seed ^ which));
        let (pace, size) = (1.0 + 0.5 * chance(1.6, 1), 0.6 + 0.45 * chance(1.4, 2));
        turns += pace * step / wavelength;
        let taper = smoothstep((index.min(last - index) as f64 * step / (0.6 * wavelength)) as f32);
        let aside = (0.32 * wavelength / pace).min(0.7 * widest) * size * f64::from(taper);
        let drift = (0.3 * wavelength).min(0.3 * widest) * f64::from(taper) * chance(0.7, 3);
        // Moving the points along as well fattens each loop, as in the sine-generated curve of Langbein and Leopold.
        let ahead = -0.62 * aside * aside * pace / wavelength * libm::sin(2.0 * TAU * turns);
        let (aside, along) = (
            drift + aside * libm::sin(TAU * turns),
            [0, 1].map(|axis| (after[axis] - before[axis]) / (distance(before, after) + 1e-12)),
        );
        [line[index][0] + ahead * along[0] - aside * along[1], line[index][1] + ahead * along[1] + aside * along[0]]
    };
    (0..line.len()).map(swing).collect()
}
