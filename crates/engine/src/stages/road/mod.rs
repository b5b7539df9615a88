//! A road through given points.

mod bridging;

use super::{Action, Canvas, Context, Kept, MapStep, SeaLevel, Step};
use crate::amount::{Amount, Place};
use crate::masks::Traced;
use crate::parameters::{Cost, parameters};
use crate::{Error, JobError};
use heightmap_design::{Road, RoadRules, Route};
use heightmap_field::{Grid, HeightRange, Progress};

parameters! {
    /// Finds a way that winds with the ground, and cuts and fills a smooth bed that never passes a grade. After
    /// `landscape` it is local, and leaves rivers and lakes open for bridges.
    pub struct RoadWorks {
        /// The places that it passes, in order. They must lie on the map.
        #[schemars(length(min = 2, max = 64))]
        points: Vec<Place> = vec![Place::percent(10.0, 50.0), Place::percent(90.0, 50.0)];
        /// Of the bed. It is never narrower than two diagonals of a cell.
        width: Amount = Amount::Percent(0.5), within(0.0, 1e12);
        /// Rise over run: 0.1 and `"10%"` are the same.
        max_grade: Amount = Amount::Units(0.1), within(0.001, 1.0);
        /// Of cuttings and embankments, in degrees. They are steeper where they would not meet the ground otherwise.
        bank_angle: f64 = 35.0, within(1.0, 89.0);
        /// The sea, which it avoids, or crosses on a causeway: `true` for one at height 0, a number for one at that
        /// height, `false` for none.
        sea_level: SeaLevel = SeaLevel::AtZero(true);
        /// The points, from the map's first cell.
        #[serde(skip)]
        resolved: Option<(Vec<[f64; 2]>, RoadRules)> = None;
        /// Of the map. Ground may be asked for on cells that start elsewhere.
        #[serde(skip)]
        origin: [f64; 2] = [0.0; 2];
        /// Whether it follows `landscape`.
        #[serde(skip)]
        is_bridging: bool = false;
        /// Of the map's cells.
        #[serde(skip)]
        widest_spacing: f64 = 1.0;
        /// Its route.
        #[serde(skip)]
        fitted: Option<Kept> = None;
    }
}

impl Step for RoadWorks {
    fn note_fitting(&mut self, traced: Traced, follows_local: bool) {
        self.fitted = (traced == Traced::Streams && follows_local).then(Kept::default);
    }

    fn reads_traces(&self) -> bool {
        self.is_bridging
    }

    fn resolve(&mut self, &Context { setting, traced, .. }: &Context) -> Result<(), JobError> {
        self.is_bridging = traced == Traced::Streams;
        let max_grade = self.max_grade.of(1.0);
        if !(0.001..=1.0).contains(&max_grade) {
            return Err(JobError::new("max_grade", format!("found {}%; allowed: 0.1% to 100%", max_grade * 100.0)));
        }
        let axes = [setting.grid.x, setting.grid.z];
        (self.origin, self.widest_spacing) = (axes.map(|axis| axis.origin), setting.grid.widest_spacing());
        let stops = setting.places_on_map(&self.points)?;
        let width = setting.length(self.width).min(setting.longer_side());
        let bank_slope = libm::tan(self.bank_angle.to_radians());
        let rules = RoadRules { width, max_grade, bank_slope, sea_level: self.sea_level.height() };
        self.resolved = Some((stops, rules.fitted_to(setting.grid.spacing())));
        Ok(())
    }

    fn reach(&self, before: HeightRange) -> HeightRange {
        let causeway = self.resolved.as_ref().map_or(f32::MIN, |(_, rules)| rules.lowest_bed() as f32);
        HeightRange {
            max: before.max.max(causeway) + if self.is_bridging { Route::CLEARANCE as f32 } else { 0.0 },
            ..before
        }
    }

    fn cost(&self, grid: &Grid) -> Cost {
        let legs = (self.points.len() - 1) as f64;
        // The share of the map that is bed, if each leg crosses it.
        let share =
            self.resolved.as_ref().map_or(1.0, |(_, rules)| 4.0 * legs * rules.width / grid.x.size.min(grid.z.size));
        let search = Cost::per_cell(grid.cell_count().min(200_000), 600.0, 1500.0 * legs);
        if self.is_bridging {
            let shaping =
                Cost::per_cell(grid.cell_count(), Traced::Streams.bytes_per_cell(), 50.0 + 2000.0 * share.min(legs));
            return if self.fitted.is_some() { shaping } else { shaping + search };
        }
        // A wide bed on uneven ground is laid again and again.
        search + Cost::per_cell(grid.cell_count(), 140.0 * share.min(1.0), 10.0 + 4000.0 * share.min(legs))
    }

    fn action(&self) -> Action<'_> {
        if self.fitted.is_some() { Action::Fitted(self) } else { Action::Global(self) }
    }
}

impl MapStep for RoadWorks {
    fn apply(&self, canvas: &mut Canvas, progress: Progress) -> Result<(), Error> {
        let Some((stops, rules)) = &self.resolved else { return Ok(()) };
        let Canvas { field, roads, water, .. } = canvas;
        let extent = [(field.columns - 1) as f64 * field.spacing[0], (field.rows - 1) as f64 * field.spacing[1]];
        let stops = &stops.iter().map(|stop| [0, 1].map(|axis| stop[axis].min(extent[axis]))).collect::<Vec<_>>();
        let road = if self.is_bridging {
            bridging::lay_on_whole_map(canvas, stops, *rules, progress)?
        } else {
            let waterways = water.as_ref().map(|water| water.waterways(progress)).transpose()?;
            let wet_cells: Vec<_> = waterways.iter().flat_map(|own| own.cells()).collect();
            Road::build(field, stops, *rules, roads, &wet_cells, progress)?
        };
        warn_of_misses(&road, progress);
        canvas.roads.push(road);
        Ok(())
    }
}

fn warn_of_misses(road: &Road, progress: Progress) {
    if let Some((index, miss)) = road.misses.iter().enumerate().find(|(_, miss)| miss.abs() > 0.5 * road.rules.width) {
        let side = if *miss > 0.0 { "above" } else { "below" };
        progress.warn(format!(
            "a road passes its points[{index}] {:.3} {side} the ground, since it found no way there within \
             max_grade; raise that, or move the point",
            miss.abs()
        ));
    }
}
