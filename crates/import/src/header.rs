//! What is known of a file before its cells are read.

use crate::archive::Packing;
use crate::place::{Placement, System};
use crate::samples::Number;
use crate::{Channel, Options, Request};
use std::fmt;

const MOST_CELLS_A_SIDE: usize = 65_536;
const MOST_CELLS: usize = 1 << 28;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Png,
    Jpeg,
    Bmp,
    Tiff,
    Exr,
    Asc,
    Hgt,
    Tiler,
    Raw(Number),
}

pub fn check_size([width, height]: [usize; 2]) -> Result<(), String> {
    if width == 0 || height == 0 {
        return Err(format!("it has {width}×{height} cells, which is none"));
    }
    if width.max(height) > MOST_CELLS_A_SIDE || width.saturating_mul(height) > MOST_CELLS {
        return Err(format!("it has {width}×{height} cells; the limit is {MOST_CELLS_A_SIDE} a side and 2^28 in all"));
    }
    Ok(())
}

/// What a file holds, and how it is to be read. Its text describes it in a line.
#[derive(Clone, Debug)]
pub struct Header {
    /// Columns and rows.
    pub size: [usize; 2],
    /// The metres from a cell to the next across and down, if the file tells.
    pub cell_size: Option<[f64; 2]>,
    /// What may make it other than it seems. Each is a phrase about "it".
    pub oddities: Vec<String>,
    /// Whether it says that its first row is its southernmost.
    pub is_south_first: bool,
    /// Whether it says that its first column is its easternmost.
    pub is_east_first: bool,
    /// Why `cell_size` may be wrong, or is missing. Each is a phrase about "it".
    pub doubts_of_size: Vec<String>,
    pub(crate) placement: Option<Placement>,
    /// Whether the corner of `placement` is the file's own, and no stand-in.
    pub(crate) tells_place: bool,
    pub(crate) system: Option<System>,
    pub(crate) packing: Option<Packing>,
    pub(crate) format: Format,
    /// As the file stores them, in words.
    pub(crate) numbers: String,
    /// The value of white, in a picture. Other files hold real heights.
    pub(crate) white: Option<f32>,
    /// Of those that are read: grey, grey and alpha, RGB, or RGB and alpha.
    pub(crate) channel_count: usize,
    /// Of all the file's bands, where a format has names for them.
    pub(crate) band_names: Vec<String>,
    /// The file's band for each channel that is read, in such a format.
    pub(crate) bands: Vec<usize>,
    /// Whether the options have picked one band by its name or number.
    pub(crate) has_named_band: bool,
    pub(crate) no_data: Option<f32>,
    /// The band that is 0 in holes.
    pub(crate) alpha_band: Option<usize>,
    /// Whether a later image in the file is 0 in holes.
    pub(crate) has_mask: bool,
    /// The file beside it that is 0 in holes.
    pub(crate) mask_file: Option<String>,
    /// In metres, if the band tells.
    pub(crate) height_unit: Option<f64>,
    pub(crate) doubt_of_unit: Option<String>,
    pub(crate) says_depths: bool,
    pub(crate) hints_at_depths: bool,
    /// A real height is its value times the first, plus the second.
    pub(crate) scale_and_offset: [f64; 2],
    pub(crate) bytes_per_cell: usize,
    pub(crate) request: Request,
    pub(crate) options: Options,
}

impl Header {
    /// One channel of real heights. Every header starts here, and so within the limits.
    pub(crate) fn new(format: Format, [width, height]: [usize; 2], numbers: impl Into<String>) -> Result<Self, String> {
        check_size([width, height])?;
        Ok(Self {
            size: [width, height],
            cell_size: None,
            oddities: Vec::new(),
            is_south_first: false,
            is_east_first: false,
            doubts_of_size: Vec::new(),
            placement: None,
            tells_place: true,
            system: None,
            packing: None,
            format,
            numbers: numbers.into(),
            white: None,
            channel_count: 1,
            band_names: Vec::new(),
            bands: Vec::new(),
            has_named_band: false,
            no_data: None,
            alpha_band: None,
            has_mask: false,
            mask_file: None,
            height_unit: None,
            doubt_of_unit: None,
            says_depths: false,
            hints_at_depths: false,
            scale_and_offset: [1.0, 0.0],
            bytes_per_cell: 4,
            request: Request::default(),
            options: Options::default(),
        })
    }

