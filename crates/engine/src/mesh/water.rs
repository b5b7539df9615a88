//! The water's surface as a mesh. It goes on for a cell under its banks, so that the ground cuts the shore line.

use super::Mesh;
use super::plane::centred;
use crate::stages::Ground;
use heightmap_field::{Cancelled, Grid, HeightField, Progress};

impl Mesh {
    /// On the map's own cells, with the origin of the ground's mesh. It has no triangle if all is dry.
    pub(crate) fn of_water(ground: Ground, progress: Progress) -> Result<Self, Cancelled> {
        Self::of_surface(ground.grid, &ground.water_surface(), &ground.field().heights, progress)
    }

    /// `surface` is NaN where the ground, which has `heights`, is dry.
    pub(crate) fn of_surface(
        grid: &Grid,
        surface: &HeightField,
        heights: &[f32],
        progress: Progress,
    ) -> Result<Self, Cancelled> {
        let (columns, rows) = (surface.columns, surface.rows);
        let level_at = |cell: usize| {
            let highest_beside = || surface.neighbours(cell).map(|own| surface.heights[own]).fold(f32::MIN, f32::max);
            if surface.heights[cell].is_nan() { highest_beside().min(heights[cell]) } else { surface.heights[cell] }
        };
        let mut mesh = Self { translation: [grid.x.centre(), 0.0, grid.z.centre()], ..Self::default() };
        // The vertices of the rows above and below a strip.
        let mut known = [vec![None; columns], vec![None; columns]];
        for row in 0..rows - 1 {
            progress.check()?;
            let levels = |column: usize| {
                let corners = [0, columns, 1, columns + 1].map(|step| row * columns + column + step);
                corners.iter().any(|&own| !surface.heights[own].is_nan()).then(|| corners.map(level_at))
            };
            let quads: Vec<_> = (0..columns - 1).filter_map(|column| Some((column, levels(column)?))).collect();
            // A level stretch needs only its corners.
            for run in quads.chunk_by(|one, next| one.0 + 1 == next.0 && [one.1, next.1] == [[one.1[0]; 4]; 2]) {
                let ((left, levels), right) = (run[0], run[run.len() - 1].0 + 1);
                let [a, b, c, d] = std::array::from_fn(|corner| {
                    let (column, below) = ([left, right][corner / 2], corner % 2);
                    *known[below][column].get_or_insert_with(|| {
                        let [x, z] =
                            [centred(column, columns, grid.x.extent()), centred(row + below, rows, grid.z.extent())];
                        mesh.positions.push([x, levels[corner], z]);
                        mesh.uvs.push([column as f32 / (columns - 1) as f32, (row + below) as f32 / (rows - 1) as f32]);
                        mesh.positions.len() as u32 - 1
                    })
                });
                mesh.indices.extend([a, b, c, c, b, d]);
            }
            known.swap(0, 1);
            known[1].fill(None);
        }
        mesh.normals = vec![[0.0, 1.0, 0.0]; mesh.positions.len()];
        mesh.tangents = vec![[1.0, 0.0, 0.0, -1.0]; mesh.positions.len()];
        mesh.measure_bounds();
        Ok(mesh)
    }
}
