//! The vertices of flat ground.

use super::palette::to_linear;
use super::vector::{normal_of_slope, normalized};
use super::{Mesh, Palette};
use crate::stages::{Ground, LayeredSurface};
use heightmap_field::{Cancelled, HeightField, Progress};
use rayon::prelude::*;

pub fn vertices(
    ground: Ground,
    surface: Option<&LayeredSurface>,
    [columns, rows]: [usize; 2],
    palette: Option<&Palette>,
    progress: Progress,
) -> Result<Mesh, Cancelled> {
    let grid = ground.grid;
    let patch = ground.patch([columns, rows], surface.is_none(), progress)?;
    let (world_xs, world_zs) = (grid.x.spread(columns, 0), grid.z.spread(rows, 0));
    let xs: Vec<f32> = (0..columns).map(|column| centred(column, columns, grid.x.extent())).collect();

    let mut mesh = Mesh::with_vertex_count(columns * rows, palette.is_some());
    mesh.translation = [grid.x.centre(), 0.0, grid.z.centre()];
    mesh.rows_mut(columns).enumerate().try_for_each(|(row, out)| {
        let (z, heights) = (centred(row, rows, grid.z.extent()), patch.row(row));
        let slopes: Vec<[f32; 2]> = match surface {
            Some(surface) => {
                let points: Vec<_> = world_xs.iter().map(|&x| [x, 0.0, world_zs[row]]).collect();
                surface.sample(&points).iter().map(|sample| [sample.gradient[0], sample.gradient[2]]).collect()
            }
            None => (0..columns).map(|column| slope_of_faces(&patch.field, patch.place(column, row))).collect(),
        };
        for (column, &slope) in slopes.iter().enumerate() {
            out.positions[column] = [xs[column], heights[column], z];
            out.normals[column] = normal_of_slope(slope);
            out.tangents[column] = tangent_of_slope(slope);
        }
        if let Some(palette) = palette {
            let (speckles, cell) = (palette.speckles_of_rows(&world_xs, &[world_zs[row]]), |column| {
                ground.nearest_cell([column, row], [columns, rows])
            });
            let colors = palette.colors_on_plane(heights, out.normals, &speckles, &cell);
            out.colors.iter_mut().zip(colors).for_each(|(slot, color)| *slot = to_linear(color));
        }
        progress.check()
    })?;
    Ok(mesh)
}

pub fn centred(index: usize, count: usize, extent: f64) -> f32 {
    (extent * (index as f64 / (count - 1) as f64 - 0.5)) as f32
}

/// In the library's handedness.
#[inline]
pub fn tangent_of_slope(slope: [f32; 2]) -> [f32; 4] {
    let [along, up, _] = normalized([1.0, slope[0], 0.0]);
    [along, up, 0.0, -1.0]
}

/// The mean slope of the triangles about a vertex. They all cover the same ground, so the normal of that slope is the
/// normalised sum of their cross products.
#[inline]
pub fn slope_of_faces(field: &HeightField, [column, row]: [usize; 2]) -> [f32; 2] {
    let heights = &field.heights[..];
    // A closure would stay a call where the build is for size, as in a browser.
    macro_rules! at {
        ($dx:expr, $dz:expr) => {
            heights[row.wrapping_add_signed($dz) * field.columns + column.wrapping_add_signed($dx)]
        };
    }
    let (left, right, up, down) = (column > 0, column + 1 < field.columns, row > 0, row + 1 < field.rows);
    let own = at!(0, 0);
    let (mut sum, mut count) = ([0.0; 2], 0.0);
    let mut add = |rise_x: f32, rise_z: f32| (sum, count) = ([sum[0] + rise_x, sum[1] + rise_z], count + 1.0);
    if right && down {
        add(at!(1, 0) - own, at!(0, 1) - own);
    }
    if left && up {
        add(own - at!(-1, 0), own - at!(0, -1));
    }
    if left && down {
        add(own - at!(-1, 0), at!(-1, 1) - at!(-1, 0));
        add(at!(0, 1) - at!(-1, 1), at!(0, 1) - own);
    }
    if right && up {
        add(at!(1, -1) - at!(0, -1), own - at!(0, -1));
        add(at!(1, 0) - own, at!(1, 0) - at!(1, -1));
    }
    [0, 1].map(|axis| sum[axis] / (count * field.spacing[axis] as f32))
}
