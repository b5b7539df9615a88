//! The heightfield that a physics engine takes.

use super::Resolution;
use crate::control::Progress;
use crate::{Control, Error, Terrain};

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
    pub(crate) fn new(terrain: &Terrain, resolution: Option<Resolution>, progress: Progress) -> Result<Self, Error> {
        let (job, grid) = (terrain.job(), &terrain.job().grid);
        job.require_flat_ground()?;
        let [ncols, nrows] = job.mesh_size(resolution)?;
        let field = &*terrain.patch([ncols, nrows], false, progress)?.field;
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

impl Terrain {
    /// The terrain as a heightfield, with one height for each cell.
    ///
    /// # Errors
    /// For a planet, or a map that is one cell wide.
    pub fn collider(&self) -> Result<Collider, Error> {
        Collider::new(self, None, Progress::new(&Control::default()))
    }
}
