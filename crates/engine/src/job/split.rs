//! Cuts a world into jobs that each write one window of it.

use super::file::{JobFile, Window};
use crate::parameters::MOST_CELLS_A_SIDE;
use crate::quantize::{FixedRange, Normalize, NormalizeMode};
use crate::{ByteSize, Control, Error, HeightRange, Job, JobError, ReadOptions, Sampler};
use heightmap_field::{Progress, pieces};

const MOST_CHUNKS: u64 = 1 << 20;

/// The job files of a split world, row by row: each one's `job_id` and text. See [`Job::split`].
#[derive(Clone, Debug)]
pub struct Chunks {
    world: JobFile,
    /// The first cell and the length of each column and each row of chunks.
    pieces: [Vec<(usize, usize)>; 2],
    remaining: std::ops::Range<usize>,
}

impl Job {
    /// Cuts the map into chunks of `chunk_size` cells a side, whose neighbours share a border cell. Put together,
    /// their outputs equal this job's. Read a large world with [`ReadOptions::without_output_limits`].
    ///
    /// All chunks get one height range. If the job stretches its map by the map's own range, that is measured first,
    /// which takes as long as making the map. A world too large for one map has `bounds` by default instead.
    ///
    /// # Errors
    /// If a stage is not local, if a chunk would not be a valid job, or past 2^20 chunks.
    pub fn split(&self, chunk_size: usize, control: &Control) -> Result<Chunks, Error> {
        let sampler = self.sampler_for("split", control.whole())?;
        let refuse = |message: String| Err(JobError::new("chunk size", message).into());
        if !(2..=MOST_CELLS_A_SIDE).contains(&chunk_size) {
            return refuse(format!("found {chunk_size}; allowed: a whole number from 2 to {MOST_CELLS_A_SIDE}"));
        }
        let axes = [self.grid().x, self.grid().z];
        let count: u64 = axes.iter().map(|axis| pieces(axis.cell_count, chunk_size).len() as u64).product();
        if count > MOST_CHUNKS {
            return refuse(format!(
                "{chunk_size} gives {count} chunks; the limit is {MOST_CHUNKS} (use larger chunks, or a window)"
            ));
        }
        let count = count as usize;
        let pieces = axes.map(|axis| {
            pieces(axis.cell_count, chunk_size).map(|(first, length)| (axis.first_cell + first, length)).collect()
        });
        // A chunk has the preset's stages, but not its name.
        let mut exports = self.given.exports.clone();
        exports.iter_mut().for_each(|export| export.take_colors(self.color_rules.as_deref()));
        // The format stays open unless the job names one, so that the queue's `--format` applies.
        let mut world = JobFile { format: self.given.format, exports, normalize: None, ..self.resolved_file() };
        // An origin would say that the ground goes on beyond the map, and change the slopes along its border.
        world.world.iter_mut().filter(|_| !self.given.has_origin()).for_each(|world| world.origin = None);
        let mut chunks = Chunks { world, pieces, remaining: 0..count };

        // The first chunk is the largest; the last is the smallest, and has the longest name.
        let options = ReadOptions::default()
            .with_memory_limit(ByteSize(u64::MAX))
            .with_assets(self.pipeline.setting().assets.clone());
        for index in [0, count - 1] {
            let (id, text) = chunks.chunk(index);
            Self::parse_with(text, &options)
                .map_err(|error| JobError::new("", format!("chunk {id:?} would be refused: {error}")))?;
        }
        chunks.world.normalize = Some(self.shared_normalize(sampler, control.whole())?);
        Ok(chunks)
    }

    fn shared_normalize(&self, sampler: Sampler, progress: Progress) -> Result<Normalize, Error> {
        let Normalize::Mode(mode @ (NormalizeMode::MinMax | NormalizeMode::SeaLevel)) = self.normalize else {
            return Ok(self.normalize.clone());
        };
        match (self.check_output_size(), &self.given.normalize) {
            (Ok(()), _) => {}
            (Err(_), None) => return Ok(Normalize::Mode(NormalizeMode::Bounds)),
            (Err(_), Some(_)) => {
                let message =
                    "the world is too large to measure its range; allowed: \"bounds\", or {\"min\": …, \"max\": …}";
                return Err(JobError::new("normalize", message).into());
            }
        }
        let (xs, zs) = (self.grid().x.positions(), self.grid().z.positions());
        let mut range = HeightRange::EMPTY;
        for band in zs.chunks((1 << 23) / xs.len()) {
            let heights = sampler.fill_grid(&xs, band, progress.part(band.len() as f64 / zs.len() as f64))?;
            range = range.union(HeightRange::of(&heights));
        }
        Ok(Normalize::Fixed(FixedRange {
            min: range.min.into(),
            max: range.max.into(),
            sea_level: mode == NormalizeMode::SeaLevel,
        }))
    }
}

impl Chunks {
    fn chunk(&self, index: usize) -> (String, String) {
        let (column, row) = (index % self.pieces[0].len(), index / self.pieces[0].len());
        let ((x, width), (y, height)) = (self.pieces[0][column], self.pieces[1][row]);
        let id = format!("{}_x{column}_y{row}", self.world.job_id.as_deref().unwrap_or_default());
        let file =
            JobFile { job_id: Some(id.clone()), window: Some(Window { x, y, width, height }), ..self.world.clone() };
        (id, file.to_json())
    }
}

impl Iterator for Chunks {
    type Item = (String, String);

    fn next(&mut self) -> Option<Self::Item> {
        self.remaining.next().map(|index| self.chunk(index))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.remaining.size_hint()
    }
}

impl ExactSizeIterator for Chunks {}
