//! Trees, rocks and whatever else stands on the ground.

mod defaults;
mod keys;
mod plot;

pub use plot::{Plot, Thing};

use super::masked::cost_of_masks;
use super::{Exporter, Files, Subject};
use crate::masks::Masks;
use crate::parameters::{Cost, parameters};
use crate::stages::{Ground, Pipeline, Wants};
use crate::{Error, JobError};
use heightmap_field::{Axis, Cancelled, Grid, Progress};
use heightmap_scatter::{Area, Kind, margin_of};
use keys::ThingKeys;
use rayon::prelude::*;
use std::borrow::Cow;
use std::io::Write;

const MOST_KINDS: usize = 64;
const MOST_THINGS: f64 = 5e7;
/// Beyond this many spacings from the origin, f64 has too few digits for a place.
const MOST_SPACINGS: f64 = 1e11;
/// Of a block, in the least spacing; and the blocks that are in memory at once.
const BLOCK_SIDE: f64 = 96.0;
const BLOCKS_AT_ONCE: usize = 64;

parameters! {
    /// `.scatter.csv`: things that stand on the ground, with the columns `name,x,y,z,yaw,scale,tilt`. A window has those from
    /// its first cells up to its last. It is refused if there is room for more than 50 million.
    pub struct Scatter {
        /// Later kinds keep clear of earlier ones. By default: rocks, trees and bushes that suit the ground and its climate.
        #[schemars(length(min = 1, max = MOST_KINDS))]
        things: Option<Vec<ThingKeys>> = None;
        /// Those, or the defaults.
        #[serde(skip)]
        keys: Vec<ThingKeys> = Vec::new();
        #[serde(skip)]
        kinds: Vec<Kind> = Vec::new();
    }
}

fn area_of(grid: &Grid) -> Area {
    let axes = [grid.x, grid.z];
    Area { low: axes.map(|own| own.position(0.0)), high: axes.map(|own| own.position((own.cell_count - 1) as f64)) }
}

impl Scatter {
    /// For any part of the map, whatever its size.
    pub fn fitted(&self, pipeline: &Pipeline) -> Result<Self, JobError> {
        self.fitted_with(1.0, pipeline)
    }

    /// The default things, as far apart as it takes for the map to have no more room than this.
    pub fn with_room_for(most: f64, pipeline: &Pipeline) -> Result<Self, JobError> {
        let mut widening = 1.0;
        loop {
            let scatter = Self::default().fitted_with(widening, pipeline)?;
            let checked = scatter.check(pipeline.grid(), "a window");
            if (checked.is_ok() && scatter.room_in(pipeline.grid()) <= most) || widening > 1e6 {
                return checked.map(|()| scatter);
            }
            widening *= 1.125;
        }
    }

    /// `widening` multiplies the default things' spacings.
    fn fitted_with(&self, widening: f64, pipeline: &Pipeline) -> Result<Self, JobError> {
        pipeline.require_flat_ground()?;
        let (mut keys, mut kinds) =
            (self.things.clone().map_or_else(|| defaults::things(pipeline, widening), Ok)?, Vec::new());
        for index in 0..keys.len() {
            let (name, path) = (&keys[index].name, format!("things[{index}]"));
            if keys[..index].iter().any(|earlier| earlier.name == *name) {
                return Err(JobError::new("name", format!("{name} is given twice")).within(path));
            }
            kinds.push(keys[index].resolve(pipeline).map_err(|error| error.within(path))?);
        }
        Ok(Self { things: self.things.clone(), keys, kinds })
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.keys.iter().map(|own| &*own.name)
    }

    pub fn own_masks(&self) -> impl Iterator<Item = &Masks> {
        self.keys.iter().map(|own| &own.mask)
    }

    /// The most things that the cells of a grid can have.
    pub fn room_in(&self, grid: &Grid) -> f64 {
        self.kinds.iter().map(|kind| kind.spots_in(&area_of(grid))).sum()
    }

    /// `remedy` is another besides larger spacings.
    pub fn check(&self, grid: &Grid, remedy: &str) -> Result<(), JobError> {
        let (room, Area { low, high }) = (self.room_in(grid), area_of(grid));
        if room > MOST_THINGS {
            let limit = MOST_THINGS / 1e6;
            let message = format!(
                "there is room for {room:.1e} things; the limit is {limit} million (use larger spacings, or {remedy})"
            );
            return Err(JobError::new("things", message));
        }
        let least = low.into_iter().chain(high).map(f64::abs).fold(1e-9, f64::max) / MOST_SPACINGS;
        self.kinds.iter().position(|kind| kind.spacing < least).map_or(Ok(()), |index| {
            let message =
                format!("found {}; allowed this far from the origin: {least:e} or more", self.kinds[index].spacing);
            Err(JobError::new(format!("things[{index}].spacing"), message))
        })
    }

    /// The cells that decide the things of some.
    pub fn widened(&self, grid: &Grid) -> Grid {
        let [x, z] = [grid.x, grid.z].map(|axis| {
            let margin = (1.01 * margin_of(&self.kinds) / axis.spacing()).ceil() as usize;
            let end = (axis.first_cell + axis.cell_count).saturating_add(margin).min(axis.cells_in_map);
            let first_cell = axis.first_cell.saturating_sub(margin);
            Axis { first_cell, cell_count: end - first_cell, ..axis }
        });
        Grid { x, z }
    }

