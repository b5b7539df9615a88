//! What a caller may choose about a world, and about a chunk.

use super::selection::Mask;
use crate::{ByteSize, MeshOptions};

/// How a [`World`](crate::World) works. By default it has a cache of 256 MiB, or less if the job's memory limit leaves
/// less, and works on the current rayon pool.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct WorldOptions {
    pub(super) cache_limit: Option<ByteSize>,
    pub(super) stays_on_calling_thread: bool,
}

impl WorldOptions {
    /// Keeps no more than this of the ground that has been made. It may be 0.
    pub fn with_cache_limit(self, limit: ByteSize) -> Self {
        Self { cache_limit: Some(limit), ..self }
    }

    /// Does all work, that of opening too, on the thread that asks for it, and starts no other. Only a thread of a rayon
    /// pool still shares it with that pool.
    pub fn on_calling_thread(self) -> Self {
        Self { stays_on_calling_thread: true, ..self }
    }
}

/// What a [`Chunk`](crate::Chunk) is to have besides its heights.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct ChunkOptions {
    pub(super) has_normals: bool,
    pub(super) has_water: bool,
    pub(super) has_splat: bool,
    pub(super) has_colors: bool,
    pub(super) has_roads: bool,
    pub(super) has_climate: bool,
    pub(super) has_things: bool,
    pub(super) masks: Vec<Mask>,
    pub(super) mesh: Option<MeshOptions>,
    pub(super) skirt_depth: Option<f32>,
    pub(super) has_collider: bool,
}

impl ChunkOptions {
    /// Adds `normals`.
    pub fn with_normals(self) -> Self {
        Self { has_normals: true, ..self }
    }

    /// Adds `water` and `surface`.
    pub fn with_water(self) -> Self {
        Self { has_water: true, ..self }
    }

    /// Adds `splat`.
    pub fn with_splat(self) -> Self {
        Self { has_splat: true, ..self }
    }

    /// Adds `colors`.
    pub fn with_colors(self) -> Self {
        Self { has_colors: true, ..self }
    }

    /// Adds `roads`.
    pub fn with_roads(self) -> Self {
        Self { has_roads: true, ..self }
    }

    /// Adds `temperature`, `rainfall` and `biomes`. The job must have the stage `climate`.
    pub fn with_climate(self) -> Self {
        Self { has_climate: true, ..self }
    }

    /// Adds `things`: those of the job's export `scatter`, or else its defaults. They stand on the ground of level 0, so a
    /// coarse chunk takes as long as all the fine ones under it.
    pub fn with_things(self) -> Self {
        Self { has_things: true, ..self }
    }

    /// Adds one more of `masks`.
    pub fn with_mask(mut self, mask: &Mask) -> Self {
        self.masks.push(mask.clone());
        self
    }

    /// Adds `mesh`. The options can set no resolution.
    pub fn with_mesh(self, options: MeshOptions) -> Self {
        Self { mesh: Some(options), ..self }
    }

    /// Lets the mesh's skirts hang only so far, or with 0 leaves them out. By default they reach below the world's lowest
    /// ground, so that no two levels can leave a gap.
    pub fn with_skirt_depth(self, depth: f32) -> Self {
        Self { skirt_depth: Some(depth), ..self }
    }

    /// Adds `collider`.
    pub fn with_collider(self) -> Self {
        Self { has_collider: true, ..self }
    }
}
