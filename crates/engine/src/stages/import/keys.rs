//! The values of `import`'s keys.

use crate::JobError;
use crate::error::quoted;
use crate::parameters::choices;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::ops::Range;

const MOST_TILES: usize = 1024;
const MOST_CELLS_OF_TILES: usize = 1_000_000_000;

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum Files {
    One(String),
    Tiles(#[schemars(length(min = 1, max = MOST_TILES))] Vec<String>),
}

impl Files {
    pub fn names(&self) -> &[String] {
        match self {
            Self::One(name) => std::slice::from_ref(name),
            Self::Tiles(names) => names,
        }
    }

    /// For a message.
    pub fn title(&self) -> String {
        match self.names() {
            [only] => quoted(only),
            [first, others @ ..] => format!("{} and {} more", quoted(first), others.len()),
            [] => String::new(),
        }
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
pub struct Crop {
    /// The first column.
    #[serde(default)]
    #[schemars(range(min = 0, max = MOST_CELLS_OF_TILES))]
    x: usize,
    /// The first row.
    #[serde(default)]
    #[schemars(range(min = 0, max = MOST_CELLS_OF_TILES))]
    y: usize,
    /// The number of columns.
    #[schemars(range(min = 1, max = crate::parameters::MOST_CELLS_A_SIDE))]
    width: usize,
    /// The number of rows.
    #[schemars(range(min = 1, max = crate::parameters::MOST_CELLS_A_SIDE))]
    height: usize,
}

impl Crop {
    pub fn cells(self) -> [Range<usize>; 2] {
        [self.x..self.x + self.width, self.y..self.y + self.height]
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum Channel {
    Band(#[schemars(range(min = 1, max = u16::MAX))] u16),
    Name(String),
}

impl Channel {
    pub fn name(&self) -> String {
        match self {
            Self::Band(number) => number.to_string(),
            Self::Name(name) => name.clone(),
        }
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
pub enum Units {
    Metres(#[schemars(range(min = 1e-9, max = 1e9))] f64),
    Name(String),
}

impl Units {
    pub fn metres(&self) -> Result<f64, JobError> {
        const ALLOWED: &str = "metres, km, dm, cm, mm, feet, us_feet, inches, yards, fathoms, or the metres in a unit";
        match self {
            Self::Metres(metres) => Ok(*metres),
            Self::Name(name) => heightmap_import::metres_of_name(name)
                .ok_or_else(|| JobError::new("units", format!("found {}; allowed: {ALLOWED}", quoted(name)))),
        }
    }
}

/// A choice in a job, for the enum of the same name and variants in `heightmap_import`.
macro_rules! file_choices {
    ($($name:ident { $($variant:ident),* })*) => {$(
        choices! { pub enum $name { $($variant),* } }

        impl From<$name> for heightmap_import::$name {
            fn from(choice: $name) -> Self {
                match choice { $($name::$variant => Self::$variant),* }
            }
        }
    )*};
}

file_choices! {
    Encoding { TerrainRgb, Terrarium }
    ByteOrder { Little, Big }
}
