//! Godot has our axes. Its height map shape and Terrain3D both need square cells.

mod terrain3d;

use super::kit::Kit;
use super::layout::{Cut, count_of_tiles, gaps_of};
use crate::Error;
use crate::output::exports::Thing;
use crate::output::exports::engines::godot::{LEAST_SPACING, MOST_CELLS, MOST_SPACING, REGION_SIZE};
use crate::output::exports::raw::write_floats;
use crate::parameters::MOST_CELLS_A_SIDE;
use heightmap_field::Grid;
use serde_json::json;

/// With its last cell, a tile's picture fits any graphics card that Godot runs on.
const TILE_GAPS: usize = 15 * REGION_SIZE;

/// The longer side is whole regions of Terrain3D. The other reaches as far past the map as square cells need, and has a cell
/// in its middle.
pub fn cuts(grid: &Grid) -> [Cut; 2] {
    let (extents, region) = ([grid.x, grid.z].map(|axis| axis.extent()), REGION_SIZE as f64);
    let (longer, [across, down]) = (extents[0].max(extents[1]), gaps_of(grid));
    let own_spacing = (extents[0] / across * (extents[1] / down)).sqrt();
    let nearest =
        count_of_tiles((longer / own_spacing).min(2.0 * across.max(down)).min(MOST_CELLS_A_SIDE as f64), REGION_SIZE);
    let (fewest, most) = ((longer / MOST_SPACING / region).ceil(), (longer / LEAST_SPACING / region).floor());
    let can_fit = most >= 1.0 && fewest <= nearest.max((MOST_CELLS / REGION_SIZE) as f64);
    let spacing = longer / (region * if can_fit { nearest.max(fewest).min(most) } else { nearest });
    // Regions grow until 32 span the map.
    let padding = 2 * REGION_SIZE.max((longer / spacing / 32.0).ceil() as usize).next_power_of_two();
    extents.map(|extent| {
        let gaps = 2.0 * (0.5 * extent / spacing - 1e-6).ceil().max(1.0);
        let beyond = 0.5 * (gaps * spacing - extent);
        Cut { tile_gaps: TILE_GAPS, gaps, padding, beyond: if beyond.abs() > 1e-9 * spacing { beyond } else { 0.0 } }
    })
}

pub fn write(mut kit: Kit) -> Result<(), Error> {
    let Grid { x, z } = *kit.grid;
    write_floats(kit.field, kit.files, &kit.suffix("heights.f32"))?;
    for tile in &kit.tiles {
        kit.write_colors(tile)?;
        // With no alpha, since the default import overwrites the colours near clear pixels.
        for file in 0..kit.texture_count.div_ceil(3) {
            let weights = |column, row| [0, 1, 2].map(|channel| kit.weight(tile.cell(column, row), 3 * file + channel));
            kit.picture(&tile.part(&format!("splat{file}.png")), tile.size, &weights)?;
        }
    }
    kit.write_water_glb()?;
    // Godot would import a CSV as translations.
    kit.stream("things.f32", &|writer| {
        kit.list(writer, kit.things.len(), &|writer, index| {
            let rows = transform_of(kit.things[index], [x.centre(), z.centre()]);
            rows.as_flattened().iter().try_for_each(|number| writer.write_all(&number.to_le_bytes()))
        })
    })?;
    kit.add_facts(json!({ "centre": [x.centre(), 0.0, z.centre()], "vertex_spacing": x.spacing(), "tiles": kit.cells_of_tiles() }));
    terrain3d::write(&mut kit)?;
    kit.stream("gd", &|writer| writer.write_all(include_bytes!("kit.gd")))?;
    kit.finish(include_str!("steps.txt"))
}

/// As in the buffer of a MultiMesh.
fn transform_of(Thing { place, height, yaw, scale, tilt, .. }: Thing, centre: [f64; 2]) -> [[f32; 4]; 3] {
    let [(sin_yaw, cos_yaw), (sin_tilt, cos_tilt)] = [yaw, tilt].map(|degrees| libm::sincosf(degrees.to_radians()));
    let [x, z] = [0, 1].map(|axis| (place[axis] - centre[axis]) as f32);
    [
        [cos_yaw, sin_yaw * sin_tilt, sin_yaw * cos_tilt, x],
        [0.0, cos_tilt, -sin_tilt, height],
        [-sin_yaw, cos_yaw * sin_tilt, cos_yaw * cos_tilt, z],
    ]
    .map(|[a, b, c, place]| [a * scale, b * scale, c * scale, place])
}
