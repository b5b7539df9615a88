//! Ground that is built up from a tree of streams.

mod drawn;

use super::water::{Courses, window_of};
use super::{Action, Base, Context, Query, SeaLevel, SourceStep, Step, Water};
use crate::amount::Amount;
use crate::masks::{Masks, Traced};
use crate::parameters::{Cost, parameters};
use crate::{Error, JobError};
use drawn::Lakes;
use heightmap_field::{Axis, Cancelled, Grid, HeightField, HeightRange, Progress, Sample};
use heightmap_landscape::{
    BYTES_AT_WORK, Design, DrawnLake, DrawnRiver, Land, Refusal, Request, Rules, base_cells_for, deepest_bed, work_for,
};
use heightmap_water::River;
use std::ops::RangeInclusive;
use std::sync::Arc;

const BASE_CELLS: RangeInclusive<usize> = 16..=4096;
/// In metres. Beyond these, f32 would lose its slopes or its catchments.
const SIDES: RangeInclusive<f64> = 1.0..=1e8;

parameters! {
    /// Mountains, hills and plains with streams at every scale, and lakes. World units are metres, and valleys have their
    /// real sizes in a world of any size. It keeps the coasts, ranges and summits of the ground before it. Those stages
    /// run on a small base grid, so the map can be cut into windows whatever they are.
    pub struct Landscape {
        /// How deep the valleys are. 0 keeps the ground, and adds only what is finer than the base grid's cells.
        depth: f64 = 0.6, within(0.0, 1.0);
        /// How wide the valleys' floors are.
        sediment: f64 = 0.4, within(0.0, 1.0);
        /// From smooth faces to lumps, ledges and gullies.
        roughness: f64 = 0.5, within(0.0, 1.0);
        /// How far glaciers have shaped it: troughs, cirques, and at the sea fjords.
        ice: f64 = 0.0, within(0.0, 1.0);
        /// Only cliffs are steeper than this, in degrees. Summits that would need more come down.
        max_slope_angle: f64 = 45.0, within(1.0, 80.0);
        /// How many lakes there are, where there is room; deep hollows get the first. Or a list of the lakes that there are.
        lakes: Lakes = Lakes::Count(2);
        /// Rivers that follow a line, besides those that the land gives.
        #[schemars(length(max = 32))]
        rivers: Vec<drawn::River> = Vec::new();
        /// A mask of the ground before the stage. Where it is 1, the rock stands steeper, and is left as plateaus.
        hardness: Option<Masks> = None;
        /// The area beyond the map that drains through it, as one river, in square metres or as a percentage of the map.
        inflow: Amount = Amount::Units(0.0), within(0.0, 1e14);
        /// The cells from end to end of the base grid's longer side. By default 144 to 512, by the world's size; but an
        /// import's own, with a `depth` under 0.25.
        base_resolution: Option<usize> = None, within(*BASE_CELLS.start(), *BASE_CELLS.end());
        /// A stream is shown where this share of the map drains through one place. By default it suits the cell size.
        min_catchment: Option<f64> = None, within(1e-15, 1.0);
        /// A river's width, over the square root of the area that it drains.
        width_factor: f64 = 0.002, within(0.0, 0.01);
        /// Makes the rivers and lakes Water in the `tiler` format's layer bytes, which otherwise follow height alone.
        mark_water: bool = false;
        /// The sea: `true` for one at height 0, a number for one at that height, `false` for none.
        sea_level: SeaLevel = SeaLevel::AtZero(true);
        /// For an inland map: the height to which the rivers that leave it cut down. By default, the lowest ground's.
        base_level: Option<f64> = None, within(-1e9, 1e9);
        /// Of the rock and the streams. By default it comes from the job's seed.
        seed: Option<u64> = None;
        #[serde(skip)]
        plan: Option<Box<Plan>> = None;
    }
}

#[derive(Clone, Debug)]
struct Plan {
    base: Base,
    rules: Rules,
    rivers: Vec<DrawnRiver>,
}

