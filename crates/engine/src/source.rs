//! The file formats that can be imported. A header is checked when the job is read; the cells, when it runs.

use crate::assets::{self, Assets};
use crate::parameters::MOST_CELLS_A_SIDE;
use heightmap_field::HeightRange;
use std::fmt::Display;
use std::fs::File;
use std::io::{BufReader, Read};

const MOST_CELLS: usize = 1 << 28;
const TILER_HEADER_BYTES: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Layout {
    Png,
    Raw8,
    Tiler,
    R16,
    F32,
}

#[derive(Clone, Debug)]
pub struct Source {
    assets: Assets,
    name: String,
    layout: Layout,
    pub size: [usize; 2],
}

fn damaged(cause: impl Display) -> String {
    format!("it is damaged or cut short ({cause})")
}

impl Source {
    pub fn inspect(
        assets: &Assets,
        name: &str,
        stated: [Option<usize>; 2],
        map_size: [usize; 2],
    ) -> Result<Self, String> {
        let mut file = assets::open(assets, name)?;
        let length = file.metadata().map_err(damaged)?.len() as usize;
        let headerless = |cell_bytes: usize| headerless_size(length, cell_bytes, stated, map_size);
        let (layout, size) = match name.rsplit('.').next().unwrap_or_default().to_ascii_lowercase().as_str() {
            "png" => {
                let (width, height) = png_decoder(file).read_header_info().map_err(damaged)?.size();
                (Layout::Png, [width as usize, height as usize])
            }
            "heightmap" => match tiler_size(&mut file, length) {
                Some(size) => (Layout::Tiler, size),
                None => (Layout::Raw8, headerless(1)?),
            },
            "r16" => (Layout::R16, headerless(2)?),
            "f32" => (Layout::F32, headerless(4)?),
            _ => return Err("its name must end in .png, .heightmap, .r16 or .f32".into()),
        };
        let [width, height] = size;
        if width.max(height) > MOST_CELLS_A_SIDE || width * height > MOST_CELLS {
            return Err(format!(
                "it has {width}×{height} cells; the limit is {MOST_CELLS_A_SIDE} a side and 2^28 in all"
            ));
        }
        if stated.iter().zip(size).any(|(stated, found)| stated.is_some_and(|stated| stated != found)) {
            return Err(format!("it has {width}×{height} cells, which is not the stage's width and height"));
        }
        Ok(Self { assets: assets.clone(), name: name.into(), layout, size })
    }

    pub fn holds_real_heights(&self) -> bool {
        self.layout == Layout::F32
    }

    pub fn read(&self, range: HeightRange) -> Result<Vec<f32>, String> {
        self.read_with(range, false)
    }

    /// From 0 to 1. What is transparent counts as black.
    pub fn read_weights(&self) -> Result<Vec<f32>, String> {
        self.read_with(HeightRange::new(0.0, 1.0), true)
    }

    fn read_with(&self, range: HeightRange, minds_alpha: bool) -> Result<Vec<f32>, String> {
        let mut file = assets::open(&self.assets, &self.name)?;
        let cell_count = self.size[0] * self.size[1];
        let mut read = |length: usize| {
            let mut bytes = vec![0; length];
            file.read_exact(&mut bytes).map(|()| bytes).map_err(damaged)
        };
        let height = |value: f64, most: f64| (f64::from(range.min) + f64::from(range.span()) * value / most) as f32;
        let of_bytes = |bytes: &[u8]| bytes.iter().map(|&byte| height(byte.into(), 255.0)).collect();
        match self.layout {
            Layout::Raw8 => Ok(of_bytes(&read(cell_count)?)),
            Layout::Tiler => Ok(of_bytes(&read(TILER_HEADER_BYTES + cell_count)?[TILER_HEADER_BYTES..])),
            Layout::R16 => Ok(read(2 * cell_count)?
                .as_chunks()
                .0
                .iter()
                .map(|&pair| height(u16::from_le_bytes(pair).into(), 65535.0))
                .collect()),
            Layout::F32 => {
                let checked = |(cell, &bytes)| match f32::from_le_bytes(bytes) {
                    value if value.is_finite() => Ok(range.clamp(value)),
                    value => Err(format!("column {}, row {} holds {value}", cell % self.size[0], cell / self.size[0])),
                };
                read(4 * cell_count)?.as_chunks().0.iter().enumerate().map(checked).collect()
            }
            Layout::Png => self.read_png(file, minds_alpha, height),
        }
    }

    /// Colour counts as the mean of its channels.
    fn read_png(&self, file: File, minds_alpha: bool, height: impl Fn(f64, f64) -> f32) -> Result<Vec<f32>, String> {
        let mut reader = png_decoder(file).read_info().map_err(damaged)?;
        if [reader.info().width as usize, reader.info().height as usize] != self.size {
            return Err("it changed while the job was waiting".into());
        }
        let mut bytes = vec![0; reader.output_buffer_size().unwrap_or_default()];
        let frame = reader.next_frame(&mut bytes).map_err(damaged)?;
        let (sample_bytes, most) = if frame.bit_depth == png::BitDepth::Sixteen { (2, 65535.0) } else { (1, 255.0) };
        let channels = if frame.color_type.samples() >= 3 { 3 } else { 1 };
        let pixel = |pixel: &[u8]| {
            let big_endian = |sample: &[u8]| sample.iter().fold(0.0, |value, &byte| value * 256.0 + f64::from(byte));
            let mut samples = pixel.chunks(sample_bytes).map(big_endian);
            let sum: f64 = samples.by_ref().take(channels).sum();
            height(
                sum * samples.next().filter(|_| minds_alpha).map_or(1.0, |alpha| alpha / most),
                most * channels as f64,
            )
        };
        Ok(bytes.chunks(sample_bytes * frame.color_type.samples()).map(pixel).collect())
    }
}

fn png_decoder(file: File) -> png::Decoder<BufReader<File>> {
    let mut decoder = png::Decoder::new(BufReader::new(file));
    decoder.set_transformations(png::Transformations::EXPAND);
    decoder
}

/// The size in the header, if the file's length bears it out.
fn tiler_size(file: &mut File, length: usize) -> Option<[usize; 2]> {
    let mut header = [[0; 4]; 2];
    file.read_exact(header.as_flattened_mut()).ok()?;
    let [width, height] = header.map(|bytes| u32::from_le_bytes(bytes) as usize);
    let cell_bytes = length.checked_sub(TILER_HEADER_BYTES).filter(|&bytes| bytes > 0)?;
    (width.checked_mul(height)?.checked_mul(2)? == cell_bytes).then_some([width, height])
}

fn headerless_size(
    length: usize,
    cell_bytes: usize,
    stated: [Option<usize>; 2],
    map_size: [usize; 2],
) -> Result<[usize; 2], String> {
    let cell_count = length / cell_bytes;
    let size = match stated {
        [Some(width), height] => [width, height.unwrap_or(cell_count / width)],
        [None, Some(height)] => [cell_count / height, height],
        [None, None] if cell_count == map_size[0] * map_size[1] => map_size,
        [None, None] => [cell_count.isqrt(); 2],
    };
    if length > 0 && size[0] * size[1] * cell_bytes == length {
        return Ok(size);
    }
    let expected = if stated == [None; 2] { "the map's size or a square" } else { "the stage's width and height" };
    Err(format!(
        "its {length} bytes, at {cell_bytes} a cell, do not fit {expected}; give its width and height, or check that it is whole"
    ))
}
