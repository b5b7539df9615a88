//! Dunes as phasor noise (Tricard and others, 2019): a wave along the wind, whose phase is turned by a smooth complex
//! noise. Where that noise passes through 0 the phase winds once round, so a crest forks or ends there.

use heightmap_field::{higher, lower, smoothstep};
use heightmap_noise::{Basis, Noise, mix_seed};
use std::f32::consts::TAU;

/// In spacings: the step over which the phase's slope is measured.
const STEP: f64 = 0.02;

/// A sea of dunes.
#[derive(Clone, Copy, Debug)]
pub struct Dunes {
    /// The way that the wind blows, along x and z. It has length 1.
    pub downwind: [f64; 2],
    /// From crest to crest, on average.
    pub spacing: f64,
    /// Of the highest crests.
    pub height: f32,
    /// The slip face's fall over run.
    pub repose: f32,
    /// From straight crests to ones that wind, fork and merge all the time: 0 to 1.
    pub sinuosity: f32,
    /// Of all that is random.
    pub seed: u64,
}

impl Dunes {
    /// Gives `heights` a row for each of `zs`.
    pub fn fill(&self, xs: &[f64], zs: &[f64], heights: &mut [f32]) {
        let shifted = |own: &[f64]| own.iter().map(|own| own + STEP * self.spacing).collect::<Vec<_>>();
        let noise = |which: u64, spacings: f64, xs: &[f64], zs: &[f64]| {
            let noise =
                Noise::new(Basis::Simplex, mix_seed(self.seed, which)).with_frequency(1.0 / (spacings * self.spacing));
            let mut values = vec![0.0; xs.len() * zs.len()];
            noise.with_octaves(2).with_persistence(0.3).fill_grid(xs, zs, &mut values);
            values
        };
        let (east, south) = (shifted(xs), shifted(zs));
        let [real, imaginary, sway] = [(0, 6.0), (1, 6.0), (2, 2.3)]
            .map(|(which, size)| [(xs, zs), (&east, zs), (xs, &south)].map(|(xs, zs)| noise(which, size, xs, zs)));
        let (stature, bias, swing) =
            (noise(3, 4.5, xs, zs), (1.0 - self.sinuosity) * (1.0 - self.sinuosity), 0.42 * self.sinuosity);
        for (index, height) in heights.iter_mut().enumerate() {
            let (place, a, b) =
                ([xs[index % xs.len()], zs[index / xs.len()]], real[0][index] + bias, imaginary[0][index]);
            let square = a * a + b * b + 1e-12;
            // In waves for each spacing.
            let rate = |axis: usize| {
                let change = |own: &[Vec<f32>; 3]| (own[axis + 1][index] - own[0][index]) / STEP as f32;
                self.downwind[axis] as f32
                    + (a * change(&imaginary) - b * change(&real)) / (TAU * square)
                    + swing * change(&sway)
            };
            let waves = (place[0] * self.downwind[0] + place[1] * self.downwind[1]) / self.spacing;
            let phase = (waves - waves.floor()) as f32 + libm::atan2f(b, a) / TAU + swing * sway[0][index];
            let rate = (rate(0) * rate(0) + rate(1) * rate(1)).sqrt();
            let tall = smoothstep(square.sqrt() * 2.4 + 0.25)
                * smoothstep(square.sqrt() * 9.0)
                * lower(0.7 + 0.25 * stature[index] + 0.7 * swing * sway[0][index], 1.0);
            *height = self.profile(phase - phase.floor(), self.spacing as f32 / higher(rate, 0.2), tall * self.height);
        }
    }

    /// `phase` runs from 0 at the foot of a slip face, up the next dune's back and down its face, to 1.
    fn profile(&self, phase: f32, length: f32, crest: f32) -> f32 {
        let crest = lower(crest, 0.28 * length * self.repose);
        let back = phase / (1.0 - crest / (self.repose * length));
        if back < 1.0 { crest * back * back * (2.6 - 1.6 * back) } else { (1.0 - phase) * length * self.repose }
    }
}
