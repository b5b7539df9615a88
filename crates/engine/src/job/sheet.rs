//! One job's previews for many seeds.

use super::{JobFile, resolve};
use crate::output::{in_memory, write_sheet};
use crate::{Control, Error, Job, JobError, ReadOptions};
use std::ops::RangeInclusive;

const MOST_SEEDS: u64 = 256;
/// A larger map is shown by a draft.
const MOST_CELLS_A_SIDE: usize = 1025;

impl Job {
    /// A PNG file with a small preview of the job for each seed, and the seed below it.
    ///
    /// # Errors
    /// For no seeds or more than 256, or as for [`Self::generate_with`].
    pub fn sheet_png(&self, seeds: RangeInclusive<u64>, control: &Control) -> Result<Vec<u8>, Error> {
        if seeds.is_empty() || seeds.end() - seeds.start() >= MOST_SEEDS {
            let (first, last) = seeds.into_inner();
            let message = format!("found {first}..{last}; allowed: 1 to {MOST_SEEDS} seeds, in rising order");
            return Err(JobError::new("seeds", message).into());
        }
        let progress = control.whole().part(1.0 / seeds.clone().count() as f64);
        let options = ReadOptions::default()
            .with_assets(self.pipeline.setting().assets.clone())
            .with_memory_limit(self.memory_limit)
            .without_output_limits();
        let thumbnail = |seed: u64| {
            let file = JobFile { job_id: Some(self.id.clone()), random_seed: Some(seed), ..self.given.clone() };
            let job = resolve::job(file, &options, Vec::new())?;
            let scene = job.scene_with(MOST_CELLS_A_SIDE, progress).map_err(|error| match error {
                Error::Job(error) => error.followed_by(format!("(with seed {seed})")).into(),
                other => other,
            })?;
            Ok((seed, scene.thumbnail(progress)?))
        };
        let thumbnails = seeds.map(thumbnail).collect::<Result<Vec<_>, Error>>()?;
        in_memory(progress, |png| write_sheet(png, &thumbnails))
    }
}
