//! A road that is laid out once, from surveys, and can then shape any part of the ground alone. It bridges water.

use super::banks::Banks;
use super::search::{Leg, find_line, margin_for};
use super::survey::{Surveyor, about};
use super::{Bridge, Piece, Road, RoadRules, pieces_of, profile};
use crate::segment::{Point, Segment, circle_about, corners};
use heightmap_field::{Cancelled, HeightField, Progress, distance, length_of};

/// On the longer side of the survey that a leg is searched on.
const CELLS_A_LEG: f64 = 600.0;
/// The ground under a longer or a wider road is surveyed on larger cells than the map's.
const MOST_CELLS_ALONG: f64 = 16_384.0;
const MOST_CELLS_ACROSS: f64 = 32.0;
/// Pieces that are surveyed, or passed over, together.
const RUN: usize = 32;
/// The rise over run of the ground at a bridge's ends.
const ABUTMENT: f64 = 2.0;

/// Positions are from the map's first cell.
#[derive(Debug)]
pub struct Route {
    road: Road,
    pieces: Vec<Piece>,
    /// The centre and radius of a circle about each run of them.
    circles: Vec<(Point, f64)>,
    banks: Banks,
}

/// Within this of water the ground is not cut, or the water would stand above it.
fn spared(cell: f64) -> f64 {
    2.2 * cell + 1.5
}

fn surveyed_cell(cell: f64, length: f64, rules: &RoadRules) -> f64 {
    cell.max(length / MOST_CELLS_ALONG).max(rules.width / MOST_CELLS_ACROSS)
}

/// With points no further apart than `step`, and the stops' new indices.
fn subdivided(line: &[Point], stops: &[usize], step: f64) -> (Vec<Point>, Vec<usize>) {
    let (mut points, mut indices) = (vec![line[0]], vec![0]);
    for two in line.windows(2) {
        let count = (distance(two[0], two[1]) / step).ceil().max(1.0) as usize;
        let before_end =
            |left: usize| [0, 1].map(|axis| two[1][axis] + (two[0][axis] - two[1][axis]) * left as f64 / count as f64);
        points.extend((0..count).rev().map(before_end));
        indices.push(points.len() - 1);
    }
    (points, stops.iter().map(|&stop| indices[stop]).collect())
}

fn search<'a>(
    stops: &[Point],
    rules: &RoadRules,
    surveyor: &Surveyor<'a>,
    progress: Progress,
) -> Result<(Vec<Point>, Vec<usize>), Cancelled> {
    let leg = |ends: [Point; 2], bearing: Option<f64>| {
        let cell_for = |margin: f64| ((distance(ends[0], ends[1]) + 2.0 * margin) / CELLS_A_LEG).max(0.1 * rules.width);
        let [start, goal] = ends.map(|end| Ok(rules.above_sea(surveyor([end; 2], cell_for(0.0))?.height_at(end))));
        let margin = margin_for(ends, [start?, goal?], rules);
        let survey = surveyor(about(&ends, margin), cell_for(margin))?;
        let leg = Leg::new(&survey.field, ends.map(|end| survey.own(end)), rules);
        let way = leg.bridging(&survey.field, &survey.coverage, progress)?.search(bearing, progress)?;
        Ok(way.into_iter().map(|own| [0, 1].map(|axis| own[axis] + survey.origin[axis])).collect())
    };
    find_line(stops, leg, progress)
}

impl Route {
    /// In metres: from the water to a bridge's deck.
    pub const CLEARANCE: f64 = 1.5;

    /// About how many cells long the strip is that [`Self::find`] surveys.
    pub fn cells_along(stops: &[Point], rules: &RoadRules, cell: f64) -> f64 {
        length_of(stops) / surveyed_cell(cell, length_of(stops), rules)
    }

