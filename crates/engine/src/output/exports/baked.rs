//! The map's colours and normals as a mesh's textures, so that a light mesh looks like the full one.

use super::colors::write_colors;
use super::image::{in_memory, write_png};
use super::slopes::normal_pixel;
use crate::stages::Ground;
use crate::{ColorRule, Error, Mesh};
use heightmap_field::Progress;

/// The most that graphics cards take.
pub const MOST_TEXELS_A_SIDE: usize = 16_384;

pub struct Baked {
    /// PNG files. Without colour rules there is none of colours.
    pub colors: Option<Vec<u8>>,
    pub normals: Vec<u8>,
    /// They put each cell in the middle of its texel.
    pub uvs: Vec<[f32; 2]>,
}

impl Baked {
    /// `mesh` has UVs from 0 to `uv_scale`. Its normals are turned straight up: the texture then holds the ground's true
    /// ones, whatever the triangles are and however an engine works out its tangents.
    pub fn new(
        mesh: &mut Mesh,
        uv_scale: [f32; 2],
        ground: Ground,
        rules: &[ColorRule],
        progress: Progress,
    ) -> Result<Self, Error> {
        mesh.normals.fill([0.0, 1.0, 0.0]);
        mesh.tangents.fill([1.0, 0.0, 0.0, -1.0]);
        let (patch, size) = (ground.own_patch(progress)?, [ground.field().columns, ground.field().rows]);
        let patch = &patch;
        let normals_of_row = |row| (0..size[0]).map(move |column| normal_pixel(patch.gradient(column, row), false));
        let colors = (!rules.is_empty()).then(|| in_memory(progress, |png| write_colors(png, ground, patch, rules)));
        let centred = |uv: &[f32; 2]| {
            [0, 1].map(|axis| (uv[axis] / uv_scale[axis] * (size[axis] - 1) as f32 + 0.5) / size[axis] as f32)
        };
        Ok(Self {
            colors: colors.transpose()?,
            normals: in_memory(progress, |png| write_png(png, size, normals_of_row))?,
            uvs: mesh.uvs.iter().map(centred).collect(),
        })
    }
}
