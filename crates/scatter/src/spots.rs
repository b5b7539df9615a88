//! Places that keep a spacing, anywhere in an endless plane.
//!
//! Candidates are a Poisson process, which has no grid or direction in it, and each has a random rank. One that outranks
//! all its neighbours is chosen, and they drop out (Matérn's hard-core processes). A second round fills most of the gaps. A
//! spot then depends on nothing that is more than three spacings away.

use crate::area::Area;

const ROUNDS: usize = 2;
const MARGIN: i64 = 2 * ROUNDS as i64 - 1;
/// Candidates are made in square cells, which are one spacing and this many steps wide.
const STEPS: i64 = 1 << 16;
/// In 65,536ths: the chance that a cell has at most 0, 1, 2… candidates, when the mean is 1.5.
const CHANCES: [u16; 8] = [14623, 36558, 53008, 61234, 64319, 65244, 65475, 65525];
/// Places are rounded to a decimal of at most this share of the spacing, so that they are short in text. Cells are wider
/// by more than that can take away.
const ROUNDING: f64 = 1e-3;
const SLACK: f64 = 1.002;

#[derive(Clone, Copy, Debug)]
pub struct Spot {
    pub place: [f64; 2],
    /// Random, and its own.
    pub bits: u64,
}

/// SplitMix64's step.
#[inline]
pub fn stirred(bits: u64) -> u64 {
    let bits = bits.wrapping_add(0x9E37_79B9_7F4A_7C15);
    let bits = (bits ^ (bits >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
    bits ^ (bits >> 31)
}

/// Those of some cells, row by row.
struct Candidates {
    /// In steps from the first cell.
    places: Vec<[i64; 2]>,
    ranks: Vec<u64>,
    /// Of each cell's, and then their count.
    starts: Vec<usize>,
    columns: usize,
}

impl Candidates {
    fn new(first: [i64; 2], [columns, rows]: [usize; 2], seed: u64) -> Self {
        let room = 2 * columns * rows;
        let (mut places, mut ranks, mut starts) = (Vec::with_capacity(room), Vec::with_capacity(room), vec![0]);
        for row in 0..rows as i64 {
            let of_row = stirred(seed ^ stirred((first[1] + row) as u64));
            for column in 0..columns as i64 {
                let mut bits = stirred(of_row ^ (first[0] + column) as u64);
                for _ in 0..CHANCES.iter().filter(|&&chance| bits as u16 >= chance).count() {
                    bits = stirred(bits);
                    places
                        .push([column * STEPS + i64::from(bits as u16), row * STEPS + i64::from((bits >> 16) as u16)]);
                    ranks.push(bits);
                }
                starts.push(ranks.len());
            }
        }
        Self { places, ranks, starts, columns }
    }

    /// Each pair that is too close, with the higher rank first.
    fn conflicts(&self) -> Vec<[u32; 2]> {
        let Self { places, ranks, starts, columns } = self;
        let (mut pairs, mut count, cells) = (Vec::new(), 0, starts.len() - 1);
        for cell in 0..cells {
            let (before, after) = (usize::from(cell % columns > 0), 1 + usize::from((cell + 1) % columns > 0));
            let below = starts[cells.min(cell + columns - before)]..starts[cells.min(cell + columns + after)];
            for one in starts[cell]..starts[cell + 1] {
                for others in [one + 1..starts[cell + after], below.clone()] {
                    if pairs.len() < count + others.len() {
                        pairs.resize(2 * count + 1024, [0; 2]);
                    }
                    // Every pair is written, and only a close one is kept: a branch would be wrong half the time.
                    for other in others {
                        let [dx, dz] = [places[one][0] - places[other][0], places[one][1] - places[other][1]];
                        let [high, low] = if ranks[one] >= ranks[other] { [one, other] } else { [other, one] };
                        pairs[count] = [high as u32, low as u32];
                        count += usize::from(dx * dx + dz * dz < STEPS * STEPS);
                    }
                }
            }
        }
        pairs.truncate(count);
        pairs
    }

    fn chosen(&self) -> Vec<bool> {
        let (conflicts, count) = (self.conflicts(), self.ranks.len());
        let (mut is_chosen, mut is_out) = (Vec::new(), vec![false; count]);
        for round in 1..=ROUNDS {
            is_chosen = is_out.iter().map(|own| !own).collect();
            conflicts.iter().for_each(|&[high, low]| is_chosen[low as usize] &= is_out[high as usize]);
            if round < ROUNDS {
                conflicts.iter().for_each(|&[high, low]| is_out[low as usize] |= is_chosen[high as usize]);
            }
        }
        is_chosen
    }
}

/// The area should be no more than some hundred spacings wide.
pub fn spots(area: &Area, spacing: f64, seed: u64) -> Vec<Spot> {
    let cell = SLACK * spacing;
    let per_unit = libm::exp10(libm::ceil(-libm::log10(ROUNDING * spacing)).max(0.0));
    let cell_at = |place: f64, slack: f64| (place / cell + slack).floor() as i64;
    let first = area.low.map(|own| cell_at(own, -ROUNDING) - MARGIN);
    let counts = [0, 1].map(|axis| (cell_at(area.high[axis], ROUNDING) + MARGIN + 1 - first[axis]) as usize);
    let candidates = Candidates::new(first, counts, seed);
    let spot = |index: usize| {
        let steps = |axis: usize| first[axis] * STEPS + candidates.places[index][axis];
        let place = [0, 1].map(|axis| nearest_whole(steps(axis) as f64 * (cell / STEPS as f64) * per_unit) / per_unit);
        Spot { place, bits: stirred(!candidates.ranks[index]) }
    };
    let chosen = candidates.chosen().into_iter().enumerate().filter(|&(_, is_chosen)| is_chosen);
    chosen.map(|(index, _)| spot(index)).filter(|own| area.holds(own.place)).collect()
}

/// For less than 2^51. Unlike `round`, it needs no call where the processor is old.
#[inline]
fn nearest_whole(number: f64) -> f64 {
    const ROUNDER: f64 = (3_u64 << 51) as f64;
    (number + ROUNDER) - ROUNDER
}
