//! One strip or tile of a TIFF. The tiff crate's own reader needs a library in C for Zstandard, and refuses some sound
//! tiles in LZW.

use crate::samples::{packed, unsigned};
use crate::{ByteOrder, damaged};
use std::io::{self, BufRead, Read};
use weezl::{BitOrder, LzwStatus};

const WHOLE_NUMBER_PREDICTOR: u16 = 2;
const FLOAT_PREDICTOR: u16 = 3;

/// Fills the whole of its second argument.
pub type Unpack = fn(&mut dyn BufRead, &mut [u8]) -> io::Result<()>;

pub struct Coding {
    pub unpack: Unpack,
    pub predictor: u16,
    pub byte_order: ByteOrder,
    pub columns: usize,
    pub bands: usize,
    pub bits: usize,
    /// Whether each byte of the packed chunk is back to front.
    pub has_reversed_bits: bool,
}

/// For the value of the tag Compression; or else its name.
pub fn unpacker(compression: u16) -> Result<Unpack, &'static str> {
    match compression {
        1 => Ok(|packed, bytes| packed.read_exact(bytes)),
        5 => Ok(lzw),
        8 | 32946 => Ok(|packed, bytes| flate2::bufread::ZlibDecoder::new(packed).read_exact(bytes)),
        32773 => Ok(pack_bits),
        50000 => Ok(|packed, bytes| {
            ruzstd::decoding::StreamingDecoder::new(packed).map_err(io::Error::other)?.read_exact(bytes)
        }),
        6 | 7 => Err("JPEG"),
        34887 => Err("LERC"),
        34925 => Err("LZMA"),
        50001 => Err("WebP"),
        _ => Err("an unknown"),
    }
}

impl Coding {
    pub fn row_bytes(&self) -> usize {
        self.columns.saturating_mul(self.bands * self.bits).div_ceil(8)
    }

    /// The bits of sample `index` in a row that has been read.
    pub fn sample(&self, row: &[u8], index: usize) -> u64 {
        if self.bits.is_multiple_of(8) {
            unsigned(&row[index * self.sample_bytes()..][..self.sample_bytes()], ByteOrder::Little)
        } else {
            packed(row, index, self.bits)
        }
    }

    fn sample_bytes(&self) -> usize {
        self.bits / 8
    }

    /// Leaves `rows` rows in `chunk`. Samples of whole bytes become little-endian.
    pub fn read(&self, packed: &mut dyn BufRead, rows: usize, chunk: &mut Vec<u8>) -> Result<(), String> {
        chunk.resize(rows * self.row_bytes(), 0);
        if self.has_reversed_bits {
            let bytes = packed.bytes().map(|byte| byte.map(u8::reverse_bits));
            (self.unpack)(&mut &bytes.collect::<io::Result<Vec<u8>>>().map_err(damaged)?[..], chunk)
        } else {
            (self.unpack)(packed, chunk)
        }
        .map_err(damaged)?;
        for row in chunk.chunks_mut(self.row_bytes()).filter(|_| self.bits.is_multiple_of(8)) {
            if self.predictor == FLOAT_PREDICTOR {
                self.gather_floats(row);
            } else if self.byte_order == ByteOrder::Big {
                row.chunks_mut(self.sample_bytes()).for_each(<[u8]>::reverse);
            }
            if self.predictor == WHOLE_NUMBER_PREDICTOR {
                self.sum_differences(row);
            }
        }
        Ok(())
    }

    fn sum_differences(&self, row: &mut [u8]) {
        let (width, cell_bytes) = (self.sample_bytes(), self.bands * self.sample_bytes());
        for at in (cell_bytes..row.len()).step_by(width) {
            let [before, difference] = [at - cell_bytes, at].map(|at| unsigned(&row[at..][..width], ByteOrder::Little));
            row[at..][..width].copy_from_slice(&before.wrapping_add(difference).to_le_bytes()[..width]);
        }
    }

    /// The row holds the differences of all the floats' leading bytes, then of all their second bytes, and so on.
    fn gather_floats(&self, row: &mut [u8]) {
        let mut planes = row.to_vec();
        for index in self.bands..planes.len() {
            planes[index] = planes[index].wrapping_add(planes[index - self.bands]);
        }
        for (place, plane) in planes.chunks(row.len() / self.sample_bytes()).rev().enumerate() {
            row[place..].iter_mut().step_by(self.sample_bytes()).zip(plane).for_each(|(byte, own)| *byte = *own);
        }
    }
}

fn lzw(packed: &mut dyn BufRead, mut bytes: &mut [u8]) -> io::Result<()> {
    // Before version 6 of TIFF, the codes were packed the other way round. The first is always 256.
    let mut decoder = match packed.fill_buf()? {
        [0, ..] => weezl::decode::Decoder::new(BitOrder::Lsb, 8),
        _ => weezl::decode::Decoder::with_tiff_size_switch(BitOrder::Msb, 8),
    };
    while !bytes.is_empty() {
        let done = decoder.decode_bytes(packed.fill_buf()?, bytes);
        packed.consume(done.consumed_in);
        bytes = &mut bytes[done.consumed_out..];
        let is_stuck = done.consumed_in + done.consumed_out == 0;
        if !bytes.is_empty() && !matches!(done.status.map_err(io::Error::other)?, LzwStatus::Ok) && is_stuck {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
    }
    Ok(())
}

fn pack_bits(packed: &mut dyn BufRead, mut bytes: &mut [u8]) -> io::Result<()> {
    while !bytes.is_empty() {
        let mut code = [0];
        packed.read_exact(&mut code)?;
        let code = code[0] as i8;
        let length = if code == i8::MIN { 0 } else { usize::from(code.unsigned_abs()) + 1 };
        let (run, rest) = bytes.split_at_mut(length.min(bytes.len()));
        if code >= 0 {
            packed.read_exact(run)?;
        } else if length > 0 {
            packed.read_exact(&mut run[..1])?;
            run.fill(run[0]);
        }
        bytes = rest;
    }
    Ok(())
}
