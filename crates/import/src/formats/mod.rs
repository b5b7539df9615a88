//! One reader for each format. `header` reads as little as it can; `samples` may rely on the header being the file's.

pub mod asc;
pub mod bmp;
pub mod exr;
mod geo_keys;
mod geo_tags;
pub mod jpeg;
pub mod png;
pub mod raw;
pub mod signature;
pub mod tiff;
mod tiff_chunk;
mod tiff_image;
