//! Shapes, weighed by the distance to their edge.
//!
//! That distance changes no faster than the position. So one distance, at the centre of a block of cells, shows whether
//! the whole block lies inside or outside, and which segments can matter in it.

use crate::segment::{Point, Segment, circle_about, corners};
use crate::weights::fade;
use heightmap_field::distance;
use heightmap_noise::{Basis, Noise, vectorized};

const BLOCK_COLUMNS: usize = 64;
const BLOCK_ROWS: usize = 64;

type Row<T> = [T; BLOCK_COLUMNS];

/// A polygon, or a line of some width. A circle is a line of one point.
#[derive(Clone, Debug)]
pub struct Outline {
    segments: Vec<Segment>,
    is_filled: bool,
    radius: f64,
    /// Twice the area over the perimeter, which for a circle is its radius.
    thickness: f64,
    /// More than the rounding of any distance, so that a cell on the very edge is inside.
    slack: f64,
    falloff: f64,
    /// What moves the edge, and the furthest that it does.
    wobble: Option<(Noise, f64)>,
}

enum Side {
    Inside,
    Outside,
    /// With the greatest distance at which a segment can be the nearest to a cell, from the centre.
    Edge(Point, f64),
}

impl Outline {
    /// All that lies within `radius` of the line through `points`.
    pub fn line(points: &[Point], radius: f64) -> Self {
        let pairs = points.windows(2).map(|pair| Segment::new(pair[0], pair[1]));
        let segments = if let [only] = *points { vec![Segment::new(only, only)] } else { pairs.collect() };
        let furthest = corners(points).as_flattened().iter().fold(radius, |most, value| most.max(value.abs()));
        let slack = 16.0 * f64::EPSILON * furthest;
        Self { segments, is_filled: false, radius, thickness: radius, slack, falloff: 0.0, wobble: None }
    }

    /// Where the edge crosses itself, what it circles an odd number of times is inside.
    pub fn polygon(points: &[Point]) -> Self {
        let edge = Self::line(&[points, &points[..1]].concat(), 0.0);
        let from_first = |point: Point| [point[0] - points[0][0], point[1] - points[0][1]];
        let (mut twice_area, mut perimeter) = (0.0, f64::MIN_POSITIVE);
        for segment in &edge.segments {
            let (a, b) = (from_first(segment.from), from_first(segment.to));
            twice_area += a[0] * b[1] - a[1] * b[0];
            perimeter += distance(a, b);
        }
        Self { is_filled: true, thickness: twice_area.abs() / perimeter, ..edge }
    }

    /// Sets how far outside the weight reaches 0.
    #[must_use]
    pub fn with_falloff(self, falloff: f64) -> Self {
        Self { falloff, ..self }
    }

    /// Lets noise move the edge, by up to `roughness` times the shape's thickness and half its falloff. Set that first.
    #[must_use]
    pub fn with_roughness(self, roughness: f64, seed: u64) -> Self {
        let size = self.thickness + self.falloff / 2.0;
        // Perlin noise is the fastest, and its lattice does not show in an edge.
        let noise = Noise::new(Basis::Perlin, seed).with_frequency(0.9 / size).with_octaves(5);
        Self { wobble: (roughness > 0.0 && size > 1e-9).then_some((noise, roughness * size)), ..self }
    }

    /// The least and the greatest x and z at which the weight can be more than 0.
    pub fn bounds(&self) -> [Point; 2] {
        let ends: Vec<_> = self.segments.iter().flat_map(|segment| [segment.from, segment.to]).collect();
        let ([low, high], reach) = (corners(&ends), self.radius + self.falloff + self.play());
        [low.map(|value| value - reach), high.map(|value| value + reach)]
    }

    /// Whether it is quickly seen that every weight would be 0.
    pub fn misses(&self, xs: &[f64], zs: &[f64]) -> bool {
        matches!(self.side(xs, zs), Side::Outside)
    }

