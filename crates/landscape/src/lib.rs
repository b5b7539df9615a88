//! Ground that is built up from a tree of streams, from a continent down to a hillside, in chunks that meet exactly.
//!
//! Every cell of a lattice holds one node of the tree (`nodes`). Whatever needs the whole map is done once, on a small
//! lattice (`base`). Each level then has cells half as wide: it inherits its parent's streams, builds the slopes up from
//! them by one `law`, and finds the smaller streams on those slopes (`refine`). That takes only the nodes within a fixed
//! distance, so any part of any level can be made alone (`tiles`).
//!
//! Lengths are in metres. Numbers without a name were chosen by eye, beside real ground.

mod base;
mod design;
mod dice;
mod law;
mod nodes;
mod passes;
mod pools;
mod refine;
mod rules;
mod sample;
mod surface;
mod tiles;
#[cfg(test)]
mod tree_tests;
mod uplift;
mod view;
mod waterways;

pub use base::{Land, base_cells_for};
pub use design::{Design, DrawnLake, DrawnRiver, Refusal};
pub use law::deepest_bed;
pub use rules::Rules;
pub use sample::{BYTES_AT_WORK, Request, work_for};
pub use uplift::{Country, Uplift};
