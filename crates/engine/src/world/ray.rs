//! Where a ray first meets the ground.
//!
//! The triangles' edges lie where the column, the row or their sum is whole. From one such crossing to the next, the ray's
//! height above the ground changes evenly. So only those are looked at, and no ray slips through between two triangles.

use super::surface::Walker;
use crate::{Control, Error, JobError, World};

/// What [`World::cast_ray`] finds.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// From the ray's origin, in world units.
    pub distance: f64,
    /// x, y and z in the world.
    pub position: [f64; 3],
    /// As [`World::normal_at`] gives it.
    pub normal: [f32; 3],
}

/// Beyond it, an f64 cannot tell one cell from the next.
const FARTHEST: f64 = 1e16;

pub fn cast(
    world: &World,
    origin: [f64; 3],
    direction: [f64; 3],
    reach: f64,
    control: &Control,
) -> Result<Option<Hit>, Error> {
    let direction = checked(origin, direction, reach)?;
    let (map, bounds) = (world.opened.supply.map(), world.opened.bounds);
    // Column, height and row.
    let start = [(origin[0] - map.x.origin) / map.x.spacing(), origin[1], (origin[2] - map.z.origin) / map.z.spacing()];
    let speed = [direction[0] / map.x.spacing(), direction[1], direction[2] / map.z.spacing()];
    let highest = [(map.columns() - 1) as f64, f64::from(bounds.max.next_up()) + 1.0, (map.rows() - 1) as f64];
    let (mut first, mut last) = (0.0, reach);
    for (axis, lowest) in [0.0, f64::NEG_INFINITY, 0.0].into_iter().enumerate() {
        if speed[axis] != 0.0 {
            let [a, b] = [lowest, highest[axis]].map(|limit| (limit - start[axis]) / speed[axis]);
            (first, last) = (a.min(b).max(first), a.max(b).min(last));
        } else if !(lowest..=highest[axis]).contains(&start[axis]) {
            return Ok(None);
        }
    }
    if first > last {
        return Ok(None);
    }
    if speed[1] < 0.0 {
        last = last.min(((f64::from(bounds.min.next_down()) - 1.0 - start[1]) / speed[1]).max(first));
    }

    // From where it comes near the ground, so that steps are not lost beside a long way there.
    let start = [0, 1, 2].map(|axis| start[axis] + speed[axis] * first);
    let cell = |way: f64| [0, 2].map(|axis| (start[axis] + speed[axis] * way).clamp(0.0, highest[axis]));
    let ([column, row], length) = (cell(0.0), last - first);
    let mut edges = [(column, speed[0]), (row, speed[2]), (column + row, speed[0] + speed[2])].map(Crossings::new);
    let (mut walker, mut way, mut before) = (Walker::new(world, Some(control)), 0.0, None);
    loop {
        let clearance = start[1] + speed[1] * way - f64::from(walker.spot(cell(way))?.height());
        if clearance <= 0.0 {
            let way = before.map_or(way, |(from, above): (f64, f64)| from + (way - from) * above / (above - clearance));
            let (distance, spot) = (first + way, walker.spot(cell(way))?);
            let position = [0, 1, 2].map(|axis| origin[axis] + direction[axis] * distance);
            return Ok(Some(Hit { distance, position, normal: spot.normal() }));
        }
        if way >= length {
            return Ok(None);
        }
        before = Some((way, clearance));
        way = edges.iter_mut().map(|edges| edges.first_after(way)).fold(length, f64::min);
    }
}

/// Gives the direction a length of 1.
fn checked(origin: [f64; 3], direction: [f64; 3], reach: f64) -> Result<[f64; 3], JobError> {
    let length = libm::hypot(libm::hypot(direction[0], direction[1]), direction[2]);
    if !origin.iter().all(|own| own.abs() <= FARTHEST) {
        Err(JobError::new("origin", format!("found {origin:?}; allowed: numbers within ±{FARTHEST:e}")))
    } else if !length.is_normal() {
        Err(JobError::new("direction", format!("found {direction:?}; allowed: finite numbers, not all 0")))
    } else if reach.is_nan() || reach < 0.0 {
        Err(JobError::new("max_distance", format!("found {reach}; allowed: 0 or more")))
    } else {
        Ok(direction.map(|own| own / length))
    }
}

/// The ways along the ray at which a coordinate is whole.
struct Crossings {
    start: f64,
    speed: f64,
    next: f64,
}

impl Crossings {
    fn new((start, speed): (f64, f64)) -> Self {
        Self { start, speed, next: libm::round(start) }
    }

    fn first_after(&mut self, way: f64) -> f64 {
        if self.speed == 0.0 {
            return f64::INFINITY;
        }
        while (self.next - self.start) / self.speed <= way {
            self.next += self.speed.signum();
        }
        (self.next - self.start) / self.speed
    }
}
