//! Real heights in OpenEXR.

use super::{Exporter, Files, Subject};
use crate::Error;
use crate::parameters::{Cost, parameters};
use crate::stages::Pipeline;
use exr::prelude::{Blocks, Compression, Encoding, Image, LineOrder, SpecificChannels, Vec2, WritableImage};
use std::borrow::Cow;
use std::io;

parameters! {
    /// `.exr`: real heights as 32-bit floats, the same in R, G and B, for Godot and Terrain3D.
    pub struct Exr {}
}

impl Exporter for Exr {
    fn suffix(&self) -> Cow<'static, str> {
        ".exr".into()
    }

    fn cost(&self, pipeline: &Pipeline) -> Cost {
        Cost::per_cell(pipeline.grid().cell_count(), 0.0, 150.0)
    }

    fn write(&self, &Subject { ground, .. }: &Subject, files: &Files) -> Result<(), Error> {
        let field = ground.field();
        let channels = SpecificChannels::rgb(|Vec2(column, row): Vec2<usize>| {
            let height = field.row(row)[column];
            (height, height, height)
        });
        // Scan lines with ZIP are what every reader supports.
        let encoding =
            Encoding { compression: Compression::ZIP16, blocks: Blocks::ScanLines, line_order: LineOrder::Increasing };
        let image = Image::from_encoded_channels((field.columns, field.rows), encoding, channels);
        files.stream(|writer| {
            image.write().to_buffered(writer).map_err(|error| match error {
                exr::error::Error::Io(error) => error,
                other => io::Error::other(other.to_string()),
            })
        })
    }
}
