//! Real heights in OpenEXR.

mod thrice;

use super::{Exporter, Files, Subject};
use crate::Error;
use crate::parameters::{Cost, parameters};
use crate::stages::Pipeline;
use exr::block::BlockIndex;
use exr::block::chunk::{Chunk, CompressedBlock, CompressedScanLineBlock};
use exr::block::writer::ChunksWriter;
use exr::meta::{BlockDescription, header::Header};
use exr::prelude::{ChannelDescription, Compression, LayerAttributes, LineOrder, SampleType};
use heightmap_field::HeightField;
use rayon::prelude::*;
use std::borrow::Cow;
use std::io;

/// Below this, packing tightly takes no time to speak of.
const LEAST_CELLS_TO_HURRY: usize = 1 << 20;
const BLOCKS_AT_A_TIME: usize = 16;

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
            + Cost::per_cell(BLOCKS_AT_A_TIME * pipeline.grid().rows().min(16) * pipeline.grid().columns(), 12.0, 0.0)
    }

    fn write(&self, &Subject { ground, .. }: &Subject, files: &Files) -> Result<(), Error> {
        write_exr(ground.field(), files, &self.suffix())
    }
}

pub fn write_exr(field: &HeightField, files: &Files, suffix: &str) -> Result<(), Error> {
    let channels = ["B", "G", "R"].map(|name| ChannelDescription::named(name, SampleType::F32));
    // Scan lines with ZIP are what every reader supports.
    let mut header = Header::new("heights".into(), (field.columns, field.rows), channels.into_iter().collect())
        .with_encoding(Compression::ZIP16, BlockDescription::ScanLines, LineOrder::Increasing);
    header.own_attributes = LayerAttributes::default();
    files.stream_to(suffix, |writer| {
        let written = exr::block::write(writer, [header].into_iter().collect(), true, |meta, writer| {
            let blocks: Vec<_> = meta.enumerate_ordered_header_block_indices().collect();
            for blocks in blocks.chunks(BLOCKS_AT_A_TIME) {
                files.progress.check().map_err(|_| exr::error::Error::Aborted)?;
                let chunks: Vec<_> = blocks.par_iter().map(|&(_, block)| chunk(field, block)).collect();
                blocks.iter().zip(chunks).try_for_each(|(&(index, _), chunk)| writer.write_chunk(index, chunk))?;
            }
            Ok(())
        });
        match written {
            Err(exr::error::Error::Io(error)) => Err(error),
            // The caller notices the cancelling, and publishes nothing.
            Ok(()) | Err(exr::error::Error::Aborted) => Ok(()),
            Err(other) => Err(io::Error::other(other.to_string())),
        }
    })
}

fn chunk(field: &HeightField, index: BlockIndex) -> Chunk {
    let heights = &field.heights[index.pixel_position.y() * field.columns..][..index.pixel_size.area()];
    let hurried = (field.heights.len() >= LEAST_CELLS_TO_HURRY).then(|| thrice::zip(heights, field.columns)).flatten();
    let compressed_pixels_le = hurried.unwrap_or_else(|| zip(heights, field.columns));
    let block = CompressedScanLineBlock { y_coordinate: index.pixel_position.y() as i32, compressed_pixels_le };
    Chunk { layer_index: index.layer, compressed_block: CompressedBlock::ScanLine(block) }
}

/// The crate's own would bring all its other encoders into a browser's download.
fn zip(heights: &[f32], columns: usize) -> Vec<u8> {
    const LEVEL: u8 = 4;
    let rows = heights.chunks(columns).flat_map(|row| [row; 3]);
    let plain = rows.flatten().map(|height| height.to_le_bytes()).collect::<Vec<_>>().into_flattened();
    // The even bytes come first, and each is a difference from the one before.
    let (mut differences, mut before) = (Vec::with_capacity(plain.len()), 128u8);
    for half in 0..2 {
        let bytes = plain.as_chunks::<2>().0.iter().map(|pair| pair[half]);
        differences.extend(bytes.map(|own| own.wrapping_sub(std::mem::replace(&mut before, own)).wrapping_add(128)));
    }
    let zipped = miniz_oxide::deflate::compress_to_vec_zlib(&differences, LEVEL);
    // Readers take a block that is no shorter for a plain one.
    if zipped.len() < plain.len() { zipped } else { plain }
}
