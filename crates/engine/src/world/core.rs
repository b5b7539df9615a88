//! What every part of a world is made from: a job's window, a close-up, a sampler's height or a game's chunk.

use crate::Error;
use crate::stages::{Canvas, Pipeline, Sampler, Wants};
use heightmap_field::{Cache, Grid, Progress};

/// A pipeline with all its global work done.
#[derive(Debug)]
pub struct Core {
    pub pipeline: Pipeline,
    pub cache: Cache,
    /// What that work had to say.
    pub warnings: Vec<String>,
}

impl Core {
    /// `per_nanosecond` is the progress of that much estimated work.
    pub fn open(pipeline: Pipeline, cache_limit: usize, per_nanosecond: Progress) -> Result<Self, Error> {
        let earlier = per_nanosecond.warnings().len();
        pipeline.prepare(per_nanosecond)?;
        Ok(Self { pipeline, cache: Cache::new(cache_limit), warnings: per_nanosecond.warnings().split_off(earlier) })
    }

    /// Any part of the map, with cells of any size; but only the whole map itself if the pipeline is not local.
    pub fn canvas(&self, grid: &Grid, keeps: Wants, per_nanosecond: Progress) -> Result<Canvas, Error> {
        self.pipeline.run_on(grid, keeps, Some(&self.cache), per_nanosecond)
    }

    /// For ground as fine as the cells of `grid`. `None` if the pipeline is not local.
    pub fn sampler<'a>(&'a self, grid: &'a Grid) -> Option<Sampler<'a>> {
        self.pipeline.is_local().then(|| self.pipeline.sampler(grid, &self.cache))
    }
}
