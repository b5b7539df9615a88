//! A piece of a world, with all that was asked for.

use super::lattice::Address;
use super::open::Opened;
use super::options::ChunkOptions;
use super::selection::Selection;
use crate::mesh::{Palette, normal_of_slope, slope_of_faces};
use crate::output::{RoadCover, Splat, colors_of_rows};
use crate::parameters::Cost;
use crate::stages::{Ground, Patch, margins_of};
use crate::{Collider, ColorRule, Error, JobError, Mesh, MeshOptions, Thing};
use heightmap_field::{Grid, HeightField, Progress, higher};
use std::sync::Arc;

/// What [`World::chunk`](crate::World::chunk) gives. Each list has an entry for each cell, row by row, or is empty if it
/// was not asked for.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Chunk {
    /// Cells along x: the size that was asked for, or fewer where the map ends.
    pub width_in_cells: usize,
    /// Cells along z.
    pub height_in_cells: usize,
    /// The first cell's x and z in the world.
    pub origin: [f64; 2],
    /// World units between columns and between rows.
    pub spacing: [f64; 2],
    /// Of the ground.
    pub heights: Vec<f32>,
    /// Of unit length, from the triangles about each cell, those of neighbouring chunks too.
    pub normals: Vec<[f32; 3]>,
    /// How much of the cell rivers and lakes cover, from 0 to 255.
    pub water: Vec<u8>,
    /// The height of the sea, a lake or a river of `landscape`, or else of the ground.
    pub surface: Vec<f32>,
    /// A list for every four of [`World::texture_names`](crate::World::texture_names). A cell's weights sum to 255.
    pub splat: Vec<Vec<[u8; 4]>>,
    /// sRGB, by [`World::color_rules`](crate::World::color_rules).
    pub colors: Vec<[u8; 3]>,
    /// How much of the cell roads cover, from 0 to 255.
    pub roads: Vec<u8>,
    /// A list of weights from 0 to 1 for each mask that was asked for.
    pub masks: Vec<Vec<f32>>,
    /// The year's mean, in °C.
    pub temperature: Vec<f32>,
    /// In mm a year.
    pub rainfall: Vec<f32>,
    /// Indices into [`World::biome_names`](crate::World::biome_names).
    pub biomes: Vec<u8>,
    /// Not for each cell: those that stand from its first cells up to its last, in no order that is promised.
    pub things: Vec<Thing>,
    /// With skirts where it has neighbours.
    pub mesh: Option<Mesh>,
    /// Its surface is the mesh's.
    pub collider: Option<Collider>,
}

impl Chunk {
    pub(super) fn new(
        world: &Opened,
        address: &Address,
        options: &ChunkOptions,
        progress: Progress,
    ) -> Result<Self, Error> {
        check(world, address, options)?;
        let site = options.has_things.then(|| world.things.site(&world.supply, address)).transpose()?;
        let (supply, grid) = (&world.supply, &address.grid);
        let masks = options.masks.iter().map(|mask| &*mask.selection);
        let selections: Vec<&Selection> = masks.clone().chain(options.has_splat.then_some(&world.textures)).collect();
        progress.check()?;
        let wants_traces = options.has_climate
            || selections.iter().any(|own| own.reads_traces())
            || (options.has_colors && ColorRule::read_traces(&world.color_rules))
            || options.mesh.as_ref().is_some_and(|mesh| ColorRule::read_traces(&mesh.color_rules));
        let part = supply.part(address, wants_traces, progress)?;
        let (patch, rest) = (&part.patch, progress.part(0.0));
        let canvas = part.canvas(grid, wants_traces);
        let (pipeline, sampler, quantizer) = (&supply.core.pipeline, supply.core.sampler(grid), world.quantizer);
        let ground = Ground { pipeline, grid, canvas: &canvas, quantizer, sampler, patch: Some(patch) };

        let mut chunk = Self::of(grid, canvas.field.clone());
        if options.has_normals {
            let cells = (0..grid.rows()).flat_map(|row| (0..grid.columns()).map(move |column| [column, row]));
            chunk.normals = cells.map(|[column, row]| normal_of_cell(patch, patch.place(column, row))).collect();
        }
        if options.has_water {
            chunk.water = if part.coverage.is_empty() { vec![0; grid.cell_count()] } else { part.coverage.clone() };
            chunk.surface = canvas.field.heights.iter().map(|&height| higher(height, world.sea_level)).collect();
            let lakes = chunk.surface.iter_mut().zip(&part.lake_levels).filter(|(_, level)| level.is_finite());
            lakes.for_each(|(surface, &level)| *surface = level);
            chunk.surface.iter_mut().zip(&part.surface).for_each(|(surface, &own)| *surface = higher(*surface, own));
        }
        if !selections.is_empty() {
            let survey = Selection::survey(&selections, ground, supply.map(), address, rest)?;
            let weights = masks.flat_map(|own| &own.masks).map(|mask| ground.weights(mask, &survey, rest));
            chunk.masks = weights.collect::<Result<_, _>>()?;
            if options.has_splat {
                chunk.splat = Splat::paint(ground, &world.textures.masks, &survey, rest)?;
            }
        }
        if options.has_colors {
            let palette = Palette::new(&world.color_rules, ground);
            chunk.colors = colors_of_rows(ground, patch, &palette, 0..grid.rows()).concat();
        }
        if options.has_roads {
            let roads = RoadCover::new(ground, supply.whole.as_ref().map_or(&canvas, |whole| &whole.canvas));
            chunk.roads = (0..grid.rows()).flat_map(|row| roads.of_row(row)).collect();
        }
        if options.has_climate {
            (chunk.temperature, chunk.rainfall, chunk.biomes) = ground.climate(rest)?;
        }
        if let Some(site) = &site {
            chunk.things = world.things.on(site, supply, ground, world.sea_level, rest)?;
        }
        chunk.mesh =
            options.mesh.as_ref().map(|own| mesh(world, ground, own, options.skirt_depth, rest)).transpose()?;
        chunk.collider = options.has_collider.then(|| Collider::new(ground, None, rest)).transpose()?;
        progress.advance(1.0)?;
        Ok(chunk)
    }

