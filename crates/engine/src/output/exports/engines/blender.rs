//! Blender's Displace modifier on a grid. Its z is up, and its y runs north, against our z.

use super::Exported;
use heightmap_field::Grid;
use serde_json::{Value, json};

/// Far enough to see all of it from outside.
pub fn clip_end(grid: &Grid, span: f64) -> f64 {
    (2.0 * (grid.x.extent() + grid.z.extent() + span)).ceil().max(1000.0)
}

impl Exported<'_> {
    pub fn for_blender(&self) -> Value {
        let (Grid { x, z }, span) = (self.grid, f64::from(self.range.span()));
        let half_pixel = [x, z].map(|axis| 0.5 / axis.cell_count as f64);
        let is_line = x.cell_count.min(z.cell_count) < 2;
        json!({
            "subdivisions": [x.cell_count - 1, z.cell_count - 1],
            "scale": [x.extent(), z.extent(), 1.0],
            "location": [x.centre(), 0.0 - z.centre(), self.range.min],
            "strength": span,
            // A large grid's UVs are too rough to tell pixels apart at their edges, so this aims at their middles.
            "crop": { "minimum": half_pixel, "maximum": half_pixel.map(|half| 1.0 - half) },
            "clip_end": clip_end(self.grid, span),
            "problems": self.problems([is_line.then(|| "a grid needs at least 2 cells a side".into())]),
        })
    }
}
