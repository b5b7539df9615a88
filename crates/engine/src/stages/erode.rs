//! Erosion that gives the same land at any size.

use super::water::{Courses, window_of};
use super::{Action, Base, Context, Query, SeaLevel, SourceStep, Step, Water};
use crate::amount::Amount;
use crate::masks::{Masks, Traced};
use crate::parameters::{Cost, parameters};
use crate::setting::Setting;
use crate::{Error, JobError};
use heightmap_erode::{Land, Request, Rules, work_for, work_of_rivers};
use heightmap_field::{Cancelled, Grid, HeightField, HeightRange, Progress, Sample};
use heightmap_water::River;
use std::sync::Arc;

/// Of the coarsest grid, from one valley to the next.
const CELLS_A_VALLEY: f64 = 4.0;
const COARSE_CELLS: std::ops::RangeInclusive<usize> = 8..=1024;
const LEAST_BASE_RESOLUTION: usize = 192;

parameters! {
    /// Valleys, ridges, gullies, floodplains, beaches and rivers that pass for real. The stages before it run on a small
    /// base grid, so the map's size changes only the detail, and the map can be cut into windows whatever they are.
    pub struct Erode {
        /// How far it is from one main valley to the next. At least 0.4% of the map's longer side.
        valley_size: Amount = Amount::Percent(6.25), within(1e-6, 1e12);
        /// How deep the valleys are. 0 keeps the ground's own shape. The highest peak keeps about its height.
        depth: f64 = 0.6, within(0.0, 1.0);
        /// How much lies in the valleys, as floors and fans, and along the coast, as plains and beaches.
        sediment: f64 = 0.4, within(0.0, 1.0);
        /// From rounded hills to slopes that are all ribs and gullies.
        roughness: f64 = 0.5, within(0.0, 1.0);
        /// Soft rock gives way at about this, in degrees.
        max_slope_angle: f64 = 42.0, within(1.0, 89.0);
        /// A mask of the ground before the stage. Where it is 1, the rock hardly wears, and stands steeper.
        hardness: Option<Masks> = None;
        /// The base grid has at least this many cells on its longer side. Raise it to keep an imported map's own detail.
        base_resolution: usize = LEAST_BASE_RESOLUTION, within(LEAST_BASE_RESOLUTION, 4096);
        /// A river starts where this share of the map drains through one place.
        min_catchment: f64 = 0.003, within(1e-5, 1.0);
        /// A river's width, over the square root of the area that it drains.
        width_factor: f64 = 0.005, within(0.0, 0.05);
        /// Makes the rivers Water in the `tiler` format's layer bytes, which otherwise follow height alone.
        mark_water: bool = false;
        /// The sea: `true` for one at height 0, a number for one at that height, `false` for none.
        sea_level: SeaLevel = SeaLevel::AtZero(true);
        /// For an inland map: the height to which the rivers that leave it cut down. By default, the lowest ground's.
        base_level: Option<f64> = None, within(-1e9, 1e9);
        /// Of the valleys' and rivers' courses. By default it comes from the job's seed.
        seed: Option<u64> = None;
        #[serde(skip)]
        plan: Option<Box<Plan>> = None;
    }
}

#[derive(Clone, Debug)]
struct Plan {
    base: Base,
    rules: Rules,
}

impl Erode {
    /// The base grid, and how often it is halved to give the coarsest.
    fn base_grid(&self, setting: &Setting) -> Result<(Base, u32), JobError> {
        let (side, valley_size) = (setting.longer_side(), setting.length(self.valley_size));
        let coarse = (libm::round(CELLS_A_VALLEY * side / valley_size) as usize).max(*COARSE_CELLS.start());
        if coarse > *COARSE_CELLS.end() {
            let least = CELLS_A_VALLEY * side / *COARSE_CELLS.end() as f64;
            return Err(JobError::new(
                "valley_size",
                format!("found {valley_size}; allowed on this map: at least {least}"),
            ));
        }
        let halvings = self.base_resolution.div_ceil(coarse).next_power_of_two().ilog2().max(1);
        Ok((Base::of_cells(coarse << halvings, setting), halvings))
    }
}

