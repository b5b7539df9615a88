//! Points and straight lines in the plane.

use heightmap_field::{HeightField, distance};

/// x and z.
pub type Point = [f64; 2];

/// The least and the greatest x and z.
pub fn corners(points: &[Point]) -> [Point; 2] {
    let widened = |[low, high]: [Point; 2], point: &Point| {
        [[0, 1].map(|axis| low[axis].min(point[axis])), [0, 1].map(|axis| high[axis].max(point[axis]))]
    };
    points.iter().fold([[f64::MAX; 2], [f64::MIN; 2]], widened)
}

/// The centre and radius of a circle about all pairs of `xs` and `zs`.
pub fn circle_about(xs: &[f64], zs: &[f64]) -> (Point, f64) {
    let ends = |values: &[f64]| values.iter().fold([f64::MAX, f64::MIN], |[low, high], &v| [low.min(v), high.max(v)]);
    let ([left, right], [top, bottom]) = (ends(xs), ends(zs));
    ([left.midpoint(right), top.midpoint(bottom)], distance([left, top], [right, bottom]) / 2.0)
}

#[derive(Clone, Copy, Debug)]
pub struct Segment {
    pub from: Point,
    pub to: Point,
    /// The step from `from` to `to`, over its squared length; 0 for a point.
    gauge: Point,
}

impl Segment {
    pub fn new(from: Point, to: Point) -> Self {
        let step = [to[0] - from[0], to[1] - from[1]];
        let square = step[0] * step[0] + step[1] * step[1];
        Self { from, to, gauge: step.map(|part| if square > 1e-200 { part / square } else { 0.0 }) }
    }

    /// How far along the segment its nearest point lies, from 0 to 1, and the squared distance to that.
    #[inline(always)]
    pub fn nearest(&self, point: Point) -> (f64, f64) {
        let (x, z) = (point[0] - self.from[0], point[1] - self.from[1]);
        let along = (x * self.gauge[0] + z * self.gauge[1]).clamp(0.0, 1.0);
        let (dx, dz) = (x - along * (self.to[0] - self.from[0]), z - along * (self.to[1] - self.from[1]));
        (along, dx * dx + dz * dz)
    }

    pub fn distance_to(&self, point: Point) -> f64 {
        self.nearest(point).1.sqrt()
    }

    /// Those of a field whose first cell is at the origin.
    pub fn cells_within(self, reach: f64, field: &HeightField) -> impl Iterator<Item = usize> + use<> {
        let ([low, high], spacing, width) = (corners(&[self.from, self.to]), field.spacing, field.columns);
        let [columns, rows] = [(0, width), (1, field.rows)].map(|(axis, count)| {
            let cell = |place: f64| (place / spacing[axis]) as usize;
            cell(low[axis] - reach)..count.min(cell(high[axis] + reach).saturating_add(1))
        });
        let cells = rows.flat_map(move |row| columns.clone().map(move |column| (column, row)));
        cells
            .filter(move |&(column, row)| {
                self.distance_to([column as f64 * spacing[0], row as f64 * spacing[1]]) <= reach
            })
            .map(move |(column, row)| row * width + column)
    }

    /// The x at which it crosses the row `z`. An end counts on one side only, so a closed outline crosses evenly often.
    #[inline(always)]
    pub fn crossing(&self, z: f64) -> Option<f64> {
        let (from, to) = (self.from, self.to);
        ((from[1] > z) != (to[1] > z)).then(|| from[0] + (z - from[1]) / (to[1] - from[1]) * (to[0] - from[0]))
    }
}
