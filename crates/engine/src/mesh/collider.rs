//! The heightfield that a physics engine takes.

use super::{Resolution, mesh_size};
use crate::Error;
use crate::stages::Ground;
use heightmap_field::Progress;

/// The arguments of Rapier's heightfield, whose surface is then that of the [`Mesh`](crate::Mesh).
#[derive(Clone, Debug, serde::Serialize)]
#[non_exhaustive]
pub struct Collider {
    /// Heights along z.
    pub nrows: usize,
    /// Heights along x.
    pub ncols: usize,
    /// The total extent along x, a factor of 1 on the heights, and the total extent along z.
    pub scale: [f32; 3],
    /// Where its middle lies in the world.
    pub translation: [f64; 3],
    /// 0.9: ground that grips.
    pub friction: f32,
    /// 0: ground that does not bounce.
    pub restitution: f32,
    /// Column-major: the height at column `x` and row `z` is at `z + nrows · x`.
    pub heights: Vec<f32>,
}

impl Collider {
    pub(crate) fn new(ground: Ground, resolution: Option<Resolution>, progress: Progress) -> Result<Self, Error> {
        let grid = ground.grid;
        ground.pipeline.require_flat_ground()?;
        let [ncols, nrows] = mesh_size(ground.pipeline, ground.grid, resolution)?;
        let field = &*ground.patch([ncols, nrows], false, progress)?.field;
        Ok(Self {
            nrows,
            ncols,
            scale: [grid.x.extent() as f32, 1.0, grid.z.extent() as f32],
            translation: [grid.x.centre(), 0.0, grid.z.centre()],
            friction: 0.9,
            restitution: 0.0,
            heights: (0..ncols).flat_map(|x| (0..nrows).map(move |z| field.row(z)[x])).collect(),
        })
    }
}
