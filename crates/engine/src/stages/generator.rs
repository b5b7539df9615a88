//! What the stages that make heights of their own have in common.

use super::Context;
use crate::parameters::{choices, parameters};
use heightmap_field::{HeightRange, higher, lower};

choices! {
    pub enum Blend {
        Add,
        Replace,
        Multiply,
        Min,
        Max,
    }
}

parameters! {
    pub struct Generator {
        /// How this stage's heights join those before it, which start at 0.
        blend: Blend = Blend::Add;
        /// By default it comes from the job's seed, the stage's name and the number of earlier stages of that name.
        pub seed: Option<u64> = None;
    }
}

impl Generator {
    pub fn resolve(&mut self, context: &Context) {
        self.seed.get_or_insert_with(|| context.default_seed());
    }

    pub fn seed(&self) -> u64 {
        self.seed.unwrap_or_default()
    }

    /// Whether, as the first stage, its heights come through unchanged.
    pub fn keeps_own_heights(&self) -> bool {
        matches!(self.blend, Blend::Add | Blend::Replace)
    }

    pub fn blend(&self, heights: &mut [f32], own: &[f32]) {
        let pairs = heights.iter_mut().zip(own);
        match self.blend {
            Blend::Add => pairs.for_each(|(height, own)| *height += own),
            Blend::Replace => heights.copy_from_slice(own),
            Blend::Multiply => pairs.for_each(|(height, own)| *height *= own),
            Blend::Min => pairs.for_each(|(height, &own)| *height = lower(*height, own)),
            Blend::Max => pairs.for_each(|(height, &own)| *height = higher(*height, own)),
        }
    }

    /// Every blend takes its extremes where its inputs take theirs.
    pub fn reach(&self, before: HeightRange, own: HeightRange) -> HeightRange {
        let mut corners = [before.min, before.min, before.max, before.max];
        self.blend(&mut corners, &[own.min, own.max, own.min, own.max]);
        corners
            .map(|height| HeightRange { min: height, max: height })
            .into_iter()
            .fold(HeightRange::EMPTY, HeightRange::union)
    }
}
