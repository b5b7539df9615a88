//! What a stage must do, and what it is given.

use super::{Base, Canvas, FittedStep, SourceStep};
use crate::masks::{Masks, Readable, Traced};
use crate::parameters::Cost;
use crate::quantize::NormalizeMode;
use crate::setting::Setting;
use crate::tile::TileStep;
use crate::{Error, JobError};
use heightmap_field::{Grid, HeightRange, Progress};
use heightmap_noise::mix_seed;
use std::path::PathBuf;

pub const MOST_OCTAVES: u32 = 24;

pub trait Step: Sync {
    /// Fills in the defaults that depend on the job, and checks what no single parameter's range can.
    fn resolve(&mut self, _context: &Context) -> Result<(), JobError> {
        Ok(())
    }

    /// Tells it, before [`Self::resolve`], what the last source has left, and whether its mask and the stages since are local.
    fn note_fitting(&mut self, _traced: Traced, _follows_local: bool) {}

    /// Whether it needs a source's traces on its canvas.
    fn reads_traces(&self) -> bool {
        false
    }

    /// The heights that are possible afterwards, given those that are possible before.
    fn reach(&self, before: HeightRange) -> HeightRange {
        before
    }

    fn cost(&self, grid: &Grid) -> Cost;

    fn action(&self) -> Action<'_>;

    /// A source's, once it is resolved.
    fn base_mut(&mut self) -> Option<&mut Base> {
        None
    }

    /// Those of `climate`, once it is resolved.
    fn climate_rules(&self) -> Option<heightmap_climate::Rules> {
        None
    }

    /// The files that it reads.
    fn imports(&self) -> &[PathBuf] {
        &[]
    }

    /// On the longer side of the heights that it reads, once it is resolved.
    fn imported_cells(&self) -> Option<usize> {
        None
    }

    /// Its mask, if the job gives none. It is asked after [`Self::resolve`].
    fn default_mask(&self, _context: &Context) -> Option<Masks> {
        None
    }

    /// Those among its own keys.
    fn own_masks(&self) -> Vec<&Masks> {
        Vec::new()
    }

    /// The world's size, if this is the first stage and the job gives none.
    fn default_scale(&self) -> Scale {
        Scale::Spacing(1.0)
    }

    /// `normalize`, if this is the first stage and the job gives none.
    fn default_normalize(&self) -> NormalizeMode {
        NormalizeMode::MinMax
    }
}

pub enum Action<'a> {
    /// The result at a position depends on that position alone.
    Local(&'a dyn TileStep),
    Global(&'a dyn MapStep),
    Source(&'a dyn SourceStep),
    Fitted(&'a dyn FittedStep),
}

pub trait MapStep {
    fn apply(&self, canvas: &mut Canvas, progress: Progress) -> Result<(), Error>;

    /// For a stage that has a mask and must know its weights. Mixing the heights by them is not its task.
    fn apply_under(&self, _weights: &[f32], canvas: &mut Canvas, progress: Progress) -> Result<(), Error> {
        self.apply(canvas, progress)
    }
}

#[derive(Clone, Copy)]
pub enum Scale {
    Spacing(f64),
    LongerSide(f64),
}

/// What a stage may know of its pipeline.
pub struct Context<'a> {
    pub setting: &'a Setting,
    /// The job's, or the group's.
    pub seed: u64,
    pub is_in_group: bool,
    pub stage_count: usize,
    /// Before this stage.
    pub reach: HeightRange,
    /// By the last source before it.
    pub traced: Traced,
    /// That source's, if it tells one.
    pub sea_level: Option<f32>,
    /// Of the last `climate` before it.
    pub climate: Option<heightmap_climate::Rules>,
    /// On the longer side of the largest import before it.
    pub imported_cells: Option<usize>,
    /// Their names, and this stage's last.
    pub earlier_stages: Vec<&'static str>,
}

impl Context<'_> {
    pub fn readable(&self) -> Readable {
        Readable { traced: self.traced, has_climate: self.climate.is_some() }
    }

    /// For masks of the ground that a source is given.
    pub fn readable_on_base(&self) -> Readable {
        Readable { traced: Traced::Nothing, ..self.readable() }
    }

    /// How many stages of this stage's name come before it.
    pub fn ordinal(&self) -> usize {
        self.earlier_stages.iter().filter(|&name| Some(name) == self.earlier_stages.last()).count() - 1
    }

    /// It ignores stages of other names, so adding one reshuffles nothing.
    pub fn default_seed(&self) -> u64 {
        let of_name = mix_seed(self.seed, fnv1a(self.earlier_stages.last().unwrap_or(&"")));
        mix_seed(of_name, self.ordinal() as u64)
    }
}

pub fn fnv1a(text: &str) -> u64 {
    text.bytes().fold(0xCBF2_9CE4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01B3))
}
