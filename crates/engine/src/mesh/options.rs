//! What a caller may choose about a mesh.

use super::{ColorRule, Resolution};

/// How to build a [`Mesh`](super::Mesh). By default it has a vertex for each cell, UVs from 0 to 1, and no colours.
#[derive(Clone, Debug)]
#[must_use]
pub struct MeshOptions {
    pub(crate) resolution: Option<Resolution>,
    pub(crate) uv_scale: [f32; 2],
    pub(crate) color_rules: Vec<ColorRule>,
    pub(crate) max_error: Option<f64>,
}

impl Default for MeshOptions {
    fn default() -> Self {
        Self { resolution: None, uv_scale: [1.0; 2], color_rules: Vec::new(), max_error: None }
    }
}

impl MeshOptions {
    /// Sets the vertices along x and z. For a planet they are those of one face, and must be equal.
    pub fn with_resolution(self, columns: usize, rows: usize) -> Self {
        Self { resolution: Some(Resolution::Sides([columns, rows])), ..self }
    }

    /// Sets how often a texture repeats across the mesh along u and v.
    pub fn with_uv_scale(self, uv_scale: [f32; 2]) -> Self {
        Self { uv_scale, ..self }
    }

    /// Colours the vertices, for example by [`ColorRule::earth`].
    pub fn with_color_rules(self, color_rules: Vec<ColorRule>) -> Self {
        Self { color_rules, ..self }
    }

    /// Keeps only enough vertices of a plane for the others to lie within this height of the mesh. Chunks with the same
    /// error still meet.
    pub fn with_max_error(self, max_error: f64) -> Self {
        Self { max_error: Some(max_error), ..self }
    }
}
