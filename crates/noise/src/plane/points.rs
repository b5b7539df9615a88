//! Samples scattered points, each with lattice rows of its own.

use super::Kernel;
use crate::Noise;
use crate::fractal::{contribution, kernel_amplitude};
use crate::lanes::{LANES, padded, splat, store};
use fearless_simd::prelude::*;

#[cfg_attr(optimized, inline(always))]
pub(super) fn fill<S: Simd, K: Kernel<S, LINES>, const LINES: usize>(
    simd: S,
    kernel: K,
    noise: &Noise,
    xs: &[f64],
    zs: &[f64],
    values: &mut [f32],
) {
    let octaves = noise.octaves();
    for ((xs, zs), values) in xs.chunks(LANES).zip(zs.chunks(LANES)).zip(values.chunks_mut(LANES)) {
        let (xs, zs) = (padded(xs), padded(zs));
        let (mut sum, mut weight) = (splat(simd, 0.0), splat(simd, 1.0));
        for octave in &octaves {
            let [x_axis, _, z_axis] = &octave.axes;
            let column = K::column(x_axis, x_axis.split(simd, &xs, octave.frequency * K::DENSITY[0]));
            let z = z_axis.split(simd, &zs, octave.frequency * K::DENSITY[1]);
            let mut lines = [K::line(&column, z.cell, z_axis.hash(z.cell)); LINES];
            for (line, step) in lines[1..].iter_mut().zip(1..) {
                *line = K::line(&column, z.cell + step, z_axis.hash(z.cell + step));
            }
            let value = kernel.value(&lines, K::row_terms(z.fraction, kernel_amplitude(noise.fractal, octave)));
            sum += contribution(noise.fractal, value, octave.amplitude, &mut weight);
        }
        store(sum, values);
    }
}
