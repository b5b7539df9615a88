//! The stages of a pipeline. A new stage is one file that implements [`Step`], and one line in [`Kind`].

mod biomes;
mod canvas;
mod clamp;
mod climate;
mod curve;
mod dunes;
mod erode;
mod fault_lines;
mod fill_depressions;
mod fitted;
mod flatten;
mod fluvial_erosion;
mod generator;
mod ground;
mod group;
mod hydraulic_erosion;
mod import;
mod island;
mod kept;
mod landscape;
mod layers;
mod masked;
mod noise;
mod patch;
mod pipeline;
mod playable;
mod remap;
mod rivers;
mod road;
mod run;
mod sampler;
mod sea_level;
mod smooth;
mod source;
mod spreading;
mod stage;
mod step;
mod strata;
mod template;
mod terrace;
mod thermal_erosion;
mod uplift;
mod water;

pub use canvas::Canvas;
pub use fault_lines::{FaultField, MOST_FAULT_LINES};
pub use ground::Ground;
pub use import::warning_of_tiles;
pub use layers::LayeredSurface;
pub use noise::NoiseType;
pub use patch::{Margins, Patch, margins_of, positions_of};
pub use pipeline::Pipeline;
pub use rivers::Rivers;
pub use sampler::Sampler;
pub use sea_level::SeaLevel;
pub use source::Wants;
pub use stage::{MOST_STAGES, Stage, drop_disabled, flattened, name_paths, note_traces, obstacle, require_local};
pub use step::{Scale, fnv1a};

use crate::parameters::kinds;
use fitted::{EarlierGround, FittedStep, Site};
use generator::Generator;
use kept::Kept;
use source::{Base, Query, SourceStep};
use step::{Action, Context, MOST_OCTAVES, MapStep, Step};
use water::Water;

kinds! {
    Kind: Step by "stage" {
        "fault_lines" => FaultLines(fault_lines::FaultLines),
        "noise" => Noise(noise::FractalNoise),
        "biomes" => Biomes(biomes::Biomes),
        "layers" => Layers(layers::Layers),
        "template" => Template(template::Template),
        "uplift" => Uplift(uplift::Uplift),
        "import" => Import(import::Import),
        "group" => Group(group::Group),
        "remap" => Remap(remap::Remap),
        "clamp" => Clamp(clamp::Clamp),
        "terrace" => Terrace(terrace::Terrace),
        "curve" => Curve(curve::HeightCurve),
        "flatten" => Flatten(flatten::Flatten),
        "smooth" => Smooth(smooth::Smooth),
        "island" => Island(island::Island),
        "landscape" => Landscape(landscape::Landscape),
        "erode" => Erode(erode::Erode),
        "dunes" => Dunes(dunes::Dunes),
        "strata" => Strata(strata::Beds),
        "thermal_erosion" => ThermalErosion(thermal_erosion::ThermalErosion),
        "hydraulic_erosion" => HydraulicErosion(hydraulic_erosion::HydraulicErosion),
        "fluvial_erosion" => FluvialErosion(fluvial_erosion::FluvialErosion),
        "fill_depressions" => FillDepressions(fill_depressions::FillDepressions),
        "rivers" => Rivers(rivers::Rivers),
        "road" => Road(road::RoadWorks),
        "climate" => Climate(climate::ClimateStage),
        "playable" => Playable(playable::Playable),
    }
}
