//! The piece of a map that a local stage works on.

/// The heights at every pair of `xs` and `zs`, a row for each z.
pub struct Tile<'a> {
    pub xs: &'a [f64],
    pub zs: &'a [f64],
    pub heights: &'a mut [f32],
    pub scratch: &'a mut Scratch,
}

/// Buffers that outlive a tile, since allocating them anew costs as much as the noise.
#[derive(Default)]
pub struct Scratch(Vec<Vec<f32>>);

impl Scratch {
    /// Buffers of `length` values, holding whatever was left in them.
    pub fn buffers<const COUNT: usize>(&mut self, length: usize) -> [&mut [f32]; COUNT] {
        self.0.resize(self.0.len().max(COUNT), Vec::new());
        let mut buffers = self.0.iter_mut();
        std::array::from_fn(|_| {
            buffers.next().map_or(&mut [][..], |buffer| {
                buffer.resize(length, 0.0);
                buffer
            })
        })
    }
}

pub trait TileStep: Sync {
    fn apply(&self, tile: &mut Tile);
}