    /// The pieces of a grid that may have things. They are small only where a kind is dense.
    fn blocks(&self, grid: &Grid) -> Vec<Area> {
        let (mut blocks, mut waiting) = (Vec::new(), vec![area_of(grid)]);
        while let Some(area) = waiting.pop() {
            let spacings = self.kinds.iter().filter_map(|kind| kind.spacings_in(&area));
            let Some(most) = spacings.flatten().reduce(f64::max) else { continue };
            if most <= BLOCK_SIDE {
                blocks.push(area);
            } else {
                let [across, down] = area.sides();
                waiting.extend(area.pieces(0.501 * across.max(down)).collect::<Vec<_>>().into_iter().rev());
            }
        }
        blocks
    }

    /// Those of the cells of `grid`, from a plot that has them [widened](Self::widened).
    pub fn things(&self, plot: &Plot, grid: &Grid, progress: Progress) -> Result<Vec<Thing>, Cancelled> {
        let of_block = |area: Area| progress.check().map(|()| plot.things(&self.keys, &self.kinds, area));
        Ok(self.blocks(grid).into_par_iter().map(of_block).collect::<Result<Vec<_>, _>>()?.concat())
    }

    /// All that stand on a job's ground.
    pub fn list(&self, ground: Ground, progress: Progress) -> Result<Vec<Thing>, Error> {
        let mut things = Vec::new();
        self.on_plot(ground, progress, &mut |plot| {
            Ok(self.things(plot, ground.grid, progress).map(|own| things = own)?)
        })?;
        Ok(things)
    }

    fn on_plot(
        &self,
        own: Ground,
        progress: Progress,
        work: &mut dyn FnMut(&Plot) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let grid = &self.widened(own.grid);
        // Things just beyond a window may keep its own away.
        let wider = (grid.cell_count() > own.grid.cell_count())
            .then(|| own.pipeline.run_on(grid, Wants::of_water(self.reads_traces()), None, progress))
            .transpose()?;
        let ground = Ground { grid, canvas: wider.as_ref().unwrap_or(own.canvas), ..own };
        let survey = ground.survey(&self.own_masks().collect::<Vec<_>>(), progress)?;
        let coverage = ground.canvas.water.as_ref().map(|own| own.coverage(ground.field(), progress)).transpose()?;
        let plot = Plot {
            ground,
            weights: self.own_masks().map(|mask| ground.weights(mask, &survey, progress)).collect::<Result<_, _>>()?,
            coverage: &coverage.unwrap_or_default(),
            sea_level: own.sea(),
            verges: &own.pipeline.verges(own.canvas),
        };
        work(&plot)
    }

    fn write_table(&self, plot: &Plot, grid: &Grid, files: &Files) -> Result<(), Error> {
        let lines = |&area: &Area| {
            let mut text = Vec::new();
            for Thing { kind, place: [x, z], height, yaw, scale, tilt } in plot.things(&self.keys, &self.kinds, area) {
                writeln!(text, "{},{x},{height},{z},{yaw},{scale},{tilt}", self.keys[kind].name)?;
            }
            Ok(text)
        };
        files.stream(|writer| {
            writeln!(writer, "name,x,y,z,yaw,scale,tilt")?;
            for blocks in self.blocks(grid).chunks(BLOCKS_AT_ONCE).take_while(|_| files.progress.check().is_ok()) {
                let texts = blocks.par_iter().map(lines).collect::<std::io::Result<Vec<_>>>()?;
                texts.iter().try_for_each(|text| writer.write_all(text))?;
            }
            Ok(())
        })?;
        Ok(files.progress.check()?)
    }
}

impl Exporter for Scatter {
    fn suffix(&self) -> Cow<'static, str> {
        ".scatter.csv".into()
    }

    fn resolve(&mut self, pipeline: &Pipeline) -> Result<(), JobError> {
        *self = self.fitted(pipeline)?;
        self.check(pipeline.grid(), "a window")
    }

    fn masks(&self) -> Vec<(String, &Masks)> {
        self.own_masks().enumerate().map(|(index, mask)| (format!("things[{index}]"), mask)).collect()
    }

    fn reads_traces(&self) -> bool {
        self.things.as_ref().is_none_or(|own| own.iter().any(|thing| thing.mask.reads_traces()))
    }

    fn cost(&self, pipeline: &Pipeline) -> Cost {
        let (grid, wide) = (pipeline.grid(), self.widened(pipeline.grid()));
        let again = if wide.cell_count() > grid.cell_count() {
            // The ground is made a second time for its slopes.
            let (ground, of_masks) = (pipeline.cost_on(&wide), self.own_masks().map(|mask| mask.cost(&wide)).sum());
            Cost { nanoseconds: 2.0 * ground.nanoseconds, ..ground }
                + of_masks
                + Cost::per_cell(wide.cell_count(), 32.0, 300.0)
        } else {
            Cost::default()
        };
        let table = Cost { bytes: (60.0 * self.room_in(grid)).min(6.4e7), nanoseconds: 600.0 * self.room_in(grid) };
        cost_of_masks(self.own_masks(), pipeline)
            + Cost::per_cell(wide.cell_count(), 4.0 * self.kinds.len() as f64, 0.0)
            + again
            + table
    }

    fn write(&self, &Subject { ground: own, .. }: &Subject, files: &Files) -> Result<(), Error> {
        self.on_plot(own, files.progress, &mut |plot| self.write_table(plot, own.grid, files))
    }
}
