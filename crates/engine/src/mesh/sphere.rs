//! The vertices of a planet: a cube's six faces, blown up to a sphere and displaced along the radius.

use super::palette::to_linear;
use super::vector::{dot, normal_on_sphere, normalized};
use super::{Mesh, Palette};
use crate::stages::LayeredSurface;
use heightmap_field::{Cancelled, Progress};
use rayon::prelude::*;
use std::f64::consts::FRAC_PI_4;

/// Each face's outward axis, then its u and v axes, with the handedness of a plane's y, x and z.
const FACES: [[[f64; 3]; 3]; 6] = [
    [[0.0, 1.0, 0.0], [1.0, 0.0, 0.0], [0.0, 0.0, 1.0]],
    [[0.0, -1.0, 0.0], [1.0, 0.0, 0.0], [0.0, 0.0, -1.0]],
    [[0.0, 0.0, 1.0], [1.0, 0.0, 0.0], [0.0, -1.0, 0.0]],
    [[1.0, 0.0, 0.0], [0.0, 0.0, -1.0], [0.0, -1.0, 0.0]],
    [[0.0, 0.0, -1.0], [-1.0, 0.0, 0.0], [0.0, -1.0, 0.0]],
    [[-1.0, 0.0, 0.0], [0.0, 0.0, 1.0], [0.0, -1.0, 0.0]],
];

pub fn vertices(
    surface: &LayeredSurface,
    side: usize,
    palette: Option<&Palette>,
    progress: Progress,
) -> Result<Mesh, Cancelled> {
    // Equal angles give cells of nearly equal size. The steps are exactly symmetric and end at exactly ±1, so two faces
    // give an edge the same bits, and there is no crack.
    let step = |index: usize| {
        let share = (2.0 * index as f64 - (side - 1) as f64) / (side - 1) as f64;
        if share.abs() == 1.0 { share } else { libm::tan(share.abs() * FRAC_PI_4).copysign(share) }
    };
    let steps: Vec<f64> = (0..side).map(step).collect();

    let mut mesh = Mesh::with_vertex_count(6 * side * side, palette.is_some());
    mesh.rows_mut(side).enumerate().try_for_each(|(row, out)| {
        let [outward, along_u, along_v] = FACES[row / side];
        let on_sphere = |u: &f64| {
            let [x, y, z] =
                [0, 1, 2].map(|axis| outward[axis] + along_u[axis] * u + along_v[axis] * steps[row % side] + 0.0);
            [x, y, z].map(|part| part / (x * x + y * y + z * z).sqrt())
        };
        let points: Vec<_> = steps.iter().map(on_sphere).collect();
        let samples = surface.sample(&points);
        let along_u = along_u.map(|part| part as f32);
        for (column, sample) in samples.iter().enumerate() {
            let (up, radius) = (points[column].map(|part| part as f32), 1.0 + sample.value);
            let level = [0, 1, 2].map(|axis| along_u[axis] - dot(along_u, up) * up[axis]);
            let [x, y, z] =
                normalized([0, 1, 2].map(|axis| level[axis] * radius + dot(sample.gradient, level) * up[axis]));
            out.positions[column] = up.map(|part| part * radius);
            out.normals[column] = normal_on_sphere(up, sample);
            out.tangents[column] = [x, y, z, -1.0];
        }
        let colors = palette.map(|palette| palette.colors_on_sphere(&points, &samples)).unwrap_or_default();
        out.colors.iter_mut().zip(colors).for_each(|(slot, color)| *slot = to_linear(color));
        progress.check()
    })?;
    Ok(mesh)
}
