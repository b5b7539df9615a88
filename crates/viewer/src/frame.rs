//! A view as bytes for the page; `page/frame.js` reads them.
//!
//! A JSON header comes after its length, and then come the heights, the surface if there are lakes, the colours with
//! water in their alpha, and any materials and overlay. Numbers are little-endian and have four bytes.

use crate::studio::Made;
use heightmap_engine::View;
use serde_json::json;

/// Each list has an entry for each cell, or none.
pub struct Cells {
    pub counts: [usize; 2],
    pub origin: [f64; 2],
    pub spacing: [f64; 2],
    pub heights: Vec<f32>,
    pub surface: Vec<f32>,
    pub colors: Vec<[u8; 3]>,
    pub water: Vec<u8>,
    pub materials: Vec<[u8; 4]>,
    pub overlay: Vec<u8>,
}

impl From<View> for Cells {
    fn from(view: View) -> Self {
        let View { origin, spacing, heights, surface, colors, water, overlay, .. } = view;
        let counts = [view.width_in_cells, view.height_in_cells];
        Self { counts, origin, spacing, heights, surface, colors, water, materials: Vec::new(), overlay }
    }
}

pub fn encode(Made { scene, is_planet, warnings, .. }: &Made, view: &Cells) -> Vec<u8> {
    let starts: Vec<_> =
        scene.starts().iter().map(|start| json!({ "cell": start.cell, "radius": start.radius })).collect();
    let header = json!({
        "columns": view.counts[0],
        "rows": view.counts[1],
        "origin": view.origin,
        "spacing": view.spacing,
        "hasLakes": !view.surface.is_empty(),
        "hasMaterials": !view.materials.is_empty(),
        "hasOverlay": !view.overlay.is_empty(),
        "sceneCells": [scene.width_in_cells(), scene.height_in_cells()],
        "range": [scene.height_range().min, scene.height_range().max],
        "seaLevel": scene.sea_level(),
        "isPlanet": is_planet,
        "starts": starts,
        "warnings": warnings,
    });
    let mut header = header.to_string().into_bytes();
    header.resize(header.len().next_multiple_of(4), b' ');
    let mut bytes = Vec::with_capacity(4 + header.len() + 17 * view.heights.len());
    bytes.extend((header.len() as u32).to_le_bytes());
    bytes.extend(header);
    bytes.extend(view.heights.iter().chain(&view.surface).flat_map(|height| height.to_le_bytes()));
    bytes.extend(
        view.colors.iter().zip(&view.water).flat_map(|(&[red, green, blue], &water)| [red, green, blue, water]),
    );
    bytes.extend(view.materials.as_flattened());
    bytes.extend(&view.overlay);
    bytes
}
