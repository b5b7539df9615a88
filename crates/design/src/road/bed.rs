//! The promise of a road, kept cell by cell: no triangle of its bed is steeper than its grade. A profile
//! cannot see to that where a road touches itself or another.

use super::Road;
use heightmap_field::{Cancelled, HeightField, Progress};
use std::collections::VecDeque;

/// The beds of all roads, in the order of their cells.
pub struct Bed(Vec<BedCell>);

struct BedCell {
    cell: u32,
    height: f32,
    grade: f32,
    /// The share of that which holds between it and its eight neighbours.
    share: f32,
}

/// A plane that keeps to this along eight bearings keeps to the grade along any.
const SHARE_FOR_PLANES: f32 = 0.92;
/// Any triangle does, if its two short sides keep to this.
const SHARE_FOR_CREASES: f32 = 0.7;

impl Bed {
    /// It notes their heights, which a new road's banks must not change.
    pub fn of_earlier(field: &HeightField, roads: &[Road]) -> Self {
        let mut bed = Self(Vec::new());
        roads.iter().for_each(|road| bed.add(field, &road.cells, road.rules.max_grade));
        bed
    }

    /// A cell that is bed already keeps its height, and takes the stricter grade.
    pub fn add(&mut self, field: &HeightField, cells: &[u32], grade: f64) {
        let (grade, share) = (grade as f32, SHARE_FOR_PLANES);
        self.0.extend(cells.iter().map(|&cell| BedCell { cell, height: field.heights[cell as usize], grade, share }));
        self.0.sort_by_key(|own| own.cell);
        self.0.dedup_by(|later, first| {
            first.grade = if later.cell == first.cell { first.grade.min(later.grade) } else { first.grade };
            later.cell == first.cell
        });
    }

    /// Writes heights halfway between the bed that is only cut and the one that is only filled.
    pub fn lay(mut self, field: &mut HeightField, progress: Progress) -> Result<(), Cancelled> {
        const MOST_ROUNDS: usize = 12;
        for round in 1..=MOST_ROUNDS {
            let (cut, filled) = (self.cut(field, 1.0, progress)?, self.cut(field, -1.0, progress)?);
            for ((own, cut), filled) in self.0.iter().zip(cut).zip(filled) {
                field.heights[own.cell as usize] = cut.midpoint(-filled) as f32;
            }
            let steep: Vec<_> =
                (0..self.0.len()).flat_map(|index| self.steep_triangles(field, index)).flatten().collect();
            if steep.is_empty() {
                break;
            }
            let stricter = if round + 1 < MOST_ROUNDS { steep } else { (0..self.0.len()).collect() };
            stricter.into_iter().for_each(|index| self.0[index].share = SHARE_FOR_CREASES);
        }
        Ok(())
    }

    fn index_of(&self, cell: usize) -> Option<usize> {
        self.0.binary_search_by_key(&cell, |own| own.cell as usize).ok()
    }

    /// Of the mesh's two that have their right angle at one cell.
    fn steep_triangles(&self, field: &HeightField, index: usize) -> impl Iterator<Item = [usize; 3]> {
        let (cell, columns) = (self.0[index].cell as usize, field.columns);
        [1, -1].into_iter().filter_map(move |side| {
            let column = (cell % columns).checked_add_signed(side).filter(|&column| column < columns)?;
            let others = [cell - cell % columns + column, cell.checked_add_signed(side * columns as isize)?];
            let corners = [index, self.index_of(others[0])?, self.index_of(others[1])?];
            let [dx, dz] =
                [0, 1].map(|axis| f64::from(field.heights[others[axis]] - field.heights[cell]) / field.spacing[axis]);
            let grade = corners.map(|corner| f64::from(self.0[corner].grade)).into_iter().fold(0.0, f64::max);
            (dx * dx + dz * dz > grade * grade).then_some(corners)
        })
    }

    /// The heights times `sign`, lowered until they keep to the grade.
    fn cut(&self, field: &HeightField, sign: f64, progress: Progress) -> Result<Vec<f64>, Cancelled> {
        let mut heights: Vec<_> = self.0.iter().map(|own| sign * f64::from(own.height)).collect();
        // Taking the lowest first settles most cells in one visit.
        let mut order: Vec<_> = (0..heights.len()).collect();
        order.sort_by(|&a, &b| heights[a].total_cmp(&heights[b]));
        let (mut waiting, mut is_waiting) = (VecDeque::from(order), vec![true; heights.len()]);
        while let Some(index) = waiting.pop_front() {
            progress.check()?;
            is_waiting[index] = false;
            let (own, columns) = (&self.0[index], field.columns);
            for cell in field.neighbours(own.cell as usize) {
                let Some(other) = self.index_of(cell) else { continue };
                let dx = (cell % columns).abs_diff(own.cell as usize % columns) as f64 * field.spacing[0];
                let dz = (cell / columns).abs_diff(own.cell as usize / columns) as f64 * field.spacing[1];
                let grade = own.grade.max(self.0[other].grade) * own.share.max(self.0[other].share);
                let most = heights[index] + f64::from(grade) * (dx * dx + dz * dz).sqrt();
                if most < heights[other] {
                    heights[other] = most;
                    if !std::mem::replace(&mut is_waiting[other], true) {
                        waiting.push_back(other);
                    }
                }
            }
        }
        Ok(heights)
    }
}
