//! What a road is told of a world that is too large to hold.

use super::height_at;
use crate::segment::{Point, Segment, corners};
use heightmap_field::{Cancelled, HeightField, distance};
use std::borrow::Cow;

/// The ground about some places. The lists have a value for each of its cells, or are empty if it is all dry.
pub struct Survey<'a> {
    /// Of its first cell, from the map's.
    pub origin: Point,
    /// The ground.
    pub field: Cow<'a, HeightField>,
    /// By rivers and lakes, from 0 to 255.
    pub coverage: Cow<'a, [u8]>,
    /// Their height, or minus infinity.
    pub surface: Cow<'a, [f32]>,
}

/// Gives at least the ground between two corners, with cells of about some size or smaller.
pub type Surveyor<'a> = dyn Fn([Point; 2], f64) -> Result<Survey<'a>, Cancelled> + 'a;

impl Survey<'_> {
    pub(super) fn own(&self, point: Point) -> Point {
        [0, 1].map(|axis| point[axis] - self.origin[axis])
    }

    pub(super) fn height_at(&self, point: Point) -> f64 {
        height_at(&self.field, self.own(point))
    }

    /// The highest water that a stretch of road with some half width passes over.
    pub(super) fn water_under(&self, ends: [Point; 2], half_width: f64) -> Option<f64> {
        let (field, ends) = (&self.field, ends.map(|end| self.own(end)));
        let reach = half_width.max(0.51 * distance([0.0; 2], field.spacing));
        let is_wet = |&cell: &usize| self.coverage.get(cell).is_some_and(|&cover| cover > 0);
        let water =
            |cell: usize| f64::from(field.heights[cell].max(self.surface.get(cell).copied().unwrap_or(f32::MIN)));
        Segment::new(ends[0], ends[1]).cells_within(reach, field).filter(is_wet).map(water).reduce(f64::max)
    }
}

pub(super) fn about(points: &[Point], margin: f64) -> [Point; 2] {
    let [low, high] = corners(points);
    [low.map(|own| own - margin), high.map(|own| own + margin)]
}
