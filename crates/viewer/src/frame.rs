//! A view as bytes for the page; `page/frame.js` reads them.
//!
//! A JSON header comes after its length, and then come the heights, the surface if there are lakes, the colours with
//! water in their alpha, and the overlay if there is one. Numbers are little-endian and have four bytes.

use crate::studio::Made;
use heightmap_engine::View;
use serde_json::json;

pub fn encode(Made { scene, is_planet, warnings, .. }: &Made, view: &View) -> Vec<u8> {
    let starts: Vec<_> =
        scene.starts().iter().map(|start| json!({ "cell": start.cell, "radius": start.radius })).collect();
    let header = json!({
        "columns": view.width_in_cells,
        "rows": view.height_in_cells,
        "origin": view.origin,
        "spacing": view.spacing,
        "hasLakes": !view.surface.is_empty(),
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
    let mut bytes = Vec::with_capacity(4 + header.len() + 13 * view.heights.len());
    bytes.extend((header.len() as u32).to_le_bytes());
    bytes.extend(header);
    bytes.extend(view.heights.iter().chain(&view.surface).flat_map(|height| height.to_le_bytes()));
    bytes.extend(
        view.colors.iter().zip(&view.water).flat_map(|(&[red, green, blue], &water)| [red, green, blue, water]),
    );
    bytes.extend(&view.overlay);
    bytes
}
