//! All that is done once for a world.

use super::core::Core;
use super::lattice::{Address, BLOCK_SIZE, level_that_fits};
use super::options::WorldOptions;
use super::selection::Selection;
use super::supply::Supply;
use super::things::Things;
use crate::limits::{ADDRESSABLE, check_map_size};
use crate::output::{Scatter, Splat};
use crate::parameters::Cost;
use crate::quantize::{Normalize, Quantizer};
use crate::stages::{Canvas, Ground, Pipeline};
use crate::{ByteSize, ColorRule, Error, HeightRange, JobError};
use heightmap_field::Progress;
use std::sync::Arc;

const DEFAULT_CACHE_BYTES: u64 = 256 << 20;
/// Of the coarse view from which a local world's range is taken.
const OVERVIEW_CELLS_A_SIDE: usize = 257;

/// What a world takes from its job.
pub struct Recipe {
    /// For the whole map.
    pub pipeline: Pipeline,
    pub normalize: Normalize,
    /// Resolved.
    pub splat: Splat,
    /// Fitted.
    pub scatter: Scatter,
    pub color_rules: Vec<ColorRule>,
    pub memory_limit: ByteSize,
    pub options: WorldOptions,
    /// In place of one of its own, so that its colours are those of another view of the map.
    pub quantizer: Option<Quantizer>,
    /// The whole map, with its traces and its water, if it is not local and has been made already.
    pub whole: Option<Canvas>,
}

#[derive(Debug)]
pub struct Opened {
    pub supply: Arc<Supply>,
    /// As far as it has been seen.
    pub range: HeightRange,
    /// No ground is beyond it.
    pub bounds: HeightRange,
    pub sea_level: f32,
    pub quantizer: Quantizer,
    pub textures: Selection,
    pub texture_names: Vec<String>,
    pub things: Things,
    pub color_rules: Vec<ColorRule>,
    pub memory_limit: ByteSize,
    pub options: WorldOptions,
}

impl Recipe {
    pub fn open(self, progress: Progress) -> Result<Opened, Error> {
        let (cost, cache_limit) = self.cost_and_cache()?;
        let Self { pipeline, normalize, splat, scatter, color_rules, memory_limit, options, quantizer, whole } = self;
        let per_nanosecond = progress.part(0.9 / cost.nanoseconds.max(1.0));
        let supply = Arc::new(Supply::new(Core::open(pipeline, cache_limit, per_nanosecond)?, whole, per_nanosecond)?);
        let (pipeline, map) = (&supply.core.pipeline, supply.map());

        let address = Address::new(map, [0; 2], OVERVIEW_CELLS_A_SIDE, level_that_fits(map, OVERVIEW_CELLS_A_SIDE))?;
        // Cells that are far from square can make even a small part costly.
        for address in [&address, &Address::new(map, [0; 2], BLOCK_SIZE, 0)?] {
            supply.cost_of_part(address).check(memory_limit)?;
        }
        let canvas = match &supply.whole {
            Some(whole) => &whole.canvas,
            None => &supply.part(&address, false, progress.part(0.1))?.canvas(&address.grid, false),
        };
        let range = canvas.field.range();
        let quantizer = quantizer.or(canvas.byte_range.map(Quantizer::over));
        let quantizer = quantizer.unwrap_or(Quantizer::new(&normalize, pipeline.reach(), range));
        let ground = Ground { pipeline, grid: map, canvas, quantizer, sampler: None, patch: None };
        let (sea_level, textures) = (ground.sea(), splat.masks_on(ground)?);
        let textures =
            Selection::new(textures, &supply, memory_limit, progress).map_err(|error| error.within("splat"))?;
        let things =
            Things::new(scatter, &supply, canvas, memory_limit, progress).map_err(|error| error.within("scatter"))?;
        progress.advance(1.0)?;
        Ok(Opened {
            range,
            bounds: if supply.whole.is_some() { range } else { pipeline.reach() },
            sea_level,
            quantizer,
            textures,
            things,
            texture_names: splat.names().into_iter().map(Into::into).collect(),
            supply,
            color_rules,
            memory_limit,
            options,
        })
    }

    fn cost_and_cache(&self) -> Result<(Cost, usize), JobError> {
        let Self { pipeline, memory_limit, .. } = self;
        let cost = if pipeline.is_local() {
            pipeline.cost_of_preparing()
        } else {
            check_map_size(
                pipeline.grid(),
                "a world that is not local is made whole; end its pipeline with landscape or erode",
            )?;
            // The heights and their water, and a source's traces.
            pipeline.cost()
                + Cost::per_cell(pipeline.grid().cell_count(), 13.0 + pipeline.traced().bytes_per_cell(), 1.0)
        };
        cost.check(*memory_limit)?;
        let room = ByteSize(memory_limit.0.min(ADDRESSABLE.0).saturating_sub(cost.bytes as u64));
        match self.options.cache_limit {
            None => Ok((cost, DEFAULT_CACHE_BYTES.min(room.0 / 2) as usize)),
            Some(limit) if limit <= room => Ok((cost, limit.0 as usize)),
            Some(limit) => Err(JobError::new(
                "cache_limit",
                format!("found {limit}; the memory limit of {memory_limit} leaves {room}"),
            )),
        }
    }
}
