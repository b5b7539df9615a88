//! Values on part of a lattice that has no end, for the stages that make ground in tiles: between its points
//! ([`Sheet`]), and from each point's neighbours ([`Span`]).

mod sheet;
mod stencil;

pub use sheet::{Area, Kernel, Sheet, b_spline, catmull_rom, length, noise_over, positions, reach};
pub use stencil::{Around, Span, steepest_drop};
