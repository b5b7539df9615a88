//! The ground and the things about the camera, from the scene's `World`.

use crate::frame::Cells;
use crate::materials;
use crate::studio::Made;
use heightmap_engine::{Chunk, ChunkOptions, Control, Error, Overlay, World};
use rayon::prelude::*;
use serde::Deserialize;
use serde_json::{Value, json};

/// Cells a side.
const CHUNK: usize = 129;
const MOST_CHUNKS_A_SIDE: u8 = 8;
/// The finest cells are fit to walk on, and several to one of the job's.
const SPACING_TO_WALK_ON: f64 = 0.6;
const CELLS_TO_A_CELL: f64 = 8.0;
/// On cells that are further apart, the default trees would be too.
const SPACING_FOR_THINGS: f64 = 5.0;
const SIDE_OF_PLOT: f64 = 250.0;

/// A block of chunks.
#[derive(Deserialize)]
pub struct Block {
    level: u32,
    first: [u32; 2],
    counts: [u8; 2],
}

fn ground(made: &Made, is_finer: bool, control: &Control) -> Result<World, Error> {
    let own = made.world(f64::INFINITY, control)?;
    let [x, z] = own.spacing();
    if is_finer { made.world(SPACING_TO_WALK_ON.min(x.max(z) / CELLS_TO_A_CELL), control) } else { Ok(own) }
}

/// With the cells a side of its plots.
fn plots(made: &Made, control: &Control) -> Result<(World, usize), Error> {
    let world = made.world(SPACING_FOR_THINGS, control)?;
    let [x, z] = world.spacing();
    Ok((world, 1 + ((SIDE_OF_PLOT / x.max(z)) as usize).clamp(1, 512)))
}

fn lattice(world: &World, size: usize) -> Result<Value, Error> {
    Ok(json!({
        "origin": world.origin(),
        "spacing": world.spacing(),
        "gaps": size - 1,
        "counts": world.chunk_counts(size, 0)?,
    }))
}

/// Where the chunks of level 0 lie.
pub fn lattice_of_ground(made: &Made, is_finer: bool, control: &Control) -> Result<Value, Error> {
    lattice(&ground(made, is_finer, control)?, CHUNK)
}

/// Where the plots lie.
pub fn lattice_of_things(made: &Made, control: &Control) -> Result<Value, Error> {
    plots(made, control).and_then(|(world, size)| lattice(&world, size))
}

pub fn cells(
    made: &Made,
    is_finer: bool,
    &Block { level, first, counts }: &Block,
    overlay: Option<Overlay>,
    control: &Control,
) -> Result<Cells, Error> {
    let world = ground(made, is_finer, control)?;
    let options = ChunkOptions::default().with_water().with_colors().with_splat().with_roads();
    let options = match overlay {
        Some(Overlay::Slope) => options.with_normals(),
        Some(Overlay::Temperature | Overlay::Rainfall | Overlay::Biomes) => options.with_climate(),
        _ => options,
    };
    let [across, down] = counts.map(|count| usize::from(count.clamp(1, MOST_CHUNKS_A_SIDE)));
    let make = |index: usize| {
        let [column, row] = [(first[0], index % across), (first[1], index / across)].map(|(a, b)| a as i64 + b as i64);
        let mut chunk = world.chunk_with(column, row, CHUNK, level, &options, control)?;
        let overlay = overlay.map(|own| made.scene.overlay_on(&chunk, own, control)).transpose()?.unwrap_or_default();
        let materials = materials::paint(&mut chunk, world.texture_names(), level);
        Ok((chunk, materials, overlay))
    };
    // The first may make the scene's overlay, which is then there for the rest.
    let mut parts = vec![make(0)?];
    parts.extend((1..across * down).into_par_iter().map(make).collect::<Result<Vec<_>, Error>>()?);
    let (corner, last) = (&parts[0].0, &parts[parts.len() - 1].0);
    Ok(Cells {
        counts: [(across - 1) * (CHUNK - 1) + last.width_in_cells, (down - 1) * (CHUNK - 1) + last.height_in_cells],
        origin: corner.origin,
        spacing: corner.spacing,
        heights: joined(&parts, across, |own| &own.0.heights),
        surface: joined(&parts, across, |own| &own.0.surface),
        colors: joined(&parts, across, |own| &own.0.colors),
        water: joined(&parts, across, |own| &own.0.water),
        materials: joined(&parts, across, |own| &own.1),
        overlay: joined(&parts, across, |own| &own.2),
    })
}

type Part = (Chunk, Vec<[u8; 4]>, Vec<u8>);

/// One list of all the chunks' cells, with each shared border once.
fn joined<T: Copy>(parts: &[Part], across: usize, list: impl Fn(&Part) -> &Vec<T>) -> Vec<T> {
    let mut cells = Vec::new();
    for (down, band) in parts.chunks(across).enumerate().filter(|_| !list(&parts[0]).is_empty()) {
        for row in down.min(1)..band[0].0.height_in_cells {
            for (index, part) in band.iter().enumerate() {
                let width = part.0.width_in_cells;
                cells.extend(&list(part)[row * width..][index.min(1)..width]);
            }
        }
    }
    cells
}

/// Seven floats for each thing on a plot: its model; x, height and z, from the plot's corner; yaw, scale and tilt.
pub fn things(made: &Made, [column, row]: [i64; 2], control: &Control) -> Result<Vec<u8>, Error> {
    let (world, size) = plots(made, control)?;
    let chunk = world.chunk_with(column, row, size, 0, &ChunkOptions::default().with_things(), control)?;
    let models: Vec<_> = world.thing_names().iter().map(|name| materials::model_of(name) as f32).collect();
    let numbers = chunk.things.iter().flat_map(|thing| {
        let [x, z] = [0, 1].map(|axis| (thing.place[axis] - chunk.origin[axis]) as f32);
        [models[thing.kind], x, thing.height, z, thing.yaw, thing.scale, thing.tilt]
    });
    Ok(numbers.flat_map(f32::to_le_bytes).collect())
}
