//! The selectors that are drawn: `circle`, `rectangle`, `polygon` and `line`.

use super::factor::{Factor, Selector};
use crate::JobError;
use crate::amount::{Amount, MOST_POINTS, Place};
use crate::parameters::parameters;
use crate::setting::Setting;
use heightmap_design::Outline;
use heightmap_noise::mix_seed;

parameters! {
    pub struct Edge {
        /// How far outside the shape the mask reaches 0.
        falloff: Amount = Amount::Units(0.0), within(0.0, 1e12);
        /// How far noise moves the edge in and out, as a share of the shape's thickness.
        roughness: f64 = 0.0, within(0.0, 1.0);
        /// Of that noise. By default it comes from the job's seed alone, so a shape is the same wherever it is used.
        seed: Option<u64> = None;
    }
}

parameters! {
    pub struct Circle {
        /// Its middle.
        center: Place = Place::percent(50.0, 50.0);
        /// From there to the edge.
        radius: Amount = Amount::Percent(25.0), within(0.0, 1e12);
        #[serde(flatten)]
        edge: Edge = Edge::default();
    }
}

parameters! {
    pub struct Rectangle {
        /// One corner.
        from: Place = Place::percent(0.0, 0.0);
        /// The opposite one.
        to: Place = Place::percent(100.0, 100.0);
        #[serde(flatten)]
        edge: Edge = Edge::default();
    }
}

parameters! {
    pub struct Polygon {
        /// Its corners, in order. Required.
        #[schemars(length(min = 3, max = MOST_POINTS))]
        points: Option<Vec<Place>> = None;
        #[serde(flatten)]
        edge: Edge = Edge::default();
    }
}

parameters! {
    pub struct Line {
        /// Those that it passes, in order. Required.
        #[schemars(length(min = 2, max = MOST_POINTS))]
        points: Option<Vec<Place>> = None;
        /// From edge to edge. Its ends are round.
        width: Amount = Amount::Percent(5.0), within(0.0, 1e12);
        #[serde(flatten)]
        edge: Edge = Edge::default();
    }
}

/// What all four come to.
struct Figure<'a> {
    points: Vec<Place>,
    /// A length, and the share of it that lies to each side of the points. Without one, the points are corners.
    girth: Option<(Amount, f64)>,
    edge: &'a Edge,
}

trait Drawn {
    fn figure(&self) -> Figure<'_>;
}

impl Drawn for Circle {
    fn figure(&self) -> Figure<'_> {
        Figure { points: vec![self.center], girth: Some((self.radius, 1.0)), edge: &self.edge }
    }
}

impl Drawn for Rectangle {
    fn figure(&self) -> Figure<'_> {
        let (Place([left, top]), Place([right, bottom])) = (self.from, self.to);
        let points = [[left, top], [right, top], [right, bottom], [left, bottom]].map(Place).into();
        Figure { points, girth: None, edge: &self.edge }
    }
}

impl Drawn for Polygon {
    fn figure(&self) -> Figure<'_> {
        Figure { points: self.points.clone().unwrap_or_default(), girth: None, edge: &self.edge }
    }
}

impl Drawn for Line {
    fn figure(&self) -> Figure<'_> {
        Figure { points: self.points.clone().unwrap_or_default(), girth: Some((self.width, 0.5)), edge: &self.edge }
    }
}

impl<Shape: Drawn> Selector for Shape {
    fn factor(&self, setting: &Setting) -> Result<Factor, JobError> {
        const STREAM: u64 = 1;
        let Figure { points, girth, edge } = self.figure();
        if points.is_empty() {
            return Err(JobError::new("points", "the key is missing; allowed: a list of places, each [x, z]"));
        }
        let points: Vec<_> = points.into_iter().map(|point| setting.position(point)).collect();
        let outline = match girth {
            Some((length, share)) => Outline::line(&points, setting.length(length) * share),
            None => Outline::polygon(&points),
        };
        let seed = edge.seed.unwrap_or(mix_seed(setting.seed, STREAM));
        let outline = outline.with_falloff(setting.length(edge.falloff)).with_roughness(edge.roughness, seed);
        Ok(Factor::Outline(outline, points.len()))
    }

    fn is_tied_to_map(&self) -> bool {
        self.figure().points.iter().any(|Place(amounts)| amounts.iter().any(Amount::is_percent))
    }
}
