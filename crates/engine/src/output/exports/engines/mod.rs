//! What to type into each engine's import dialog, and what stands in the way.

pub mod blender;
pub mod godot;
pub mod unity;
pub mod unreal;

use super::Export;
use super::raw::R16;
use super::tiles::Tiles;
use heightmap_field::{Grid, HeightRange};

pub struct Exported<'a> {
    grid: &'a Grid,
    /// The heights of 0 and 65535 in 16-bit files.
    range: HeightRange,
    r16: Option<&'a R16>,
    tiles: Vec<&'a Tiles>,
    has_splat: bool,
    is_planet: bool,
}

impl<'a> Exported<'a> {
    pub fn new(grid: &'a Grid, range: HeightRange, exports: &'a [Export], is_planet: bool) -> Self {
        let r16 = exports.iter().find_map(|export| if let Export::R16(r16) = export { Some(r16) } else { None });
        let tiles =
            exports.iter().filter_map(|export| if let Export::Tiles(tiles) = export { Some(tiles) } else { None });
        let has_splat = exports.iter().any(|export| matches!(export, Export::Splat(_)));
        Self { grid, range, r16, tiles: tiles.collect(), has_splat, is_planet }
    }

    fn problems(&self, own: impl IntoIterator<Item = Option<String>>) -> Vec<String> {
        if self.is_planet {
            return vec!["a planet is no height field; use the glb export".into()];
        }
        own.into_iter().flatten().collect()
    }
}

/// Of `sizes`, which rise, the two about `count`: "257 or 513".
fn nearest(sizes: &[usize], count: usize) -> String {
    let above = sizes.partition_point(|&size| size < count).clamp(1, sizes.len() - 1);
    format!("{} or {}", sizes[above - 1], sizes[above])
}

/// For a message.
fn rounded(number: f64) -> f64 {
    format!("{number:.4e}").parse().unwrap_or(number)
}
