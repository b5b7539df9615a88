//! Many seeds from one.

/// A new seed for each `stream`, unrelated to `seed` and to its neighbours (SplitMix64's finaliser, twice).
pub fn mix_seed(seed: u64, stream: u64) -> u64 {
    let finalise = |bits: u64| {
        let bits = bits.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let bits = (bits ^ (bits >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let bits = (bits ^ (bits >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        bits ^ (bits >> 31)
    };
    finalise(finalise(seed) ^ stream)
}
