//! Starts from a map of the user's own.

mod holes;
mod keys;

use super::{Action, Canvas, Context, Generator, Kind, MapStep, Stage, Step};
use crate::error::quoted;
use crate::parameters::{Cost, MOST_CELLS_A_SIDE, parameters, require_below};
use crate::source::Source;
use crate::{Assets, Error, JobError, assets};
use heightmap_field::{Grid, HeightField, HeightRange, Progress};
use heightmap_import::{Cut, Heights, Mosaic, Options, Remark, Request};
use holes::Holes;
use keys::{ByteOrder, Channel, Crop, Encoding, Files, Units};
use std::ops::Not;
use std::path::PathBuf;

/// Real heights lie within plus and minus this, unless the stage says otherwise.
const MOST_REAL_HEIGHT: f64 = 1e6;

parameters! {
    /// A map from a file, resampled to the job's size.
    pub struct Import {
        /// A GeoTIFF, `.hgt`, `.asc`, `.exr`, PNG, JPEG, BMP, `.heightmap`, `.r16`, `.raw`, `.f32` or `.r32`, of up to 2^28
        /// cells, which may be in a `.zip` or `.gz`; or a list of tiles that tell their places, which are joined. A path is
        /// relative to the job file or, for the queue, to `assets/`, which it cannot leave. Required.
        file: Files = Files::One(String::new());
        /// The part to take, in the cells of the file or of the joined tiles, after any flip. By default all.
        crop: Option<Crop> = None;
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
        /// Whether the file's first column is the map's last.
        #[serde(skip_serializing_if = "Not::not")]
        flip_x: bool = false;
        /// The unit of the file's values, such as `metres`, `cm`, `feet` or `us_feet`, or the metres in one. It makes a
        /// picture's values real heights. By default the file's own, or else metres.
        units: Option<Units> = None;
        /// Whether a 16-bit picture or raw file holds real heights with a sign.
        #[serde(skip_serializing_if = "Not::not")]
        signed: bool = false;
        /// Whether the values count downwards. By default, if the file's coordinate system says so.
        depths: Option<bool> = None;
        /// How the colours of a map tile hold real heights.
        encoding: Option<Encoding> = None;
        /// Of a file without a header. By default `little`, but `big` for `.hgt`.
        byte_order: Option<ByteOrder> = None;
        /// The channel with the heights: `red`, `green`, `blue`, `alpha`, an OpenEXR channel's name, or a TIFF band's
        /// description or number from 1. By default the mean of a picture's colours, or a TIFF's first band.
        channel: Option<Channel> = None;
        /// A value of the file that marks holes, besides NaN and any that the file names. With an `encoding`, a height.
        no_data: Option<f64> = None, within(-3.41e38, 3.41e38);
        /// What cells without data become: ground that is filled in from their edges, sea at height 0, or sea if they
        /// join the border and otherwise ground. By default they are filled, with a warning.
        holes: Option<Holes> = None;
        #[serde(flatten)]
        generator: Generator = Generator::default();
        #[serde(skip)]
        source: Option<Source> = None;
        #[serde(skip)]
        pub sizes_world: bool = false;
        #[serde(skip)]
        assets: Option<Assets> = None;
    }
}

impl Import {
    /// Reads the files' headers. `map_size` is the job's, if it has one.
    pub fn inspect(&mut self, assets: &Assets, map_size: Option<[usize; 2]>) -> Result<&Mosaic, JobError> {
        let names = self.file.names();
        if names.iter().all(String::is_empty) {
            return Err(JobError::new(
                "file",
                "the key is missing; allowed: the path of a file, such as a .png or a .tif",
            ));
        }
        self.assets = Some(assets.clone());
        let request = Request {
            size: [self.width, self.height],
            likely_size: map_size.filter(|_| self.crop.is_none() && names.len() == 1),
            byte_order: self.byte_order.map(Into::into),
            channel: None,
            encoding: self.encoding.map(Into::into),
            no_data: self.no_data.map(|mark| mark.clamp(f32::MIN.into(), f32::MAX.into())),
        };
        let mut options = Options::default();
        options.channel = self.channel.as_ref().map(Channel::name);
        options.unit = self.units.as_ref().map(Units::metres).transpose()?;
        (options.is_signed, options.has_depths) = (self.signed, self.depths);
        options.doubts_shades = self.min.is_none() && self.max.is_none();
        let cut = Cut { flips: [self.flip_x, self.flip_y], crop: self.crop.map(Crop::cells) };
        let source = Source::inspect(assets, names, &request, &options, &cut).map_err(|remark| self.error(remark))?;
        if names.len() == 1 {
            [self.width, self.height] = source.mosaic.header().size.map(Some);
        }
        Ok(&self.source.insert(source).mosaic)
    }

    /// Reads the whole files, and tells in a line what they hold.
    pub fn describe(&self, progress: Progress) -> Result<String, Error> {
        let Some(source) = &self.source else { return Ok(String::new()) };
        let (HeightField { mut heights, .. }, hole_count) = self.read(source, progress)?;
        heights.retain(|height| !height.is_nan());
        let HeightRange { min, max } = HeightRange::of(&heights);
        let holes = if hole_count > 0 { format!("; no data in {hole_count} of its cells") } else { String::new() };
        Ok(format!("{}: {}; heights {min} to {max}{holes}", self.file.title(), source.mosaic))
    }

