//! What a stage must do, and what it is given.

use super::tile::TileStep;
use crate::parameters::Cost;
use crate::quantize::NormalizeMode;
use crate::{Assets, Error, JobError};
use heightmap_field::{Grid, HeightField, HeightRange, Progress};
use heightmap_noise::mix_seed;
use heightmap_playable::Start;
use heightmap_water::Waterways;
use std::path::Path;

pub const MOST_OCTAVES: u32 = 24;

pub trait Step: Sync {
    /// Fills in the defaults that depend on the job, and checks what no single parameter's range can.
    fn resolve(&mut self, _context: &Context) -> Result<(), JobError> {
        Ok(())
    }

    /// The heights that are possible afterwards, given those that are possible before.
    fn reach(&self, before: HeightRange) -> HeightRange {
        before
    }

    fn cost(&self, grid: &Grid) -> Cost;

    fn action(&self) -> Action<'_>;

    /// The file that it reads.
    fn import(&self) -> Option<&Path> {
        None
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
}

pub trait MapStep {
    fn apply(&self, canvas: &mut Canvas, progress: Progress) -> Result<(), Error>;
}

#[derive(Clone, Copy)]
pub enum Scale {
    Spacing(f64),
    LongerSide(f64),
}

/// Where stages are to run, and what they take from outside their own keys.
#[derive(Clone, Debug)]
pub struct Setting {
    pub grid: Grid,
    /// Whether the grid was given a place in a larger world.
    pub is_placed: bool,
    /// Whether the stages are only being checked, and the grid stands for one of any size.
    pub is_trial: bool,
    pub seed: u64,
    pub fault_line_count: u32,
    pub assets: Assets,
}

/// What a stage may know of its pipeline.
pub struct Context<'a> {
    pub setting: &'a Setting,
    pub stage_count: usize,
    /// Before this stage.
    pub reach: HeightRange,
    /// Their names, and this stage's last.
    pub earlier_stages: Vec<&'static str>,
}

impl Context<'_> {
    /// How many stages of this stage's name come before it.
    pub fn ordinal(&self) -> usize {
        self.earlier_stages.iter().filter(|&name| Some(name) == self.earlier_stages.last()).count() - 1
    }

    /// It ignores stages of other names, so adding one reshuffles nothing.
    pub fn default_seed(&self) -> u64 {
        let of_name = mix_seed(self.setting.seed, fnv1a(self.earlier_stages.last().unwrap_or(&"")));
        mix_seed(of_name, self.ordinal() as u64)
    }
}

pub fn fnv1a(text: &str) -> u64 {
    text.bytes().fold(0xCBF2_9CE4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01B3))
}

/// What the stages work on.
#[derive(Clone, Debug)]
pub struct Canvas {
    pub field: HeightField,
    /// From the last `rivers` stage.
    pub waterways: Option<Waterways>,
    /// Whether they count as the Water layer.
    pub marks_water: bool,
    pub starts: Vec<Start>,
    /// The heights of the bytes 0 and 255, if a stage has set the bytes itself.
    pub byte_range: Option<HeightRange>,
}

impl Canvas {
    pub fn blank(grid: &Grid) -> Self {
        Self {
            field: HeightField::zeros(grid),
            waterways: None,
            marks_water: false,
            starts: Vec::new(),
            byte_range: None,
        }
    }
}
