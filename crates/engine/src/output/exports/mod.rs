//! The extra files. A new export is one file that implements [`Exporter`], and one line in [`Export`].

mod baked;
mod climate;
mod collider;
mod colors;
mod drainage;
mod engines;
mod exr;
mod files;
mod glb;
mod gltf;
mod image;
mod kit_names;
mod kits;
mod layers;
mod markers;
mod mask;
mod masked;
mod meta;
mod png16;
mod preview;
mod raw;
mod rivers;
mod road_cover;
mod roads;
mod scatter;
mod slopes;
mod splat;
mod starts;
mod tiles;
mod water;

pub use colors::colors_of_rows;
pub use files::ExportTarget;
pub use image::{in_memory, png_encoder, to_byte, to_rgb8, write_png};
pub use preview::{Picture, ROAD};
pub use road_cover::RoadCover;
pub use scatter::{Plot, Scatter, Thing};
pub use splat::Splat;

use crate::masks::Masks;
use crate::parameters::{Cost, kinds, typed};
use crate::stages::{Ground, Pipeline};
use crate::{ColorRule, Error, Format, HeightRange, JobError};
use files::Files;
use heightmap_field::Progress;
use rayon::prelude::*;
use std::borrow::Cow;
use std::sync::LazyLock;

kinds! {
    Export: Exporter by "kind" {
        "preview" => Preview(preview::Preview),
        "layers" => Layers(layers::LayerPicture),
        "meta" => Meta(meta::Meta),
        "f32" => F32(raw::Floats),
        "png16" => Png16(png16::Png16),
        "r16" => R16(raw::R16),
        "exr" => Exr(exr::Exr),
        "normals" => Normals(slopes::Normals),
        "slope" => Slope(slopes::Slope),
        "mask" => Mask(mask::MaskPicture),
        "splat" => Splat(splat::Splat),
        "colors" => Colors(colors::Colors),
        "flow" => Flow(drainage::FlowPicture),
        "basins" => Basins(drainage::BasinPicture),
        "water" => Water(water::WaterSurface),
        "climate" => Climate(climate::ClimateFiles),
        "scatter" => Scatter(scatter::Scatter),
        "rivers" => Rivers(rivers::RiverList),
        "roads" => Roads(roads::RoadList),
        "starts" => Starts(starts::StartList),
        "tiles" => Tiles(tiles::Tiles),
        "glb" => Glb(glb::Glb),
        "collider" => Collider(collider::ColliderFile),
        "unreal" => Unreal(kits::Unreal),
        "unity" => Unity(kits::Unity),
        "godot" => Godot(kits::Godot),
        "blender" => Blender(kits::Blender),
    }
}

pub trait Exporter: Sync {
    /// What follows the name. No two exports of a job may have the same.
    fn suffix(&self) -> Cow<'static, str>;

    /// Fills in the defaults that depend on the pipeline, and refuses the impossible before any work starts.
    fn resolve(&mut self, _pipeline: &Pipeline) -> Result<(), JobError> {
        Ok(())
    }

    /// Its key `color_rules`, if it has one.
    fn color_rules(&mut self) -> Option<&mut Option<Vec<ColorRule>>> {
        None
    }

    /// What it takes from the job's other exports, if it is a kit.
    fn contents(&mut self) -> Option<&mut kits::Contents> {
        None
    }

    /// Each with the path of the object that has it.
    fn masks(&self) -> Vec<(String, &Masks)> {
        Vec::new()
    }

    /// Whether it needs to know what a source has worn away and laid down.
    fn reads_traces(&self) -> bool {
        self.masks().iter().any(|(_, mask)| mask.reads_traces())
    }

    fn cost(&self, pipeline: &Pipeline) -> Cost;

    fn write(&self, subject: &Subject, files: &Files) -> Result<(), Error>;

    /// Removes the files of an earlier run that would pass for part of this one's.
    fn remove_stale(&self, _subject: &Subject, _files: &Files) -> Result<(), Error> {
        Ok(())
    }
}

