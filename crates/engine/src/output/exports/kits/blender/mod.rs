//! Blender's z is up, and its y is our −z. It takes any size.

use super::kit::Kit;
use super::layout::{Cut, gaps_of};
use crate::Error;
use crate::output::exports::Thing;
use crate::output::exports::engines::blender::clip_end;
use crate::output::exports::raw::write_floats;
use heightmap_field::Grid;
use serde_json::json;

/// A larger mesh is slow to edit.
const TILE_GAPS: usize = 2048;

pub fn cuts(grid: &Grid) -> [Cut; 2] {
    gaps_of(grid).map(|gaps| Cut { tile_gaps: TILE_GAPS, gaps, beyond: 0.0, padding: 0 })
}

pub fn write(mut kit: Kit) -> Result<(), Error> {
    write_floats(kit.field, kit.files, &kit.suffix("heights.f32"))?;
    kit.stream("weights.u8", &|writer| {
        kit.list(writer, kit.field.heights.len(), &|writer, cell| {
            (0..kit.texture_count).try_for_each(|texture| writer.write_all(&[kit.weight(cell, texture)]))
        })
    })?;
    kit.tiles.iter().try_for_each(|tile| kit.write_colors(tile))?;
    kit.write_water_glb()?;
    kit.write_table("name,x,y,z,yaw,scale,tilt", &|writer, index| {
        let Thing { kind, place: [x, z], height, yaw, scale, tilt } = kit.things[index];
        writeln!(writer, "{},{x},{},{height},{yaw},{scale},{tilt}", kit.thing_names[kind], 0.0 - z)
    })?;
    kit.add_facts(json!({
        "centre": [kit.grid.x.centre(), 0.0 - kit.grid.z.centre(), 0.0],
        "clip_end": clip_end(kit.grid, kit.span()),
        "tiles": kit.cells_of_tiles(),
    }));
    kit.stream("py", &|writer| writer.write_all(include_bytes!("kit.py")))?;
    kit.finish(include_str!("steps.txt"))
}
