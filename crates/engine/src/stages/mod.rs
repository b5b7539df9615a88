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

// In the order of `list` and the viewer's menu.
kinds! {
    Kind: Step by "stage" {
        "landscape" => Landscape(landscape::Landscape),
        "uplift" => Uplift(uplift::Uplift),
        "climate" => Climate(climate::ClimateStage),
        "dunes" => Dunes(dunes::Dunes),
        "strata" => Strata(strata::Beds),
        "flatten" => Flatten(flatten::Flatten),
        "road" => Road(road::RoadWorks),
        "group" => Group(group::Group),
        "import" => Import(import::Import),
        "noise" => Noise(noise::FractalNoise),
        "template" => Template(template::Template),
        "biomes" => Biomes(biomes::Biomes),
        "layers" => Layers(layers::Layers),
        "fault_lines" => FaultLines(fault_lines::FaultLines),
        "curve" => Curve(curve::HeightCurve),
        "remap" => Remap(remap::Remap),
        "clamp" => Clamp(clamp::Clamp),
        "terrace" => Terrace(terrace::Terrace),
        "smooth" => Smooth(smooth::Smooth),
        "island" => Island(island::Island),
        "playable" => Playable(playable::Playable),
        "erode" => Erode(erode::Erode),
        "fluvial_erosion" => FluvialErosion(fluvial_erosion::FluvialErosion),
        "hydraulic_erosion" => HydraulicErosion(hydraulic_erosion::HydraulicErosion),
        "thermal_erosion" => ThermalErosion(thermal_erosion::ThermalErosion),
        "fill_depressions" => FillDepressions(fill_depressions::FillDepressions),
        "rivers" => Rivers(rivers::Rivers),
    }
}
