//! Opens a job's world.

use super::conform;
use crate::output::{Export, Exporter, Scatter, Splat};
use crate::setting::Placement;
use crate::stages::{Pipeline, require_local};
use crate::world::{Core, Recipe};
use crate::{ColorRule, Control, Error, Job, JobError, Mask, Sampler, World, WorldOptions};
use heightmap_field::{Grid, Monitor, Progress};
use std::sync::Arc;

/// Of a world that a job opens for its own use.
const OWN_CACHE_BYTES: usize = 8 << 20;

impl Job {
    /// Does all the work that takes the whole map, and holds the world open. A `window` makes no difference to it. A job
    /// that is not [local](Self::is_local) is made whole, and served from memory. Read one that is too large for a single
    /// map with [`ReadOptions::without_output_limits`](crate::ReadOptions::without_output_limits).
    ///
    /// # Errors
    /// For a planet; if an import cannot be read; or if the world is past the job's memory limit.
    pub fn world(&self) -> Result<World, Error> {
        self.world_with(WorldOptions::default(), &Control::default())
    }

    /// Like [`Self::world`], under a control that shows progress and warnings, and can stop the work.
    ///
    /// # Errors
    /// As for [`Self::world`], or [`Error::Cancelled`].
    pub fn world_with(&self, options: WorldOptions, control: &Control) -> Result<World, Error> {
        self.pipeline.require_flat_ground()?;
        let pipeline = if self.has_window() {
            let (x, z) = (self.grid().x.whole(), self.grid().z.whole());
            let placement = if self.given.has_origin() { Placement::ByOrigin } else { Placement::Alone };
            self.pipeline_for(usize::MAX, Grid { x, z }, placement)?
        } else {
            self.pipeline.clone()
        };
        World::open(self.recipe(pipeline, options)?, control).map_err(|error| self.trace_to_defaults(error))
    }

    /// `pipeline` is its own, for a whole map.
    pub(super) fn recipe(&self, pipeline: Pipeline, options: WorldOptions) -> Result<Recipe, JobError> {
        let (mut splat, mut scatter) = (Splat::default(), None);
        for (index, export) in self.exports.iter().cloned().enumerate() {
            let resolved = match export {
                Export::Splat(mut own) => own.resolve(&pipeline).map(|()| splat = own),
                Export::Scatter(own) => own.fitted(&pipeline).map(|own| scatter = Some(own)),
                _ => Ok(()),
            };
            resolved.map_err(|error| error.within(format!("exports[{index}]")))?;
        }
        let scatter = scatter.map_or_else(|| Scatter::default().fitted(&pipeline), Ok)?;
        let (normalize, color_rules, memory_limit) =
            (self.normalize.clone(), self.own_color_rules()?, self.memory_limit);
        Ok(Recipe {
            pipeline,
            normalize,
            splat,
            scatter,
            color_rules,
            memory_limit,
            options,
            quantizer: None,
            whole: None,
        })
    }

    /// Those of its first export that has any, or else its preset's, or else the earth's.
    pub(super) fn own_color_rules(&self) -> Result<Vec<ColorRule>, JobError> {
        let of_exports = self.exports.iter().find_map(|export| export.clone().color_rules()?.take());
        // A job read without the limits on output has not checked its exports.
        ColorRule::check_all(of_exports.as_deref()).map_err(|error| error.within("exports"))?;
        Ok(of_exports.or_else(|| self.color_rules.clone()).unwrap_or_else(ColorRule::earth))
    }

    /// A sampler of this job's terrain, which goes on beyond the map's edges.
    ///
    /// ```
    /// let job = heightmap_engine::Job::parse(r#"{"job_id": "a", "width": 3, "height": 3, "pipeline": ["noise"]}"#)?;
    /// assert_eq!(job.sampler()?.height_at(0.0, 0.0), job.generate()?.heights()[4]);
    /// # Ok::<(), heightmap_engine::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a stage is not local.
    pub fn sampler(&self) -> Result<Sampler<'_>, JobError> {
        self.sampler_for("sampling", Monitor::default().whole()).map_err(|error| match error {
            Error::Job(error) => error,
            other => JobError::new("", other),
        })
    }

    /// If both are windows of one world, makes this job share the work that takes the whole world with `other`, whichever
    /// of them runs first. Gives whether they are. The caller must know that no imported file has changed in between.
    pub fn share_world_with(&mut self, other: &Self) -> bool {
        let recipe = |job: &Self| {
            let (file, setting) = (job.has_window().then(|| job.resolved_file())?, job.pipeline.setting());
            let map = (setting.map_cells, setting.seed, setting.fault_line_count, setting.has_origin);
            Some((map, serde_json::json!([file.world, file.pipeline])))
        };
        let is_same = recipe(self).is_some_and(|own| Some(own) == recipe(other))
            && self.pipeline.imports().eq(other.pipeline.imports());
        if is_same {
            self.core = other.core.clone();
            self.pipeline.share_work_with(&other.pipeline);
        }
        is_same
    }

    /// `purpose` is what an error says needs local stages.
    pub(super) fn sampler_for(&self, purpose: &str, progress: Progress) -> Result<Sampler<'_>, Error> {
        require_local(self.pipeline.stages(), purpose)?;
        let core = self.core(progress.part(0.0))?;
        Ok(core.pipeline.sampler(self.grid(), &core.cache))
    }

    /// It is opened the first time, and gives its warnings each time.
    pub(super) fn core(&self, per_nanosecond: Progress) -> Result<&Arc<Core>, Error> {
        if let Some(core) = self.core.get() {
            core.warnings.iter().for_each(|warning| per_nanosecond.warn(warning.clone()));
            per_nanosecond.advance(self.pipeline.cost_of_preparing().nanoseconds)?;
            return Ok(core);
        }
        let core = Core::open(self.pipeline.clone(), OWN_CACHE_BYTES, per_nanosecond)?;
        Ok(self.core.get_or_init(|| core.into()))
    }
}

impl World {
    /// Reads the value of a job's key `mask`, such as `{"slope": {"to": 20}}`, for
    /// [`ChunkOptions::with_mask`](crate::ChunkOptions::with_mask). `flow` and `shore_distance` are measured now, on the
    /// whole map.
    ///
    /// # Errors
    /// If it is not valid; if it needs the whole map, and that is past the limits; or [`Error::Cancelled`].
    pub fn mask(&self, text: impl AsRef<[u8]>, control: &Control) -> Result<Mask, Error> {
        self.fit_mask(conform::mask(text.as_ref()).map_err(|error| error.within("mask"))?, control)
    }
}
