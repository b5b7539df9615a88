//! The lines that a designer's rivers follow, and whether they can.

use super::curves::{Point, resampled, smoothed, wound};
use super::draft::Draft;
use super::pins::STEP;
use super::plot::{Course, Plot};
use crate::design::{DrawnRiver, Refusal};
use crate::nodes::UNREACHED;
use crate::rules::{Purpose, Rules};
use heightmap_field::{distance, length_of};

/// In cells. A shorter one could not keep within a tenth of its length of its line.
const SHORTEST: f64 = 14.0;
/// In cells: an end that is this near the border, or another river, is meant to reach it.
const NEAR: f64 = 2.0;
/// How far one winds from its line, as a share of its length.
const SWING: f64 = 0.025;

fn nearest(line: &[Point], to: Point) -> (f64, Point) {
    line.iter()
        .map(|&own| (distance(own, to), own))
        .fold((f64::MAX, to), |best, own| if own.0 < best.0 { own } else { best })
}

/// Where a line that ends at the border leaves the lattice.
fn beyond_border(plot: &Plot, end: Point, size: [f64; 2]) -> Option<Point> {
    let (area, cell) = (plot.given.area(), f64::from(plot.cell));
    let sides = (0..2)
        .flat_map(|axis| [(end[axis], axis, area[axis].start), (size[axis] - end[axis], axis, area[axis].end - 1)]);
    let (_, axis, edge) = sides.filter(|side| side.0 < NEAR * cell).min_by(|a, b| a.0.total_cmp(&b.0))?;
    Some([0, 1].map(|own| if own == axis { edge as f64 * cell } else { end[own] }))
}

fn course_of(index: usize, river: &DrawnRiver, plot: &Plot, size: [f64; 2], rules: &Rules) -> Result<Course, Refusal> {
    let (cell, length) = (f64::from(plot.cell), length_of(&river.points));
    let refuse = |message: String| Err(Refusal::River(index, message));
    if rules.keeps_ground() {
        return refuse(format!("a drawn river needs a valley; give a depth of at least {}", Rules::SHALLOWEST));
    } else if length < SHORTEST * cell {
        return refuse(format!(
            "it is {length:.0} m long; allowed: {:.0} m or more; or raise base_resolution",
            SHORTEST * cell
        ));
    } else if plot.given.values()[plot.given.index_at(river.points[0].map(|own| own / cell))] < plot.sea_level {
        return refuse("it starts in the sea; list its points from source to mouth".into());
    }
    let line = resampled(&river.points, (STEP * cell).max(length / 4000.0));
    let bends = vec![[(0.3 * length).min(5000.0).max(8.0 * cell), SWING * length]; line.len()];
    let seed = rules.seed_of(Purpose::Bends, 100 + index as u32) as u32;
    let points = wound(&smoothed(&line, line.len() / 28), &bends, seed);
    let [inlet, outlet] = [points[0], points[points.len() - 1]].map(|end| beyond_border(plot, end, size));
    let width = river.width.unwrap_or((0.002 * plot.side).clamp(6.0, 30.0).min(0.02 * plot.side));
    let root = width / rules.width_factor.max(1e-6);
    let least = if river.width.is_some() { 0.0 } else { 0.01 * plot.side * plot.side };
    Ok(Course { index, points, inlet, outlet, joins: None, inflow: (root * root).clamp(least, 1e18) })
}

/// Each comes after any that it ends in. `size` is the map's.
pub fn courses(rivers: &[DrawnRiver], plot: &Plot, size: [f64; 2], rules: &Rules) -> Result<Vec<Course>, Refusal> {
    let mut left: Vec<_> = rivers
        .iter()
        .enumerate()
        .map(|(index, own)| course_of(index, own, plot, size, rules))
        .collect::<Result<_, _>>()?;
    let cell = f64::from(plot.cell);
    let lines: Vec<_> =
        rivers.iter().map(|own| resampled(&own.points, cell.max(length_of(&own.points) / 4000.0))).collect();
    let joins = |own: &Course, other: &Course| {
        let [mouth, other_mouth] = [own, other].map(|own| lines[own.index][lines[own.index].len() - 1]);
        let reach = NEAR * cell + 0.03 * length_of(&lines[own.index]);
        own.outlet.is_none() && nearest(&lines[other.index], mouth).0 < reach && distance(mouth, other_mouth) > reach
    };
    let mut courses: Vec<Course> = Vec::new();
    while !left.is_empty() {
        let mut course =
            left.remove(left.iter().position(|own| !left.iter().any(|other| joins(own, other))).unwrap_or(0));
        if let Some(main) = courses.iter().find(|other| joins(&course, other)) {
            course.outlet = Some(nearest(&main.points, course.points[course.points.len() - 1]).1);
            course.joins = Some(main.index);
        }
        courses.push(course);
    }
    Ok(courses)
}

/// The plot's courses were the first to be pinned. None may have been cut short by more than its own bends explain, and
/// those of the river that it joins.
pub fn check(plot: &Plot, Draft { pins, ground, .. }: &Draft, rivers: &[DrawnRiver]) -> Result<(), Refusal> {
    for (course, chain) in plot.courses.iter().zip(&pins.chains) {
        let (points, cell) = (&rivers[course.index].points, f64::from(plot.cell));
        let (length, last) = (length_of(points), chain[chain.len() - 1]);
        if ground[chain[0]] >= 0.5 * UNREACHED {
            return Err(Refusal::River(
                course.index,
                "it shuts its own end in against the border; leave it a way on".into(),
            ));
        }
        let followed: Vec<_> = chain.iter().map(|&own| plot.given.place(own).map(|own| own * cell)).collect();
        let is_dry =
            |point: &Point| plot.given.values()[plot.given.index_at(point.map(|own| own / cell))] >= plot.sea_level;
        let of_main = course.joins.map_or(0.0, |main| SWING * length_of(&rivers[main].points));
        let is_missed =
            |point: &Point| is_dry(point) && nearest(&followed, *point).0 > 0.1 * length + of_main + NEAR * cell;
        if let Some([x, z]) = resampled(points, length / 100.0).into_iter().find(is_missed) {
            let main =
                pins.chains.iter().zip(&plot.courses).find(|(other, _)| other[..other.len() - 1].contains(&last));
            let cause = match main {
                Some((_, other)) if other.index != course.index => {
                    format!("it runs into rivers[{}] before that; end it there", other.index)
                }
                _ if plot.given.values()[last] < plot.sea_level => {
                    "it runs into the sea before that; end it there".into()
                }
                _ => "it crosses or touches itself; leave room between its turns".into(),
            };
            return Err(Refusal::River(
                course.index,
                format!("it cannot reach the place {x:.0} m and {z:.0} m from the map's corner, since {cause}"),
            ));
        }
    }
    Ok(())
}
