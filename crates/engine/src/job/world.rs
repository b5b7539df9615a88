//! Opens a job's world.

use crate::stages::require_local;
use crate::world::Core;
use crate::{Error, Job, JobError, Sampler};
use heightmap_field::{Monitor, Progress};
use std::sync::Arc;

/// Of a world that a job opens for its own use.
const OWN_CACHE_BYTES: usize = 8 << 20;

impl Job {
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
            let (file, setting) = (job.given.window.map(|_| job.resolved_file())?, job.pipeline.setting());
            let map = (setting.map_cells, setting.seed, setting.fault_line_count, setting.has_origin);
            Some((map, serde_json::json!([file.world, file.pipeline])))
        };
        let is_same = recipe(self).is_some_and(|own| Some(own) == recipe(other))
            && self.pipeline.imports().eq(other.pipeline.imports());
        if is_same {
            self.core = other.core.clone();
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
