//! Temperature and rain.

use super::{Action, Base, Canvas, Context, FittedStep, Kept, MapStep, Query, SeaLevel, Site, Step, Wants};
use crate::masks::Traced;
use crate::parameters::{Cost, parameters};
use crate::{Error, JobError};
use heightmap_climate::{Climate, Rules};
use heightmap_field::{Cancelled, Grid, HeightField, Progress};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// Along the base grid's longer side, in a world up to the size after them and in a larger one.
const BASE_CELLS: [usize; 2] = [128, 256];
const SMALL_WORLD: f64 = 500_000.0;

parameters! {
    /// Temperature and rain, for masks, colours, textures and things. It changes no height, and world units are metres.
    /// Before `landscape` it also feeds the rivers. A key that is left out takes the value of an earlier `climate`.
    pub struct ClimateStage {
        /// In degrees north: one value, or those of the top and the bottom of the map. By default 45.
        latitude: Option<Latitude> = None;
        /// The compass bearing that it blows from, where 0 is the top of the map and 90 the right. By default that of
        /// each latitude's belt.
        wind: Option<f64> = None, within(-360.0, 360.0);
        /// In °C, added everywhere. By default 0.
        warming: Option<f64> = None, within(-100.0, 100.0);
        /// It multiplies the rain. By default 1.
        rainfall_factor: Option<f64> = None, within(0.0, 100.0);
        /// In °C for each 1000 units of height. By default 6.5; with more, low hills have snow.
        lapse_rate: Option<f64> = None, within(0.0, 1e5);
        /// The sea: `true` for one at height 0, a number for one at that height, `false` for none. By default that of
        /// `landscape`, or else at 0.
        sea_level: Option<SeaLevel> = None;
        /// Of how the belts wander on a wide map. By default it comes from the job's seed.
        seed: Option<u64> = None;
        #[serde(skip)]
        plan: Option<(Grid, Rules)> = None;
        /// If the stages before it are local.
        #[serde(skip)]
        fitted: Option<Kept> = None;
    }
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize, JsonSchema)]
#[serde(untagged)]
enum Latitude {
    One(#[schemars(range(min = -90.0, max = 90.0))] f64),
    TopAndBottom(#[schemars(inner(range(min = -90.0, max = 90.0)))] [f64; 2]),
}

impl Step for ClimateStage {
    fn note_fitting(&mut self, _: Traced, follows_local: bool) {
        self.fitted = follows_local.then(Kept::default);
    }

    fn resolve(&mut self, context: &Context) -> Result<(), JobError> {
        let before = context.climate.unwrap_or(Rules { seed: context.default_seed(), ..Rules::default() });
        let sea = context.sea_level.map_or(before.sea_level, |own| own.is_finite().then_some(own));
        let [top, bottom] = before.latitudes.map(f64::from);
        let latitude = if top == bottom { Latitude::One(top) } else { Latitude::TopAndBottom([top, bottom]) };
        let filled = |own: &mut Option<f64>, default: f32| *own.get_or_insert(default.into()) as f32;
        self.wind = self.wind.or(before.wind.map(f64::from));
        let sea = self.sea_level.get_or_insert(sea.map_or(SeaLevel::AtZero(false), |own| SeaLevel::At(own.into())));
        let rules = Rules {
            latitudes: match *self.latitude.get_or_insert(latitude) {
                Latitude::One(own) => [own as f32; 2],
                Latitude::TopAndBottom(own) => own.map(|own| own as f32),
            },
            wind: self.wind.map(|own| own as f32),
            warming: filled(&mut self.warming, before.warming),
            rainfall_factor: filled(&mut self.rainfall_factor, before.rainfall_factor),
            lapse_rate: filled(&mut self.lapse_rate, before.lapse_rate),
            sea_level: Some(sea.height()).filter(|own| own.is_finite()),
            seed: *self.seed.get_or_insert(before.seed),
        };
        let cells = BASE_CELLS[usize::from(context.setting.longer_side() > SMALL_WORLD)];
        self.plan = Some((Base::of_cells(cells, context.setting).setting.grid, rules));
        Ok(())
    }

    fn climate_rules(&self) -> Option<Rules> {
        self.plan.map(|(_, rules)| rules)
    }

    fn cost(&self, grid: &Grid) -> Cost {
        if self.fitted.is_some() {
            Cost::default()
        } else {
            self.cost_of_fitting() + Cost::per_cell(grid.cell_count(), 9.0, 4.0)
        }
    }

    fn action(&self) -> Action<'_> {
        if self.fitted.is_some() { Action::Fitted(self) } else { Action::Global(self) }
    }
}

impl ClimateStage {
    /// `ground` is the whole map. `coverage` is by fresh water, for each of its cells or for none.
    fn solve(&self, ground: HeightField, coverage: &[u8], progress: Progress) -> Result<Climate, Cancelled> {
        let (base, rules) = self.plan.ok_or(Cancelled)?;
        let shrunk = |field: HeightField| field.shrunk_to_fit(base.columns(), base.rows());
        let shares: Vec<_> = coverage.iter().map(|&own| f32::from(own) / 255.0).collect();
        let shares = if shares.is_empty() { shares } else { shrunk(HeightField { heights: shares, ..ground }).heights };
        Climate::new(&shrunk(ground), &shares, [base.x.origin, base.z.origin], &rules, progress)
    }
}

impl MapStep for ClimateStage {
    fn apply(&self, canvas: &mut Canvas, progress: Progress) -> Result<(), Error> {
        let coverage = canvas.water.as_ref().map(|own| own.coverage(&canvas.field, progress.part(0.0))).transpose()?;
        let climate = self.solve(canvas.field.clone(), &coverage.unwrap_or_default(), progress)?;
        canvas.traces.climate = Some(climate.into());
        Ok(())
    }
}

impl FittedStep for ClimateStage {
    fn is_fitted(&self) -> bool {
        self.fitted.as_ref().is_some_and(Kept::is_made)
    }

    fn cost_of_fitting(&self) -> Cost {
        Cost::per_cell(self.plan.map_or(0, |(base, _)| base.cell_count()), 160.0, 800.0)
    }

    fn fit(&self, site: &Site, progress: Progress) -> Result<(), Cancelled> {
        let (base, _) = self.plan.ok_or(Cancelled)?;
        let sample = site.ground.sample_of(&base, Wants { water: true, ..Wants::default() }, progress.part(0.5))?;
        let climate = self.solve(Canvas::of(&base, sample.heights).field, &sample.water, progress.part(0.5))?;
        self.fitted.as_ref().ok_or(Cancelled)?.keep(climate);
        Ok(())
    }

    fn apply(&self, _: &Query, _: &[f32], _: &mut [f32], progress: Progress) -> Result<(), Cancelled> {
        progress.advance(1.0)
    }

    fn climate(&self) -> Option<Arc<Climate>> {
        self.fitted.as_ref()?.made()
    }
}
