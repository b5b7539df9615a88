//! The four layers as a picture.

use super::markers::marker_at;
use super::{Exporter, Files, Subject};
use crate::Error;
use crate::output::layer_bytes;
use crate::parameters::{Cost, parameters};
use crate::stages::Pipeline;
use std::borrow::Cow;

const COLOR_OF_LAYER: [[u8; 3]; 4] = [[52, 104, 168], [126, 176, 92], [38, 96, 62], [150, 146, 142]];

parameters! {
    /// `.layers.png`: the four layers, as the Tiler sees them. Water is blue, Land light green, PineMountain dark green
    /// and RockMountain grey. Starts are dots.
    pub struct LayerPicture {}
}

impl Exporter for LayerPicture {
    fn suffix(&self) -> Cow<'static, str> {
        ".layers.png".into()
    }

    fn cost(&self, pipeline: &Pipeline) -> Cost {
        Cost::per_cell(pipeline.grid().cell_count(), 2.0, 10.0)
    }

    fn write(&self, &Subject { ground, .. }: &Subject, files: &Files) -> Result<(), Error> {
        let (layers, columns) = (layer_bytes(ground.canvas, ground.quantizer, files.progress)?, ground.field().columns);
        files.picture(ground.field(), |column, row| {
            marker_at(&ground.canvas.starts, column, row)
                .unwrap_or(COLOR_OF_LAYER[usize::from(layers[row * columns + column])])
        })
    }
}
