//! What a file cannot say of itself.

/// How to read a file. By default, as its header or its format's custom says.
#[derive(Clone, Copy, Debug, Default)]
pub struct Request {
    /// The columns and rows that it must have.
    pub size: [Option<usize>; 2],
    /// The first size to try for a file without a header.
    pub likely_size: Option<[usize; 2]>,
    /// For a file without a header.
    pub byte_order: Option<ByteOrder>,
    /// The channel that holds the heights.
    pub channel: Option<Channel>,
    /// How its colours hold the heights.
    pub encoding: Option<Encoding>,
    /// A value that marks holes, besides any that the file names.
    pub no_data: Option<f64>,
}

/// More of how to read a file. Start from its default.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The channel that holds the heights: a colour, an OpenEXR channel's name, or a TIFF band's description or number
    /// from 1.
    pub channel: Option<String>,
    /// The metres in a unit of its values, whatever the file says. It makes a picture's values real heights.
    pub unit: Option<f64>,
    /// Whether 16-bit shades are real heights with a sign.
    pub is_signed: bool,
    /// Whether its values count downwards, whatever the file says.
    pub has_depths: Option<bool>,
    /// Whether to doubt a picture whose values look like real heights.
    pub doubts_shades: bool,
}

impl Options {
    pub(crate) fn makes_heights_real(&self) -> bool {
        self.unit.is_some() || self.is_signed
    }
}

/// Which end of a number comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ByteOrder {
    /// The least significant byte.
    Little,
    /// The most significant byte.
    Big,
}

/// A channel of a picture, or the first to fourth band of a TIFF.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Channel {
    Red,
    Green,
    Blue,
    Alpha,
}

impl Channel {
    pub(crate) const ALL: [(Self, &str); 4] =
        [(Self::Red, "red"), (Self::Green, "green"), (Self::Blue, "blue"), (Self::Alpha, "alpha")];

    pub(crate) fn called(name: &str) -> Option<Self> {
        let name = name.replace(|letter: char| letter.is_whitespace() || "_-".contains(letter), "");
        Self::ALL.into_iter().find(|(_, own)| own.eq_ignore_ascii_case(&name)).map(|(channel, _)| channel)
    }
}

/// Heights in the 24 bits of a colour, as map tiles have them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// Mapbox's: tenths of a metre above −10,000.
    TerrainRgb,
    /// Mapzen's: 256ths of a metre above −32,768.
    Terrarium,
}

impl Encoding {
    pub(crate) const ALL: [(Self, &str); 2] = [(Self::TerrainRgb, "terrain_rgb"), (Self::Terrarium, "terrarium")];

    pub(crate) fn height(self, [red, green, blue]: [f32; 3]) -> f32 {
        let number = f64::from((red * 256.0 + green) * 256.0 + blue);
        match self {
            Self::TerrainRgb => (number / 10.0 - 10_000.0) as f32,
            Self::Terrarium => (number / 256.0 - 32_768.0) as f32,
        }
    }
}
