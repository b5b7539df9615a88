//! What a view can show on the ground, besides its colours.

use crate::output::{layer_bytes, to_byte};
use crate::parameters::Cost;
use crate::setting::Placement;
use crate::stages::require_local;
use crate::{Chunk, Error, JobError, Terrain};
use heightmap_field::Progress;
use heightmap_water::trace_flow;
use rayon::prelude::*;
use std::f32::consts::FRAC_PI_2;

/// A byte for each cell of a [`View`](crate::View).
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Overlay {
    /// As in [`Terrain::layer_bytes`].
    Layers,
    /// From 0 for level ground to 255 for vertical.
    Slope,
    /// A cell that drains `n` of the map's `N` cells has 255·ln(n)/ln(N).
    Flow,
    /// Where the stage of this index acts, from 0 to 255: its `mask`, or else a mask among its own keys.
    Mask(usize),
    /// From 0 for −30 °C to 255 for 40 °C. This and the next two need the stage `climate`.
    Temperature,
    /// A place with `n` mm a year has 255·√(n/5000).
    Rainfall,
    /// Indices into [`World::biome_names`](crate::World::biome_names).
    Biomes,
}

impl Overlay {
    pub(super) fn bytes(self, terrain: &Terrain, progress: Progress) -> Result<Vec<u8>, Error> {
        let ground = terrain.ground();
        let (field, cell_count) = (ground.field(), ground.field().heights.len());
        if self != Self::Layers {
            ground.pipeline.require_flat_ground()?;
        }
        let shares: Vec<f32> = match self {
            Self::Layers => return Ok(layer_bytes(ground.canvas, ground.quantizer, progress)?),
            Self::Slope => {
                terrain.job().check_cost(Cost::per_cell(cell_count, 10.0, 30.0))?;
                let gradient = |cell: usize| field.gradient(cell % field.columns, cell / field.columns);
                let gradients = (0..cell_count).into_par_iter().map(gradient);
                gradients.map(|[dx, dz]| libm::atanf(libm::hypotf(dx, dz)) / FRAC_PI_2).collect()
            }
            Self::Flow => {
                terrain.job().check_cost(Cost::per_cell(cell_count, 32.0, 100.0))?;
                let areas = trace_flow(field, ground.sea_level(), progress)?.drainage_areas;
                let whole = libm::logf(cell_count.max(2) as f32);
                areas.into_par_iter().map(|area| libm::logf(area as f32) / whole).collect()
            }
            Self::Mask(index) => weights_of_stage(terrain, index, progress)?,
            Self::Temperature | Self::Rainfall | Self::Biomes => {
                if !ground.pipeline.has_climate() {
                    return Err(JobError::new("pipeline", "this overlay needs the stage climate").into());
                }
                terrain.job().check_cost(Cost::per_cell(cell_count, 14.0, 60.0))?;
                let (temperature, rainfall, biomes) = ground.climate(progress)?;
                return Ok(self.of_chunk(&Chunk { temperature, rainfall, biomes, ..Chunk::default() }));
            }
        };
        Ok(shares.into_par_iter().map(to_byte).collect())
    }

    /// It is empty if the chunk has nothing to make it of.
    pub(super) fn of_chunk(self, chunk: &Chunk) -> Vec<u8> {
        match self {
            Self::Slope => chunk.normals.iter().map(|own| to_byte(libm::acosf(own[1].min(1.0)) / FRAC_PI_2)).collect(),
            Self::Temperature => chunk.temperature.iter().map(|own| to_byte((own + 30.0) / 70.0)).collect(),
            Self::Rainfall => chunk.rainfall.iter().map(|own| to_byte((own / 5000.0).sqrt())).collect(),
            Self::Biomes => chunk.biomes.clone(),
            Self::Layers | Self::Flow | Self::Mask(_) => Vec::new(),
        }
    }
}

/// A mask looks at the ground before its stage, so that is made again.
fn weights_of_stage(terrain: &Terrain, index: usize, progress: Progress) -> Result<Vec<f32>, Error> {
    let (job, grid) = (terrain.job(), terrain.job().grid());
    let placement = job.given.placement();
    let with_stage = job.pipeline_for(index.saturating_add(1), *grid, placement)?;
    let Some(mask) = with_stage.stages().get(index).and_then(|stage| stage.masks().next()) else {
        return Err(JobError::new(format!("pipeline[{index}]"), "there is no such stage with a mask").into());
    };
    if placement == Placement::Window {
        require_local(with_stage.stages(), "a mask in a window")?;
    }
    job.check_cost_of(&with_stage, grid)?;
    let before = job.pipeline_for(index, *grid, placement)?.run(mask.reads_traces(), progress)?;
    mask.load(progress)?;
    Ok(mask.weights_of_map(&before.field, &before.traces, grid, progress.part(0.0))?)
}
