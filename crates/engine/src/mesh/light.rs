//! Flat ground in few triangles.

use super::palette::to_linear;
use super::plane::{centred, slope_of_faces, tangent_of_slope};
use super::{Mesh, Palette, normal_of_slope};
use crate::stages::Ground;
use crate::{Error, JobError};
use heightmap_field::{HeightField, Progress};
use heightmap_simplify::{Simplified, simplify};
use rayon::prelude::*;
use std::borrow::Cow;

pub fn mesh(
    ground: Ground,
    size @ [columns, rows]: [usize; 2],
    max_error: f64,
    uv_scale: [f32; 2],
    palette: Option<&Palette>,
    progress: Progress,
) -> Result<Mesh, Error> {
    ground.pipeline.require_flat_ground().map_err(|error| error.within("max_error"))?;
    if max_error.is_nan() || max_error < 0.0 {
        return Err(JobError::new("max_error", format!("found {max_error}; allowed: 0 or more")).into());
    }
    let (grid, patch) = (ground.grid, ground.patch(size, true, progress)?);
    let spacing = patch.field.spacing;
    let field = if !patch.has_margin() {
        Cow::Borrowed(&*patch.field)
    } else {
        Cow::Owned(HeightField { columns, rows, spacing, heights: patch.without_margin(&patch.field.heights) })
    };
    let simplified = simplify(&field, max_error, progress)?;
    let cells: Vec<[usize; 2]> = simplified.vertices.iter().map(|cell| cell.map(usize::from)).collect();
    let position = |&[x, z]: &[usize; 2]| {
        [centred(x, columns, grid.x.extent()), field.row(z)[x], centred(z, rows, grid.z.extent())]
    };
    let positions: Vec<[f32; 3]> = cells.par_iter().map(position).collect();

    let mut slopes = mean_slopes(&simplified, &positions, spacing);
    // A neighbour's triangles are not known here, but its cells are.
    for (slope, &[x, z]) in slopes.iter_mut().zip(&cells) {
        if patch.has_margin() && (x % (columns - 1) == 0 || z % (rows - 1) == 0) {
            *slope = slope_of_faces(&patch.field, patch.place(x, z));
        }
    }
    progress.check()?;
    let uv = |cell: &[usize; 2]| [0, 1].map(|axis| cell[axis] as f32 / (size[axis] - 1) as f32 * uv_scale[axis]);
    let mut mesh = Mesh {
        positions,
        normals: slopes.par_iter().map(|&slope| normal_of_slope(slope)).collect(),
        tangents: slopes.par_iter().map(|&slope| tangent_of_slope(slope)).collect(),
        uvs: cells.par_iter().map(uv).collect(),
        indices: simplified.triangles.into_flattened(),
        translation: [grid.x.centre(), 0.0, grid.z.centre()],
        ..Mesh::default()
    };
    if let Some(palette) = palette {
        let world = [grid.x.spread(columns, 0), grid.z.spread(rows, 0)];
        let [xs, zs] = [0, 1].map(|axis| cells.iter().map(|cell| world[axis][cell[axis]]).collect::<Vec<_>>());
        let heights: Vec<_> = mesh.positions.iter().map(|position| position[1]).collect();
        let cell = |vertex: usize| ground.nearest_cell(cells[vertex], size);
        let colors = palette.colors_on_plane(&heights, &mesh.normals, &palette.speckles_at(&xs, &zs), &cell);
        mesh.colors = colors.into_par_iter().map(to_linear).collect();
    }
    Ok(mesh)
}

/// Of the triangles about each vertex, by the ground that they cover.
fn mean_slopes(simplified: &Simplified, positions: &[[f32; 3]], spacing: [f64; 2]) -> Vec<[f32; 2]> {
    let mut sums = vec![[0.0; 3]; positions.len()];
    for triangle in &simplified.triangles {
        let [a, b, c] = triangle.map(|corner| {
            let [x, z] = simplified.vertices[corner as usize];
            [f64::from(x), f64::from(positions[corner as usize][1]), f64::from(z)]
        });
        let [u, v] = [b, c].map(|other| [other[0] - a[0], other[1] - a[1], other[2] - a[2]]);
        let upward = [u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], u[0] * v[1] - u[1] * v[0]];
        for &corner in triangle {
            sums[corner as usize].iter_mut().zip(upward).for_each(|(sum, part)| *sum += part);
        }
    }
    sums.iter().map(|[x, up, z]| [(-x / up / spacing[0]) as f32, (-z / up / spacing[1]) as f32]).collect()
}
