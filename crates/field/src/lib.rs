//! The height field that Heightmap's stages work on, and what they all need: its place in the world, resampling,
//! blurs, progress and cancelling. No result depends on the machine or on the number of threads.
//!
//! ```
//! use heightmap_field::{HeightField, Monitor};
//!
//! let mut field = HeightField { columns: 3, rows: 1, spacing: [1.0; 2], heights: vec![0.0, 9.0, 0.0] };
//! field.blur(1, Monitor::default().whole())?;
//! assert!(field.range().max < 9.0);
//! # Ok::<(), heightmap_field::Cancelled>(())
//! ```

mod arithmetic;
mod blur;
mod cache;
mod grid;
mod height_field;
mod holes;
mod layer;
mod margin;
mod progress;
mod range;
mod resample;
mod sample;
mod shrink;
mod wide_blur;

pub use arithmetic::{distance, higher, length_of, lower, smoothstep};
pub use cache::Cache;
pub use grid::{Axis, Grid, pieces};
pub use height_field::{HeightField, NEIGHBOURS};
pub use layer::{FIRST_BYTE_OF_LAYER, LAND, LAYER_NAMES, WATER, layer_of};
pub use progress::{Cancelled, Monitor, Progress};
pub use range::HeightRange;
pub use sample::Sample;