    /// Multiplies its weights into `weights`.
    pub fn scale(&self, xs: &[f64], zs: &[f64], weights: &mut [f32]) {
        let (mut near, mut shifts) = (Vec::new(), Vec::new());
        for (zs, band) in zs.chunks(BLOCK_ROWS).zip(weights.chunks_mut(BLOCK_ROWS * xs.len())) {
            for (index, block_xs) in xs.chunks(BLOCK_COLUMNS).enumerate() {
                let rows = band.chunks_mut(xs.len()).map(|row| &mut row[index * BLOCK_COLUMNS..][..block_xs.len()]);
                match self.side(block_xs, zs) {
                    Side::Inside => {}
                    Side::Outside => rows.for_each(|row| row.fill(0.0)),
                    Side::Edge(centre, reach) => {
                        near.clear();
                        near.extend(self.segments.iter().filter(|segment| segment.distance_to(centre) <= reach));
                        // Rows of one known length compile to the best vectors.
                        let full_xs = std::array::from_fn(|column| block_xs[column.min(block_xs.len() - 1)]);
                        shifts.resize(zs.len(), [0.0; BLOCK_COLUMNS]);
                        if let Some((noise, _)) = &self.wobble {
                            noise.fill_grid(&full_xs, zs, shifts.as_flattened_mut());
                        }
                        vectorized(
                            #[inline(always)]
                            || {
                                for ((row, &z), shifts) in rows.zip(zs).zip(&shifts) {
                                    let own = self.weights_of_row(&near, &full_xs, z, shifts);
                                    row.iter_mut().zip(&own).for_each(|(weight, own)| *weight *= own);
                                }
                            },
                        );
                    }
                }
            }
        }
    }

    /// How far the edge may lie from where it is drawn.
    fn play(&self) -> f64 {
        1.01 * self.wobble.map_or(0.0, |(_, furthest)| furthest) + 4.0 * self.slack
    }

    fn side(&self, xs: &[f64], zs: &[f64]) -> Side {
        let (centre, radius) = circle_about(xs, zs);
        let nearest = self.segments.iter().map(|segment| segment.nearest(centre).1).fold(f64::MAX, f64::min).sqrt();
        let crossings = self.segments.iter().filter_map(|segment| segment.crossing(centre[1]));
        let is_inside = self.is_filled && crossings.filter(|&x| x > centre[0]).count() % 2 == 1;
        let outside = if is_inside { -nearest } else { nearest - self.radius };
        let doubt = radius + self.play() + 1e-6 * (radius + nearest);
        if outside + doubt < 0.0 {
            Side::Inside
        } else if outside - doubt > self.falloff {
            Side::Outside
        } else {
            Side::Edge(centre, nearest + radius + doubt)
        }
    }

    #[inline(always)]
    fn weights_of_row(&self, near: &[Segment], xs: &Row<f64>, z: f64, shifts: &Row<f32>) -> Row<f32> {
        let (mut squares, mut inside_bits) = ([f64::MAX; BLOCK_COLUMNS], [0u32; BLOCK_COLUMNS]);
        for segment in near {
            // A circle needs no projection, which is most of the work.
            if segment.from == segment.to {
                let [x, dz] = [segment.from[0], z - segment.from[1]];
                for column in 0..BLOCK_COLUMNS {
                    let square = (xs[column] - x) * (xs[column] - x) + dz * dz;
                    squares[column] = if square < squares[column] { square } else { squares[column] };
                }
                continue;
            }
            for column in 0..BLOCK_COLUMNS {
                let square = segment.nearest([xs[column], z]).1;
                squares[column] = if square < squares[column] { square } else { squares[column] };
            }
        }
        for crossing in self.segments.iter().take_while(|_| self.is_filled).filter_map(|segment| segment.crossing(z)) {
            for column in 0..BLOCK_COLUMNS {
                inside_bits[column] ^= u32::from(crossing > xs[column]);
            }
        }
        let (furthest, steepness) =
            (self.wobble.map_or(0.0, |(_, most)| most as f32), (self.falloff.abs() as f32).recip());
        let (edge, mut weights) = (self.radius + self.slack, [0.0; BLOCK_COLUMNS]);
        for column in 0..BLOCK_COLUMNS {
            // As exact near the edge as a root in f64, and faster.
            let root = (squares[column] as f32).sqrt();
            let beyond = (squares[column] - edge * edge) as f32 / (root + edge as f32 + f32::MIN_POSITIVE);
            let outside = if inside_bits[column] == 0 { beyond } else { -root };
            weights[column] = fade(outside + shifts[column] * furthest, steepness);
        }
        weights
    }
}
