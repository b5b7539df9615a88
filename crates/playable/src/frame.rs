//! A map's size, and which of its cells must be alike.

use heightmap_field::{Cancelled, Progress, smoothstep};
use rayon::prelude::*;

/// A column and a row.
pub type Cell = [usize; 2];

/// How the players' parts of a map repeat each other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symmetry {
    /// They do not.
    None,
    /// The halves of the longer side mirror each other, or for four players those of both sides.
    Mirror,
    /// By a half turn, or for four players by a quarter turn.
    Rotate,
}

#[derive(Clone, Copy)]
pub struct Frame {
    pub columns: usize,
    pub rows: usize,
    symmetry: Symmetry,
    /// How many cells are alike.
    pub order: usize,
}

impl Frame {
    pub fn new([columns, rows]: [usize; 2], symmetry: Symmetry, players: usize) -> Self {
        Self { columns, rows, symmetry, order: if symmetry == Symmetry::None { 1 } else { players } }
    }

    pub fn cell_count(&self) -> usize {
        self.columns * self.rows
    }

    pub fn shorter_side(&self) -> usize {
        self.columns.min(self.rows)
    }

    #[inline]
    pub fn index(&self, [x, y]: Cell) -> usize {
        y * self.columns + x
    }

    #[inline]
    pub fn cell(&self, index: usize) -> Cell {
        [index % self.columns, index / self.columns]
    }

    /// The side of the square blocks that cut the map into about `across` × `across`.
    pub fn block_side(&self, across: usize) -> usize {
        self.cell_count().isqrt().div_ceil(across).min(self.shorter_side() / 12).max(1)
    }

    /// The nearest cell that lies at least `margin` from the border.
    pub fn inside(&self, [x, y]: Cell, margin: usize) -> Cell {
        [x.min(self.columns - 1 - margin).max(margin), y.min(self.rows - 1 - margin).max(margin)]
    }

    /// The indices of the neighbours along a row and a column.
    #[inline]
    pub fn beside(&self, [x, y]: Cell) -> impl Iterator<Item = usize> + use<> {
        let index = self.index([x, y]);
        let steps = [
            (x > 0, -1),
            (x + 1 < self.columns, 1),
            (y > 0, -(self.columns as isize)),
            (y + 1 < self.rows, self.columns as isize),
        ];
        steps.into_iter().filter(|step| step.0).map(move |step| index.wrapping_add_signed(step.1))
    }

    /// The cell itself, and those that must be like it.
    #[inline]
    pub fn images(&self, [x, y]: Cell) -> impl Iterator<Item = Cell> + use<> {
        let (far_x, far_y) = (self.columns - 1 - x, self.rows - 1 - y);
        let all = match self.symmetry {
            Symmetry::Mirror if self.columns < self.rows => [[x, y], [x, far_y], [far_x, y], [far_x, far_y]],
            Symmetry::None | Symmetry::Mirror => [[x, y], [far_x, y], [x, far_y], [far_x, far_y]],
            Symmetry::Rotate => [[x, y], [far_x, far_y], [far_y, x], [y, far_x]],
        };
        all.into_iter().take(self.order)
    }

    /// Repeats the first half or quarter. It fades into its images over a wide band, since a cut would leave a crease.
    pub fn fold(&self, values: &mut Vec<f32>, progress: Progress) -> Result<(), Cancelled> {
        const BAND: f32 = 0.3;
        if self.order == 1 {
            return Ok(());
        }
        let fade = |count: usize, is_folded: bool| -> Vec<f32> {
            let weight = |index: usize| smoothstep((0.5 - (index as f32 + 0.5) / count as f32) / BAND + 0.5);
            (0..count).map(|index| if is_folded { weight(index) } else { 1.0 }).collect()
        };
        let across = fade(self.columns, self.order == 4 || self.columns >= self.rows);
        let down = fade(self.rows, self.order == 4 || self.columns < self.rows);
        let weighted = |[x, y]: Cell| across[x] * down[y] * values[self.index([x, y])];
        *values = self.map(progress, |cell| self.images(cell).map(weighted).sum())?;
        self.make_exact(values, progress)
    }

    /// Removes the differences between images that rounding has left.
    pub fn make_exact(&self, values: &mut Vec<f32>, progress: Progress) -> Result<(), Cancelled> {
        if self.order > 1 {
            *values =
                self.map(progress, |cell| values[self.images(cell).map(|image| self.index(image)).min().unwrap_or(0)])?;
        }
        Ok(())
    }

    /// A value for each cell.
    pub fn map<T: Copy + Default + Send>(
        &self,
        progress: Progress,
        value_of: impl Fn(Cell) -> T + Sync,
    ) -> Result<Vec<T>, Cancelled> {
        let mut values = vec![T::default(); self.cell_count()];
        let rows = values.par_chunks_mut(self.columns).with_min_len(1 + (1 << 15) / self.columns);
        rows.enumerate().try_for_each(|(y, row)| {
            row.iter_mut().enumerate().for_each(|(x, value)| *value = value_of([x, y]));
            progress.check()
        })?;
        Ok(values)
    }
}

/// In a straight line.
pub fn distance(a: Cell, b: Cell) -> f32 {
    let [dx, dy] = [0, 1].map(|axis| a[axis].abs_diff(b[axis]) as f32);
    (dx * dx + dy * dy).sqrt()
}

/// Between the two that are closest.
pub fn least_distance(cells: &[Cell]) -> f32 {
    let pairs = cells.iter().enumerate().flat_map(|(index, &a)| cells[..index].iter().map(move |&b| distance(a, b)));
    pairs.fold(f32::INFINITY, f32::min)
}
