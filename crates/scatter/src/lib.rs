//! Things that stand on the ground. A thing depends only on what lies a fixed distance about it, so any part of a world can
//! be filled alone, and the parts together are exactly the whole.
//!
//! Each kind has `spots` that keep its spacing. The ground's weights and the kind's `clumps` choose among them, and `fill`
//! then keeps later kinds clear of earlier ones.
//!
//! ```
//! use heightmap_scatter::{Area, Kind, fill};
//!
//! let trees = [Kind::new(5.0, 7)];
//! let count = |low, high| fill(&trees, Area { low, high }, &|_, _| 1.0).len();
//! assert_eq!(count([0.0, 0.0], [200.0, 90.0]), count([0.0, 0.0], [61.5, 90.0]) + count([61.5, 0.0], [200.0, 90.0]));
//! ```

mod area;
mod clumps;
mod crowd;
mod fill;
mod kind;
mod spots;

pub use area::Area;
pub use fill::{Placed, fill, margin_of};
pub use kind::Kind;