    /// With the number of its holes.
    fn read(&self, source: &Source, progress: Progress) -> Result<(HeightField, usize), Error> {
        let read = source.heights(self.range(), progress);
        progress.check()?;
        let (Heights { heights, hole_count, .. }, mut doubts) = read.map_err(|remark| self.error(remark))?;
        let [columns, rows] = source.mosaic.size();
        let field = HeightField { columns, rows, spacing: [1.0; 2], heights };
        let of_size = source.mosaic.doubts_of_size().filter(|_| self.sizes_world);
        doubts.extend(
            of_size.map(|doubt| Remark { text: doubt.text + "; set \"world.size\" if that is wrong", ..doubt }),
        );
        if hole_count > 0 && self.holes.is_none() {
            doubts.push(Remark { name: None, text: holes::warning(&field, hole_count) });
        }
        for Remark { name, text } in doubts {
            progress.warn(format!("{}: {text}", name.map_or_else(|| self.file.title(), |name| quoted(&name))));
        }
        Ok((field, hole_count))
    }

    fn error(&self, Remark { name, text }: Remark) -> JobError {
        match name {
            Some(name) => JobError::new("file", format!("cannot import {}: {text}", quoted(&name)))
                .about_import(self.assets.as_ref().and_then(|assets| assets::path(assets, &name))),
            None if self.crop.is_some() => {
                JobError::new("crop", format!("cannot take this part of {}: {text}", self.file.title()))
            }
            None => JobError::new("file", format!("cannot join {}: {text}", self.file.title())),
        }
    }

    fn range(&self) -> HeightRange {
        HeightRange::new(self.min.unwrap_or_default(), self.max.unwrap_or_default())
    }
}

/// For imports that follow each other, but show different places.
pub fn warning_of_tiles(stages: &[Stage]) -> Option<JobError> {
    let mut imports = stages.iter().filter(|stage| stage.mask.is_none()).filter_map(|stage| match &stage.kind {
        Kind::Import(import) => Some((&stage.path, &import.file, &import.source.as_ref()?.mosaic)),
        _ => None,
    });
    let (_, first_file, first) = imports.next()?;
    let (path, file, _) = imports.find(|(.., mosaic)| mosaic.lies_apart_from(first))?;
    let (file, first_file) = (file.title(), first_file.title());
    let advice = "to join them, give one import a list as its \"file\"";
    Some(JobError::new(path, format!("{file} lies elsewhere than {first_file}, but is stretched over it; {advice}")))
}

impl Step for Import {
    fn resolve(&mut self, context: &Context) -> Result<(), JobError> {
        let mosaic = self.inspect(&context.setting.assets, Some(context.setting.map_cells))?;
        let is_real = mosaic.header().holds_real_heights();
        let (min, max) = if is_real { (-MOST_REAL_HEIGHT, MOST_REAL_HEIGHT) } else { (0.0, 255.0) };
        require_below(("min", *self.min.get_or_insert(min)), ("max", *self.max.get_or_insert(max)))
    }

    fn reach(&self, before: HeightRange) -> HeightRange {
        self.generator.reach(before, self.range())
    }

    fn cost(&self, grid: &Grid) -> Cost {
        let mosaic = self.source.as_ref().map(|source| &source.mosaic);
        let (read, bytes) = mosaic.map_or((0, 0), |mosaic| (mosaic.cells_to_read(), mosaic.bytes_to_read()));
        let kept = mosaic.map_or(0.0, |mosaic| mosaic.size().into_iter().product::<usize>() as f64);
        // Surveys often have holes, and filling them takes more than reading.
        let may_have_holes = self.no_data.is_some() || mosaic.is_some_and(|mosaic| mosaic.cell_size().is_some());
        let bytes = (bytes as f64).max(if may_have_holes { 24.0 * kept } else { 0.0 });
        Cost { bytes, nanoseconds: 20.0 * kept.max(read as f64) } + Cost::per_cell(grid.cell_count(), 4.0, 20.0)
    }

    fn action(&self) -> Action<'_> {
        Action::Global(self)
    }

    fn imported_cells(&self) -> Option<usize> {
        self.source.as_ref()?.mosaic.size().into_iter().max()
    }

    fn imports(&self) -> &[PathBuf] {
        self.source.as_ref().map_or(&[], |source| &source.paths)
    }
}

impl MapStep for Import {
    fn apply(&self, Canvas { field, .. }: &mut Canvas, progress: Progress) -> Result<(), Error> {
        let Some(source) = &self.source else { return Ok(()) };
        let (mut imported, hole_count) = self.read(source, progress)?;
        imported.spacing = field.spacing;
        progress.advance(0.5)?;
        if hole_count > 0 {
            self.holes.unwrap_or(Holes::Fill).mend(&mut imported, self.range().clamp(0.0), progress)?;
        }
        let imported = imported.shrunk_to_fit(field.columns, field.rows);
        self.generator.blend(&mut field.heights, &imported.resampled(field.columns, field.rows));
        Ok(progress.advance(0.5)?)
    }
}
