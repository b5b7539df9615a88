//! Erosion that gives the same land at any size, and in chunks that meet exactly.
//!
//! Whatever needs the whole map is done once, on a small base grid: `valleys` are cut, `floors` laid in them, and the
//! `courses` of rivers drawn. The rock is then doubled again and again (`levels`), and gullies are cut into each level
//! (`gullies`). That takes only the cells within a fixed distance, so any part of any level can be made alone.
//!
//! Positions are in cells of the base grid, from its first. Numbers without a name were chosen by eye, beside real ground.

mod base;
mod bedrock;
mod channels;
mod courses;
mod estuaries;
mod floors;
mod gullies;
mod levels;
mod meanders;
mod passes;
mod rock;
mod rules;
mod sample;
mod station;
mod strata;
mod valleys;
mod warp;

pub use base::Land;
pub use channels::work_of_rivers;
pub use rules::Rules;
pub use sample::{Request, work_for};
pub use strata::Strata;
