//! A road after `landscape`: its route is found once, and then shapes the ground but for the water.

use super::{RoadWorks, warn_of_misses};
use crate::masks::Measure;
use crate::parameters::Cost;
use crate::stages::{Canvas, FittedStep, Query, Site, Wants};
use crate::tile::for_each_tile;
use heightmap_design::{Road, RoadRules, Route, Survey};
use heightmap_field::{Cancelled, Grid, Progress};
use std::borrow::Cow;
use std::sync::Arc;

/// Where a stage before it is not local.
pub fn lay_on_whole_map(
    Canvas { field, roads, water, traces, .. }: &mut Canvas,
    stops: &[[f64; 2]],
    rules: RoadRules,
    progress: Progress,
) -> Result<Road, Cancelled> {
    let coverage = water.as_ref().map(|own| own.coverage(field, progress.part(0.0))).transpose()?.unwrap_or_default();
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
    let route = Route::find(stops, rules, cell, &earlier, &whole, progress.part(0.7))?;
    let [xs, zs] = [(field.columns, 0), (field.rows, 1)]
        .map(|(count, axis)| (0..count).map(|own| own as f64 * field.spacing[axis]).collect::<Vec<_>>());
    shape(&route, [&xs, &zs], cell, traces.of(Measure::WaterDistance), &mut field.heights, progress.part(0.3))?;
    Ok(route.road_on(field, [0.0; 2]))
}

impl FittedStep for RoadWorks {
    fn is_fitted(&self) -> bool {
        self.route().is_some()
    }

    fn cost_of_fitting(&self) -> Cost {
        let along = |(stops, rules): &(Vec<_>, _)| Route::cells_along(stops, rules, self.widest_spacing);
        let surveying = 2e5 * self.resolved.as_ref().map_or(0.0, along);
        Cost { bytes: 1.2e8, nanoseconds: 6e8 * (self.points.len() - 1) as f64 + surveying }
    }

    fn fit(&self, site: &Site, progress: Progress) -> Result<(), Cancelled> {
        let Some(((stops, rules), fitted)) = self.resolved.as_ref().zip(self.fitted.as_ref()) else { return Ok(()) };
        let survey = |corners, cell| {
            let grid @ Grid { x, z } = site.grid_between(corners, cell);
            let wants = Wants::of_water(false);
            let sample = site.ground.sample_of(&grid, wants, progress.part(0.0))?;
            Ok(Survey {
                origin: [x, z].map(|axis| axis.position(0.0) - axis.origin),
                field: Cow::Owned(Canvas::of(&grid, sample.heights).field),
                coverage: sample.water.into(),
                surface: sample.surface.into(),
            })
        };
        let earlier: Vec<_> = site.earlier_routes.iter().map(|route| route.road()).collect();
        let route = Route::find(stops, *rules, site.grid.widest_spacing(), &earlier, &survey, progress)?;
        warn_of_misses(route.road(), progress);
        fitted.keep(route);
        Ok(())
    }

    fn minds_water(&self, query: &Query) -> bool {
        let [xs, zs] = from_corner(query, self.origin);
        self.route().is_some_and(|route| route.is_near(&xs, &zs))
    }

    fn apply(
        &self,
        query: &Query,
        water_distances: &[f32],
        heights: &mut [f32],
        progress: Progress,
    ) -> Result<(), Cancelled> {
        let [xs, zs] = from_corner(query, self.origin);
        shape(
            &*self.route().ok_or(Cancelled)?,
            [&xs, &zs],
            query.grid.widest_spacing(),
            water_distances,
            heights,
            progress,
        )
    }

    fn route(&self) -> Option<Arc<Route>> {
        self.fitted.as_ref()?.made()
    }
}

fn from_corner(query: &Query, origin: [f64; 2]) -> [Vec<f64>; 2] {
    [(query.xs, origin[0]), (query.zs, origin[1])].map(|(own, origin)| own.iter().map(|own| own - origin).collect())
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
