//! The stages of a pipeline. A new stage is one file that implements [`Step`], and one line in [`Stage`].

mod biomes;
mod clamp;
mod fault_lines;
mod fill_depressions;
mod fluvial_erosion;
mod generator;
mod ground;
mod hydraulic_erosion;
mod import;
mod island;
mod layers;
mod noise;
mod pipeline;
mod playable;
mod remap;
mod rivers;
mod sampler;
mod sea_level;
mod smooth;
mod step;
mod template;
mod terrace;
mod thermal_erosion;
mod tile;

pub use fault_lines::{FaultField, MOST_FAULT_LINES};
pub use ground::Ground;
pub use layers::LayeredSurface;
pub use noise::NoiseType;
pub use pipeline::Pipeline;
pub use rivers::Rivers;
pub use sampler::{Sampler, require_local};
pub use sea_level::SeaLevel;
pub use step::{Canvas, Scale, Setting, fnv1a};

use crate::parameters::kinds;
use generator::Generator;
use step::{Action, Context, MOST_OCTAVES, MapStep, Step};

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
        "playable" => Playable(playable::Playable),
    }
}

impl Stage {
    pub fn is_local(&self) -> bool {
        matches!(self.action(), Action::Local(_))
    }
}
