//! Turns any terrain into a map that can be played: level starts, ways between them, and fair shares of land.
//!
//! The work is done on *levels*, which are heights in bytes, with fractions.
//!
//! 1. `ground` folds the terrain for symmetry, and stretches it so that each layer has its share.
//! 2. `layout` sorts the cells into layers, and clears `ways` until the Land hangs together.
//! 3. `sites` looks for starts that are level, far apart and fair. If that is not enough, `balance` moves some Land.
//! 4. `plains`, `terraces` and `slopes` shape the Land, and change no layer. All of it can then be walked on, so steps
//!    2 and 3 need only look at layers.
//!
//! ```
//! use heightmap_field::{HeightField, Monitor};
//! use heightmap_playable::{Rules, make_playable};
//!
//! let slope = HeightField { columns: 64, rows: 64, spacing: [1.0; 2], heights: (0..4096).map(|i| i as f32).collect() };
//! let map = make_playable(&slope, &Rules::for_size(64, 64), Monitor::default().whole())?;
//! assert_eq!(map.starts.len(), 4);
//! # Ok::<(), heightmap_playable::Failure>(())
//! ```

mod balance;
mod bands;
mod clearing;
mod frame;
mod ground;
mod layout;
mod leeway;
mod patches;
mod plains;
mod plan;
mod regions;
mod rules;
mod sites;
mod slopes;
mod specks;
mod terraces;
mod walking;
mod ways;

pub use frame::{Cell, Symmetry};
pub use leeway::Leeway;
pub use plan::{Failure, PlayableMap, Start, make_playable, make_playable_with};
pub use rules::{Conflict, MOST_PLAYERS, Rules};
pub use walking::walking_distances;
