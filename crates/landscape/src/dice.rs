//! Random numbers that depend only on a node's place.

use heightmap_field::{higher, lower};
use heightmap_noise::vectorized;
use heightmap_sheet::{Area, length};

#[inline(always)]
pub fn stirred(bits: u32) -> u32 {
    let bits = (bits ^ (bits >> 16)).wrapping_mul(0x7feb_352d);
    let bits = (bits ^ (bits >> 15)).wrapping_mul(0x846c_a68b);
    bits ^ (bits >> 16)
}

/// A throw for each node of an area, row by row.
pub fn throws(area: &Area, seed: u64) -> Vec<u32> {
    let columns = length(&area[0]);
    let mut throws = vec![0; columns * length(&area[1])];
    for (throws, row) in throws.chunks_mut(columns).zip(area[1].clone()) {
        let of_row = stirred(stirred(row as u32 ^ seed as u32) ^ (seed >> 32) as u32);
        let first = of_row.wrapping_add(area[0].start as u32);
        vectorized(
            #[inline(always)]
            || {
                for (column, throw) in throws.iter_mut().enumerate() {
                    *throw = stirred(first.wrapping_add(column as u32) ^ of_row.rotate_left(13));
                }
            },
        );
    }
    throws
}

/// A throw for one node.
pub fn throw_at([column, row]: [i64; 2], seed: u64) -> u32 {
    stirred(stirred(stirred(row as u32 ^ seed as u32) ^ (seed >> 32) as u32).wrapping_add(column as u32))
}

/// One of the four numbers from -1 to 1 that a throw gives.
#[inline(always)]
pub fn face(throw: u32, which: usize) -> f32 {
    ((throw >> (8 * which)) & 255) as i32 as f32 * (1.0 / 127.5) - 1.0
}

/// From -1 to 1, with a new value for each whole number.
#[inline(always)]
pub fn beds(depth: f32, seed: u32) -> f32 {
    // Adding this rounds to a whole number, which the low bits then hold.
    const ROUNDER: f32 = 12_582_912.0;
    let rounded = (depth - 0.5) + ROUNDER;
    let (bed, share) = (rounded.to_bits(), lower(higher(depth - (rounded - ROUNDER), 0.0), 1.0));
    let (below, above) = (face(stirred(bed ^ seed), 0), face(stirred(bed.wrapping_add(1) ^ seed), 0));
    below + (above - below) * share * share * (3.0 - 2.0 * share)
}
