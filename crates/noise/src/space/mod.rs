//! Noise in three dimensions, with its analytic gradient.

mod cubic;
mod runs;
mod simplex;
mod voronoi;

use crate::fractal::{Octave, contribution, kernel_amplitude};
use crate::lanes::{Floats, LANES, Words, splat};
use crate::lattice::{Axis, Split, direction, signed_unit};
use crate::{Basis, Fractal, Noise, dispatch, vectorize};
use fearless_simd::prelude::*;
use runs::Runs;

/// Points that are worked on at a time, one octave after another.
const BLOCK: usize = 256;
const VECTORS: usize = BLOCK / LANES;

/// A value and how fast it changes along x, y and z.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sample {
    /// The noise, within −1…1.
    pub value: f32,
    /// The partial derivatives of `value`, per unit.
    pub gradient: [f32; 3],
}

type Vector<S> = [Floats<S>; 3];
/// A block's x, y and z.
type Positions = [[f64; BLOCK]; 3];

#[derive(Clone, Copy)]
struct Samples<S: Simd> {
    value: Floats<S>,
    gradient: Vector<S>,
}

impl Noise {
    /// Samples points in space, given as `[x, y, z]`. It is faster if each is near the one before it.
    ///
    /// # Panics
    /// If the slices differ in length.
    pub fn fill_points_3d(&self, points: &[[f64; 3]], values: &mut [f32]) {
        assert_eq!(points.len(), values.len(), "one value for each point");
        dispatch!(self.level, simd => fill::<_, _, false>(simd, self, points, values, |value, _| value));
    }

    /// Like [`Self::fill_points_3d`], with the same values, and with their gradients.
    ///
    /// # Panics
    /// If the slices differ in length.
    pub fn fill_samples_3d(&self, points: &[[f64; 3]], samples: &mut [Sample]) {
        assert_eq!(points.len(), samples.len(), "one sample for each point");
        dispatch!(self.level, simd => {
            fill::<_, _, true>(simd, self, points, samples, |value, gradient| Sample { value, gradient })
        });
    }
}

/// The octaves so far, and the weight that they give the next.
#[derive(Clone, Copy)]
struct Sum<S: Simd> {
    total: Samples<S>,
    weight: Samples<S>,
}

impl<S: Simd> Sum<S> {
    /// Without `HAS_GRADIENT`, the compiler drops all work on gradients.
    #[cfg_attr(optimized, inline(always))]
    fn add<const HAS_GRADIENT: bool>(&mut self, fractal: Fractal, octave: &Octave, mut own: Samples<S>) {
        if HAS_GRADIENT {
            own.gradient = scaled(own.gradient, splat(own.value.simd, octave.frequency as f32));
            let slope = shaped_gradient(fractal, own, &mut self.weight);
            self.total.gradient = add(self.total.gradient, scaled(slope, splat(own.value.simd, octave.amplitude)));
        }
        let value = own.value * kernel_amplitude(fractal, octave);
        self.total.value += contribution(fractal, value, octave.amplitude, &mut self.weight.value);
    }
}