    /// Through `stops`, on a map whose cells are `cell` on their longer side. It meets `earlier` roads on their level.
    pub fn find<'a>(
        stops: &[Point],
        rules: RoadRules,
        cell: f64,
        earlier: &[&Road],
        surveyor: &Surveyor<'a>,
        progress: Progress,
    ) -> Result<Self, Cancelled> {
        let (line, stops) = search(stops, &rules, surveyor, progress.part(0.8))?;
        let length = length_of(&line);
        let (cell, half_width) = (surveyed_cell(cell, length, &rules), 0.5 * rules.width);
        let (line, stops) = subdivided(&line, &stops, half_width.max(2.0 * cell));
        let (mut grounds, mut waters) = (Vec::new(), Vec::new());
        for first in (0..line.len()).step_by(RUN) {
            let run = &line[first..line.len().min(first + RUN + 1)];
            let survey = surveyor(about(run, half_width + 2.0 * cell), cell)?;
            for (index, &point) in run.iter().enumerate().take(RUN) {
                grounds.push(survey.height_at(point));
                waters.push(survey.water_under([point, *run.get(index + 1).unwrap_or(&point)], half_width));
            }
            progress.advance(0.2 / line.len().div_ceil(RUN) as f64)?;
        }

        let floor_at = |index: usize| {
            let waters = waters[index.saturating_sub(1)..=index].iter().flatten();
            waters.fold(f64::MIN, |floor, water| floor.max(water + Self::CLEARANCE))
        };
        let floors: Vec<_> = (0..line.len()).map(floor_at).collect();
        let wanted: Vec<_> =
            grounds.iter().zip(&floors).map(|(&ground, &floor)| rules.above_sea(ground).max(floor)).collect();
        let is_pin = |index: &usize| stops.contains(index) || earlier.iter().any(|road| road.passes(line[*index]));
        let pins: Vec<_> = (0..line.len()).filter(is_pin).collect();
        let heights = profile::raised_to(profile::heights(&line, &wanted, &pins, &rules), &floors, &line, &rules);

        let deepest = heights.iter().zip(&grounds).map(|(height, ground)| (height - ground).abs()).fold(0.0, f64::max);
        let circle = |first: usize| {
            let [low, high] = corners(&line[first..line.len().min(first + RUN + 1)]);
            circle_about(&[low[0], high[0]], &[low[1], high[1]])
        };
        Ok(Self {
            pieces: pieces_of(&line, &heights),
            circles: (0..line.len()).step_by(RUN).map(circle).collect(),
            banks: Banks::new(&rules, deepest + half_width, length),
            road: Road {
                rules,
                misses: stops.iter().map(|&stop| heights[stop] - wanted[stop]).collect(),
                bridges: Bridge::all(&line, &heights, &waters, |depth| depth / ABUTMENT + cell),
                line,
                heights,
                cells: Vec::new(),
            },
        })
    }

    /// With none of its cells.
    pub fn road(&self) -> &Road {
        &self.road
    }

    /// On a field whose first cell is at `origin`.
    pub fn road_on(&self, field: &HeightField, origin: Point) -> Road {
        let own = |point: &Point| [0, 1].map(|axis| point[axis] - origin[axis]);
        let (line, half_width): (Vec<_>, _) = (self.road.line.iter().map(own).collect(), 0.5 * self.road.rules.width);
        let mut cells = Vec::new();
        for two in line.windows(2) {
            let under = Segment::new(two[0], two[1]).cells_within(half_width, field);
            cells.extend(under.map(|cell| cell as u32));
        }
        cells.sort_unstable();
        cells.dedup();
        Road { line, cells, ..self.road.clone() }
    }

    fn pieces_near(&self, xs: &[f64], zs: &[f64]) -> impl Iterator<Item = Piece> {
        let (centre, radius) = circle_about(xs, zs);
        let reaches = move |distance: f64| self.banks.reaches(distance - radius);
        let runs = self.pieces.chunks(RUN).zip(&self.circles);
        let near = runs.filter(move |(_, (own, radius))| reaches(distance(*own, centre) - radius));
        near.flat_map(|(run, _)| run).filter(move |piece| reaches(piece.0.distance_to(centre))).copied()
    }

    /// Whether it may change the ground at any pair of `xs` and `zs`.
    pub fn is_near(&self, xs: &[f64], zs: &[f64]) -> bool {
        self.pieces_near(xs, zs).next().is_some()
    }

    /// Cuts and fills a row of `heights` for each of `zs`, which belong to a map with cells of `cell`.
    /// `water_distance` tells that of a column and a row.
    pub fn shape(
        &self,
        [xs, zs]: [&[f64]; 2],
        cell: f64,
        heights: &mut [f32],
        water_distance: impl Fn(usize, usize) -> f32,
    ) {
        const STRIP: usize = 16;
        for (first, strip) in (0..).step_by(STRIP).zip(xs.chunks(STRIP)) {
            let near: Vec<_> = self.pieces_near(strip, zs).collect();
            for (row, &z) in zs.iter().enumerate().filter(|_| !near.is_empty()) {
                for (column, &x) in (first..).zip(strip) {
                    let (height, away) =
                        (&mut heights[row * xs.len() + column], f64::from(water_distance(column, row)));
                    let (ground, shaped) =
                        (f64::from(*height), f64::from(self.banks.height_at(&near, [x, z], *height).0));
                    *height = shaped
                        .max(ground - ABUTMENT * (away - spared(cell)).max(0.0))
                        .min(ground + ABUTMENT * away) as f32;
                }
            }
        }
    }
}
