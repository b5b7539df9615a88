//! The ground of a chunk: made if the pipeline is local, and otherwise taken from the whole map. Either is cached.

use super::core::Core;
use super::lattice::Address;
use crate::Error;
use crate::masks::Traces;
use crate::parameters::Cost;
use crate::stages::{Canvas, Margins, Patch, Sampler, Wants, margins_of, positions_of};
use heightmap_field::{Cancelled, Grid, HeightField, Progress};
use std::borrow::Cow;
use std::sync::Arc;

#[derive(Debug)]
pub struct Supply {
    pub core: Core,
    pub whole: Option<Whole>,
}

/// A map that is not local. Its lists are as those of a [`Part`].
#[derive(Debug)]
pub struct Whole {
    pub canvas: Canvas,
    coverage: Vec<u8>,
    lake_levels: Vec<f32>,
    surface: Vec<f32>,
}

/// Each list has a value for each of the chunk's own cells, or is empty if there is no such thing.
#[derive(Debug)]
pub struct Part {
    pub patch: Patch<'static>,
    pub traces: Traces,
    /// By rivers and lakes.
    pub coverage: Vec<u8>,
    /// Negative infinity where there is no lake.
    pub lake_levels: Vec<f32>,
    /// The same for lakes and rivers, if the rivers' is known.
    pub surface: Vec<f32>,
}

impl Part {
    /// For the grid that it was made for.
    pub fn canvas(&self, grid: &Grid, wants_traces: bool) -> Canvas {
        let traces = if wants_traces { self.traces.clone() } else { Traces::default() };
        Canvas { traces, ..Canvas::of(grid, self.patch.without_margin(&self.patch.field.heights)) }
    }
}

impl Supply {
    /// `per_nanosecond` is the progress of that much estimated work.
    pub fn new(core: Core, made: Option<Canvas>, per_nanosecond: Progress) -> Result<Self, Error> {
        if core.pipeline.is_local() {
            return Ok(Self { core, whole: None });
        }
        let make = || core.canvas(core.pipeline.grid(), Wants::of_water(true), per_nanosecond);
        let mut canvas = made.map_or_else(make, Ok)?;
        let (mut coverage, mut lake_levels, mut surface) = (Vec::new(), Vec::new(), Vec::new());
        if let Some(water) = canvas.water.take() {
            coverage = water.coverage(&canvas.field, per_nanosecond.part(0.0))?.into();
            lake_levels = water.lake_levels(coverage.len());
            surface = water.known_surface().unwrap_or_default().into();
        }
        Ok(Self { core, whole: Some(Whole { canvas, coverage, lake_levels, surface }) })
    }

    pub fn map(&self) -> &Grid {
        self.core.pipeline.grid()
    }

    /// Of making a part, with the memory that the world holds besides its cache.
    pub fn cost_of_part(&self, address: &Address) -> Cost {
        let pipeline = &self.core.pipeline;
        if self.whole.is_some() {
            Cost::per_cell(self.map().cell_count(), 4.0, 0.0)
        } else {
            pipeline.cost_on(&address.grid)
        }
    }

    /// One that is in the cache, with or without traces.
    pub fn known_part(&self, address: &Address) -> Option<Arc<Part>> {
        [false, true].into_iter().find_map(|has_traces| self.core.cache.get(key(address, has_traces)))
    }

    pub fn part(&self, address: &Address, wants_traces: bool, progress: Progress) -> Result<Arc<Part>, Cancelled> {
        if !wants_traces && let Some(part) = self.known_part(address) {
            return Ok(part);
        }
        self.core.cache.get_or_make(key(address, wants_traces), || {
            let part = match (&self.whole, self.core.sampler(&address.grid)) {
                (Some(whole), _) => whole.part(self.map(), address, wants_traces),
                (None, sampler) => self.sample(sampler.ok_or(Cancelled)?, &address.grid, wants_traces, progress)?,
            };
            let floats = part.traces.lists().into_iter().chain([
                &part.patch.field.heights[..],
                &part.lake_levels,
                &part.surface,
            ]);
            let bytes = floats.map(size_of_val).sum::<usize>() + part.coverage.capacity();
            Ok((part, bytes))
        })
    }

    fn sample(&self, sampler: Sampler, grid: &Grid, traces: bool, progress: Progress) -> Result<Part, Cancelled> {
        let margins = margins_of(grid, self.core.pipeline.goes_on_beyond_map());
        let [xs, zs] = positions_of(grid, [grid.columns(), grid.rows()], margins);
        let mut sample = sampler.sample(&xs, &zs, Wants::of_water(traces), progress)?;
        let patch = patch(grid, margins, std::mem::take(&mut sample.heights));
        let traces = Traces::take(&mut sample).picked(|list| patch.without_margin(list)).under(sampler.climate());
        let level =
            |number: u8| number.checked_sub(1).map_or(f32::NEG_INFINITY, |own| sample.lake_levels[usize::from(own)]);
        let lakes = if sample.lakes.iter().any(|&number| number > 0) { &sample.lakes[..] } else { &[] };
        let lake_levels = patch.without_margin(lakes).into_iter().map(level).collect();
        let surface = patch.without_margin(if sample.water.iter().any(|&own| own > 0) { &sample.surface } else { &[] });
        Ok(Part { traces, coverage: patch.without_margin(&sample.water), lake_levels, surface, patch })
    }
}

impl Whole {
    fn part(&self, map: &Grid, address: &Address, wants_traces: bool) -> Part {
        let margins = margins_of(&address.grid, false);
        let own =
            |values: &[f32], is_wanted: bool| address.pick(map, if is_wanted { values } else { &[] }, [[0; 2]; 2]);
        Part {
            patch: patch(&address.grid, margins, address.pick(map, &self.canvas.field.heights, margins)),
            traces: self.canvas.traces.picked(|list| own(list, wants_traces)),
            coverage: if self.coverage.is_empty() { Vec::new() } else { self.mean_coverage(map, address) },
            lake_levels: own(&self.lake_levels, true),
            surface: own(&self.surface, true),
        }
    }

    /// About each cell, since a river may be narrower than a coarse one.
    fn mean_coverage(&self, map: &Grid, address: &Address) -> Vec<u8> {
        let ([columns, rows], step) = (address.cells_of_map(map, [[0; 2]; 2]), 1 << address.level);
        let about = |cell: usize, count: usize| cell.saturating_sub(step / 2)..count.min(cell + step - step / 2);
        let mean = |column: usize, row: usize| {
            let (columns, rows) = (about(column, map.columns()), about(row, map.rows()));
            let cells = rows.clone().flat_map(|row| &self.coverage[row * map.columns()..][columns.clone()]);
            (cells.map(|&cover| u64::from(cover)).sum::<u64>() / (columns.len() * rows.len()) as u64) as u8
        };
        rows.iter().flat_map(|&row| columns.iter().map(move |&column| mean(column, row))).collect()
    }
}

fn patch(grid: &Grid, margins: Margins, heights: Vec<f32>) -> Patch<'static> {
    let columns = grid.columns() + margins[0][0] + margins[0][1];
    let field = HeightField { columns, rows: heights.len() / columns, spacing: grid.spacing(), heights };
    Patch { field: Cow::Owned(field), margins }
}

fn key(&Address { level, grid: Grid { x, z } }: &Address, has_traces: bool) -> [i64; 5] {
    let kind = 2 * level as usize + usize::from(has_traces);
    [kind, x.first_cell, x.cell_count, z.first_cell, z.cell_count].map(|number| number as i64)
}
