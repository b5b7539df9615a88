//! Fractal noise in two and three dimensions, with the same bits on every machine.
//!
//! A value depends on the settings and its own `f64` position alone: not on the instruction set, and not on which
//! other positions are asked for in the same call.
//!
//! ```
//! use heightmap_noise::{Basis, Noise};
//!
//! let noise = Noise::new(Basis::Simplex, 42).with_frequency(0.01).with_octaves(6);
//! let axis: Vec<f64> = (0..64).map(f64::from).collect();
//! let mut heights = vec![0.0; 64 * 64];
//! noise.fill_grid(&axis, &axis, &mut heights);
//! assert!(heights.iter().all(|height| height.abs() <= 1.0));
//! ```

mod fractal;
mod lanes;
mod lattice;
mod level;
mod plane;
mod seed;
mod space;
mod spread;

pub use fractal::{Basis, Fractal, Noise};
pub use level::{SimdLevel, vectorized};
pub use seed::mix_seed;
pub use space::Sample;
