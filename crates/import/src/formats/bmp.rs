//! BMP, with or without a palette or runs. The zune-bmp crate misplaces the rows of some widths, and makes up the end of
//! a file that is cut short.

use crate::header::Format;
use crate::samples::{Number, Samples, packed, unsigned};
use crate::{ByteOrder, Header, Input, damaged, unreadable};
use std::io::{self, Read, SeekFrom};

const FILE_HEADER_BYTES: usize = 14;
/// The length of the second header tells its version.
const OS2_VERSION: usize = 12;
const VERSIONS: [usize; 7] = [OS2_VERSION, 40, 52, 56, 64, 108, 124];

struct Layout {
    size: [usize; 2],
    is_top_first: bool,
    bits: usize,
    has_runs: bool,
    first_byte: u64,
    /// The bits of red, green, blue and any alpha, if there is no palette.
    masks: Vec<u64>,
    palette: Vec<[u8; 3]>,
}

pub fn starts(start: &[u8]) -> bool {
    matches!(start, [b'B', b'M', ..] if start.get(14..18).is_some_and(|version| VERSIONS.contains(&number(version))))
}

pub fn header(file: &mut dyn Input) -> Result<Header, String> {
    let layout = Layout::of(file)?;
    let header = Header::new(Format::Bmp, layout.size, "8-bit shades")?;
    let channel_count = layout.channel_count();
    Ok(Header { white: Some(255.0), channel_count, bytes_per_cell: channel_count + 1, ..header })
}

pub fn samples(file: &mut dyn Input, header: &Header) -> Result<Samples, String> {
    let layout = Layout::of(file)?;
    file.seek(SeekFrom::Start(layout.first_byte)).map_err(damaged)?;
    let ([width, height], channel_count) = (header.size, header.channel_count);
    let indices = layout.has_runs.then(|| layout.unpack_runs(file)).transpose().map_err(damaged)?;
    let mut bytes = vec![0; header.cell_count() * channel_count];
    let mut stored = vec![0; (width * layout.bits).div_ceil(32) * 4];
    for row in 0..height {
        if indices.is_none() {
            file.read_exact(&mut stored).map_err(damaged)?;
        }
        let first = if layout.is_top_first { row } else { height - 1 - row } * width * channel_count;
        for (column, cell) in bytes[first..].chunks_mut(channel_count).take(width).enumerate() {
            let value = match &indices {
                Some(indices) => indices[row * width + column].into(),
                None if layout.bits < 8 => packed(&stored, column, layout.bits),
                None => unsigned(&stored[column * layout.bits / 8..][..layout.bits / 8], ByteOrder::Little),
            };
            layout.colour(value, cell)?;
        }
    }
    Ok(Samples::new(bytes, Number::U8, ByteOrder::Little, channel_count))
}

fn number(bytes: &[u8]) -> usize {
    unsigned(bytes, ByteOrder::Little) as usize
}

impl Layout {
    fn of(file: &mut dyn Input) -> Result<Self, String> {
        const LONGEST_START: usize = FILE_HEADER_BYTES + 124 + 4 * 256;
        let mut start = Vec::new();
        file.take(LONGEST_START as u64).read_to_end(&mut start).map_err(damaged)?;
        start.resize(LONGEST_START, 0);
        let field = |at: usize, length: usize| number(&start[at..][..length]);
        let (first_byte, version) = (field(10, 4), field(14, 4));
        let (width, height, bits, compression) = match version {
            OS2_VERSION => (field(18, 2), field(20, 2) as i32, field(24, 2), 0),
            _ => (field(18, 4), field(22, 4) as i32, field(28, 2), field(30, 4)),
        };
        let stated_masks = |count: usize| (0..count).map(|index| field(54 + 4 * index, 4) as u64).collect();
        let mut masks: Vec<u64> = match (compression, bits) {
            (0, 1 | 2 | 4 | 8) | (1, 8) | (2, 4) => Vec::new(),
            (0, 16) => vec![0x7C00, 0x3E0, 0x1F],
            (0, 24 | 32) => vec![0xFF_0000, 0xFF00, 0xFF],
            (3 | 6, 16 | 32) => stated_masks(if version >= 56 || compression == 6 { 4 } else { 3 }),
            _ => return Err(unreadable("BMP", format!("{bits} bits, compression {compression}"), "save it as a PNG")),
        };
        masks.pop_if(|alpha| *alpha == 0);
        if !VERSIONS.contains(&version) || first_byte < FILE_HEADER_BYTES + version || (bits > 8 && masks.len() < 3) {
            return Err(damaged("its header makes no sense"));
        }
        let entries = start[FILE_HEADER_BYTES + version..first_byte.min(LONGEST_START)]
            .chunks_exact(if version == OS2_VERSION { 3 } else { 4 });
        Ok(Self {
            size: [width, height.unsigned_abs() as usize],
            is_top_first: height < 0,
            bits,
            has_runs: matches!(compression, 1 | 2),
            first_byte: first_byte as u64,
            masks,
            palette: entries.map(|entry| [entry[2], entry[1], entry[0]]).collect(),
        })
    }

    fn channel_count(&self) -> usize {
        self.masks.len().max(3)
    }

    fn colour(&self, value: u64, cell: &mut [u8]) -> Result<(), String> {
        if self.masks.is_empty() {
            cell.copy_from_slice(self.palette.get(value as usize).ok_or_else(|| damaged("its palette is too short"))?);
        }
        for (channel, &mask) in cell.iter_mut().zip(&self.masks) {
            *channel = (((value & mask) * 255 + mask / 2) / mask.max(1)) as u8;
        }
        Ok(())
    }

    /// Each cell's index in the palette, with the rows in the file's order.
    fn unpack_runs(&self, file: &mut dyn Input) -> io::Result<Vec<u8>> {
        let [width, height] = self.size;
        let (mut indices, mut column, mut row) = (vec![0; width * height], 0, 0);
        let mut next = |count: usize| {
            let mut bytes = vec![0; count];
            file.read_exact(&mut bytes).map(|()| bytes)
        };
        while row < height {
            let code = next(2)?;
            let (count, source) = match (usize::from(code[0]), usize::from(code[1])) {
                (0, 0) => {
                    (column, row) = (0, row + 1);
                    continue;
                }
                (0, 1) => break,
                (0, 2) => {
                    let skipped = next(2)?;
                    (column, row) = (column + usize::from(skipped[0]), row + usize::from(skipped[1]));
                    continue;
                }
                (0, count) => (count, next((count * self.bits).div_ceil(16) * 2)?),
                (count, _) => (count, vec![code[1]; count]),
            };
            for (index, cell) in indices[row * width..][..width].iter_mut().skip(column).take(count).enumerate() {
                *cell = packed(&source, index, self.bits) as u8;
            }
            column = (column + count).min(width);
        }
        Ok(indices)
    }
}