impl Landscape {
    fn rules(&mut self, context: &Context) -> Rules {
        let (area, before) = (context.setting.grid.x.size * context.setting.grid.z.size, context.reach);
        let (sea_level, base_level) = (self.sea_level.height(), self.base_level.map(|level| level as f32));
        // Beds are dug below the lowest land, and a summit may pass the given one.
        let lowest = before.min.min(base_level.map_or(f32::MAX, |level| sea_level.max(level)));
        let slack = 0.15 * (before.max - lowest.max(sea_level)).max(0.0);
        Rules {
            depth: self.depth as f32,
            sediment: self.sediment as f32,
            roughness: self.roughness as f32,
            ice: self.ice as f32,
            steepest: libm::tan(self.max_slope_angle.to_radians()) as f32,
            lakes: self.lakes.count(),
            inflow: self.inflow.of(area).min(1e18) as f32,
            sea_level: sea_level.is_finite().then_some(sea_level),
            base_level,
            width_factor: self.width_factor as f32,
            min_catchment: self.min_catchment.map(|share| share * area),
            limits: HeightRange { min: lowest - slack, max: before.max + slack },
            seed: *self.seed.get_or_insert_with(|| context.default_seed()),
        }
    }
}

impl Step for Landscape {
    fn resolve(&mut self, context: &Context) -> Result<(), JobError> {
        let side = context.setting.longer_side();
        if context.ordinal() > 0 {
            return Err(JobError::new("", "a pipeline has landscape only once; remove one, or put it in a group"));
        } else if !SIDES.contains(&side) {
            let allowed = format!("allowed: {} to {:e} metres; set world.size", SIDES.start(), SIDES.end());
            return Err(JobError::new("", format!("found a world {side:e} wide; {allowed}")));
        }
        let river = |(index, river): (usize, &drawn::River)| {
            river.resolved(context.setting).map_err(|error| error.within(format!("rivers[{index}]")))
        };
        let rivers = self.rivers.iter().enumerate().map(river).collect::<Result<Vec<_>, _>>()?;
        let mut rules = self.rules(context);
        rules.limits.min -= deepest_bed(&rules, &rivers, side);
        let of_import = context.imported_cells.filter(|_| rules.keeps_ground()).map(|cells| cells.saturating_sub(1));
        let suited = of_import.map_or(base_cells_for(side), |own| own.clamp(*BASE_CELLS.start(), *BASE_CELLS.end()));
        let base = Base::of_cells(*self.base_resolution.get_or_insert(suited), context.setting);
        if let Some(hardness) = &mut self.hardness {
            hardness.resolve("hardness", &base.setting, context.readable_on_base())?;
        }
        for (index, lake) in self.lakes.drawn_mut().iter_mut().enumerate() {
            lake.mask.resolve(&format!("lakes[{index}].mask"), &base.setting, context.readable_on_base())?;
        }
        self.plan = Some(Box::new(Plan { base, rules, rivers }));
        Ok(())
    }

    fn base_mut(&mut self) -> Option<&mut Base> {
        Some(&mut self.plan.as_mut()?.base)
    }

    fn own_masks(&self) -> Vec<&Masks> {
        self.hardness.iter().chain(self.lakes.drawn().iter().map(|lake| &lake.mask)).collect()
    }

    fn reach(&self, before: HeightRange) -> HeightRange {
        self.plan.as_ref().map_or(before, |plan| plan.rules.limits)
    }

    fn cost(&self, grid: &Grid) -> Cost {
        let Some(Grid { x, z }) = self.base().map(|base| base.setting.grid) else { return Cost::default() };
        let base_cell = if x.size >= z.size { x.spacing() } else { z.spacing() };
        let nodes = work_for([grid.columns(), grid.rows()], grid.spacing(), base_cell);
        self.cost_of_preparing()
            + Cost::per_cell(grid.cell_count(), 6.0, 60.0)
            + Cost { bytes: BYTES_AT_WORK as f64, nanoseconds: 250.0 * nodes }
    }

    fn action(&self) -> Action<'_> {
        Action::Source(self)
    }
}

