//! A road through given points.

use super::{Action, Canvas, Context, FittedStep, Kept, MapStep, Query, SeaLevel, Site, Step, Wants};
use crate::amount::{Amount, Place};
use crate::masks::{Measure, Traced};
use crate::parameters::{Cost, parameters};
use crate::tile::for_each_tile;
use crate::{Error, JobError};
use heightmap_design::{Road, RoadRules, Route, Survey};
use heightmap_field::{Cancelled, Grid, HeightField, HeightRange, Progress};
use std::borrow::Cow;
use std::sync::Arc;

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
        /// Whether it follows `landscape`.
        #[serde(skip)]
        is_bridging: bool = false;
        /// Its route.
        #[serde(skip)]
        fitted: Option<Kept> = None;
    }
}

impl Step for RoadWorks {
    fn note_fitting(&mut self, is_possible: bool) {
        self.fitted = is_possible.then(Kept::default);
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
        let stops = setting.places_on_map(&self.points)?;
        let width = setting.length(self.width).min(setting.longer_side());
        let bank_slope = libm::tan(self.bank_angle.to_radians());
        let rules = RoadRules { width, max_grade, bank_slope, sea_level: self.sea_level.height() };
        self.resolved = Some((stops, rules.fitted_to(axes.map(|axis| axis.spacing()))));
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
    fn apply(&self, Canvas { field, roads, water, traces, .. }: &mut Canvas, progress: Progress) -> Result<(), Error> {
        let Some((stops, rules)) = &self.resolved else { return Ok(()) };
        let extent = [(field.columns - 1) as f64 * field.spacing[0], (field.rows - 1) as f64 * field.spacing[1]];
        let stops = &stops.iter().map(|stop| [0, 1].map(|axis| stop[axis].min(extent[axis]))).collect::<Vec<_>>();
        let road = if self.is_bridging {
            let coverage =
                water.as_ref().map(|own| own.coverage(field, progress.part(0.0))).transpose()?.unwrap_or_default();
            let surface = water.as_ref().map(|own| own.surface(field.heights.len())).unwrap_or_default();
            let whole = |_, _| {
                Ok(Survey {
                    origin: [0.0; 2],
                    field: Cow::Borrowed(&*field),
                    coverage: Cow::Borrowed(&coverage[..]),
                    surface: Cow::Borrowed(&surface[..]),
                })
            };
            let (cell, earlier) = (field.spacing[0].max(field.spacing[1]), roads.iter().collect::<Vec<_>>());
            let route = Route::find(stops, *rules, cell, &earlier, &whole, progress.part(0.7))?;
            let [xs, zs] = [(field.columns, 0), (field.rows, 1)]
                .map(|(count, axis)| (0..count).map(|own| own as f64 * field.spacing[axis]).collect::<Vec<_>>());
            shape(&route, [&xs, &zs], cell, traces.of(Measure::WaterDistance), &mut field.heights, progress.part(0.3))?;
            route.road_on(field, [0.0; 2])
        } else {
            let waterways = water.as_ref().map(|water| water.waterways(progress)).transpose()?;
            let wet_cells: Vec<_> = waterways.iter().flat_map(|own| own.cells()).collect();
            Road::build(field, stops, *rules, roads, &wet_cells, progress)?
        };
        warn_of_misses(&road, progress);
        roads.push(road);
        Ok(())
    }
}

impl FittedStep for RoadWorks {
    fn is_fitted(&self) -> bool {
        self.route().is_some()
    }

    fn cost_of_fitting(&self) -> Cost {
        Cost { bytes: 1.2e8, nanoseconds: 6e8 * (self.points.len() - 1) as f64 }
    }

    fn fit(&self, site: &Site, progress: Progress) -> Result<(), Cancelled> {
        let Some(((stops, rules), fitted)) = self.resolved.as_ref().zip(self.fitted.as_ref()) else { return Ok(()) };
        let survey = |corners, cell| {
            let grid @ Grid { x, z } = site.grid_between(corners, cell);
            let wants = Wants { traces: false, water: true };
            let sample = site.ground.on(&grid).sample(&x.positions(), &z.positions(), wants, progress.part(0.0))?;
            let (spacing, heights) = ([x.spacing(), z.spacing()], sample.heights);
            Ok(Survey {
                origin: [x, z].map(|axis| axis.position(0.0) - axis.origin),
                field: Cow::Owned(HeightField { columns: grid.columns(), rows: grid.rows(), spacing, heights }),
                coverage: sample.water.into(),
                surface: sample.surface.into(),
            })
        };
        let earlier: Vec<_> = site.earlier_routes.iter().map(|route| route.road()).collect();
        let route = Route::find(stops, *rules, cell_of(site.ground.grid()), &earlier, &survey, progress)?;
        warn_of_misses(route.road(), progress);
        fitted.keep(route);
        Ok(())
    }

    fn minds_water(&self, query: &Query) -> bool {
        let [xs, zs] = from_corner(query);
        self.route().is_some_and(|route| route.is_near(&xs, &zs))
    }

    fn apply(
        &self,
        query: &Query,
        water_distances: &[f32],
        heights: &mut [f32],
        progress: Progress,
    ) -> Result<(), Cancelled> {
        let [xs, zs] = from_corner(query);
        shape(&*self.route().ok_or(Cancelled)?, [&xs, &zs], cell_of(query.grid), water_distances, heights, progress)
    }

    fn route(&self) -> Option<Arc<Route>> {
        self.fitted.as_ref()?.made()
    }
}

fn cell_of(grid: &Grid) -> f64 {
    grid.x.spacing().max(grid.z.spacing())
}

fn from_corner(query: &Query) -> [Vec<f64>; 2] {
    [(query.xs, query.grid.x), (query.zs, query.grid.z)]
        .map(|(own, axis)| own.iter().map(|own| own - axis.origin).collect())
}

fn shape(
    route: &Route,
    places: [&[f64]; 2],
    cell: f64,
    water_distances: &[f32],
    heights: &mut [f32],
    progress: Progress,
) -> Result<(), Cancelled> {
    for_each_tile(places, heights, false, progress, &|tile, [left, top]| {
        let away = |column, row| {
            water_distances.get((top + row) * places[0].len() + left + column).map_or(f32::MAX, |&own| own)
        };
        route.shape([tile.xs, tile.zs], cell, tile.heights, away);
    })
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
