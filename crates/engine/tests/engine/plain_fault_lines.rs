//! Fault lines as they are defined: every line visits every cell.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

pub fn bytes(width: usize, height: usize, seed: u64, iterations: u32) -> Vec<u8> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut draw = |extent: usize| {
        let draws = std::iter::repeat_with(|| (random.next_u32() >> 9) as f32 / 8_388_608.0 * extent as f32);
        draws.into_iter().find(|&value| value < extent as f32).unwrap_or_default()
    };
    let mut sums = vec![0i32; width * height];
    for _ in 0..iterations {
        let (x1, y1, x2, y2) = (draw(width), draw(height), draw(width), draw(height));
        let (dx, dy) = (x2 - x1, y2 - y1);
        if dx * dx + dy * dy < 0.0001 {
            continue;
        }
        for row in 0..height {
            for column in 0..width {
                let side = (column as f32 + 0.5 - x1) * dy - (row as f32 + 0.5 - y1) * dx;
                sums[row * width + column] += if side >= 0.0 { 2 } else { -2 };
            }
        }
    }
    let (min, max) = sums.iter().fold((i32::MAX, i32::MIN), |(min, max), &sum| (min.min(sum), max.max(sum)));
    sums.iter()
        .map(|sum| if min == max { 128 } else { libm::roundf((sum - min) as f32 / (max - min) as f32 * 255.0) as u8 })
        .collect()
}