impl SourceStep for Landscape {
    fn base(&self) -> Option<&Base> {
        Some(&self.plan.as_ref()?.base)
    }

    fn traced(&self) -> Traced {
        Traced::Streams
    }

    fn sea_level(&self) -> Option<f32> {
        Some(self.sea_level.height())
    }

    fn cost_of_preparing(&self) -> Cost {
        let Some(Plan { base, rules, .. }) = self.plan.as_deref() else { return Cost::default() };
        let grid = &base.setting.grid;
        let cells = grid.cell_count_with([grid.columns().max(grid.rows()) / 16 + 4; 2]);
        let of_mask = |mask: &Masks| mask.cost(grid) + Cost::per_cell(cells, 4.0, 100.0);
        self.own_masks().into_iter().map(of_mask).sum::<Cost>()
            + Cost::per_cell(
                cells,
                170.0,
                if rules.depth > 0.0 { 5000.0 * f64::from(1.0 + rules.ice.ceil()) } else { 1500.0 },
            )
    }

    fn prepare(&self, ground: HeightField, progress: Progress) -> Result<(), Error> {
        let Some(Plan { base, rules, rivers }) = self.plan.as_deref() else { return Ok(()) };
        let hardness = self.hardness.as_ref().map(|mask| base.weights(mask, &ground, progress)).transpose()?;
        let lake = |lake: &drawn::Lake| {
            Ok(DrawnLake {
                weights: base.weights(&lake.mask, &ground, progress)?,
                level: lake.level.map(|own| own as f32),
            })
        };
        let lakes = self.lakes.drawn().iter().map(lake).collect::<Result<_, Cancelled>>()?;
        let rainfall = base.climate().map(|climate| {
            let Grid { x, z } = base.setting.grid;
            let place =
                |cell: usize| [x.position((cell % x.cell_count) as f64), z.position((cell / x.cell_count) as f64)];
            ground
                .heights
                .iter()
                .enumerate()
                .map(|(cell, &own)| climate.at(place(cell), own, f32::MAX).rainfall)
                .collect()
        });
        let design = Design {
            hardness: hardness.unwrap_or_default(),
            rainfall: rainfall.unwrap_or_default(),
            rivers: rivers.clone(),
            lakes,
        };
        base.kept.keep(Land::new(&ground, &design, rules, progress).map_err(|refusal| match refusal {
            Refusal::Cancelled => Error::Cancelled,
            Refusal::River(index, message) => JobError::new(format!("rivers[{index}]"), message).into(),
            Refusal::Lake(index, message) => JobError::new(format!("lakes[{index}]"), message).into(),
        })?);
        Ok(())
    }

    fn sample(&self, query: &Query, progress: Progress) -> Result<Sample, Cancelled> {
        let (base, land) =
            self.base().and_then(|base| Some((base.setting.grid, base.kept.made::<Land>()?))).ok_or(Cancelled)?;
        let from = |axis: Axis, positions: &[f64]| positions.iter().map(|own| own - axis.origin).collect::<Vec<_>>();
        let request = Request {
            xs: &from(base.x, query.xs),
            zs: &from(base.z, query.zs),
            cell_size: query.grid.spacing(),
            wants_traces: query.wants.traces,
            wants_water: query.wants.water,
            wants_surface: query.wants.surface,
            cache: query.cache,
        };
        land.sample(&request, progress)
    }

    fn water(&self, grid: &Grid, sample: Sample) -> Option<Water> {
        let streams = StreamsOnGrid { land: self.base()?.kept.made()?, grid: *grid };
        Some(Water::drawn(Arc::new(streams), sample, self.mark_water))
    }
}

#[derive(Debug)]
struct StreamsOnGrid {
    land: Arc<Land>,
    grid: Grid,
}

impl Courses for StreamsOnGrid {
    fn rivers(&self, progress: Progress) -> Result<Vec<River>, Cancelled> {
        self.land.rivers(self.grid.spacing(), &window_of(&self.grid), progress)
    }
}
