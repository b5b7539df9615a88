//! Unity is left-handed: its z is our −z, so its first row is our last. A terrain's position is its south-west corner.

use super::kit::Kit;
use super::layout::{Cut, Tile, count_of_tiles, gaps_of, nearest_gaps};
use crate::output::exports::Thing;
use crate::output::exports::engines::unity::{HEIGHT_STEPS, MOST_HEIGHT, MOST_LENGTH, RESOLUTIONS};
use crate::stages::fnv1a;
use crate::{Error, Mesh};
use heightmap_field::Grid;
use serde_json::{Value, json};

/// Terrains are squares of cells, but the cells need not be square.
pub fn cuts(grid: &Grid) -> [Cut; 2] {
    let (gaps, fewest) = (gaps_of(grid), [grid.x, grid.z].map(|axis| (axis.extent() / MOST_LENGTH).ceil()));
    let tile_gaps = nearest_gaps(&RESOLUTIONS, (gaps[0] / fewest[0]).min(gaps[1] / fewest[1]));
    [0, 1].map(|axis| Cut::in_tiles(tile_gaps, count_of_tiles(gaps[axis], tile_gaps).max(fewest[axis])))
}

pub fn write(mut kit: Kit) -> Result<(), Error> {
    let (Grid { x, z }, gaps) = (*kit.grid, kit.tiles[0].size[0] - 1);
    kit.tiles.iter().try_for_each(|tile| write_tile(&kit, tile))?;
    kit.water.iter().try_for_each(|water| write_water(&kit, water))?;
    kit.write_table("name,x,y,z,yaw,scale,tilt", &|writer, index| {
        let Thing { kind, place: [x, z], height, yaw, scale, tilt } = kit.things[index];
        writeln!(writer, "{},{x},{height},{},{},{scale},{}", kit.thing_names[kind], 0.0 - z, 0.0 - yaw, 0.0 - tilt)
    })?;
    let entry = |tile: &Tile| {
        let [west, south] = [x.position(tile.corner[0] as f64), z.position((tile.corner[1] + gaps) as f64)];
        json!({ "prefix": tile.prefix, "position": [west, kit.range[0], 0.0 - south] })
    };
    let tiles: Value = kit.tiles.iter().map(entry).collect();
    kit.add_facts(json!({
        "resolution": gaps + 1,
        "size": [x.spacing() * gaps as f64, kit.span(), z.spacing() * gaps as f64],
        "step": (kit.span() / f64::from(HEIGHT_STEPS) * 1e5).ceil() / 100.0,
        "tiles": tiles,
        "has_water": kit.water.is_some(),
        "water_position": [x.centre(), 0.0, 0.0 - z.centre()],
    }));
    if kit.span() > f64::from(MOST_HEIGHT) {
        let span = kit.span();
        let problem = format!(
            "Unity's terrains are at most {MOST_HEIGHT} high, and the heights span {span}; narrow them with remap or normalize."
        );
        kit.files.progress.warn(problem.clone());
        kit.note(problem);
    }
    let name = name_in_code(&kit.facts);
    kit.stream("cs", &|writer| writer.write_all(include_str!("Kit.cs").replace("KIT_NAME", &name).as_bytes()))?;
    kit.facts["menu"] = name.into();
    kit.finish(include_str!("steps.txt"))
}

/// Each kit of a project needs a class and a menu item of its own. Only plain letters and digits come from the job.
fn name_in_code(facts: &Value) -> String {
    let id = facts["name"].as_str().unwrap_or_default();
    let plain: String = id.chars().take(40).map(|own| if own.is_ascii_alphanumeric() { own } else { '_' }).collect();
    format!("Make_{plain}_{:08x}", fnv1a(&facts.to_string()) >> 32)
}

fn write_tile(kit: &Kit, tile: &Tile) -> Result<(), Error> {
    let side = tile.size[0];
    kit.stream(&tile.part("heights.raw"), &|writer| {
        kit.list(writer, side * side, &|writer, index| {
            // On Unity's own steps, so that a height is rounded only once.
            let (step, steps) =
                (kit.step_of(tile.cell(index % side, side - 1 - index / side), HEIGHT_STEPS), u32::from(HEIGHT_STEPS));
            writer.write_all(&(((u32::from(step) * 65_535 + steps / 2) / steps) as u16).to_le_bytes())
        })
    })?;
    let gaps = side - 1;
    let between = |place: [f32; 2], value: &dyn Fn(usize) -> u8| {
        let [column, row] = place.map(|own| (own as usize).min(gaps - 1));
        let mix = |[from, to]: [f32; 2], share: f32| from + (to - from) * share;
        let along =
            |row| mix([column, column + 1].map(|own| value(tile.cell(own, row)).into()), place[0] - column as f32);
        mix([row, row + 1].map(along), place[1] - row as f32)
    };
    // A layer's texels fill the terrain, so each lies between four cells.
    kit.picture(&tile.part("colors.png"), [gaps; 2], &|column, row| {
        let place = [column, row].map(|own| own as f32 + 0.5);
        [0, 1, 2].map(|channel| (between(place, &|cell| kit.colors[cell][channel]) + 0.5) as u8)
    })?;
    (0..kit.texture_count.div_ceil(4)).try_for_each(|file| {
        // A splat's outer texels lie on the terrain's edges.
        kit.picture(&tile.part(&format!("splat{file}.png")), [gaps; 2], &|column, row| {
            let place = [column, row].map(|own| (own * gaps) as f32 / (gaps - 1) as f32);
            // Rounding the running sums keeps the whole at 255.
            let before =
                |texture| (between(place, &|cell| (0..texture).map(|own| kit.weight(cell, own)).sum()) + 0.5) as u8;
            let sums = [0, 1, 2, 3, 4].map(|channel| before(4 * file + channel));
            [0, 1, 2, 3].map(|channel| sums[channel + 1].saturating_sub(sums[channel]))
        })
    })
}

/// Unity reads OBJ with no package, and mirrors its x.
fn write_water(kit: &Kit, Mesh { positions, uvs, indices, .. }: &Mesh) -> Result<(), Error> {
    kit.stream("water.obj", &|writer| {
        writeln!(writer, "o Water\nvn 0 1 0")?;
        kit.list(writer, positions.len(), &|writer, index| {
            let ([x, y, z], [u, v]) = (positions[index], uvs[index]);
            writeln!(writer, "v {} {y} {}\nvt {u} {}", 0.0 - x, 0.0 - z, 1.0 - v)
        })?;
        kit.list(writer, indices.len() / 3, &|writer, index| {
            let [a, b, c] = [0, 1, 2].map(|corner| indices[3 * index + corner] + 1);
            writeln!(writer, "f {a}/{a}/1 {b}/{b}/1 {c}/{c}/1")
        })
    })
}
