//! A job's finished heights.

use crate::control::Progress;
use crate::field::HeightField;
use crate::output::Quantizer;
use crate::stages::Canvas;
use crate::water::Waterways;
use crate::{Control, Error, HeightRange, Job, JobError, Sampler};
use std::borrow::Cow;

/// A job's heights at full precision, from which its bytes, meshes and exports come.
#[derive(Clone, Debug)]
pub struct Terrain {
    job: Job,
    canvas: Canvas,
    range: HeightRange,
}

impl Job {
    /// Runs the pipeline. Nothing is written.
    ///
    /// # Errors
    /// If an import cannot be read, or the job is past the limits on output.
    pub fn generate(&self) -> Result<Terrain, Error> {
        self.generate_with(&Control::default())
    }

    /// Like [`Self::generate`], under a control that shows progress and can stop the work.
    ///
    /// # Errors
    /// As for [`Self::generate`], or [`Error::Cancelled`].
    pub fn generate_with(&self, control: &Control) -> Result<Terrain, Error> {
        Terrain::new(self, Progress::new(control))
    }

    pub(crate) fn require_flat_ground(&self) -> Result<(), JobError> {
        if self.is_planet() {
            Err(JobError::new("", "this needs flat ground, and the job makes a sphere"))
        } else {
            Ok(())
        }
    }
}

impl Terrain {
    pub(crate) fn new(job: &Job, progress: Progress) -> Result<Self, Error> {
        job.check_output_size()?;
        let canvas = job.run_pipeline(progress).map_err(|error| job.trace_to_defaults(error))?;
        let range = canvas.field.range();
        job.warn_if_flat(range, progress);
        Ok(Self { job: job.clone(), range, canvas })
    }

    /// The job that made it.
    pub fn job(&self) -> &Job {
        &self.job
    }

    /// Heights in world units, row by row from the top left. Height 0 is sea level.
    pub fn heights(&self) -> &[f32] {
        &self.field().heights
    }

    /// The lowest and the highest of [`Self::heights`].
    pub fn height_range(&self) -> HeightRange {
        self.range
    }

    /// The height at a world position, for placing things on the ground.
    ///
    /// A pipeline of local stages is sampled exactly, anywhere. Any other gives the height on its mesh's triangles,
    /// and the nearest border's outside the map.
    pub fn height_at(&self, x: f64, z: f64) -> f32 {
        let grid = &self.job.grid;
        if self.job.is_local() {
            Sampler::of(&self.job.pipeline).height_at(x, z)
        } else {
            self.field().interpolate((x - grid.x.origin) / grid.x.spacing(), (z - grid.z.origin) / grid.z.spacing())
        }
    }

    pub(crate) fn field(&self) -> &HeightField {
        &self.canvas.field
    }

    pub(crate) fn waterways(&self) -> Option<&Waterways> {
        self.canvas.waterways.as_ref()
    }

    pub(crate) fn quantizer(&self) -> Quantizer {
        self.job.quantizer(self.range)
    }

    /// The same ground with another number of cells. A chunk also gets a margin of one cell of its neighbours' ground,
    /// so that both sides of a border work out the same slope.
    pub(crate) fn patch(&self, size: [usize; 2], wants_margin: bool, progress: Progress) -> Result<Patch<'_>, Error> {
        let ([columns, rows], own, grid) = (size, self.field(), &self.job.grid);
        let margin = usize::from(wants_margin && self.job.is_chunk());
        if margin == 0 && size == [own.columns, own.rows] {
            return Ok(Patch { field: Cow::Borrowed(own), margin });
        }
        let spacing = |extent: f64, count: usize, own: f64| if count > 1 { extent / (count - 1) as f64 } else { own };
        let spacing =
            [spacing(grid.x.extent(), columns, own.spacing[0]), spacing(grid.z.extent(), rows, own.spacing[1])];
        let heights = if let Ok(sampler) = self.job.sampler() {
            sampler.fill_grid(&grid.x.spread(columns, margin), &grid.z.spread(rows, margin), progress)?
        } else {
            own.resampled(columns, rows)
        };
        let field = HeightField { columns: columns + 2 * margin, rows: rows + 2 * margin, spacing, heights };
        Ok(Patch { field: Cow::Owned(field), margin })
    }
}

/// See [`Terrain::patch`].
pub struct Patch<'a> {
    pub field: Cow<'a, HeightField>,
    pub margin: usize,
}
