//! The stages of a pipeline. A new stage is one file that implements [`Step`], and one line in [`Stage`].

mod biomes;
mod clamp;
mod fault_lines;
mod fill_depressions;
mod fluvial_erosion;
mod generator;
mod hydraulic_erosion;
mod import;
mod island;
mod layers;
mod local;
mod noise;
mod remap;
mod rivers;
mod smooth;
mod template;
mod terrace;
mod thermal_erosion;

pub use layers::{LayeredSurface, Surface};
pub use local::{Sampler, require_local};
pub use noise::NoiseType;
pub use rivers::Rivers;

use crate::control::Progress;
use crate::field::{HeightField, HeightRange};
use crate::grid::Grid;
use crate::job::{NormalizeMode, fnv1a};
use crate::parameters::{Cost, kinds};
use crate::water::Waterways;
use crate::{Assets, Error, Job, JobError};
use generator::Generator;
use local::TileStep;
use rayon::prelude::*;
use std::path::Path;

kinds! {
    Stage: Step by "stage" {
        "fault_lines" => FaultLines(fault_lines::FaultLines),
        "noise" => Noise(noise::FractalNoise),
        "biomes" => Biomes(biomes::Biomes),
        "layers" => Layers(layers::Layers),
        "template" => Template(template::Template),
        "import" => Import(import::Import),
        "remap" => Remap(remap::Remap),
        "clamp" => Clamp(clamp::Clamp),
        "terrace" => Terrace(terrace::Terrace),
        "smooth" => Smooth(smooth::Smooth),
        "island" => Island(island::Island),
        "thermal_erosion" => ThermalErosion(thermal_erosion::ThermalErosion),
        "hydraulic_erosion" => HydraulicErosion(hydraulic_erosion::HydraulicErosion),
        "fluvial_erosion" => FluvialErosion(fluvial_erosion::FluvialErosion),
        "fill_depressions" => FillDepressions(fill_depressions::FillDepressions),
        "rivers" => Rivers(rivers::Rivers),
    }
}

const MOST_OCTAVES: u32 = 24;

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

/// What a stage may know of its job.
pub struct Context {
    pub job_seed: u64,
    pub fault_line_count: u32,
    pub grid: Grid,
    pub assets: Assets,
    pub stage_count: usize,
    /// Before this stage.
    pub reach: HeightRange,
    /// Their names, and this stage's last.
    pub earlier_stages: Vec<&'static str>,
}

impl Context {
    /// How many stages of this stage's name come before it.
    fn ordinal(&self) -> usize {
        self.earlier_stages.iter().filter(|&name| Some(name) == self.earlier_stages.last()).count() - 1
    }

    /// It ignores stages of other names, so adding one reshuffles nothing.
    fn default_seed(&self) -> u64 {
        let of_name = heightmap_noise::mix_seed(self.job_seed, fnv1a(self.earlier_stages.last().unwrap_or(&"")));
        heightmap_noise::mix_seed(of_name, self.ordinal() as u64)
    }
}

/// What the stages work on.
#[derive(Clone, Debug)]
pub struct Canvas {
    pub field: HeightField,
    /// From the last `rivers` stage.
    pub waterways: Option<Waterways>,
}

impl Stage {
    pub fn resolve_in(&mut self, context: &mut Context) -> Result<(), JobError> {
        context.earlier_stages.push(self.name());
        self.resolve(context)?;
        context.reach = self.reach(context.reach);
        Ok(())
    }

    pub fn is_local(&self) -> bool {
        matches!(self.action(), Action::Local(_))
    }
}

impl Job {
    pub(crate) fn run_pipeline(&self, progress: Progress) -> Result<Canvas, Error> {
        let mut canvas = Canvas { field: HeightField::zeros(&self.grid), waterways: None };
        let total = self.pipeline_nanoseconds().max(1.0);
        for (index, stages) in self.pipeline.chunk_by(|a, b| a.is_local() && b.is_local()).enumerate() {
            let progress =
                progress.part(stages.iter().map(|stage| stage.cost(&self.grid).nanoseconds).sum::<f64>() / total);
            progress.check()?;
            progress.begin(stages.iter().map(Stage::name).collect::<Vec<_>>().join("+"));
            match stages[0].action() {
                Action::Global(step) => {
                    if index == 0 {
                        // Writing first maps each page once, and on all threads. A blend would read first.
                        canvas.field.heights.par_chunks_mut(1 << 16).for_each(|heights| heights.fill(0.0));
                    }
                    step.apply(&mut canvas, progress)?;
                }
                Action::Local(_) => {
                    let (xs, zs) = (self.grid.x.positions(), self.grid.z.positions());
                    Sampler::of(stages).change_grid(&xs, &zs, &mut canvas.field.heights, index == 0, progress)?;
                }
            }
        }
        // A later stage may have moved the ground from under the rivers.
        if !matches!(self.pipeline.last(), Some(Stage::Rivers(_)))
            && let Some(stale) = canvas.waterways.take()
        {
            canvas.waterways = Some(Waterways::find(&canvas.field, stale.rules, progress)?);
        }
        Ok(canvas)
    }

    /// The lines, if they are all that the job needs. Its bytes can then be written with no field in memory.
    pub(crate) fn streamed_fault_lines(&self) -> Option<&fault_lines::FaultLines> {
        match &self.pipeline[..] {
            [Stage::FaultLines(stage)] if self.exports.is_empty() && stage.generator.keeps_own_heights() => Some(stage),
            _ => None,
        }
    }

    /// The surface, if a `layers` stage alone makes the terrain, whose slopes are then known exactly.
    pub(crate) fn lone_surface(&self) -> Option<LayeredSurface> {
        match &self.pipeline[..] {
            [Stage::Layers(stage)] if stage.generator.keeps_own_heights() => Some(stage.layered_surface()),
            _ => None,
        }
    }

    pub(crate) fn is_planet(&self) -> bool {
        matches!(&self.pipeline[..], [Stage::Layers(stage)] if stage.surface == Surface::Sphere)
    }
}
