//! Samples a grid tile by tile. A tile's lines stay in the cache, and change only where a lattice row ends.

use super::Kernel;
use crate::fractal::{Octave, contribution, kernel_amplitude};
use crate::lanes::{Floats, LANES, Words, padded, splat, store};
use crate::{Fractal, Noise};
use fearless_simd::prelude::*;

/// Vectors summed at a time, in registers, over all octaves.
pub(super) const GROUP: usize = 4;
pub(super) const GROUP_WIDTH: usize = GROUP * LANES;

/// A row of samples in each lane, as one octave sees them.
pub(super) struct Rows<S: Simd> {
    pub terms: [Floats<S>; 4],
    pub cells: Words<S>,
    pub hashes: [Words<S>; 3],
    /// How many lattice rows each lies below the row before it.
    pub steps: Words<S>,
}

#[cfg_attr(optimized, inline(always))]
pub(super) fn fill<S: Simd, K: Kernel<S, LINES>, const LINES: usize>(
    simd: S,
    kernel: K,
    noise: &Noise,
    octaves: &[Octave],
    xs: &[f64],
    zs: &[f64],
    values: &mut [f32],
) {
    let bands = bands::<S, K, LINES>(simd, noise, octaves, zs);
    // Both hold a group's octaves side by side, group after group.
    let capacity = xs.len().min(K::TILE_WIDTH).next_multiple_of(GROUP_WIDTH) / LANES * octaves.len();
    let (mut columns, mut lines) = (Vec::with_capacity(capacity), Vec::with_capacity(capacity));

    for (tile, tile_xs) in xs.chunks(K::TILE_WIDTH).enumerate() {
        columns.clear();
        lines.clear();
        for xs in tile_xs.chunks(GROUP_WIDTH) {
            for (octave, rows) in octaves.iter().zip(&bands) {
                let (axis, frequency) = (&octave.axes[0], octave.frequency * K::DENSITY[0]);
                for first in (0..GROUP_WIDTH).step_by(LANES) {
                    let column = K::column(axis, axis.split(simd, &padded(&xs[first.min(xs.len())..]), frequency));
                    let mut own = [line::<S, K, LINES>(&column, rows, 0, 0); LINES];
                    for (index, own) in own.iter_mut().enumerate().skip(1) {
                        *own = line::<S, K, LINES>(&column, rows, 0, index);
                    }
                    columns.push(column);
                    lines.push(own);
                }
            }
        }
        let (columns, lines) = (columns.as_chunks::<GROUP>().0, lines.as_chunks_mut::<GROUP>().0);

        for (band, values) in bands.chunks_exact(octaves.len()).zip(values.chunks_mut(LANES * xs.len())) {
            let mut stepping = 0;
            for rows in band {
                stepping |= !rows.steps.simd_eq(0).to_bitmask();
            }
            for (lane, values) in values.chunks_exact_mut(xs.len()).enumerate().take(LANES) {
                if stepping >> lane & 1 == 1 {
                    move_lines::<S, K, LINES>(band, lane, columns, lines);
                }
                let values = &mut values[tile * K::TILE_WIDTH..][..tile_xs.len()];
                for (group, values) in values.chunks_mut(GROUP_WIDTH).enumerate() {
                    // To zip its chunks would cost each row a call and two divisions.
                    let lines = &lines[group * octaves.len()..][..octaves.len()];
                    // The constant gives fBm a loop of its own, free of the other fractals' tests.
                    let sums = match noise.fractal {
                        Fractal::Fbm => sum_group(simd, kernel, Fractal::Fbm, octaves, band, lane, lines),
                        other => sum_group(simd, kernel, other, octaves, band, lane, lines),
                    };
                    store_group(sums, values);
                }
            }
        }
    }
}

