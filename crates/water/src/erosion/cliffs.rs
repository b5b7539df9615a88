//! The walls that following each cell's way down leaves standing.

use heightmap_field::{HeightField, higher, lower};

/// The border cells that stand above their inner neighbour, each with that neighbour and the step between them. They
/// go down with it, or they would be left as a wall about the map.
pub fn rim(field: &HeightField) -> Vec<(usize, usize, f32)> {
    let (columns, rows) = (field.columns, field.rows);
    if columns < 3 || rows < 3 {
        return Vec::new();
    }
    let border = (0..columns)
        .flat_map(|x| [(x, 0), (x, rows - 1)])
        .chain((1..rows - 1).flat_map(|z| [(0, z), (columns - 1, z)]));
    let pairs = border.map(|(x, z)| (z * columns + x, z.clamp(1, rows - 2) * columns + x.clamp(1, columns - 2)));
    pairs
        .map(|(border, inner)| (border, inner, field.heights[border] - field.heights[inner]))
        .filter(|pair| pair.2 > 0.0)
        .collect()
}

/// Eroding holds the slope along each cell's way down, but leaves a cliff where one valley undercuts the next. A sweep
/// down the map and one back up remove those.
pub fn collapse_cliffs(field: &mut HeightField, steepest: f32, sea_level: f32) {
    const BLOCK: usize = 32;
    let (columns, shore) = (field.columns, sea_level.next_up());
    let [across, diagonal, down, ..] = field.neighbour_distances().map(|distance| distance * steepest);
    let limit = |height: &mut f32, neighbour: f32, step: f32| *height = lower(*height, higher(neighbour, shore) + step);
    let sweep = |rows: &mut dyn Iterator<Item = &mut [f32]>| {
        let mut previous: &[f32] = &[];
        for row in rows {
            for (own_skip, other_skip, step) in [(0, 0, down), (1, 0, diagonal), (0, 1, diagonal)] {
                let others = previous.get(other_skip..).unwrap_or_default();
                row[own_skip..].iter_mut().zip(others).for_each(|(height, &other)| limit(height, other, step));
            }
            // Looking for a cliff is much faster than carrying a limit from cell to cell, and most blocks have none.
            let blocks = (0..row.len() - 1).step_by(BLOCK).map(|first| first..(first + BLOCK + 1).min(columns));
            for (block, is_forwards) in
                blocks.clone().map(|block| (block, true)).chain(blocks.rev().map(|block| (block, false)))
            {
                let block = &mut row[block];
                let is_cliff = |(&a, &b): (&f32, &f32)| higher(a, b) > higher(lower(a, b), shore) + across;
                if block.iter().zip(&block[1..]).fold(false, |found, pair| found | is_cliff(pair)) {
                    let carry = |before: f32, height: &mut f32| {
                        limit(height, before, across);
                        *height
                    };
                    if is_forwards {
                        block.iter_mut().fold(f32::INFINITY, carry)
                    } else {
                        block.iter_mut().rfold(f32::INFINITY, carry)
                    };
                }
            }
            previous = row;
        }
    };
    sweep(&mut field.heights.chunks_mut(field.columns));
    sweep(&mut field.heights.chunks_mut(field.columns).rev());
}
