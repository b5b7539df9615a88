//! What a designer shapes terrain with: weights that say where, curves, dunes and roads.
//!
//! A weight lies from 0 to 1. Selectors multiply theirs into a list that holds one for every pair of `xs` and `zs`, a
//! row for each z. A weight never depends on which other positions are asked for in the same call.
//!
//! ```
//! use heightmap_design::Outline;
//!
//! let mut weights = [1.0; 3];
//! Outline::line(&[[0.0, 0.0]], 10.0).with_falloff(10.0).scale(&[5.0, 15.0, 25.0], &[0.0], &mut weights);
//! assert_eq!(weights, [1.0, 0.5, 0.0]);
//! ```

mod curve;
mod dunes;
mod outline;
mod patches;
mod picture;
mod road;
mod segment;
mod shore;
mod surroundings;
mod weights;

pub use curve::Curve;
pub use dunes::Dunes;
pub use outline::Outline;
pub use patches::Patches;
pub use picture::scale_by_picture;
pub use road::{Bridge, Road, RoadRules, Route, Survey, Surveyor, Verge};
pub use shore::shore_distances;
pub use surroundings::{Line, Surroundings, with_neighbours};
pub use weights::{Band, invert, is_zero, mix, paint, unite, weighted_rows};
