//! EXR's ZIP for rows that stand in it three times, as R, G and B.
//!
//! A search for matches finds hardly anything in rough ground but those copies, and takes many times as long as making the
//! map. This writes each row once as it is, and then says that it repeats. The format is that of RFC 1950 and 1951.

use std::ops::RangeInclusive;

/// A copy lies two bytes a cell back, which must be within deflate's window, and far enough for a whole match.
const COLUMNS: RangeInclusive<usize> = 256..=16_384;
const SHORTEST_MATCH: usize = 3;
const LONGEST_MATCH: usize = 258;

/// `None` if the rows do not suit, or if so much is level that a search would pay.
pub fn zip(heights: &[f32], columns: usize) -> Option<Vec<u8>> {
    let level_cells = heights.iter().zip(&heights[1..]).filter(|(left, right)| left == right).count();
    if !COLUMNS.contains(&columns) || level_cells > heights.len() / 8 {
        return None;
    }
    let (distance, mut zipped) = (2 * columns, Vec::with_capacity(heights.len() * 17 / 4));
    // The first byte of the second copy differs from that of the first, since each is a difference from the one before.
    let (count, rest) = ((2 * distance - 1) / LONGEST_MATCH, (2 * distance - 1) % LONGEST_MATCH);
    let mut lengths = vec![LONGEST_MATCH; count];
    lengths.extend((rest >= SHORTEST_MATCH).then_some(rest));
    let (stored, matches) = (3 * distance - lengths.iter().sum::<usize>(), matches(&lengths, distance));
    let (mut bytes, mut differences) = (vec![0; distance], vec![0; 3 * distance]);
    let (mut before, mut checksum) = (128u8, simd_adler32::Adler32::new());
    // The header, and that of the first stored block.
    zipped.extend([0x78, 0x01, 0]);
    // ZIP takes all even bytes first, and then all odd ones.
    for (row, shift) in [0, 8].into_iter().flat_map(|shift| heights.chunks(columns).map(move |row| (row, shift))) {
        for (pair, height) in bytes.as_chunks_mut().0.iter_mut().zip(row) {
            *pair = [(height.to_bits() >> shift) as u8, (height.to_bits() >> (shift + 16)) as u8];
        }
        let difference = |own: u8, before: u8| own.wrapping_sub(before).wrapping_add(128);
        let pairs = bytes[1..].iter().zip(&bytes);
        differences[1..].iter_mut().zip(pairs).for_each(|(slot, (&own, &before))| *slot = difference(own, before));
        differences[0] = difference(bytes[0], std::mem::replace(&mut before, bytes[distance - 1]));
        differences[distance] = difference(bytes[0], before);
        differences.copy_within(1..distance, distance + 1);
        differences.copy_within(distance..2 * distance, 2 * distance);
        checksum.write(&differences);
        zipped.extend([stored as u16, !(stored as u16)].into_iter().flat_map(u16::to_le_bytes));
        zipped.extend(&differences[..stored]);
        zipped.extend(&matches);
    }
    // The stored block that is open stays empty, and an empty last one follows it.
    zipped.extend([0, 0, 0xFF, 0xFF, 1, 0, 0, 0xFF, 0xFF]);
    zipped.extend(checksum.finish().to_be_bytes());
    Some(zipped)
}

/// A block of matches in the fixed code, and the header of a stored block.
fn matches(lengths: &[usize], distance: usize) -> Vec<u8> {
    let from_low = |value: usize, length: u32| (0..length).map(move |bit| value >> bit & 1);
    let code = |value: usize, length: u32| from_low(value, length).rev();
    let extra_bits = (distance - 1).ilog2() - 1;
    let distance_code = 2 * extra_bits as usize + ((distance - 1) >> extra_bits);
    let one = |&length: &usize| {
        let excess = length - SHORTEST_MATCH;
        let length_bits = if length == LONGEST_MATCH { 0 } else { excess.max(4).ilog2() - 2 };
        let symbol =
            if length == LONGEST_MATCH { 285 } else { 257 + 4 * length_bits as usize + (excess >> length_bits) };
        let length_code = if symbol < 280 { code(symbol - 256, 7) } else { code(symbol - 280 + 0b1100_0000, 8) };
        let length = length_code.chain(from_low(excess, length_bits));
        length.chain(code(distance_code, 5)).chain(from_low(distance - 1, extra_bits))
    };
    let bits: Vec<_> = from_low(0b010, 3).chain(lengths.iter().flat_map(one)).chain([0; 7 + 3]).collect();
    bits.chunks(8).map(|bits| bits.iter().rev().fold(0, |byte, &bit| byte << 1 | bit as u8)).collect()
}
