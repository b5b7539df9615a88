//! The heights along a road.
//!
//! Each point has a `budget`: the most that the road can have climbed by then. Measured by that, no slope may pass 1.

use super::RoadRules;
use crate::segment::Point;
use heightmap_field::distance;

/// Near `grounds`, and equal to them at the indices `pins` if the grade allows.
pub fn heights(line: &[Point], grounds: &[f64], pins: &[usize], rules: &RoadRules) -> Vec<f64> {
    let budgets = budgets(line, rules);
    let of_pins = |values: &[f64]| pins.iter().map(|&pin| values[pin]).collect::<Vec<_>>();
    let pinned = within_grade(&of_pins(grounds), &of_pins(&budgets));

    let mut heights = within_grade(grounds, &budgets);
    for (&pin, level) in pins.iter().zip(pinned) {
        for (height, budget) in heights.iter_mut().zip(&budgets) {
            let leeway = (budget - budgets[pin]).abs();
            *height = height.clamp(level - leeway, level + leeway);
        }
    }
    // A point that moves towards the line between its neighbours makes no slope steeper than the steeper of its two.
    for _ in 0..24 {
        for index in (1..heights.len() - 1).filter(|index| pins.binary_search(index).is_err()) {
            let along = (budgets[index] - budgets[index - 1]) / (budgets[index + 1] - budgets[index - 1]);
            if along.is_finite() {
                let straight = heights[index - 1] + (heights[index + 1] - heights[index - 1]) * along;
                heights[index] = heights[index].midpoint(straight);
            }
        }
    }
    heights
}

/// No lower than `floors`, and still within the grade.
pub fn raised_to(heights: Vec<f64>, floors: &[f64], line: &[Point], rules: &RoadRules) -> Vec<f64> {
    let raised: Vec<_> = heights.into_iter().zip(floors).map(|(height, &floor)| height.max(floor)).collect();
    let [_, filled] = cut_and_filled(&raised, &budgets(line, rules));
    filled
}

/// In a bend the inner edge is shorter than the middle line, and it too must keep to the grade.
fn budgets(line: &[Point], rules: &RoadRules) -> Vec<f64> {
    const SHARE_OF_GRADE: f64 = 0.9;
    let bend_at = |index: usize| {
        let Some(&[a, b, c]) = line.get(index.saturating_sub(1)..index + 2) else { return 0.0 };
        let twice_area = (b[0] - a[0]) * (c[1] - b[1]) - (b[1] - a[1]) * (c[0] - b[0]);
        2.0 * twice_area.abs() / (distance(a, b) * distance(b, c) * distance(a, c)).max(f64::MIN_POSITIVE)
    };
    let mut budgets = vec![0.0];
    for index in 1..line.len() {
        let inner_share = (1.0 - bend_at(index - 1).max(bend_at(index)) * rules.width / 2.0).max(0.1);
        let run = distance(line[index - 1], line[index]) * inner_share;
        budgets.push(budgets[index - 1] + run * SHARE_OF_GRADE * rules.max_grade);
    }
    budgets
}

/// Halfway between the profile that only cuts and the one that only fills.
fn within_grade(heights: &[f64], budgets: &[f64]) -> Vec<f64> {
    let [cut, filled] = cut_and_filled(heights, budgets);
    cut.into_iter().zip(filled).map(|(cut, filled)| cut.midpoint(filled)).collect()
}

fn cut_and_filled(heights: &[f64], budgets: &[f64]) -> [Vec<f64>; 2] {
    let (mut cut, mut filled) = (heights.to_vec(), heights.to_vec());
    let forwards = (1..heights.len()).map(|index| (index, index - 1));
    for (index, other) in forwards.clone().chain(forwards.rev().map(|(later, index)| (index, later))) {
        let leeway = (budgets[index] - budgets[other]).abs();
        cut[index] = cut[index].min(cut[other] + leeway);
        filled[index] = filled[index].max(filled[other] - leeway);
    }
    [cut, filled]
}
