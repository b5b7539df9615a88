//! The settings of a noise, and how its octaves add up.

use crate::lanes::{Floats, splat};
use crate::lattice::Axis;
use crate::{SimdLevel, mix_seed};
use fearless_simd::prelude::*;

/// The noise of one octave. Each lies within −1…1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Basis {
    /// Random gradients on a square lattice.
    Perlin,
    /// Random gradients on a triangular lattice.
    Simplex,
    /// Random heights on a square lattice.
    Value,
    /// The distance to the nearest of a set of scattered points.
    VoronoiF1,
    /// The distance to the second nearest.
    VoronoiF2,
    /// The difference of those two: lowest along the cells' borders.
    VoronoiF2MinusF1,
}

/// How octaves add up. Each result lies within −1…1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fractal {
    /// The weighted mean of `n`.
    Fbm,
    /// The weighted mean of `2|n| − 1`: round hills between creases.
    Billow,
    /// The weighted mean of `2s − 1`, where `s` is `(1 − |n|)²` times `min(2s, 1)` of the octave before: sharp,
    /// rough ridges between smooth valleys.
    Ridged,
}

/// A fractal noise, ready to sample.
#[derive(Clone, Copy, Debug)]
pub struct Noise {
    pub(crate) basis: Basis,
    pub(crate) fractal: Fractal,
    pub(crate) level: SimdLevel,
    seed: u64,
    frequency: f64,
    octaves: u32,
    lacunarity: f64,
    persistence: f64,
}

pub(crate) struct Octave {
    pub frequency: f64,
    pub amplitude: f32,
    pub axes: [Axis; 3],
}

impl Noise {
    /// One octave of fBm at frequency 1, with lacunarity 2 and persistence 0.5.
    pub fn new(basis: Basis, seed: u64) -> Self {
        let level = SimdLevel::process_default();
        Self {
            basis,
            fractal: Fractal::Fbm,
            level,
            seed,
            frequency: 1.0,
            octaves: 1,
            lacunarity: 2.0,
            persistence: 0.5,
        }
    }

    /// Sets how octaves add up.
    #[must_use]
    pub fn with_fractal(self, fractal: Fractal) -> Self {
        Self { fractal, ..self }
    }

    /// Sets the first octave's lattice cells per unit.
    #[must_use]
    pub fn with_frequency(self, frequency: f64) -> Self {
        Self { frequency, ..self }
    }

    /// Sets the number of octaves, which is kept within 1…64.
    #[must_use]
    pub fn with_octaves(self, octaves: u32) -> Self {
        Self { octaves: octaves.clamp(1, 64), ..self }
    }

    /// Sets each octave's frequency relative to the one before.
    #[must_use]
    pub fn with_lacunarity(self, lacunarity: f64) -> Self {
        Self { lacunarity, ..self }
    }

    /// Sets each octave's weight relative to the one before.
    #[must_use]
    pub fn with_persistence(self, persistence: f64) -> Self {
        Self { persistence, ..self }
    }

    /// Caps the instruction set, in place of `HEIGHTMAP_SIMD`.
    #[must_use]
    pub fn with_simd_level(self, level: SimdLevel) -> Self {
        Self { level, ..self }
    }

    /// The sum of the octaves' weights, the first being 1. A result times this is the plain sum of its octaves.
    pub fn total_weight(&self) -> f64 {
        (0..self.octaves).fold(0.0, |sum, _| sum * self.persistence + 1.0)
    }

    pub(crate) fn octaves(&self) -> Vec<Octave> {
        let (mut frequency, mut amplitude) = (self.frequency, 1.0 / self.total_weight());
        let next = |index: u64| {
            let axes = [0, 1, 2].map(|axis| Axis::new(mix_seed(self.seed, index * 3 + axis)));
            let octave = Octave { frequency, amplitude: amplitude as f32, axes };
            frequency *= self.lacunarity;
            amplitude *= self.persistence;
            octave
        };
        (0..u64::from(self.octaves)).map(next).collect()
    }
}

/// The amplitude that a kernel should apply itself. fBm is linear, so there it costs nothing for each sample.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn kernel_amplitude(fractal: Fractal, octave: &Octave) -> f32 {
    if fractal == Fractal::Fbm { octave.amplitude } else { 1.0 }
}

/// What one octave adds, from a kernel's result at [`kernel_amplitude`]. `weight` starts at 1.
#[cfg_attr(optimized, inline(always))]
pub(crate) fn contribution<S: Simd>(
    fractal: Fractal,
    noise: Floats<S>,
    amplitude: f32,
    weight: &mut Floats<S>,
) -> Floats<S> {
    match fractal {
        Fractal::Fbm => noise,
        Fractal::Billow => (noise.abs() * 2.0 - 1.0) * amplitude,
        Fractal::Ridged => {
            let crest = 1.0 - noise.abs();
            let doubled = crest * crest * *weight * 2.0;
            *weight = doubled.min(splat(noise.simd, 1.0));
            (doubled - 1.0) * amplitude
        }
    }
}
