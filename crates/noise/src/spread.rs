//! Gives each lane the value of the run that it lies in. It only moves values, so every instruction set has its own way.

use crate::lanes::{Floats, LANES, Words};
use fearless_simd::prelude::*;

const HALF: usize = LANES / 2;

/// For the starts in half a vector: how many runs after its first lane's each lane's is.
static LATER_RUNS: [[u8; HALF]; 256] = {
    let (mut table, mut entry) = ([[0; HALF]; 256], 0);
    while entry < 256 * HALF {
        let (starts, lane) = (entry / HALF, entry % HALF);
        table[starts][lane] = (starts & ((2 << lane) - 2)).count_ones() as u8;
        entry += 1;
    }
    table
};

#[derive(Clone, Copy)]
pub struct Spread<S: Simd> {
    /// The run of each half's first lane.
    firsts: [usize; 2],
    /// Each lane's run, counted from that of the first lane of its half. With AVX-512, from that of the very first.
    later: Words<S>,
}

impl<S: Simd> Spread<S> {
    /// `starts` has a bit for each lane that starts a run. The first lane must have one, if no run came before.
    #[cfg_attr(optimized, inline(always))]
    pub fn new(simd: S, runs_before: usize, starts: u16) -> Self {
        let run_of = |lane: usize| runs_before + (starts & ((2 << lane) - 1)).count_ones() as usize - 1;
        let mut lanes = [0; LANES];
        let later = if size_of::<S::f32s>() == size_of::<Floats<S>>() {
            (0..LANES).for_each(|lane| lanes[lane] = (2 << lane) - 2);
            (Words::load_array(simd, lanes) & u32::from(starts)).count_ones()
        } else {
            let halves = starts.to_le_bytes().map(|starts| LATER_RUNS[usize::from(starts)]);
            (0..LANES).for_each(|lane| lanes[lane] = halves.as_flattened()[lane].into());
            Words::load_array(simd, lanes)
        };
        Self { firsts: [run_of(0), run_of(HALF)], later }
    }

    /// `runs` has a value for each run, and a vector more.
    #[cfg_attr(optimized, inline(always))]
    pub fn of<const COUNT: usize>(&self, runs: &[f32; COUNT]) -> Floats<S> {
        let simd = self.later.simd;
        let [low, high] = self.firsts.map(|first| &runs[first.min(COUNT - LANES)..]);
        #[cfg(target_arch = "x86_64")]
        match simd.level() {
            fearless_simd::Level::Avx512(level) => {
                return x86::permute_16(level, self.later.into(), Floats::from_slice(simd, &low[..LANES]).into())
                    .simd_into(simd);
            }
            fearless_simd::Level::Avx2(level) => {
                use fearless_simd::f32x8;
                let (of_low, of_high) = self.later.split();
                let low = x86::permute_8(level, of_low.into(), f32x8::from_slice(simd, &low[..HALF]).into());
                let high = x86::permute_8(level, of_high.into(), f32x8::from_slice(simd, &high[..HALF]).into());
                return f32x8::simd_from(simd, low).combine(f32x8::simd_from(simd, high));
            }
            _ => {}
        }
        let mut lanes = [0.0; LANES];
        (0..LANES).for_each(|lane| lanes[lane] = [low, high][lane / HALF][self.later[lane] as usize % HALF]);
        Floats::load_array(simd, lanes)
    }
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    fearless_simd::kernel!(
        #[cfg_attr(optimized, inline(always))]
        pub fn permute_16(_level: Avx512, lanes: __m512i, values: __m512) -> __m512 {
            _mm512_permutexvar_ps(lanes, values)
        }
    );

    fearless_simd::kernel!(
        #[cfg_attr(optimized, inline(always))]
        pub fn permute_8(_level: Avx2, lanes: __m256i, values: __m256) -> __m256 {
            _mm256_permutevar8x32_ps(values, lanes)
        }
    );
}
