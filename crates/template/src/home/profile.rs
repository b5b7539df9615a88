//! Sorts a feature's cells into a smooth fall with distance that covers as much ground at each height as they did.

use crate::decay::Decay;

/// Points on the curve. It is blurred over a few of them, or chance in the sorting would show as rings.
const POINT_COUNT: usize = 48;
const BLUR_PASSES: usize = 3;

/// `distances` are the least that any cells have, in rising order: one for each change, and one more unless the feature
/// covers the map.
pub fn fitted(mut changes: Vec<f32>, distances: &[f32], cell_width: f32) -> Decay {
    changes.sort_unstable_by(|a, b| b.total_cmp(a));
    let Some((&top, &bottom)) = changes.first().zip(changes.last()) else {
        return Decay::through(std::iter::empty(), cell_width);
    };
    // Cells of one height become a slope, from half way up to the next height to half way down to the one below.
    let border = |count: usize| (distances[count - 1] + distances[count]) / 2.0;
    let mut knots = vec![[0.0, top]];
    for (index, pair) in changes.windows(2).enumerate().filter(|(_, pair)| pair[0] > pair[1]) {
        knots.push([border(index + 1), (pair[0] + pair[1]) / 2.0]);
    }
    if distances.len() > changes.len() {
        let rim = border(changes.len());
        knots.extend([[rim, bottom / 2.0], [rim + cell_width, 0.0]]);
    } else {
        knots.push([1.2 * distances[distances.len() - 1] + cell_width, bottom]);
    }

    let step = knots[knots.len() - 1][0] / POINT_COUNT as f32;
    let mut curve: Vec<f32> = (0..POINT_COUNT + BLUR_PASSES).map(|point| along(&knots, point as f32 * step)).collect();
    for _ in 0..BLUR_PASSES {
        let at = |point: usize| curve.get(point).copied().unwrap_or_default();
        let blurred = |point: usize| (at(point.abs_diff(1)) + 2.0 * at(point) + at(point + 1)) / 4.0;
        // The summit keeps its height.
        curve = [top].into_iter().chain((1..curve.len()).map(blurred)).collect();
    }
    Decay::through(curve.into_iter(), step)
}

fn along(knots: &[[f32; 2]], distance: f32) -> f32 {
    let next = knots.partition_point(|knot| knot[0] <= distance).max(1);
    let [from, from_height] = knots[next - 1];
    knots.get(next).map_or(from_height, |&[to, to_height]| {
        from_height + (to_height - from_height) * (distance - from) / (to - from)
    })
}
