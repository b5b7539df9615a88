//! Masks say where. A new selector is a type that implements `Selector`, and one line in `mask`.

mod bands;
mod biome;
mod factor;
mod image;
mod mask;
mod noise;
mod picture;
mod shapes;
mod survey;
mod union;

pub use survey::{Measure, Readable, Survey, Traced, Traces};
pub use union::{MaskForms, Masks};
