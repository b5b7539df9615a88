//! Unreal works in centimetres with z up, and its y is our z, so rows stay in order. A landscape's location is its first cell.

use super::kit::Kit;
use super::layout::{Cut, Tile, count_of_tiles, gaps_of, nearest_gaps};
use crate::Error;
use crate::output::exports::Thing;
use crate::output::exports::engines::unreal::SIZES;
use heightmap_field::Grid;
use serde_json::{Value, json};

const LARGEST_GAPS: usize = SIZES[SIZES.len() - 1] - 1;
/// A height is `(word - MIDDLE_WORD) / WORDS_A_UNIT`, times the scale.
const MIDDLE_WORD: f64 = 32_768.0;
const WORDS_A_UNIT: f64 = 128.0;

/// The gaps of a component, which has 2×2 sections. A landscape has at most 32 components a side.
fn component_for(tile_gaps: [usize; 2]) -> usize {
    if tile_gaps.contains(&LARGEST_GAPS) { 254 } else { 126 }
}

pub fn cuts(grid: &Grid) -> [Cut; 2] {
    let (gaps, counts) = (gaps_of(grid), gaps_of(grid).map(|gaps| count_of_tiles(gaps, LARGEST_GAPS)));
    let nearest = [0, 1].map(|axis| nearest_gaps(&SIZES, gaps[axis] / counts[axis]));
    let component = component_for(nearest);
    [0, 1].map(|axis| Cut::in_tiles(component * count_of_tiles(nearest[axis] as f64, component) as usize, counts[axis]))
}

pub fn write(mut kit: Kit) -> Result<(), Error> {
    let (Grid { x, z }, size) = (*kit.grid, kit.tiles[0].size);
    for tile in &kit.tiles {
        kit.picture(&tile.part("heights.png"), size, &|column, row| kit.step_of(tile.cell(column, row), u16::MAX))?;
        kit.write_colors(tile)?;
        for texture in 0..kit.texture_count {
            let weight = |column, row| kit.weight(tile.cell(column, row), texture);
            kit.picture(&tile.part(&format!("layer{texture}.png")), size, &weight)?;
        }
    }
    kit.write_water_glb()?;
    // A data table takes the first column for its rows' names.
    kit.write_table("---,Kind,X,Y,Z,Yaw,Roll,Scale", &|writer, index| {
        let Thing { kind, place, height, yaw, scale, tilt } = kit.things[index];
        let [x, y, z] = [place[0], place[1], height.into()].map(|metres| libm::round(metres * 1e4) / 100.0);
        writeln!(writer, "{index},{},{x},{y},{z},{},{tilt},{scale}", kit.thing_names[kind], 0.0 - yaw)
    })?;
    let (word, component) = (kit.span() / f64::from(u16::MAX), component_for(size.map(|count| count - 1)));
    let entry = |tile: &Tile| {
        let [west, north] = [x.position(tile.corner[0] as f64), z.position(tile.corner[1] as f64)];
        json!({ "prefix": tile.prefix, "location": ([west, north, kit.range[0] + MIDDLE_WORD * word].map(|own| 100.0 * own)) })
    };
    let tiles: Value = kit.tiles.iter().map(entry).collect();
    kit.add_facts(json!({
        "resolution": size,
        "section_size": component / 2,
        "components": size.map(|count| count / component),
        "scale": ([x.spacing(), z.spacing(), WORDS_A_UNIT * word].map(|own| 100.0 * own)),
        "tiles": tiles,
        "water_location": [100.0 * x.centre(), 100.0 * z.centre(), 0.0],
    }));
    kit.finish(include_str!("steps.txt"))
}