    pub(crate) fn of(grid: &Grid, field: HeightField) -> Self {
        Self {
            width_in_cells: grid.columns(),
            height_in_cells: grid.rows(),
            origin: [grid.x.position(0.0), grid.z.position(0.0)],
            spacing: field.spacing,
            heights: field.heights,
            ..Self::default()
        }
    }
}

/// `cell` counts the margin.
pub fn normal_of_cell(Patch { field, .. }: &Patch, cell: [usize; 2]) -> [f32; 3] {
    let has_faces = field.columns.min(field.rows) > 1;
    normal_of_slope(if has_faces { slope_of_faces(field, cell) } else { field.gradient(cell[0], cell[1]) })
}

fn check(world: &Opened, address: &Address, options: &ChunkOptions) -> Result<(), JobError> {
    if options.masks.iter().any(|mask| mask.supply.as_ptr() != Arc::as_ptr(&world.supply)) {
        return Err(JobError::new("mask", "it was made for another world"));
    }
    if options.has_climate && !world.supply.core.pipeline.has_climate() {
        return Err(JobError::new("climate", "this needs the stage climate in the pipeline, and not within a group"));
    }
    if let Some(depth) = options.skirt_depth.filter(|depth| !(0.0..=1e12).contains(depth)) {
        return Err(JobError::new("skirt_depth", format!("found {depth}; allowed: 0 to 1e12")));
    }
    if options.mesh.as_ref().is_some_and(|mesh| mesh.resolution.is_some()) {
        return Err(JobError::new("resolution", "a chunk's mesh has the chunk's cells; choose its size and level"));
    }
    ColorRule::check_all(options.mesh.as_ref().map(|mesh| &*mesh.color_rules))?;
    let lists = [
        (options.has_normals, 12),
        (options.has_splat, 32),
        (options.has_colors, 12),
        (options.has_climate, 32),
        (options.mesh.is_some(), 84),
        (true, 24),
    ];
    let bytes: usize = lists.into_iter().map(|(is_made, bytes)| usize::from(is_made) * bytes).sum();
    let own = Cost::per_cell(address.grid.cell_count(), (bytes + 4 * options.masks.len()) as f64, 0.0);
    (world.supply.cost_of_part(address) + own).check(world.memory_limit)
}

fn mesh(
    world: &Opened,
    ground: Ground,
    options: &MeshOptions,
    depth: Option<f32>,
    progress: Progress,
) -> Result<Mesh, Error> {
    let mut mesh = Mesh::new(ground, options, progress)?;
    // An import's bounds lie a thousand kilometres below its ground.
    let Opened { range, bounds, .. } = world;
    let floor = if range.span() > 0.0 { bounds.min.max(range.min - range.span()) } else { bounds.min };
    // With room to spare, for rounding.
    let floor = floor.min(mesh.bounds[0][1]) - ground.grid.x.spacing() as f32;
    if depth != Some(0.0) {
        mesh.add_skirts(margins_of(ground.grid, false), |top| depth.map_or(floor, |depth| top - depth));
    }
    Ok(mesh)
}
