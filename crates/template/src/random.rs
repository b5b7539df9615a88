//! Random streams that branch, so that one feature's retries never shift the next feature's draws.

use crate::script::Span;
use heightmap_noise::mix_seed;

pub struct Random {
    seed: u64,
    draws: u64,
}

impl Random {
    pub fn new(seed: u64) -> Self {
        Self { seed, draws: 0 }
    }

    pub fn next_seed(&mut self) -> u64 {
        self.draws += 1;
        mix_seed(self.seed, self.draws)
    }

    pub fn branch(&mut self) -> Self {
        Self::new(self.next_seed())
    }

    /// Uniform in 0…1, without 1.
    pub fn unit(&mut self) -> f32 {
        (self.next_seed() >> 40) as f32 / (1 << 24) as f32
    }

    /// Uniform in −1…1.
    pub fn signed(&mut self) -> f32 {
        self.unit() * 2.0 - 1.0
    }

    pub fn within(&mut self, span: Span) -> f32 {
        span.low + (span.high - span.low) * self.unit()
    }

    /// A fraction is the chance of one more. Between whole ends, every whole count is equally likely.
    pub fn count(&mut self, span: Span) -> u32 {
        if span.low.fract() == 0.0 && span.high.fract() == 0.0 {
            return (self.within(Span { high: span.high + 1.0, ..span }) as u32).min(span.high as u32);
        }
        let count = self.within(span);
        count as u32 + u32::from(self.unit() < count.fract())
    }
}
