//! Chooses a file's reader, and checks that the request fits the file.

use crate::formats::{asc, bmp, exr, jpeg, png, raw, signature, tiff};
use crate::header::Format;
use crate::samples::Samples;
use crate::{Header, Heights, Input, Request, damaged, doubts, heights};
use heightmap_field::HeightRange;
use std::io::{Read, SeekFrom};

type HeaderReader = fn(&mut dyn Input) -> Result<Header, String>;
type SampleReader = fn(&mut dyn Input, &Header) -> Result<Samples, String>;

impl Header {
    /// Tells the format by the file's content or, if it has no signature, by the end of `name`.
    ///
    /// # Errors
    /// If the file is of no known format, is damaged, is past the limits or does not fit `request`.
    pub fn read(file: &mut dyn Input, name: &str, request: &Request) -> Result<Self, String> {
        let length = file.seek(SeekFrom::End(0)).map_err(damaged)?;
        let mut start = Vec::new();
        rewound(file)?.take(256).read_to_end(&mut start).map_err(damaged)?;
        let extension = name.rsplit('.').next().unwrap_or_default().to_ascii_lowercase();
        let signed =
            signature::format(&start).and_then(|format| readers(format).0).map(|reader| reader(rewound(file)?));
        let mut header = match (signed, raw::header(name, &extension, &start, length as usize, request)) {
            (Some(Ok(header)), _) => header,
            // A raw file may start like another by chance.
            (_, Some(Ok(header))) => header,
            (Some(Err(error)), _) | (None, Some(Err(error))) => return Err(error),
            (None, None) => return Err(signature::refusal(&extension, &start)),
        };
        header.request = *request;
        header.cell_size = header.cell_size.filter(|size| size.iter().all(|metres| (1e-3..=1e7).contains(metres)));
        header.check_request()?;
        Ok(header)
    }

    /// Real heights are clamped to `range`; black and white are its ends.
    ///
    /// # Errors
    /// If the file is damaged, has changed, or holds nothing but holes.
    pub fn heights(&self, file: &mut dyn Input, range: HeightRange) -> Result<Heights, String> {
        let samples = self.samples(file)?;
        let mut found = heights::of(self, &samples, range)?;
        found.doubts.extend(doubts::about(self, &samples));
        Ok(found)
    }

    /// From 0 to 1. Holes, and what is transparent, count as black.
    ///
    /// # Errors
    /// If the file is damaged or has changed.
    pub fn weights(&self, file: &mut dyn Input) -> Result<Vec<f32>, String> {
        Ok(heights::weights(self, &self.samples(file)?))
    }

    fn samples(&self, file: &mut dyn Input) -> Result<Samples, String> {
        let (header, samples) = readers(self.format);
        let layout = |header: &Self| (header.size, header.channel_count, header.white, header.bytes_per_cell);
        if let Some(header) = header
            && layout(&header(rewound(file)?)?) != layout(self)
        {
            return Err("it changed while the job was waiting".into());
        }
        samples(rewound(file)?, self)
    }

    fn check_request(&self) -> Result<(), String> {
        let (Request { size, byte_order, channel, encoding, .. }, [width, height]) = (self.request, self.size);
        if size.iter().zip(self.size).any(|(stated, found)| stated.is_some_and(|stated| stated != found)) {
            return Err(format!("it has {width}×{height} cells, which is not the stage's width and height"));
        }
        let clash = if byte_order.is_some() && !matches!(self.format, Format::Hgt | Format::Raw(_)) {
            "its format fixes the order of its bytes; remove byte_order"
        } else if encoding.is_some() && !self.has_24_bit_colour() {
            "an encoding needs a picture with 8 bits each of red, green and blue"
        } else if encoding.is_some() && channel.is_some() {
            "an encoding uses all three colours; remove channel"
        } else if channel.is_some_and(|channel| self.index_of(channel).is_none()) {
            "it has no alpha channel"
        } else {
            return Ok(());
        };
        Err(format!("{clash} (found: {self})"))
    }
}

fn rewound(file: &mut dyn Input) -> Result<&mut dyn Input, String> {
    file.rewind().map_err(damaged)?;
    Ok(file)
}

/// A format without a signature has no header to read.
fn readers(format: Format) -> (Option<HeaderReader>, SampleReader) {
    match format {
        Format::Png => (Some(png::header), png::samples),
        Format::Jpeg => (Some(jpeg::header), jpeg::samples),
        Format::Bmp => (Some(bmp::header), bmp::samples),
        Format::Tiff => (Some(tiff::header), tiff::samples),
        Format::Exr => (Some(exr::header), exr::samples),
        Format::Asc => (Some(asc::header), asc::samples),
        Format::Hgt | Format::Tiler | Format::Raw(_) => (None, raw::samples),
    }
}
