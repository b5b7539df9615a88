//! The exact distance to the shore, by the two passes of Felzenszwalb and Huttenlocher (2012).

use heightmap_field::{Cancelled, HeightField, Progress, lower};
use rayon::prelude::*;

/// For each cell, the distance to the nearest cell across the shore, less half a cell: positive above height 0, and
/// negative elsewhere. Without a shore, it is the largest f32.
pub fn shore_distances(field: &HeightField, progress: Progress) -> Result<Vec<f32>, Cancelled> {
    let columns = field.columns;
    // First in rows, to the nearest such cell in the same column.
    let mut distances = vec![f32::INFINITY; field.heights.len()];
    let down = (1..field.rows).map(|row| (row, row - 1));
    for (row, other) in down.clone().chain(down.rev().map(|(below, row)| (row, below))) {
        progress.check()?;
        for column in 0..columns {
            let (cell, other) = (row * columns + column, other * columns + column);
            let is_across = (field.heights[cell] > 0.0) != (field.heights[other] > 0.0);
            distances[cell] = lower(distances[cell], if is_across { 1.0 } else { distances[other] + 1.0 });
        }
    }

    let [across, along] = field.spacing;
    distances.par_chunks_mut(columns).zip(field.heights.par_chunks(columns)).try_for_each(|(distances, heights)| {
        let [of_sea, of_land] = [false, true].map(|is_land| {
            let cells = distances.iter().zip(heights);
            let rows = cells.map(|(&rows, &height)| if (height > 0.0) == is_land { f64::from(rows) } else { 0.0 });
            lowest_parabolas(rows.map(|rows| rows * along / across))
        });
        for (column, (distance, &height)) in distances.iter_mut().zip(heights).enumerate() {
            let (square, sign) = if height > 0.0 { (of_land[column], 1.0) } else { (of_sea[column], -1.0) };
            *distance = sign * lower((square.sqrt() * across - across.min(along) / 2.0) as f32, f32::MAX);
        }
        progress.check()
    })?;
    Ok(distances)
}

/// For each index `i`, the least of `(i − j)² + offsets[j]²`.
fn lowest_parabolas(offsets: impl ExactSizeIterator<Item = f64>) -> Vec<f64> {
    struct Parabola {
        apex: f64,
        lift: f64,
        lowest_from: f64,
    }
    let (count, mut hull) = (offsets.len(), Vec::<Parabola>::new());
    for (index, offset) in offsets.enumerate().filter(|(_, offset)| offset.is_finite()) {
        let (apex, lift, mut lowest_from) = (index as f64, offset * offset, f64::NEG_INFINITY);
        while let Some(last) = hull.last() {
            lowest_from = ((lift - last.lift) / (apex - last.apex) + apex + last.apex) / 2.0;
            if lowest_from > last.lowest_from {
                break;
            }
            hull.pop();
        }
        hull.push(Parabola { apex, lift, lowest_from });
    }
    let mut lowest = 0;
    let at = |index: usize| {
        while hull.get(lowest + 1).is_some_and(|next| next.lowest_from <= index as f64) {
            lowest += 1;
        }
        hull.get(lowest).map_or(f64::INFINITY, |own| (index as f64 - own.apex) * (index as f64 - own.apex) + own.lift)
    };
    (0..count).map(at).collect()
}
