//! The four layers that a height's byte falls into.

/// As the Tiler calls them.
pub const LAYER_NAMES: [&str; 4] = ["Water", "Land", "PineMountain", "RockMountain"];
/// Each layer ends where the next begins.
pub const FIRST_BYTE_OF_LAYER: [u8; 4] = [0, 80, 160, 220];
/// The lowest layer.
pub const WATER: u8 = 0;
/// The layer that can be walked on.
pub const LAND: u8 = 1;

/// An index into [`LAYER_NAMES`].
#[inline]
pub fn layer_of(byte: u8) -> u8 {
    let [_, land, pine, rock] = FIRST_BYTE_OF_LAYER;
    u8::from(byte >= land) + u8::from(byte >= pine) + u8::from(byte >= rock)
}
