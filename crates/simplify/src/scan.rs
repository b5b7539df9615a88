//! Finds the cell that lies furthest from a triangle.

use crate::strips::{LANES, Strips};
use crate::triangulation::Vertex;
use fearless_simd::{f32x8, i32x8, prelude::*};

/// A whole number that changes evenly over the map: twice the area of the triangle that a cell forms with an edge.
#[derive(Clone, Copy)]
struct Side {
    /// At the top left of the triangle's box.
    first: i32,
    per_column: i32,
    per_row: i32,
}

/// The worst cell, if it is further off than `max_error`. It is never given again.
#[inline(always)]
pub fn take_worst<S: Simd>(simd: S, strips: &mut Strips, corners: [Vertex; 3], max_error: f32) -> Option<Vertex> {
    let [a, b, c] = corners.map(|corner| corner.cell.map(i32::from));
    let [left, top] = [0, 1].map(|axis| a[axis].min(b[axis]).min(c[axis]));
    let [width, height] = [(0, left), (1, top)].map(|(axis, first)| a[axis].max(b[axis]).max(c[axis]) - first + 1);
    let sides = [[b, c], [c, a], [a, b]].map(|[from, to]| {
        let (per_column, per_row) = (to[1] - from[1], from[0] - to[0]);
        Side { first: (left - from[0]) * per_column + (top - from[1]) * per_row, per_column, per_row }
    });
    let area = sides[0].first + sides[1].first + sides[2].first;
    // So small a triangle has no cell but its corners.
    if area == 1 {
        return None;
    }
    let (base, rises) = (corners[0].height, [1, 2].map(|corner| corners[corner].height - corners[0].height));
    let [towards_b, towards_c] = rises.map(|rise| rise / area as f32);
    // So that rounding cannot hide a cell that is too far off.
    let margin = 4.0 * f32::EPSILON * (rises[0].abs() + rises[1].abs() + max_error);

    let (mut worst, mut worst_cells) = (f32x8::splat(simd, (max_error - margin).max(0.0)), i32x8::splat(simd, 0));
    let lanes = i32x8::from_fn(simd, |lane| lane as i32);
    let steps = [lanes * sides[0].per_column, lanes * sides[1].per_column, lanes * sides[2].per_column];
    let is_wide = width > 3 * LANES as i32;
    let mut at_left = [sides[0].first, sides[1].first, sides[2].first];
    for row in top..top + height {
        let (mut column, end) = if is_wide { span(&sides, at_left, width) } else { (0, width) };
        while column < end {
            let facing_a = steps[0] + (at_left[0] + column * sides[0].per_column);
            let facing_b = steps[1] + (at_left[1] + column * sides[1].per_column);
            let facing_c = steps[2] + (at_left[2] + column * sides[2].per_column);
            let rise = facing_b.to_float::<f32x8<S>>() * towards_b + facing_c.to_float::<f32x8<S>>() * towards_c;
            let errors =
                (f32x8::from_slice(simd, strips.lanes((left + column) as usize, row as usize)) - base - rise).abs();
            let is_worse = errors.simd_gt(worst) & (facing_a | facing_b | facing_c).simd_ge(0);
            worst = is_worse.select(errors, worst);
            worst_cells = is_worse.select(lanes + (row << 16 | (left + column)), worst_cells);
            column += LANES as i32;
        }
        at_left = [at_left[0] + sides[0].per_row, at_left[1] + sides[1].per_row, at_left[2] + sides[2].per_row];
    }
    // No row and column are both 0, since that is a border.
    if worst_cells.simd_eq(0).all_true() {
        return None;
    }
    let packed = worst_cells[worst.simd_eq(worst.reduce_max()).to_bitmask().trailing_zeros() as usize];
    let cell = [packed as u16, (packed >> 16) as u16];
    Some(Vertex { cell, height: strips.take(cell[0].into(), cell[1].into()) })
}

/// The columns of one row of a triangle's box that it may cover.
#[inline(always)]
fn span(sides: &[Side; 3], at_left: [i32; 3], width: i32) -> (i32, i32) {
    let (mut start, mut end) = (0.0f32, width as f32);
    for (side, area) in sides.iter().zip(at_left) {
        let crossing = area as f32 / -side.per_column as f32;
        start = if side.per_column > 0 && crossing > start { crossing } else { start };
        end = if side.per_column < 0 && crossing + 1.5 < end { crossing + 1.5 } else { end };
    }
    (start as i32, end as i32)
}
