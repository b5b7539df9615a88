//! Starts from a map of the user's own.

use super::{Action, Canvas, Context, Generator, MapStep, Step};
use crate::error::quoted;
use crate::parameters::{Cost, MOST_CELLS_A_SIDE, parameters, require_below};
use crate::source::Source;
use crate::{Error, JobError, assets};
use heightmap_field::{Grid, HeightField, HeightRange, Progress};
use std::path::{Path, PathBuf};

/// A `.f32` file's heights lie within plus and minus this, unless the stage says otherwise.
const MOST_REAL_HEIGHT: f64 = 1e6;

parameters! {
    /// A map from a file, resampled to the job's size.
    pub struct Import {
        /// An 8- or 16-bit `.png`, a `.heightmap` of either format, a `.r16` or a `.f32`, of up to 2^28 cells. The path
        /// is relative to the job file or, for the queue, to `assets/`, which it cannot leave. Required.
        file: String = String::new();
        /// The columns of a file without a header. By default the job's, if the file has as many cells as the map, or
        /// else those of a square.
        width: Option<usize> = None, within(1, MOST_CELLS_A_SIDE);
        /// The rows of a file without a header. By default they follow from its length.
        height: Option<usize> = None, within(1, MOST_CELLS_A_SIDE);
        /// The height of the file's value 0; by default 0. A `.f32` holds real heights, which are clamped to this; by
        /// default to −1,000,000.
        min: Option<f64> = None, within(-1e9, 1e9);
        /// The height of the largest value that the file can hold; by default 255. A `.f32` is clamped to this; by
        /// default to 1,000,000.
        max: Option<f64> = None, within(-1e9, 1e9);
        /// Whether the file's first row is the map's last.
        flip_y: bool = false;
        #[serde(flatten)]
        generator: Generator = Generator::default();
        #[serde(skip)]
        source: Option<Source> = None;
        #[serde(skip)]
        path: Option<PathBuf> = None;
    }
}

impl Import {
    fn error(&self, cause: String) -> JobError {
        JobError::new("file", format!("cannot import {}: {cause}", quoted(&self.file))).about_import(self.path.clone())
    }

    fn range(&self) -> HeightRange {
        HeightRange::new(self.min.unwrap_or_default(), self.max.unwrap_or_default())
    }
}

impl Step for Import {
    fn resolve(&mut self, context: &Context) -> Result<(), JobError> {
        if self.file.is_empty() {
            return Err(JobError::new(
                "file",
                "the key is missing; allowed: the path of a .png, .heightmap, .r16 or .f32",
            ));
        }
        self.path = assets::path(&context.setting.assets, &self.file);
        let map_size = context.setting.map_cells;
        let source = Source::inspect(&context.setting.assets, &self.file, [self.width, self.height], map_size)
            .map_err(|cause| self.error(cause))?;
        let (min, max) = if source.holds_real_heights() { (-MOST_REAL_HEIGHT, MOST_REAL_HEIGHT) } else { (0.0, 255.0) };
        [self.width, self.height] = source.size.map(Some);
        self.source = Some(source);
        require_below(("min", *self.min.get_or_insert(min)), ("max", *self.max.get_or_insert(max)))
    }

    fn reach(&self, before: HeightRange) -> HeightRange {
        self.generator.reach(before, self.range())
    }

    fn cost(&self, grid: &Grid) -> Cost {
        let source_cells = self.source.as_ref().map_or(0, |source| source.size[0] * source.size[1]);
        Cost::per_cell(source_cells, 12.0, 20.0) + Cost::per_cell(grid.cell_count(), 4.0, 20.0)
    }

    fn action(&self) -> Action<'_> {
        Action::Global(self)
    }

    fn import(&self) -> Option<&Path> {
        self.path.as_deref()
    }
}

impl MapStep for Import {
    fn apply(&self, Canvas { field, .. }: &mut Canvas, progress: Progress) -> Result<(), Error> {
        let Some(source) = &self.source else { return Ok(()) };
        let [columns, rows] = source.size;
        let mut heights = source.read(self.range()).map_err(|cause| self.error(cause))?;
        if self.flip_y {
            heights.reverse();
            heights.chunks_mut(columns).for_each(<[f32]>::reverse);
        }
        progress.advance(0.5)?;
        let imported = HeightField { columns, rows, spacing: field.spacing, heights };
        self.generator.blend(&mut field.heights, &imported.resampled(field.columns, field.rows));
        Ok(progress.advance(0.5)?)
    }
}
