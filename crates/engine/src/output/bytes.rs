//! A map's height bytes and layer bytes.

use crate::quantize::Quantizer;
use crate::stages::Canvas;
use heightmap_field::{Cancelled, HeightField, Progress, WATER, layer_of};
use rayon::prelude::*;
use std::borrow::Cow;

pub fn height_bytes(field: &HeightField, quantizer: Quantizer) -> Vec<u8> {
    field.heights.par_iter().map(|&height| quantizer.byte(height)).collect()
}

pub fn layer_bytes(canvas: &Canvas, quantizer: Quantizer, progress: Progress) -> Result<Vec<u8>, Cancelled> {
    let mut bytes = height_bytes(&canvas.field, quantizer);
    into_layers(&mut bytes, marked_water(canvas, progress)?.as_deref());
    Ok(bytes)
}

/// How much of each cell rivers and lakes cover, if they count as the Water layer.
pub fn marked_water<'a>(canvas: &'a Canvas, progress: Progress) -> Result<Option<Cow<'a, [u8]>>, Cancelled> {
    let marked = canvas.water.as_ref().filter(|water| water.is_marked);
    marked.map(|water| water.coverage(&canvas.field, progress)).transpose()
}

/// Turns bytes into their layers, in place. `coverage` is [`marked_water`] for the same cells.
pub fn into_layers(bytes: &mut [u8], coverage: Option<&[u8]>) {
    bytes.iter_mut().for_each(|byte| *byte = layer_of(*byte));
    let covered = bytes.iter_mut().zip(coverage.unwrap_or_default()).filter(|(_, coverage)| **coverage >= 128);
    covered.for_each(|(layer, _)| *layer = WATER);
}
