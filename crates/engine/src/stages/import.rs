//! Starts from a map of the user's own.

use super::{Action, Canvas, Context, Generator, MapStep, Step};
use crate::error::quoted;
use crate::parameters::{Cost, MOST_CELLS_A_SIDE, choices, parameters, require_below};
use crate::source::Source;
use crate::{Assets, Error, JobError, assets};
use heightmap_field::{Grid, HeightField, HeightRange, Progress};
use heightmap_import::{Header, Heights, Request};
use std::path::{Path, PathBuf};

/// Real heights lie within plus and minus this, unless the stage says otherwise.
const MOST_REAL_HEIGHT: f64 = 1e6;

parameters! {
    /// A map from a file, resampled to the job's size.
    pub struct Import {
        /// A GeoTIFF, `.hgt`, `.asc`, `.exr`, PNG, JPEG, `.heightmap`, `.r16`, `.raw`, `.f32` or `.r32`, of up to 2^28
        /// cells. The path is relative to the job file or, for the queue, to `assets/`, which it cannot leave. Required.
        file: String = String::new();
        /// The columns of a file without a header. By default the job's, if the file has as many cells as the map, or
        /// else those of a square.
        width: Option<usize> = None, within(1, MOST_CELLS_A_SIDE);
        /// The rows of a file without a header. By default they follow from its length.
        height: Option<usize> = None, within(1, MOST_CELLS_A_SIDE);
        /// The height of black; by default 0. Real heights are clamped to this; by default to −1,000,000.
        min: Option<f64> = None, within(-1e9, 1e9);
        /// The height of white; by default 255. Real heights are clamped to this; by default to 1,000,000.
        max: Option<f64> = None, within(-1e9, 1e9);
        /// Whether the file's first row is the map's last.
        flip_y: bool = false;
        /// How the colours of a map tile hold real heights.
        encoding: Option<Encoding> = None;
        /// Of a file without a header. By default `little`, but `big` for `.hgt`.
        byte_order: Option<ByteOrder> = None;
        /// The channel with the heights, or a TIFF's first to fourth band. By default the mean of a picture's colours, or
        /// else the first.
        channel: Option<Channel> = None;
        /// A value of the file that marks holes, besides NaN and any that the file names. With an `encoding`, a height.
        no_data: Option<f64> = None, within(-3.41e38, 3.41e38);
        #[serde(flatten)]
        generator: Generator = Generator::default();
        #[serde(skip)]
        source: Option<Source> = None;
        #[serde(skip)]
        path: Option<PathBuf> = None;
    }
}

/// A choice in a job, for the enum of the same name and variants in `heightmap_import`.
macro_rules! file_choices {
    ($($name:ident { $($variant:ident),* })*) => {$(
        choices! { pub enum $name { $($variant),* } }

        impl From<$name> for heightmap_import::$name {
            fn from(choice: $name) -> Self {
                match choice { $($name::$variant => Self::$variant),* }
            }
        }
    )*};
}

file_choices! {
    Encoding { TerrainRgb, Terrarium }
    ByteOrder { Little, Big }
    Channel { Red, Green, Blue, Alpha }
}

impl Import {
    /// Reads the file's header. `map_size` is the job's, if it has one.
    pub fn inspect(&mut self, assets: &Assets, map_size: Option<[usize; 2]>) -> Result<&Header, JobError> {
        if self.file.is_empty() {
            return Err(JobError::new(
                "file",
                "the key is missing; allowed: the path of a file, such as a .png or a .tif",
            ));
        }
        self.path = assets::path(assets, &self.file);
        let request = Request {
            size: [self.width, self.height],
            likely_size: map_size,
            byte_order: self.byte_order.map(Into::into),
            channel: self.channel.map(Into::into),
            encoding: self.encoding.map(Into::into),
            no_data: self.no_data.map(|mark| mark.clamp(f32::MIN.into(), f32::MAX.into())),
        };
        let source = Source::inspect(assets, &self.file, &request).map_err(|cause| self.error(cause))?;
        [self.width, self.height] = source.header.size.map(Some);
        Ok(&self.source.insert(source).header)
    }

