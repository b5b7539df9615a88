//! Perlin fBm on a grid that is finer than its lattices. Neighbouring columns then share their corners, so a lattice
//! row's gradients are made once and spread over them. The bits are those of [`super::grid`].

use super::Kernel;
use super::grid::{GROUP, GROUP_WIDTH, Rows, bands, store_group};
use super::square::{Perlin, Shares};
use crate::fractal::Octave;
use crate::lanes::{Floats, LANES, Words, padded, splat};
use crate::lattice::{direction, scramble};
use crate::spread::Spread;
use crate::{Fractal, Noise};
use fearless_simd::prelude::*;

const TILE_WIDTH: usize = 256;
/// A tile's lattice columns, with room to load a vector at the last.
const CORNERS: usize = TILE_WIDTH + 2 * LANES;

/// The lines of a vector of columns: that of the even lattice row, and that of the odd one.
type Lines<S> = [[Floats<S>; 2]; 2];

/// A tile's columns, octave after octave.
struct Columns<S: Simd> {
    vectors: Vec<(Spread<S>, Shares<S>)>,
    /// Of the lattice columns.
    hashes: Vec<Words<S>>,
    /// Where each octave's start in those two, and the last one's end.
    bounds: Vec<[usize; 2]>,
    /// Along x and z, on one lattice row.
    gradients: [[f32; CORNERS]; 2],
}

/// Whether no column skips a lattice cell, and spreading is quick.
#[cfg_attr(optimized, inline(always))]
fn suits<S: Simd>(noise: &Noise, octaves: &[Octave], xs: &[f64]) -> bool {
    if !cfg!(target_arch = "x86_64") || size_of::<S::f32s>() < 32 || noise.fractal != Fractal::Fbm {
        return false;
    }
    // Floats order as their bits do, but for NaN and all that is negative, which come last.
    let longest = xs.iter().zip(&xs[1..]).fold(0, |longest, (own, next)| longest.max((next - own).to_bits()));
    let with_rounding = f64::from_bits(longest) + 1e-12 * (xs[0].abs() + xs[xs.len() - 1].abs());
    longest >> 63 == 0 && octaves.iter().all(|own| own.frequency > 0.0 && own.frequency * with_rounding < 0.9)
}

/// Gives `false`, and does nothing, if the grid does not suit.
#[cfg_attr(optimized, inline(always))]
pub(super) fn try_fill<S: Simd>(
    simd: S,
    noise: &Noise,
    octaves: &[Octave],
    xs: &[f64],
    zs: &[f64],
    values: &mut [f32],
) -> bool {
    if !suits::<S>(noise, octaves, xs) {
        return false;
    }
    let mut bands = bands::<S, Perlin, 2>(simd, noise, octaves, zs);
    for Rows { terms, cells, .. } in &mut bands {
        // A sum is the same in either order, so no line has to move when its row passes from below to above.
        let (is_odd, [a, b, c, d]) = ((*cells & 1).simd_eq(1), *terms);
        *terms = [is_odd.select(c, a), is_odd.select(d, b), is_odd.select(a, c), is_odd.select(b, d)];
    }
    let groups = xs.len().min(TILE_WIDTH).div_ceil(GROUP_WIDTH);
    // A group's octaves side by side, group after group.
    let mut lines = vec![[[[splat(simd, 0.0); 2]; 2]; GROUP]; groups * octaves.len()];
    let (vectors, hashes) = (Vec::with_capacity(GROUP * lines.len()), Vec::with_capacity(lines.len()));
    let mut columns = Columns { vectors, hashes, bounds: Vec::new(), gradients: [[0.0; CORNERS]; 2] };

    for (tile, tile_xs) in xs.chunks(TILE_WIDTH).enumerate() {
        columns.move_to(simd, octaves, tile_xs);
        let all = bands.chunks_exact(octaves.len()).zip(values.chunks_mut(LANES * xs.len()));
        for (index, (band, values)) in all.enumerate() {
            let (rows, mut lane, mut stepping) = (values.len() / xs.len(), 0, u64::from(index == 0));
            for rows in band {
                stepping |= !rows.steps.simd_eq(0).to_bitmask();
            }
            while lane < rows.min(LANES) {
                if stepping >> lane & 1 == 1 {
                    for (octave, rows) in band.iter().enumerate() {
                        let steps = if index + lane == 0 { 2 } else { rows.steps[lane] as usize };
                        for below in 2usize.saturating_sub(steps)..2 {
                            let (slot, hash) = ((rows.cells[lane] as usize % 2) ^ below, rows.hashes[below][lane]);
                            columns.make_lines(octave, hash, &mut lines, slot);
                        }
                    }
                }
                let values = &mut values[lane * xs.len() + tile * TILE_WIDTH..];
                // Loading the lines takes as long as using them, so two rows share that where the registers allow.
                let has_room = size_of::<S::f32s>() == size_of::<Floats<S>>();
                if has_room && lane + 1 < rows.min(LANES) && stepping >> lane & 2 == 0 {
                    sum_rows::<S, 2>(band, lane, &lines, values, [tile_xs.len(), xs.len()]);
                    lane += 2;
                } else {
                    sum_rows::<S, 1>(band, lane, &lines, values, [tile_xs.len(), xs.len()]);
                    lane += 1;
                }
            }
        }
    }
    true
}