    /// Whether its values are heights as they stand, and not shades from black to white.
    pub fn holds_real_heights(&self) -> bool {
        self.white.is_none() || self.request.encoding.is_some() || self.options.makes_heights_real()
    }

    /// Columns times rows.
    pub fn cell_count(&self) -> usize {
        self.size[0] * self.size[1]
    }

    /// About the most memory that reading it takes, with the heights.
    pub fn bytes_to_read(&self) -> usize {
        let unpacked = self.packing.map_or(0, |packing| packing.length as usize);
        self.cell_count().saturating_mul(self.bytes_per_cell + 4).saturating_add(unpacked)
    }

    /// A grey picture has one channel for all three colours.
    pub(crate) fn index_of(&self, channel: Channel) -> Option<usize> {
        match channel {
            Channel::Alpha => self.channel_count.is_multiple_of(2).then(|| self.channel_count - 1),
            Channel::Green if self.channel_count == 2 && self.white.is_none() => Some(1),
            colour => Some(if self.channel_count >= 3 { colour as usize } else { 0 }),
        }
    }

    /// In its very case, or else in any.
    pub(crate) fn band_called(&self, wanted: &str) -> Option<usize> {
        let find = |is_same: fn(&str, &str) -> bool| self.band_names.iter().position(|name| is_same(name, wanted));
        find(str::eq).or(find(str::eq_ignore_ascii_case)).filter(|_| !wanted.is_empty())
    }

    pub(crate) fn choose_bands(&mut self, named: Option<usize>, usual: Vec<usize>) {
        self.bands = named.map_or(usual, |band| vec![band]);
        (self.has_named_band, self.channel_count) = (named.is_some(), self.bands.len());
    }

    /// The first few, for a message.
    pub(crate) fn list_of_bands(&self) -> String {
        const MOST: usize = 12;
        let word =
            |(band, name): (usize, &String)| if name.is_empty() { (band + 1).to_string() } else { format!("{name:?}") };
        let words: Vec<String> = self.band_names.iter().enumerate().take(MOST).map(word).collect();
        words.join(", ") + if self.band_names.len() > MOST { ", …" } else { "" }
    }

    pub(crate) fn has_24_bit_colour(&self) -> bool {
        self.channel_count >= 3 && self.white == Some(255.0)
    }
}

impl fmt::Display for Header {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let format = match self.format {
            Format::Png => "PNG",
            Format::Jpeg => "JPEG",
            Format::Bmp => "BMP",
            Format::Tiff if self.cell_size.is_some() => "GeoTIFF",
            Format::Tiff => "TIFF",
            Format::Exr => "OpenEXR",
            Format::Asc => "ESRI ASCII grid",
            Format::Hgt => "SRTM tile",
            Format::Tiler => "heightmap for the Tiler",
            Format::Raw(_) => "raw grid",
        };
        write!(formatter, "{format}, {}×{} cells, {}", self.size[0], self.size[1], self.numbers)?;
        if self.channel_count > 1 {
            write!(formatter, " in {} channels", self.channel_count)?;
        }
        match self.cell_size.map(|size| size.map(|metres| libm::round(metres * 1000.0) / 1000.0)) {
            Some([across, down]) if across == down => write!(formatter, ", {across} m apart"),
            Some([across, down]) => write!(formatter, ", {across} m apart across and {down} m down"),
            None => Ok(()),
        }
    }
}