    /// Reads the whole file, and tells in a line what it holds.
    pub fn describe(&self, progress: Progress) -> Result<String, Error> {
        let Some(source) = &self.source else { return Ok(String::new()) };
        let Heights { mut heights, hole_count, .. } = self.read(source, progress)?;
        heights.retain(|height| !height.is_nan());
        let HeightRange { min, max } = HeightRange::of(&heights);
        let holes = if hole_count > 0 { format!("; no data in {hole_count} of its cells") } else { String::new() };
        Ok(format!("{}: {}; heights {min} to {max}{holes}", quoted(&self.file), source.header))
    }

    fn read(&self, source: &Source, progress: Progress) -> Result<Heights, Error> {
        let read = source.heights(self.range(), progress);
        progress.check()?;
        let found = read.map_err(|cause| self.error(cause))?;
        let (holes, cells) = (found.hole_count, found.heights.len());
        let holes = (holes > 0)
            .then(|| format!("it has no data in {holes} of its {cells} cells, which are filled from their edges"));
        let upside_down = (source.header.is_south_first && !self.flip_y)
            .then(|| "its first row is its southernmost; \"flip_y\": true puts north on top".into());
        for doubt in source.header.oddities.iter().chain(&upside_down).chain(&found.doubts).chain(&holes) {
            progress.warn(format!("{}: {doubt}", quoted(&self.file)));
        }
        Ok(found)
    }

    fn error(&self, cause: String) -> JobError {
        JobError::new("file", format!("cannot import {}: {cause}", quoted(&self.file))).about_import(self.path.clone())
    }

    fn range(&self) -> HeightRange {
        HeightRange::new(self.min.unwrap_or_default(), self.max.unwrap_or_default())
    }
}

impl Step for Import {
    fn resolve(&mut self, context: &Context) -> Result<(), JobError> {
        let is_real = self.inspect(&context.setting.assets, Some(context.setting.map_cells))?.holds_real_heights();
        let (min, max) = if is_real { (-MOST_REAL_HEIGHT, MOST_REAL_HEIGHT) } else { (0.0, 255.0) };
        require_below(("min", *self.min.get_or_insert(min)), ("max", *self.max.get_or_insert(max)))
    }

    fn reach(&self, before: HeightRange) -> HeightRange {
        self.generator.reach(before, self.range())
    }

    fn cost(&self, grid: &Grid) -> Cost {
        let header = self.source.as_ref().map(|source| &source.header);
        let (cells, bytes) = header.map_or((0, 0), |header| (header.cell_count(), header.bytes_to_read()));
        // Surveys often have holes, and filling them takes more than reading.
        let may_have_holes = self.no_data.is_some() || header.is_some_and(|header| header.cell_size.is_some());
        Cost { bytes: bytes.max(if may_have_holes { 24 * cells } else { 0 }) as f64, nanoseconds: 20.0 * cells as f64 }
            + Cost::per_cell(grid.cell_count(), 4.0, 20.0)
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
        let ([columns, rows], Heights { mut heights, hole_count, .. }) =
            (source.header.size, self.read(source, progress)?);
        if self.flip_y {
            heights.reverse();
            heights.chunks_mut(columns).for_each(<[f32]>::reverse);
        }
        progress.advance(0.5)?;
        let mut imported = HeightField { columns, rows, spacing: field.spacing, heights };
        if hole_count > 0 {
            imported.fill_holes(progress)?;
        }
        let imported = imported.shrunk_to_fit(field.columns, field.rows);
        self.generator.blend(&mut field.heights, &imported.resampled(field.columns, field.rows));
        Ok(progress.advance(0.5)?)
    }
}