fn suffixes() -> &'static [String] {
    static SUFFIXES: LazyLock<Vec<String>> = LazyLock::new(|| {
        let with_defaults = |kind| typed::<Export>(serde_json::json!({ "kind": kind })).ok();
        let first_files = Export::NAMES.iter().filter_map(with_defaults).map(|export| export.suffix().into());
        first_files.chain(splat::all_suffixes().skip(1)).chain(climate::FLOAT_SUFFIXES.map(Into::into)).collect()
    });
    &SUFFIXES
}

impl Export {
    /// If it has colours, and gives none of its own.
    pub fn take_colors(&mut self, preset_colors: Option<&[ColorRule]>) {
        if let Some(rules @ None) = self.color_rules() {
            *rules = preset_colors.map(Into::into);
        }
    }

    /// For its masks or its colours.
    pub fn needs_traces(&self, preset_colors: Option<&[ColorRule]>) -> bool {
        let of_colors = |own: &mut Option<Vec<_>>| own.as_deref().or(preset_colors).is_some_and(ColorRule::read_traces);
        self.reads_traces() || self.clone().color_rules().is_some_and(of_colors)
    }

    pub fn resolve_for(&mut self, pipeline: &Pipeline, preset_colors: Option<&[ColorRule]>) -> Result<(), JobError> {
        self.take_colors(preset_colors);
        ColorRule::check_all(self.color_rules().and_then(|rules| rules.as_deref()))?;
        self.resolve(pipeline)
    }

    /// Gives each kit the job's textures and things. All must have been resolved.
    pub fn fill_kits(exports: &mut [Self], pipeline: &Pipeline) -> Result<(), JobError> {
        if exports.iter_mut().all(|export| export.contents().is_none()) {
            return Ok(());
        }
        let splat = exports.iter().find_map(|export| if let Self::Splat(own) = export { Some(own) } else { None });
        let scatter = exports.iter().find_map(|export| if let Self::Scatter(own) = export { Some(own) } else { None });
        let contents = kits::Contents::new(splat, scatter, pipeline).map_err(|error| error.within("exports"))?;
        exports.iter_mut().filter_map(|export| export.contents()).for_each(|own| own.clone_from(&contents));
        Ok(())
    }

    /// Reads the files of its masks.
    pub fn load(&self, progress: Progress) -> Result<(), JobError> {
        self.masks().into_iter().try_for_each(|(path, mask)| mask.load(progress).map_err(|error| error.within(path)))
    }
}

/// What exports are made of. All but `ground` is for those that describe the map or each other.
pub struct Subject<'a> {
    pub ground: Ground<'a>,
    pub height_range: HeightRange,
    pub id: &'a str,
    pub format: Format,
    /// Resolved.
    pub exports: &'a [Export],
    /// A job file that gives the same map.
    pub recipe: serde_json::Value,
}

impl Subject<'_> {
    /// Writes all exports side by side, and publishes them only if all succeed. `per_nanosecond` is the progress that
    /// one nanosecond of estimated work makes.
    pub fn write_exports(&self, target: &ExportTarget, per_nanosecond: Progress) -> Result<(), Error> {
        per_nanosecond.begin("exports");
        if target.has_folder() {
            target.create_folder()?;
        }
        let write = |export: &Export| {
            let files = Files::new(target, export.suffix(), per_nanosecond.part(0.0));
            export.write(self, &files)?;
            per_nanosecond.advance(export.cost(self.ground.pipeline).nanoseconds)?;
            Ok(files)
        };
        let written: Vec<_> = self.exports.par_iter().map(write).collect::<Result<_, Error>>()?;
        if !target.has_folder() {
            return Ok(());
        }
        written.iter().try_for_each(Files::publish)?;
        self.exports.iter().zip(&written).try_for_each(|(export, files)| export.remove_stale(self, files))?;
        target.sync_folder()
    }
}
