//! The extra files. A new export is one file that implements [`Exporter`], and one line in [`Export`].

mod collider;
mod drainage;
mod exr;
mod files;
mod glb;
mod image;
mod layers;
mod meta;
mod preview;
mod raw;
mod rivers;
mod slopes;
mod tiles;

pub use files::ExportTarget;

use crate::control::Progress;
use crate::parameters::{Cost, kinds};
use crate::{Error, Job, JobError, Terrain};
use files::Files;
use rayon::prelude::*;
use std::sync::LazyLock;

kinds! {
    Export: Exporter by "kind" {
        "preview" => Preview(preview::Preview),
        "layers" => Layers(layers::LayerPicture),
        "meta" => Meta(meta::Meta),
        "f32" => F32(raw::Floats),
        "png16" => Png16(image::Png16),
        "r16" => R16(raw::R16),
        "exr" => Exr(exr::Exr),
        "normals" => Normals(slopes::Normals),
        "slope" => Slope(slopes::Slope),
        "flow" => Flow(drainage::FlowPicture),
        "basins" => Basins(drainage::BasinPicture),
        "rivers" => Rivers(rivers::RiverList),
        "tiles" => Tiles(tiles::Tiles),
        "glb" => Glb(glb::Glb),
        "collider" => Collider(collider::ColliderFile),
    }
}

pub trait Exporter: Sync {
    /// What follows the name. No two exports of a job may have the same.
    fn suffix(&self) -> &'static str;

    /// Fills in the defaults that depend on the job, and refuses the impossible before any work starts.
    fn resolve(&mut self, _job: &Job) -> Result<(), JobError> {
        Ok(())
    }

    fn cost(&self, job: &Job) -> Cost;

    fn write(&self, terrain: &Terrain, files: &Files) -> Result<(), Error>;

    /// Removes the files of an earlier run that would pass for part of this one's.
    fn remove_stale(&self, _job: &Job, _target: &ExportTarget) -> Result<(), Error> {
        Ok(())
    }
}

fn suffixes() -> &'static [&'static str] {
    static SUFFIXES: LazyLock<Vec<&str>> = LazyLock::new(|| {
        let with_defaults = |kind| serde_json::from_value::<Export>(serde_json::json!({ "kind": kind })).ok();
        Export::NAMES.iter().filter_map(with_defaults).map(|export| export.suffix()).collect()
    });
    &SUFFIXES
}

impl Terrain {
    /// Writes all exports side by side, and publishes them only if all succeed. `per_nanosecond` is the progress that
    /// one nanosecond of estimated work makes.
    pub(super) fn write_exports(&self, target: &ExportTarget, per_nanosecond: Progress) -> Result<(), Error> {
        if self.job().exports.is_empty() {
            return Ok(());
        }
        per_nanosecond.begin("exports");
        target.create_folder()?;
        let write = |export: &Export| {
            let mut export = export.clone();
            // A job read without the limits on output has not resolved its exports yet.
            export.resolve(self.job()).map_err(|error| error.within(export.name()))?;
            let files = Files::new(target, export.suffix(), per_nanosecond.part(0.0));
            export.write(self, &files)?;
            per_nanosecond.advance(export.cost(self.job()).nanoseconds)?;
            Ok(files.into_pending())
        };
        let pending: Vec<_> = self.job().exports.par_iter().map(write).collect::<Result<_, Error>>()?;
        pending.into_iter().flatten().try_for_each(super::PendingFile::publish)?;
        self.job().exports.iter().try_for_each(|export| export.remove_stale(self.job(), target))?;
        target.sync_folder()
    }
}
