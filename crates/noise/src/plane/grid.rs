//! Samples a grid tile by tile. A tile's lines stay in the cache, and change only where a lattice row ends.

use super::Kernel;
use crate::fractal::{Octave, contribution, kernel_amplitude};
use crate::lanes::{Floats, LANES, Words, padded, splat, store};
use crate::{Fractal, Noise};
use fearless_simd::prelude::*;

/// Vectors summed at a time, in registers, over all octaves.
const GROUP: usize = 4;
const GROUP_WIDTH: usize = GROUP * LANES;
/// Narrow enough for the lines of six octaves to fit in the first-level cache.
const TILE_WIDTH: usize = 4 * GROUP_WIDTH;

/// One row of samples, as one octave sees it.
#[derive(Clone, Copy, Default)]
struct Row {
    terms: [f32; 4],
    cell: u32,
    hashes: [u32; 3],
}

#[inline(always)]
pub(super) fn fill<S: Simd, K: Kernel<S, LINES>, const LINES: usize>(
    simd: S,
    kernel: K,
    noise: &Noise,
    xs: &[f64],
    zs: &[f64],
    values: &mut [f32],
) {
    let octaves = noise.octaves();
    let rows = rows::<S, K, LINES>(simd, noise, &octaves, zs);
    // Both hold a group's octaves side by side, group after group.
    let mut columns: Vec<[K::Column; GROUP]> = Vec::new();
    let mut lines: Vec<[[K::Line; LINES]; GROUP]> = Vec::new();

    for (tile, tile_xs) in xs.chunks(TILE_WIDTH).enumerate() {
        columns.clear();
        for xs in tile_xs.chunks(GROUP_WIDTH) {
            for octave in &octaves {
                columns.push(group_columns::<S, K, LINES>(simd, octave, xs));
            }
        }
        lines.resize(columns.len(), [[line::<S, K, LINES>(simd, &columns[0][0], &rows[0], 0); LINES]; GROUP]);

        let mut rows_above: Option<&[Row]> = None;
        for (rows, values) in rows.chunks_exact(octaves.len()).zip(values.chunks_exact_mut(xs.len())) {
            for (octave, row) in rows.iter().enumerate() {
                let step = rows_above.map_or(u32::MAX, |above| row.cell.wrapping_sub(above[octave].cell));
                let new_lines = LINES.min(step as usize);
                for index in LINES - new_lines..LINES {
                    for group in (octave..columns.len()).step_by(octaves.len()) {
                        for (lines, column) in lines[group].iter_mut().zip(&columns[group]) {
                            lines.copy_within(1.., 0);
                            lines[LINES - 1] = line::<S, K, LINES>(simd, column, row, index);
                        }
                    }
                }
            }
            rows_above = Some(rows);

            let values = &mut values[tile * TILE_WIDTH..][..tile_xs.len()];
            for (values, lines) in values.chunks_mut(GROUP_WIDTH).zip(lines.chunks_exact(octaves.len())) {
                // The constant gives fBm a loop of its own, free of the other fractals' tests.
                match noise.fractal {
                    Fractal::Fbm => sum_group(simd, kernel, Fractal::Fbm, &octaves, rows, lines, values),
                    other => sum_group(simd, kernel, other, &octaves, rows, lines, values),
                }
            }
        }
    }
}

/// Every row's octaves side by side, row after row.
#[inline(always)]
fn rows<S: Simd, K: Kernel<S, LINES>, const LINES: usize>(
    simd: S,
    noise: &Noise,
    octaves: &[Octave],
    zs: &[f64],
) -> Vec<Row> {
    let mut rows = vec![Row::default(); zs.len() * octaves.len()];
    for (zs, rows) in zs.chunks(LANES).zip(rows.chunks_mut(LANES * octaves.len())) {
        for (index, octave) in octaves.iter().enumerate() {
            let axis = &octave.axes[2];
            let z = axis.split(simd, &padded(zs), octave.frequency * K::DENSITY[1]);
            let terms = K::row_terms(z.fraction, kernel_amplitude(noise.fractal, octave));
            let hashes = [axis.hash(z.cell), axis.hash(z.cell + 1), axis.hash(z.cell + 2)];
            for lane in 0..zs.len() {
                rows[lane * octaves.len() + index] = Row {
                    terms: [terms[0][lane], terms[1][lane], terms[2][lane], terms[3][lane]],
                    cell: z.cell[lane],
                    hashes: [hashes[0][lane], hashes[1][lane], hashes[2][lane]],
                };
            }
        }
    }
    rows
}

#[inline(always)]
fn group_columns<S: Simd, K: Kernel<S, LINES>, const LINES: usize>(
    simd: S,
    octave: &Octave,
    xs: &[f64],
) -> [K::Column; GROUP] {
    let (axis, frequency) = (&octave.axes[0], octave.frequency * K::DENSITY[0]);
    let mut columns = [K::column(axis, axis.split(simd, &padded(xs), frequency)); GROUP];
    for (column, xs) in columns.iter_mut().zip(xs.chunks(LANES)).skip(1) {
        *column = K::column(axis, axis.split(simd, &padded(xs), frequency));
    }
    columns
}

#[inline(always)]
fn line<S: Simd, K: Kernel<S, LINES>, const LINES: usize>(
    simd: S,
    column: &K::Column,
    row: &Row,
    index: usize,
) -> K::Line {
    K::line(column, Words::splat(simd, row.cell.wrapping_add(index as u32)), Words::splat(simd, row.hashes[index]))
}

#[inline(always)]
fn sum_group<S: Simd, K: Kernel<S, LINES>, const LINES: usize>(
    simd: S,
    kernel: K,
    fractal: Fractal,
    octaves: &[Octave],
    rows: &[Row],
    lines: &[[[K::Line; LINES]; GROUP]],
    values: &mut [f32],
) {
    let mut sums: [Floats<S>; GROUP] = [splat(simd, 0.0); GROUP];
    let mut weights = [splat(simd, 1.0); GROUP];
    for ((octave, Row { terms, .. }), lines) in octaves.iter().zip(rows).zip(lines) {
        let terms = [splat(simd, terms[0]), splat(simd, terms[1]), splat(simd, terms[2]), splat(simd, terms[3])];
        for ((sum, weight), lines) in sums.iter_mut().zip(&mut weights).zip(lines) {
            *sum += contribution(fractal, kernel.value(lines, terms), octave.amplitude, weight);
        }
    }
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
