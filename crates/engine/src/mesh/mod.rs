//! Meshes and colliders. Rendering and physics stay with the user's engine.

mod collider;
mod color_rule;
mod default_colors;
mod light;
mod options;
mod palette;
mod plane;
mod resolution;
mod skirt;
mod sphere;
mod vector;
mod water;

pub use collider::Collider;
pub use color_rule::{ColorRule, MOST_COLOR_RULES};
pub use options::MeshOptions;
pub use palette::{Palette, Places};
pub use plane::slope_of_faces;
pub use resolution::{Resolution, mesh_size, nanoseconds_per_vertex};
pub use vector::{dot, mix, normal_of_slope, normal_on_sphere, normalized};

use crate::Error;
use crate::stages::Ground;
use heightmap_field::{Progress, higher, lower};
use rayon::prelude::*;

/// Triangles with y up, wound counter-clockwise as seen from outside. Every list but `indices` has one entry a vertex.
/// With [`MeshOptions::with_max_error`], vertices and triangles come in no particular order. Those of a chunk's
/// skirts come last.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Mesh {
    /// A plane's are centred on the origin, row by row. A planet's are six such grids, whose edges coincide exactly.
    pub positions: Vec<[f32; 3]>,
    /// Of unit length. They are exact for a lone `layers` stage, and otherwise summed from the faces about a vertex.
    pub normals: Vec<[f32; 3]>,
    /// Along rising u, with w = −1: `cross(normal, tangent) · w` points along rising v.
    pub tangents: Vec<[f32; 4]>,
    /// From 0 to the UV scale, across the plane or across each face of a planet.
    pub uvs: Vec<[f32; 2]>,
    /// Linear RGB. Empty without colour rules.
    pub colors: Vec<[f32; 3]>,
    /// Two triangles a cell: top left, bottom left, top right; then top right, bottom left, bottom right.
    pub indices: Vec<u32>,
    /// The lowest and the highest corner of the box about `positions`.
    pub bounds: [[f32; 3]; 2],
    /// Where the mesh's origin lies in the world.
    pub translation: [f64; 3],
}

impl Mesh {
    pub(crate) fn new(ground: Ground, options: &MeshOptions, progress: Progress) -> Result<Self, Error> {
        let size = mesh_size(ground.pipeline, ground.grid, options.resolution)?;
        let palette = (!options.color_rules.is_empty()).then(|| Palette::new(&options.color_rules, ground));
        let mut mesh = match options.max_error {
            Some(max_error) => light::mesh(ground, size, max_error, options.uv_scale, palette.as_ref(), progress)?,
            None => Self::grid(ground, size, options, palette, progress)?,
        };
        mesh.measure_bounds();
        Ok(mesh)
    }

    /// Moves its origin to `translation`, and leaves its vertices where they are in the world.
    pub(crate) fn move_origin(&mut self, translation: [f64; 3]) {
        let shift = [0, 1, 2].map(|axis| self.translation[axis] - translation[axis]);
        self.positions
            .par_iter_mut()
            .for_each(|position| *position = [0, 1, 2].map(|axis| (f64::from(position[axis]) + shift[axis]) as f32));
        self.translation = translation;
        self.measure_bounds();
    }

    fn measure_bounds(&mut self) {
        let join = |[low, high]: [[f32; 3]; 2], [other_low, other_high]: [[f32; 3]; 2]| {
            [
                [0, 1, 2].map(|axis| lower(low[axis], other_low[axis])),
                [0, 1, 2].map(|axis| higher(high[axis], other_high[axis])),
            ]
        };
        let corners = self.positions.par_iter().map(|position| [position.map(|part| part + 0.0); 2]);
        self.bounds = corners.reduce(|| [[f32::MAX; 3], [f32::MIN; 3]], join);
    }

    fn grid(
        ground: Ground,
        size: [usize; 2],
        options: &MeshOptions,
        palette: Option<Palette>,
        progress: Progress,
    ) -> Result<Self, Error> {
        let [columns, rows] = size;
        let mut mesh = match ground.pipeline.lone_surface() {
            Some(surface) if ground.pipeline.is_planet() => {
                sphere::vertices(&surface, columns, palette.as_ref(), progress)?
            }
            surface => plane::vertices(ground, surface.as_ref(), size, palette.as_ref(), progress)?,
        };

        let row_count = mesh.positions.len() / columns;
        let uv = |index: usize, count: usize, scale: f32| index as f32 / (count - 1) as f32 * scale;
        mesh.uvs = vec![[0.0; 2]; mesh.positions.len()];
        mesh.uvs.par_chunks_mut(columns).enumerate().for_each(|(row, uvs)| {
            let v = uv(row % rows, rows, options.uv_scale[1]);
            uvs.iter_mut().enumerate().for_each(|(column, own)| *own = [uv(column, columns, options.uv_scale[0]), v]);
        });

        mesh.indices = vec![0; row_count / rows * (rows - 1) * (columns - 1) * 6];
        mesh.indices.par_chunks_mut((columns - 1) * 6).enumerate().for_each(|(strip, indices)| {
            // No strip starts from the last row of a face.
            let first = (strip + strip / (rows - 1)) * columns;
            for (cell, top_left) in indices.as_chunks_mut().0.iter_mut().zip(first as u32..) {
                let bottom_left = top_left + columns as u32;
                *cell = [top_left, bottom_left, top_left + 1, top_left + 1, bottom_left, bottom_left + 1];
            }
        });

        Ok(mesh)
    }

    fn with_vertex_count(count: usize, has_colors: bool) -> Self {
        Self {
            positions: vec![[0.0; 3]; count],
            normals: vec![[0.0; 3]; count],
            tangents: vec![[0.0; 4]; count],
            colors: vec![[0.0; 3]; if has_colors { count } else { 0 }],
            ..Self::default()
        }
    }

    fn rows_mut(&mut self, columns: usize) -> impl IndexedParallelIterator<Item = Row<'_>> {
        let mut colors = self.colors.chunks_mut(columns);
        let rows = self
            .positions
            .chunks_mut(columns)
            .zip(self.normals.chunks_mut(columns))
            .zip(self.tangents.chunks_mut(columns));
        let row = |((positions, normals), tangents)| Row {
            positions,
            normals,
            tangents,
            colors: colors.next().unwrap_or_default(),
        };
        rows.map(row).collect::<Vec<_>>().into_par_iter()
    }
}

/// One row of vertices. `colors` is empty if the mesh has none.
struct Row<'a> {
    positions: &'a mut [[f32; 3]],
    normals: &'a mut [[f32; 3]],
    tangents: &'a mut [[f32; 4]],
    colors: &'a mut [[f32; 3]],
}
