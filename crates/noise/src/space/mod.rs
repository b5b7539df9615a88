//! Noise in three dimensions, with its analytic gradient.

mod cubic;
mod simplex;
mod voronoi;

use crate::fractal::{contribution, kernel_amplitude};
use crate::lanes::{Floats, LANES, Words, splat};
use crate::lattice::{Axis, Split, direction, signed_unit};
use crate::{Basis, Fractal, Noise};
use fearless_simd::{dispatch, prelude::*};

/// A value and how fast it changes along x, y and z.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sample {
    /// The noise, within −1…1.
    pub value: f32,
    /// The partial derivatives of `value`, per unit.
    pub gradient: [f32; 3],
}

type Vector<S> = [Floats<S>; 3];

#[derive(Clone, Copy)]
struct Samples<S: Simd> {
    value: Floats<S>,
    gradient: Vector<S>,
}

impl Noise {
    /// Samples points in space, given as `[x, y, z]`.
    ///
    /// # Panics
    /// If the slices differ in length.
    pub fn fill_points_3d(&self, points: &[[f64; 3]], values: &mut [f32]) {
        assert_eq!(points.len(), values.len(), "one value for each point");
        dispatch!(self.level.available(), simd => fill(simd, self, points, values, |value, _| value));
    }

    /// Like [`Self::fill_points_3d`], with the same values, and with their gradients.
    ///
    /// # Panics
    /// If the slices differ in length.
    pub fn fill_samples_3d(&self, points: &[[f64; 3]], samples: &mut [Sample]) {
        assert_eq!(points.len(), samples.len(), "one sample for each point");
        dispatch!(self.level.available(), simd => fill(simd, self, points, samples, |value, gradient| Sample { value, gradient }));
    }
}

/// If `keep` drops the gradient, the compiler drops the work on it.
#[inline(always)]
fn fill<S: Simd, T>(simd: S, noise: &Noise, points: &[[f64; 3]], samples: &mut [T], keep: impl Fn(f32, [f32; 3]) -> T) {
    let octaves = noise.octaves();
    let zero = splat(simd, 0.0);
    for (points, samples) in points.chunks(LANES).zip(samples.chunks_mut(LANES)) {
        let mut positions = [[0.0; LANES]; 3];
        for (lane, &point) in points.iter().enumerate() {
            let point = if noise.basis == Basis::Simplex { simplex::skew(point) } else { point };
            [positions[0][lane], positions[1][lane], positions[2][lane]] = point;
        }
        let mut sum = Samples { value: zero, gradient: [zero; 3] };
        let mut weight = Samples { value: splat(simd, 1.0), gradient: [zero; 3] };
        for octave in &octaves {
            let axes = &octave.axes;
            let at = [
                axes[0].split(simd, &positions[0], octave.frequency),
                axes[1].split(simd, &positions[1], octave.frequency),
                axes[2].split(simd, &positions[2], octave.frequency),
            ];
            let mut own = match noise.basis {
                Basis::Perlin => cubic::perlin(axes, &at),
                Basis::Value => cubic::value(axes, &at),
                Basis::Simplex => simplex::sample(axes, &at),
                voronoi => voronoi::sample(voronoi, axes, &at),
            };
            own.gradient = scaled(own.gradient, splat(simd, octave.frequency as f32));
            let slope = shaped_gradient(noise.fractal, own, &mut weight);
            sum.gradient = add(sum.gradient, scaled(slope, splat(simd, octave.amplitude)));
            let value = own.value * kernel_amplitude(noise.fractal, octave);
            sum.value += contribution(noise.fractal, value, octave.amplitude, &mut weight.value);
        }
        let (values, [x, y, z]) = (
            sum.value.to_array(),
            [sum.gradient[0].to_array(), sum.gradient[1].to_array(), sum.gradient[2].to_array()],
        );
        for (lane, sample) in samples.iter_mut().enumerate() {
            *sample = keep(values[lane], [x[lane], y[lane], z[lane]]);
        }
    }
}

/// The gradient of [`contribution`] at amplitude 1. Moves `weight`'s gradient on to the next octave.
#[inline(always)]
fn shaped_gradient<S: Simd>(fractal: Fractal, noise: Samples<S>, weight: &mut Samples<S>) -> Vector<S> {
    let (zero, one) = (splat(noise.value.simd, 0.0), splat(noise.value.simd, 1.0));
    let sign = noise.value.simd_lt(zero).select(-one, one);
    match fractal {
        Fractal::Fbm => noise.gradient,
        Fractal::Billow => scaled(noise.gradient, sign * 2.0),
        Fractal::Ridged => {
            let crest = 1.0 - noise.value.abs();
            let own = scaled(noise.gradient, crest * sign * weight.value * -4.0);
            let doubled = add(own, scaled(weight.gradient, crest * crest * 2.0));
            let is_below_cap = (crest * crest * weight.value * 2.0).simd_lt(one);
            weight.gradient = scaled(doubled, is_below_cap.select(one, zero));
            doubled
        }
    }
}

/// The hashes of the cell's near and far side along each axis.
#[inline(always)]
fn side_hashes<S: Simd>(axes: &[Axis; 3], at: &[Split<S>; 3]) -> [[Words<S>; 2]; 3] {
    [
        [axes[0].hash(at[0].cell), axes[0].hash(at[0].cell + 1)],
        [axes[1].hash(at[1].cell), axes[1].hash(at[1].cell + 1)],
        [axes[2].hash(at[2].cell), axes[2].hash(at[2].cell + 1)],
    ]
}

/// A direction uniform on the sphere: a uniform height, then a uniform turn.
#[inline(always)]
fn direction_3d<S: Simd>(hash: Words<S>) -> Vector<S> {
    let y = signed_unit(hash << 10);
    let radius = (1.0 - y * y).sqrt();
    let [x, z] = direction(hash);
    [x * radius, y, z * radius]
}

#[inline(always)]
fn dot<S: Simd>(a: Vector<S>, b: Vector<S>) -> Floats<S> {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[inline(always)]
fn add<S: Simd>(a: Vector<S>, b: Vector<S>) -> Vector<S> {
    [a[0] + b[0], a[1] + b[1], a[2] + b[2]]
}

#[inline(always)]
fn scaled<S: Simd>(vector: Vector<S>, factor: Floats<S>) -> Vector<S> {
    [vector[0] * factor, vector[1] * factor, vector[2] * factor]
}
