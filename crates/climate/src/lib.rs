//! Mean temperature and yearly rain at any place of a terrain, and the biome that they make.
//!
//! Latitude gives the means at sea level (`belts`). Air is then blown over a small grid of the ground, where it rains as
//! it rises and is drier afterwards (`air`). A place's own height, and the water near it, give the rest (`atlas`).
//!
//! Lengths are in metres. North is toward the first row, and east toward the last column.
//!
//! ```
//! use heightmap_climate::{Climate, Rules};
//! use heightmap_field::{HeightField, Monitor};
//!
//! let plain = HeightField { columns: 2, rows: 2, spacing: [1000.0; 2], heights: vec![10.0; 4] };
//! let rules = Rules { latitudes: [0.0; 2], ..Rules::default() };
//! let climate = Climate::new(&plain, &[], [0.0; 2], &rules, Monitor::default().whole())?;
//! assert_eq!(climate.at([500.0; 2], 10.0, f32::MAX).biome().name, "tropical_rainforest");
//! # Ok::<(), heightmap_field::Cancelled>(())
//! ```

mod air;
mod atlas;
mod belts;
mod biome;
mod rules;

pub use atlas::Climate;
pub use biome::{BIOMES, Biome, Weather};
pub use rules::Rules;
