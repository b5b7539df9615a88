//! Where water goes, and what it does to the ground. One drainage model serves erosion, filling, rivers and lakes.
//!
//! Every cell first drains to a lower neighbour (`descent`, `flats`). The hollows that this leaves are then joined
//! over their lowest passes (`basins`), as in Cordonnier, Bovy and Braun (2019). That gives the levels of a priority
//! flood exactly, but sorts only the passes instead of every cell.
//!
//! The [`Sea`] at a `sea_level` drains as the border does. Negative infinity means no sea.
//!
//! ```
//! use heightmap_field::{HeightField, Monitor};
//!
//! let heights = vec![5.0, 5.0, 5.0, 5.0, 1.0, 3.0, 5.0, 5.0, 5.0];
//! let mut field = HeightField { columns: 3, rows: 3, spacing: [1.0; 2], heights };
//! heightmap_water::fill_depressions(&mut field, 0.0, Monitor::default().whole())?;
//! assert_eq!(field.heights[4], 3.0);
//! # Ok::<(), heightmap_field::Cancelled>(())
//! ```

mod bands;
mod basins;
mod catchments;
mod channels;
mod crossings;
mod descent;
mod direction;
mod drainage;
mod erosion;
mod flat_sea;
mod flats;
mod flow;
mod labels;
mod outlines;
mod sea;
mod survey;
mod waterways;

pub use direction::hash_cell;
pub use drainage::{Drainage, fill_depressions};
pub use erosion::{Droplets, StreamPower, Talus};
pub use flat_sea::FlatSea;
pub use flow::{Flow, trace_flow};
pub use sea::Sea;
pub use survey::{Lake, Rules};
pub use waterways::{Mouth, River, Waterways};