#[cfg_attr(optimized, inline(always))]
fn fill<S: Simd, T, const HAS_GRADIENT: bool>(
    simd: S,
    noise: &Noise,
    points: &[[f64; 3]],
    samples: &mut [T],
    keep: impl Fn(f32, [f32; 3]) -> T,
) {
    let (octaves, is_simplex) = (noise.octaves(), noise.basis == Basis::Simplex);
    let level = |value| Samples { value: splat(simd, value), gradient: [splat(simd, 0.0); 3] };
    let mut sums = [Sum { total: level(0.0), weight: level(1.0) }; VECTORS];
    let (mut positions, mut runs) = ([[0.0; BLOCK]; 3], None);
    for (points, samples) in points.chunks(BLOCK).zip(samples.chunks_mut(BLOCK)) {
        let sums = &mut sums[..points.len().div_ceil(LANES)];
        for (index, &point) in points.iter().enumerate().take(BLOCK) {
            let point = if is_simplex { simplex::skew(point) } else { point };
            [positions[0][index], positions[1][index], positions[2][index]] = point;
        }
        let longest_step = if is_simplex { runs::longest_step(&positions, points.len()) } else { f64::INFINITY };
        for octave in &octaves {
            macro_rules! add {
                ($sample:path $(, $basis:expr)?) => {
                    vectorize!(simd => for (vector, sum) in sums.iter_mut().enumerate() {
                        let own = $sample($($basis,)? &octave.axes, &split(simd, &positions, vector, octave));
                        sum.add::<HAS_GRADIENT>(noise.fractal, octave, own);
                    })
                };
            }
            match noise.basis {
                _ if runs::are_long(longest_step, octave) => {
                    let runs = runs.get_or_insert_with(|| Runs::new(simd));
                    runs.find(simd, &positions, sums.len(), octave);
                    let mut runs_before = 0;
                    vectorize!(simd => for (vector, sum) in sums.iter_mut().enumerate() {
                        sum.add::<HAS_GRADIENT>(noise.fractal, octave, runs.sample(simd, vector, &mut runs_before));
                    });
                }
                Basis::Perlin => add!(cubic::perlin),
                Basis::Value => add!(cubic::value),
                Basis::Simplex => add!(simplex::sample),
                basis => add!(voronoi::sample, basis),
            }
        }
        for (Sum { total, weight }, samples) in sums.iter_mut().zip(samples.chunks_mut(LANES)) {
            let [x, y, z] = &total.gradient;
            for (lane, sample) in samples.iter_mut().enumerate().take(LANES) {
                *sample = keep(total.value[lane], [x[lane], y[lane], z[lane]]);
            }
            (total.value, weight.value) = (splat(simd, 0.0), splat(simd, 1.0));
            if HAS_GRADIENT {
                (*total, *weight) = (level(0.0), level(1.0));
            }
        }
    }
}

#[cfg_attr(optimized, inline(always))]
fn split<S: Simd>(simd: S, [xs, ys, zs]: &Positions, vector: usize, octave: &Octave) -> [Split<S>; 3] {
    let [x, y, z] = &octave.axes;
    [
        x.split(simd, &xs.as_chunks().0[vector], octave.frequency),
        y.split(simd, &ys.as_chunks().0[vector], octave.frequency),
        z.split(simd, &zs.as_chunks().0[vector], octave.frequency),
    ]
}

/// The gradient of [`contribution`] at amplitude 1. Moves `weight`'s gradient on to the next octave.
#[cfg_attr(optimized, inline(always))]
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
#[cfg_attr(optimized, inline(always))]
fn side_hashes<S: Simd>(axes: &[Axis; 3], at: &[Split<S>; 3]) -> [[Words<S>; 2]; 3] {
    [
        [axes[0].hash(at[0].cell), axes[0].hash(at[0].cell + 1)],
        [axes[1].hash(at[1].cell), axes[1].hash(at[1].cell + 1)],
        [axes[2].hash(at[2].cell), axes[2].hash(at[2].cell + 1)],
    ]
}

/// A direction uniform on the sphere: a uniform height, then a uniform turn.
#[cfg_attr(optimized, inline(always))]
fn direction_3d<S: Simd>(hash: Words<S>) -> Vector<S> {
    turned(latitude(hash), hash)
}

/// A height on the unit sphere, and the radius of its circle.
#[cfg_attr(optimized, inline(always))]
fn latitude<S: Simd>(hash: Words<S>) -> [Floats<S>; 2] {
    let y = signed_unit(hash << 10);
    [y, (1.0 - y * y).sqrt()]
}

#[cfg_attr(optimized, inline(always))]
fn turned<S: Simd>([y, radius]: [Floats<S>; 2], hash: Words<S>) -> Vector<S> {
    let [x, z] = direction(hash);
    [x * radius, y, z * radius]
}

#[cfg_attr(optimized, inline(always))]
fn dot<S: Simd>(a: Vector<S>, b: Vector<S>) -> Floats<S> {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[cfg_attr(optimized, inline(always))]
fn add<S: Simd>(a: Vector<S>, b: Vector<S>) -> Vector<S> {
    [a[0] + b[0], a[1] + b[1], a[2] + b[2]]
}

#[cfg_attr(optimized, inline(always))]
fn scaled<S: Simd>(vector: Vector<S>, factor: Floats<S>) -> Vector<S> {
    [vector[0] * factor, vector[1] * factor, vector[2] * factor]
}
