//! The two layouts of a `.heightmap` file.

use crate::parameters::choices;
use std::str::FromStr;

choices! {
    /// The layout of a `.heightmap` file.
    #[non_exhaustive]
    pub enum Format {
        /// One byte a cell, row by row, and nothing else.
        Raw8,
        /// Width and height as u32 and the seed as u64, all little-endian; the `raw8` bytes; then a layer byte a cell.
        Tiler,
    }
}

impl Format {
    /// As a job or a flag spells it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Raw8 => "raw8",
            Self::Tiler => "tiler",
        }
    }
}

impl FromStr for Format {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let named =
            [Self::Raw8, Self::Tiler].into_iter().find(|format| format.name().eq_ignore_ascii_case(text.trim()));
        named.ok_or_else(|| "allowed: raw8, tiler".into())
    }
}
