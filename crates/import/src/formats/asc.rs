//! ESRI's ASCII grid: lines of a key and a number, and then the cells as words.

use crate::header::Format;
use crate::place::Placement;
use crate::samples::Samples;
use crate::{Header, Input, damaged};
use std::io::{Cursor, SeekFrom};

const KEYS: [&str; 10] =
    ["ncols", "nrows", "xllcorner", "xllcenter", "yllcorner", "yllcenter", "cellsize", "dx", "dy", "nodata_value"];
const MOST_LETTERS: usize = 400;

pub fn starts(start: &[u8]) -> bool {
    let mut start = Cursor::new(start);
    let mut words = Words::new(&mut start);
    words.advance() == Ok(true) && words.key().is_some()
}

pub fn header(file: &mut dyn Input) -> Result<Header, String> {
    let values = keys(&mut Words::new(file))?;
    let [columns, rows, x_corner, x_centre, y_corner, y_centre, cell_size, dx, dy, no_data] = values;
    let count = |value: Option<f64>, key: &str| match value {
        Some(count) if count >= 0.0 && count.fract() == 0.0 => Ok(count as usize),
        _ => Err(format!("its header needs {key}, with a whole number")),
    };
    let mut header = Header::new(Format::Asc, [count(columns, "ncols")?, count(rows, "nrows")?], "numbers as text")?;
    let length = file.seek(SeekFrom::End(0)).map_err(damaged)?;
    if length < 2 * header.cell_count() as u64 {
        return Err(damaged(format!("{length} bytes cannot hold {} numbers", header.cell_count())));
    }
    header.no_data = Some(no_data.unwrap_or(-9999.0) as f32);
    let [west, south] = [x_corner.or(x_centre), y_corner.or(y_centre)].map(Option::unwrap_or_default);
    header.tells_place = x_corner.or(x_centre).is_some() && y_corner.or(y_centre).is_some();
    header.placement = dx.or(cell_size).zip(dy.or(cell_size)).map(|(across, down)| {
        let north = south + down * header.size[1] as f64;
        let half = |corner: Option<f64>, cell: f64| if corner.is_some() { 0.0 } else { cell / 2.0 };
        Placement {
            corner: [west - half(x_corner, across), north - half(y_corner, down)],
            per_column: [across, 0.0],
            per_row: [0.0, -down],
            middle_y: (south + north) / 2.0,
            is_at_origin: [west, south] == [0.0; 2],
        }
    });
    Ok(header)
}

pub fn samples(file: &mut dyn Input, header: &Header) -> Result<Samples, String> {
    let mut words = Words::new(file);
    keys(&mut words)?;
    let (mut samples, [width, height]) = (Samples::floats(header.cell_count(), 1), header.size);
    for cell in 0..header.cell_count() {
        if words.word.is_empty() {
            return Err(damaged(format!("it has {cell} numbers, and its header says {width}×{height}")));
        }
        samples.set(cell, 0, words.number()? as f32);
        words.advance()?;
    }
    if !words.word.is_empty() {
        return Err(format!(
            "line {}: it goes on after the {width}×{height} numbers that its header announces",
            words.line
        ));
    }
    Ok(samples)
}

/// The value of each of [`KEYS`]. It leaves `words` at the first cell.
fn keys(words: &mut Words) -> Result<[Option<f64>; KEYS.len()], String> {
    let mut values = [None; KEYS.len()];
    while words.advance()?
        && let Some(key) = words.key()
    {
        words.advance()?;
        if values[key].replace(words.number()?).is_some() {
            return Err(format!("line {}: its header has {} twice", words.line, KEYS[key]));
        }
    }
    Ok(values)
}

struct Words<'a> {
    file: &'a mut dyn Input,
    /// Empty at the end.
    word: Vec<u8>,
    line: usize,
    last_byte: u8,
}

impl<'a> Words<'a> {
    fn new(file: &'a mut dyn Input) -> Self {
        Self { file, word: Vec::new(), line: 1, last_byte: 0 }
    }

    /// Whether there is another word.
    fn advance(&mut self) -> Result<bool, String> {
        self.word.clear();
        loop {
            let bytes = self.file.fill_buf().map_err(damaged)?;
            let (mut used, mut is_whole) = (0, bytes.is_empty());
            for &byte in bytes {
                match byte {
                    // The text is ASCII, so without its zeros and byte order marks it is the same in any encoding.
                    0 => {}
                    0xEF | 0xBB | 0xBF | 0xFE | 0xFF if self.last_byte == 0 => {}
                    b' ' | b'\t' | b'\r' | b'\n' | 0x1A if !self.word.is_empty() => is_whole = true,
                    b' ' | b'\t' | b'\r' | b'\n' | 0x1A => {
                        self.line += usize::from(byte == b'\r' || (byte == b'\n' && self.last_byte != b'\r'));
                        self.last_byte = byte;
                    }
                    _ if self.word.len() == MOST_LETTERS => {
                        return Err(format!("line {}: a word is too long for a number", self.line));
                    }
                    _ => {
                        // Some locales write a decimal comma.
                        self.word.push(if byte == b',' { b'.' } else { byte });
                        self.last_byte = byte;
                    }
                }
                if is_whole {
                    break;
                }
                used += 1;
            }
            self.file.consume(used);
            if is_whole {
                return Ok(!self.word.is_empty());
            }
        }
    }

    fn key(&self) -> Option<usize> {
        KEYS.iter().position(|key| key.as_bytes().eq_ignore_ascii_case(&self.word))
    }

    fn number(&self) -> Result<f64, String> {
        // GRASS writes this for a hole.
        if self.word.eq_ignore_ascii_case(b"null") {
            return Ok(f64::NAN);
        }
        str::from_utf8(&self.word).ok().and_then(|word| word.parse().ok()).ok_or_else(|| {
            let word = String::from_utf8_lossy(&self.word[..self.word.len().min(40)]);
            format!("line {}: expected a number, found {word:?}", self.line)
        })
    }
}
