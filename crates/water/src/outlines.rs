//! The shores of a lake, as rings.

use crate::Lake;
use heightmap_field::HeightField;
use std::collections::BTreeSet;

/// East, south, west and north: each is a right turn from the last.
const SIDES: [[i64; 2]; 4] = [[1, 0], [0, 1], [-1, 0], [0, -1]];

impl Lake {
    /// In columns and rows, where the ground crosses its level. Each ring has the water on its right as seen from above,
    /// so those of islands run anticlockwise. The last point joins the first.
    pub fn outlines(&self, field: &HeightField) -> Vec<Vec<[f64; 2]>> {
        let columns = field.columns as i64;
        let cells: BTreeSet<_> =
            self.cells.iter().map(|&cell| [i64::from(cell) % columns, i64::from(cell) / columns]).collect();
        let beside = |cell: [i64; 2], side: usize| [0, 1].map(|axis| cell[axis] + SIDES[side % 4][axis]);
        let height = |[column, row]: [i64; 2]| {
            let is_on_map = (0..columns).contains(&column) && (0..field.rows as i64).contains(&row);
            is_on_map.then(|| f64::from(field.heights[(row * columns + column) as usize]))
        };
        let crossing = |(cell, side): ([i64; 2], usize)| {
            let share = height(cell).zip(height(beside(cell, side))).map_or(0.0, |(wet, dry)| {
                // Where a river enters or leaves, the ground does not cross the level.
                if (wet..dry).contains(&self.level.into()) { (f64::from(self.level) - wet) / (dry - wet) } else { 0.5 }
            });
            [0, 1].map(|axis| cell[axis] as f64 + share * SIDES[side][axis] as f64)
        };
        let next = |(cell, side): ([i64; 2], usize)| {
            let ahead = beside(cell, side + 1);
            match [ahead, beside(ahead, side)].map(|own| cells.contains(&own)) {
                [_, true] => (beside(ahead, side), (side + 3) % 4),
                [true, false] => (ahead, side),
                [false, false] => (cell, (side + 1) % 4),
            }
        };
        let sides = cells.iter().flat_map(|&cell| (0..4).map(move |side| (cell, side)));
        let mut left: BTreeSet<_> = sides.filter(|&(cell, side)| !cells.contains(&beside(cell, side))).collect();
        let mut rings = Vec::new();
        while let Some(&first) = left.first() {
            let edges = std::iter::successors(Some(first), |&own| Some(next(own)));
            let mut ring: Vec<_> = edges.take_while(|own| left.remove(own)).map(crossing).collect();
            ring.dedup();
            rings.push(ring);
        }
        rings
    }
}
