//! Wandering lines for ridges and straits to follow. They come from the layout's random stream, not from the mesh.

use crate::mesh::{Point, distance_squared};
use crate::random::Random;

/// Halves the way from `start` to `end` `depth` times, pushing each middle aside by up to `wander` of its length.
pub fn wandering_line(start: Point, end: Point, depth: u32, wander: f32, random: &mut Random) -> Vec<Point> {
    let mut points = vec![start, end];
    for _ in 0..depth {
        let mut finer = vec![start];
        for pair in points.windows(2) {
            let ([ax, ay], [bx, by], push) = (pair[0], pair[1], random.signed() * wander);
            finer.push([(ax + bx) / 2.0 - (by - ay) * push, (ay + by) / 2.0 + (bx - ax) * push]);
            finer.push(pair[1]);
        }
        points = finer;
    }
    points
}

/// A piece of a guide. Its ends count as `handicaps` further away than they are, which lowers a crest there.
pub struct Segment {
    pub ends: [Point; 2],
    pub handicaps: [f32; 2],
}

/// Joins `points`, asking `handicap` about each by its share of the way, 0…1.
pub fn segments(points: &[Point], handicap: impl Fn(f32) -> f32) -> impl Iterator<Item = Segment> {
    let share = |index: usize| index as f32 / (points.len() - 1) as f32;
    let segment = move |(index, ends): (usize, &[Point])| Segment {
        ends: [ends[0], ends[1]],
        handicaps: [handicap(share(index)), handicap(share(index + 1))],
    };
    points.windows(2).enumerate().map(segment)
}

pub fn distance_to(segments: &[Segment], point: Point) -> f32 {
    let distance = |&Segment { ends: [a, b], handicaps }: &Segment| {
        let along = (point[0] - a[0]) * (b[0] - a[0]) + (point[1] - a[1]) * (b[1] - a[1]);
        let t = (along / (distance_squared(a, b) + 1e-9)).clamp(0.0, 1.0);
        let nearest = [a[0] + (b[0] - a[0]) * t, a[1] + (b[1] - a[1]) * t];
        distance_squared(nearest, point).sqrt() + handicaps[0] + (handicaps[1] - handicaps[0]) * t
    };
    segments.iter().map(distance).fold(f32::MAX, f32::min)
}
