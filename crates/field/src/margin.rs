//! Ground beyond the border.

use crate::HeightField;
use rayon::prelude::*;

impl HeightField {
    /// With `before` more cells to the left and above, and `after` more to the right and below. The ground is turned
    /// about its border, so that slopes go on, and is kept within its range.
    #[must_use]
    pub fn extended(&self, before: [usize; 2], after: [usize; 2]) -> Self {
        let range = self.range();
        // The index of the border and of the mirror image; both are the own one on the map.
        let taps = |axis: usize, count: usize| -> Vec<[usize; 2]> {
            let last = count as isize - 1;
            let taps = |index: isize| [index.clamp(0, last), (2 * index.clamp(0, last) - index).clamp(0, last)];
            (-(before[axis] as isize)..=last + after[axis] as isize)
                .map(|index| taps(index).map(|tap| tap as usize))
                .collect()
        };
        let turned = |border: f32, image: f32| range.clamp(border + (border - image));
        let (across, down) = (taps(0, self.columns), taps(1, self.rows));
        let mut heights = vec![0.0; across.len() * down.len()];
        heights.par_chunks_mut(across.len()).zip(&down).for_each(|(heights, rows)| {
            let at = |column: usize| turned(self.row(rows[0])[column], self.row(rows[1])[column]);
            heights
                .iter_mut()
                .zip(&across)
                .for_each(|(height, columns)| *height = turned(at(columns[0]), at(columns[1])));
        });
        Self { columns: across.len(), rows: down.len(), spacing: self.spacing, heights }
    }

    /// Takes its heights from a larger field, in which its first cell is at `corner`.
    pub fn copy_from(&mut self, larger: &Self, [column, first_row]: [usize; 2]) {
        for (heights, row) in self.heights.chunks_mut(self.columns).zip(first_row..) {
            heights.copy_from_slice(&larger.row(row)[column..][..heights.len()]);
        }
    }
}