impl Step for Erode {
    fn resolve(&mut self, context: &Context) -> Result<(), JobError> {
        if context.ordinal() > 0 {
            return Err(JobError::new("", "a pipeline has erode only once; remove one, or put it in a group"));
        }
        let (base, halvings) = self.base_grid(context.setting)?;
        if let Some(hardness) = &mut self.hardness {
            hardness.resolve("hardness", &base.setting, context.readable_on_base())?;
        }
        let (sea_level, before) = (self.sea_level.height(), context.reach);
        // Gullies leave their crests a little higher than the ground was.
        let lowest = before.min.min(self.base_level.map_or(f32::MAX, |level| sea_level.max(level as f32)));
        let slack = 0.08 * (before.max - lowest.max(sea_level)).max(0.0);
        let rules = Rules {
            halvings,
            depth: self.depth as f32,
            sediment: self.sediment as f32,
            roughness: self.roughness as f32,
            steepest: libm::tan(self.max_slope_angle.to_radians()) as f32,
            sea_level,
            base_level: self.base_level.map(|level| level as f32),
            min_catchment: self.min_catchment,
            width_factor: self.width_factor,
            limits: HeightRange { min: lowest - slack, max: before.max + slack },
            seed: *self.seed.get_or_insert_with(|| context.default_seed()),
        };
        self.plan = Some(Box::new(Plan { base, rules }));
        Ok(())
    }

    fn base_mut(&mut self) -> Option<&mut Base> {
        Some(&mut self.plan.as_mut()?.base)
    }

    fn own_masks(&self) -> Vec<&Masks> {
        self.hardness.iter().collect()
    }

    fn reach(&self, before: HeightRange) -> HeightRange {
        self.plan.as_ref().map_or(before, |plan| plan.rules.limits)
    }

    fn cost(&self, grid: &Grid) -> Cost {
        let Some(plan) = &self.plan else { return Cost::default() };
        let size = [grid.columns(), grid.rows()];
        let tiles = Cost::per_cell(work_for(size, plan.base.cell_size(grid)), 1.3, 90.0);
        let rivers = work_of_rivers(size, plan.base.cell_size(grid), &plan.rules, plan.base.setting.grid.cell_count());
        self.cost_of_preparing()
            + tiles
            + Cost::per_cell(grid.cell_count(), 1.0, 30.0)
            + Cost::per_cell(grid.rows(), 0.0, 1000.0)
            + Cost { bytes: 16e6, nanoseconds: 2.0 * rivers }
    }

    fn action(&self) -> Action<'_> {
        Action::Source(self)
    }
}

impl SourceStep for Erode {
    fn base(&self) -> Option<&Base> {
        Some(&self.plan.as_ref()?.base)
    }

    fn traced(&self) -> Traced {
        Traced::Erosion
    }

    fn cost_of_preparing(&self) -> Cost {
        let Some(Plan { base, rules }) = self.plan.as_deref() else { return Cost::default() };
        let cells = base.setting.grid.cell_count_with([rules.margin(); 2]);
        let hardness: Cost = self.hardness.iter().map(|mask| mask.cost(&base.setting.grid)).sum();
        let coarse = Cost::per_cell(cells >> (2 * rules.halvings), 0.0, 4000.0);
        coarse + hardness + Cost::per_cell(cells, 110.0, 900.0)
    }

    fn prepare(&self, ground: HeightField, progress: Progress) -> Result<(), Error> {
        let Some(Plan { base, rules }) = self.plan.as_deref() else { return Ok(()) };
        let hardness = match &self.hardness {
            Some(mask) => base.weights(mask, &ground, progress)?,
            None => vec![0.0; ground.heights.len()],
        };
        base.kept.keep(Land::new(&ground, hardness, rules, progress)?);
        Ok(())
    }

    fn sample(&self, &Query { xs, zs, grid, wants, cache }: &Query, progress: Progress) -> Result<Sample, Cancelled> {
        let (base, land) = self.base().and_then(|base| Some((base, base.kept.made::<Land>()?))).ok_or(Cancelled)?;
        let [xs, zs] = [(xs, base.setting.grid.x), (zs, base.setting.grid.z)]
            .map(|(own, base)| own.iter().map(|own| (own - base.origin) / base.spacing()).collect::<Vec<_>>());
        let (cell_size, wants_traces, wants_water) = (base.cell_size(grid), wants.traces, wants.water);
        land.sample(&Request { xs: &xs, zs: &zs, cell_size, wants_traces, wants_water, cache }, progress)
    }

    fn water(&self, grid: &Grid, sample: Sample) -> Option<Water> {
        let rivers =
            RiversOnGrid { land: self.base()?.kept.made()?, grid: *grid, cell_size: self.base()?.cell_size(grid) };
        Some(Water::drawn(Arc::new(rivers), sample, self.mark_water))
    }
}

#[derive(Debug)]
struct RiversOnGrid {
    land: Arc<Land>,
    grid: Grid,
    /// In cells of the base grid.
    cell_size: [f64; 2],
}

impl Courses for RiversOnGrid {
    fn rivers(&self, _: Progress) -> Result<Vec<River>, Cancelled> {
        let Self { land, grid, cell_size } = self;
        let mut rivers = land.rivers(*cell_size, &window_of(grid));
        let widths = rivers.iter_mut().flat_map(|river| &mut river.widths);
        widths.for_each(|width| *width *= grid.x.spacing() / cell_size[0]);
        Ok(rivers)
    }
}