/// The octaves of a vector of rows side by side, band after band.
#[cfg_attr(optimized, inline(always))]
pub(super) fn bands<S: Simd, K: Kernel<S, LINES>, const LINES: usize>(
    simd: S,
    noise: &Noise,
    octaves: &[Octave],
    zs: &[f64],
) -> Vec<Rows<S>> {
    let mut bands: Vec<Rows<S>> = Vec::with_capacity(zs.len().div_ceil(LANES) * octaves.len());
    for zs in zs.chunks(LANES) {
        for octave in octaves {
            let axis = &octave.axes[2];
            let z = axis.split(simd, &padded(zs), octave.frequency * K::DENSITY[1]);
            let above = match bands.len().checked_sub(octaves.len()) {
                Some(index) => bands[index].cells,
                None => Words::splat(simd, z.cell[0]),
            };
            bands.push(Rows {
                terms: K::row_terms(z.fraction, kernel_amplitude(noise.fractal, octave)),
                cells: z.cell,
                hashes: [axis.hash(z.cell), axis.hash(z.cell + 1), axis.hash(z.cell + 2)],
                steps: z.cell - above.slide::<{ LANES - 1 }>(z.cell),
            });
        }
    }
    bands
}

#[cfg_attr(optimized, inline(always))]
fn line<S: Simd, K: Kernel<S, LINES>, const LINES: usize>(
    column: &K::Column,
    rows: &Rows<S>,
    lane: usize,
    index: usize,
) -> K::Line {
    let simd = rows.cells.simd;
    K::line(column, Words::splat(simd, rows.cells[lane]) + index as u32, Words::splat(simd, rows.hashes[index][lane]))
}

/// Makes the lines that a row has and the row above it had not.
#[cfg_attr(optimized, inline(always))]
fn move_lines<S: Simd, K: Kernel<S, LINES>, const LINES: usize>(
    band: &[Rows<S>],
    lane: usize,
    columns: &[[K::Column; GROUP]],
    lines: &mut [[[K::Line; LINES]; GROUP]],
) {
    for (octave, rows) in band.iter().enumerate() {
        for index in LINES.saturating_sub(rows.steps[lane] as usize)..LINES {
            let mut group = octave;
            while group < lines.len() {
                for (lines, column) in lines[group].iter_mut().zip(&columns[group]) {
                    lines.copy_within(1.., 0);
                    lines[LINES - 1] = line::<S, K, LINES>(column, rows, lane, index);
                }
                group += band.len();
            }
        }
    }
}

#[cfg_attr(optimized, inline(always))]
fn sum_group<S: Simd, K: Kernel<S, LINES>, const LINES: usize>(
    simd: S,
    kernel: K,
    fractal: Fractal,
    octaves: &[Octave],
    band: &[Rows<S>],
    lane: usize,
    lines: &[[[K::Line; LINES]; GROUP]],
) -> [Floats<S>; GROUP] {
    let mut sums = [splat(simd, 0.0); GROUP];
    let mut weights = [splat(simd, 1.0); GROUP];
    for ((octave, Rows { terms: [a, b, c, d], .. }), lines) in octaves.iter().zip(band).zip(lines) {
        let terms = [splat(simd, a[lane]), splat(simd, b[lane]), splat(simd, c[lane]), splat(simd, d[lane])];
        for ((sum, weight), lines) in sums.iter_mut().zip(&mut weights).zip(lines) {
            *sum += contribution(fractal, kernel.value(lines, terms), octave.amplitude, weight);
        }
    }
    sums
}

#[cfg_attr(optimized, inline(always))]
pub(super) fn store_group<S: Simd>(sums: [Floats<S>; GROUP], values: &mut [f32]) {
    if let Some(full) = values.first_chunk_mut::<GROUP_WIDTH>() {
        for (sum, values) in sums.iter().zip(full.as_chunks_mut().0) {
            sum.store_array(values);
        }
    } else {
        for (sum, values) in sums.into_iter().zip(values.chunks_mut(LANES)) {
            store(sum, values);
        }
    }
}
