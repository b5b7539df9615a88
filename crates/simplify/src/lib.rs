//! Few triangles that stay within a given height of every cell of a map.
//!
//! From two triangles, the worst cell of any that is too far off becomes a vertex, and its surroundings are remade to keep
//! a Delaunay triangulation. The vertices along a border depend on that border's heights alone, so maps that share
//! a border meet without a crack.
//!
//! ```
//! use heightmap_field::{HeightField, Monitor};
//!
//! let slope = HeightField { columns: 4, rows: 3, spacing: [1.0; 2], heights: (0..12).map(|cell| cell as f32).collect() };
//! assert_eq!(heightmap_simplify::simplify(&slope, 0.1, Monitor::default().whole())?.triangles.len(), 2);
//! # Ok::<(), heightmap_field::Cancelled>(())
//! ```

mod border;
mod scan;
mod strips;
mod triangulation;
mod turns;

use border::Borders;
use fearless_simd::Simd;
use heightmap_field::{Cancelled, HeightField, Progress};
use heightmap_noise::{SimdLevel, dispatch};
use strips::Strips;
use triangulation::{Triangulation, Vertex};
use turns::Turns;

/// A mesh whose vertices are cells of a map.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Simplified {
    /// Each one's column and row.
    pub vertices: Vec<[u16; 2]>,
    /// Counter-clockwise, as seen from above with the first row at the top.
    pub triangles: Vec<[u32; 3]>,
}

/// No cell is further than `max_error` above or below the mesh.
///
/// # Errors
/// If it is cancelled.
///
/// # Panics
/// Unless the map has 2 to 65,536 cells a side, and at most 2^28 in all.
pub fn simplify(field: &HeightField, max_error: f64, progress: Progress) -> Result<Simplified, Cancelled> {
    let sides = [field.columns, field.rows];
    assert!(sides.iter().all(|side| (2..=1 << 16).contains(side)) && field.heights.len() <= 1 << 28);

    dispatch!(SimdLevel::process_default(), simd => refine(simd, field, max_error, progress))
}

#[inline(always)]
fn refine<S: Simd>(simd: S, field: &HeightField, max_error: f64, progress: Progress) -> Result<Simplified, Cancelled> {
    let (borders, mut strips) = (Borders::new(field, max_error), Strips::new(field));
    let (mut mesh, mut turns) = (Triangulation::new(field), Turns::new(field));
    while let Some((triangle, corners)) = turns.next(&mut mesh) {
        progress.check()?;
        if let Some(cell) = borders.missing_from(corners) {
            mesh.insert(triangle, Vertex::of(field, cell));
        } else if let Some(vertex) = scan::take_worst(simd, &mut strips, corners, max_error as f32) {
            mesh.insert(triangle, vertex);
        }
    }
    Ok(mesh.finish())
}
