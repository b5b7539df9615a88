//! Two streams that take both diagonals of a square would pass through each other. One must join the other.

use crate::direction::Direction;
use heightmap_field::{Cancelled, Progress};
use rayon::prelude::*;

/// Turns the stream with the higher end into the other's end. No water may climb by `level`, and none does afterwards.
pub fn join(
    directions: &mut [Direction],
    columns: usize,
    level: impl Fn(usize) -> f32,
    progress: Progress,
) -> Result<(), Cancelled> {
    const SOUTH_EAST: Direction = Direction(1);
    const SOUTH_WEST: Direction = Direction(3);
    let of_row = |row: usize| {
        let (top, bottom) = directions[row * columns..][..2 * columns].split_at(columns);
        let squares = top.iter().zip(&top[1..]).zip(bottom.iter().zip(&bottom[1..]));
        let is_crossed = squares.map(|((&top_left, &top_right), (&bottom_left, &bottom_right))| {
            ((top_left == SOUTH_EAST) | (bottom_right == SOUTH_EAST.opposite()))
                & ((top_right == SOUTH_WEST) | (bottom_left == SOUTH_WEST.opposite()))
        });
        let is_crossed: Vec<_> = is_crossed.collect();
        let runs = is_crossed.chunks(32).enumerate().filter(|(_, run)| run.iter().fold(false, |any, &own| any | own));
        let found = runs.flat_map(|(index, run)| {
            (0..run.len()).filter(|&offset| run[offset]).map(move |offset| 32 * index + offset)
        });
        found.map(|column| (row * columns + column) as u32).collect::<Vec<_>>()
    };
    let corners: Vec<_> = (0..directions.len() / columns - 1).into_par_iter().flat_map_iter(of_row).collect();
    for corner in corners.into_iter().map(|corner| corner as usize) {
        progress.check()?;
        let sources = [(corner, SOUTH_EAST), (corner + 1, SOUTH_WEST)]
            .map(|(top, down)| if directions[top] == down { top } else { down.from(top, columns) });
        let ends = sources.map(|source| directions[source].from(source, columns));
        // On level water, the second may come round to the first, which would then flow in a circle.
        let onward = |&cell: &usize| directions[cell].neighbour().map(|_| directions[cell].from(cell, columns));
        let mut level_way =
            std::iter::successors(Some(ends[1]), onward).take_while(|&cell| level(cell) >= level(sources[0]));
        let turned = usize::from(level(ends[1]) > level(ends[0]) || level_way.any(|cell| cell == sources[0]));
        let mut ways = (0..8).map(Direction);
        directions[sources[turned]] = ways
            .find(|way| way.from(sources[turned], columns) == ends[1 - turned])
            .unwrap_or(directions[sources[turned]]);
    }
    Ok(())
}

/// Whether going `way` from `cell` would cross the stream of another cell.
pub fn would_cross(directions: &[Direction], columns: usize, cell: usize, way: Direction) -> bool {
    let [left, right] = [7, 1].map(|turn| Direction((way.0 + turn) % 8).from(cell, columns));
    way.0 % 2 == 1 && (directions[left].from(left, columns) == right || directions[right].from(right, columns) == left)
}
