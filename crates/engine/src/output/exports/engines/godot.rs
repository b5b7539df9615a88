//! Godot's height map shape, and the Terrain3D add-on. Both have square cells.

use super::{Exported, rounded};
use heightmap_field::Grid;
use serde_json::{Value, json};

pub const LEAST_SPACING: f64 = 0.25;
pub const MOST_SPACING: f64 = 100.0;
/// By default.
pub const REGION_SIZE: usize = 256;
/// From the world's origin, with regions of that size.
pub const MOST_CELLS: usize = 4096;

impl Exported<'_> {
    pub fn for_godot(&self) -> Value {
        let (grid @ Grid { x, z }, range, spacing) = (self.grid, self.range, self.grid.x.spacing());
        let is_square = (z.spacing() / spacing - 1.0).abs() < 1e-6;
        let fitting_spacing = spacing.clamp(LEAST_SPACING, MOST_SPACING);
        let cells_at = |spacing: f64, round: fn(f64) -> f64| [x, z].map(|axis| round(axis.size / spacing) + 1.0);
        let size_at = |spacing: f64| [x, z].map(|axis| spacing * (axis.cells_in_map - 1) as f64);
        let problems = [
            (!is_square).then(|| {
                let ([width, height], [across, down]) = (cells_at(spacing, libm::round), size_at(spacing));
                format!(
                    "cells must be square, and these are {} by {}; a map of about {width}×{height} cells would fit, or a world.size of [{across}, {down}]",
                    rounded(spacing),
                    rounded(z.spacing()),
                )
            }),
            (fitting_spacing != spacing).then(|| {
                let [width, height] = cells_at(fitting_spacing, if spacing > MOST_SPACING { f64::ceil } else { f64::floor });
                let [across, down] = size_at(fitting_spacing);
                format!(
                    "Terrain3D takes a vertex spacing from {LEAST_SPACING} to {MOST_SPACING}, and this is {}; a map of {width}×{height} cells would fit, or a world.size of [{across}, {down}]",
                    rounded(spacing),
                )
            }),
        ];
        json!({
            "map_width": grid.columns(),
            "map_depth": grid.rows(),
            "vertex_spacing": spacing,
            "vertex_spacing_z": z.spacing(),
            "exr": { "import_scale": 1.0, "height_offset": 0.0, "loads_as": "FORMAT_RGBF" },
            "import_position": [x.position(0.0), 0.0, z.position(0.0)],
            "padded_size": self.padded_size(),
            "r16": { "range": [range.min, range.max], "size": [grid.columns(), grid.rows()] },
            "shape": {
                // Godot's own physics cannot scale a shape unevenly.
                "scale": spacing,
                "height_factor": 1.0 / spacing,
                "position": [x.centre(), 0.0, z.centre()],
                "convert_image_to": "FORMAT_RF",
            },
            "problems": self.problems(problems.into_iter().chain(self.problems_of_regions()).chain(self.problems_of_splat())),
        })
    }

    fn padded_size(&self) -> [usize; 2] {
        [self.grid.columns(), self.grid.rows()].map(|count| count.next_multiple_of(REGION_SIZE))
    }

    fn problems_of_regions(&self) -> [Option<String>; 3] {
        let (axes, [width, height]) = ([self.grid.x, self.grid.z], self.padded_size());
        let [columns, rows] = axes.map(|axis| axis.cell_count);
        let corner = axes.map(|axis| axis.position(0.0) / axis.spacing());
        let is_on_lattice =
            |cell: &f64| (cell - libm::round(cell / REGION_SIZE as f64) * REGION_SIZE as f64).abs() < 0.01;
        [
            ([columns, rows] != [width, height]).then(|| format!(
                "Terrain3D pads {columns}×{rows} cells to whole regions of {REGION_SIZE} at height 0, so there will be a shelf \
                 and a cliff; {width}×{height} would fit, or export godot"
            )),
            (columns.max(rows) > MOST_CELLS).then(|| format!(
                "with its defaults, Terrain3D fits {MOST_CELLS} cells a side, and the map has {columns}×{rows}; use \
                 import_position and larger regions, or export godot"
            )),
            (!corner.iter().all(is_on_lattice)).then(|| format!(
                "Terrain3D's regions start every {REGION_SIZE} cells from the origin, and import_position lies between two, so \
                 the ground will be off the glb; export godot"
            )),
        ]
    }

    fn problems_of_splat(&self) -> [Option<String>; 2] {
        [
            "Terrain3D takes no splat, but a control map; export godot",
            "the default import overwrites a splat's colours near clear pixels; turn off process/fix_alpha_border, or export godot",
        ]
        .map(|problem| self.has_splat.then(|| problem.into()))
    }
}
