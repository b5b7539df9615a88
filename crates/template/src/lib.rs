//! The template language: a few lines of script sculpt a landmass on a Voronoi mesh.
//!
//! ```
//! use heightmap_template::{Script, Settings};
//!
//! let script = Script::parse("Hill 1 3000m-4000m 45-55 45-55\nMask 3 floor")?;
//! let mut settings = Settings::default();
//! settings.seed = 7;
//! let heights = script.run(&settings).rasterize(64, 64);
//! assert!(heights[32 * 64 + 32] > 0.0 && heights[0] < 0.0);
//! # Ok::<(), heightmap_template::ParseError>(())
//! ```

mod built_in;
mod decay;
mod dialect;
mod ground;
mod guide;
mod home;
mod landmass;
mod mesh;
mod operations;
mod random;
mod raster;
mod run;
mod script;
mod settings;
mod triangulation;

pub use built_in::BuiltIn;
pub use dialect::Dialect;
pub use landmass::Landmass;
pub use script::{ParseError, Script};
pub use settings::{Settings, Tuning};

/// Long work asks this now and then, and ends with its first error.
type Check<'a, E> = dyn FnMut() -> Result<(), E> + 'a;