impl<S: Simd> Columns<S> {
    #[cfg_attr(optimized, inline(always))]
    fn move_to(&mut self, simd: S, octaves: &[Octave], xs: &[f64]) {
        let Self { vectors, hashes, bounds, .. } = self;
        vectors.clear();
        hashes.clear();
        bounds.clear();
        bounds.push([0; 2]);
        let lanes = Words::load_array(simd, std::array::from_fn(|lane| lane as u32));
        for Octave { axes: [axis, ..], frequency, .. } in octaves {
            let first = axis.split(simd, &padded(xs), *frequency).cell[0];
            let (mut before, mut cells) = (Words::splat(simd, first) - 1, 0);
            for xs in xs.chunks(LANES) {
                let x = axis.split(simd, &padded(xs), *frequency);
                let stays = x.cell.simd_eq(before.slide::<{ LANES - 1 }>(x.cell)).to_bitmask();
                let starts = (!stays & ((1 << xs.len()) - 1)) as u16;
                vectors.push((Spread::new(simd, cells, starts), Shares::new(x.fraction)));
                (before, cells) = (x.cell, cells + starts.count_ones() as usize);
            }
            for cell in (0..=cells as u32).step_by(LANES) {
                hashes.push(axis.hash(lanes + first.wrapping_add(cell)));
            }
            bounds.push([vectors.len(), hashes.len()]);
        }
    }

    #[cfg_attr(optimized, inline(always))]
    fn make_lines(&mut self, octave: usize, row_hash: u32, lines: &mut [[Lines<S>; GROUP]], slot: usize) {
        let (from, to, [xs, zs]) = (self.bounds[octave], self.bounds[octave + 1], &mut self.gradients);
        for ((&hash, x), z) in self.hashes[from[1]..to[1]].iter().zip(xs.as_chunks_mut().0).zip(zs.as_chunks_mut().0) {
            let gradient = direction(scramble(hash ^ row_hash));
            gradient[0].store_array(x);
            gradient[1].store_array(z);
        }
        let ([left_xs @ .., _], [left_zs @ .., _], [_, right_xs @ ..], [_, right_zs @ ..]) = (&*xs, &*zs, &*xs, &*zs);
        for (group, vectors) in self.vectors[from[0]..to[0]].chunks(GROUP).enumerate() {
            for ((spread, shares), lines) in vectors.iter().zip(&mut lines[group * (self.bounds.len() - 1) + octave]) {
                let left = [spread.of(left_xs), spread.of(left_zs)];
                lines[slot % 2] = shares.line(left, [spread.of(right_xs), spread.of(right_zs)]);
            }
        }
    }
}

/// The rows from `lane` on, which are `stride` apart in `values`.
#[cfg_attr(optimized, inline(always))]
fn sum_rows<S: Simd, const ROWS: usize>(
    band: &[Rows<S>],
    lane: usize,
    lines: &[[Lines<S>; GROUP]],
    values: &mut [f32],
    [width, stride]: [usize; 2],
) {
    let (simd, lane) = (band[0].cells.simd, lane.min(LANES - ROWS));
    for (first, lines) in (0..width).step_by(GROUP_WIDTH).zip(lines.chunks_exact(band.len())) {
        let mut sums = [[splat(simd, 0.0); GROUP]; ROWS];
        for (Rows { terms: [a, b, c, d], .. }, lines) in band.iter().zip(lines) {
            for (sums, lane) in sums.iter_mut().zip(lane..) {
                let terms = [splat(simd, a[lane]), splat(simd, b[lane]), splat(simd, c[lane]), splat(simd, d[lane])];
                for (sum, lines) in sums.iter_mut().zip(lines) {
                    *sum += Perlin.value(lines, terms);
                }
            }
        }
        for (row, sums) in sums.into_iter().enumerate() {
            store_group(sums, &mut values[row * stride..][first..width]);
        }
    }
}
