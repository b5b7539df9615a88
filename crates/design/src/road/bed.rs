//! The promise of a road, kept cell by cell: no triangle of its bed is steeper than its grade. A profile
//! cannot see to that where a road touches itself or another.

use super::Road;
use heightmap_field::{Cancelled, HeightField, NEIGHBOURS, Progress, distance};
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The beds of all roads, in the order of their cells.
pub struct Bed(Vec<BedCell>);

struct BedCell {
    cell: u32,
    height: f32,
    grade: f32,
    /// The share of that which holds between it and its eight neighbours.
    share: f32,
}

const OFF_THE_BED: u32 = u32::MAX;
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
        let (neighbours, spacing) = (self.neighbours(field), field.spacing);
        for round in 1..=MOST_ROUNDS {
            let cut = |sign: f64| self.cut(&neighbours, spacing, sign, progress);
            let (cut, filled) = rayon::join(|| cut(1.0), || cut(-1.0));
            for ((own, cut), filled) in self.0.iter().zip(cut?).zip(filled?) {
                field.heights[own.cell as usize] = cut.midpoint(-filled) as f32;
            }
            let steep: Vec<_> = (0..self.0.len())
                .flat_map(|index| self.steep_triangles(field, index, &neighbours[index]))
                .flatten()
                .collect();
            if steep.is_empty() {
                break;
            }
            let stricter = if round + 1 < MOST_ROUNDS { steep } else { (0..self.0.len()).collect() };
            stricter.into_iter().for_each(|index| self.0[index].share = SHARE_FOR_CREASES);
        }
        Ok(())
    }

    /// For each of its cells, the indices of those that lie each way of [`NEIGHBOURS`].
    fn neighbours(&self, field: &HeightField) -> Vec<[u32; 8]> {
        // The cells are in order, and so are their neighbours one way.
        let mut next_each_way = [0; 8];
        let of_cell = |own: &BedCell| {
            let (column, row) = (own.cell as usize % field.columns, own.cell as usize / field.columns);
            std::array::from_fn(|way| {
                let ([dx, dz], next) = (NEIGHBOURS[way], &mut next_each_way[way]);
                let (column, row) = (column.wrapping_add_signed(dx), row.wrapping_add_signed(dz));
                if column >= field.columns || row >= field.rows {
                    return OFF_THE_BED;
                }
                let cell = (row * field.columns + column) as u32;
                *next += self.0[*next..].iter().take_while(|other| other.cell < cell).count();
                if self.0.get(*next).is_some_and(|other| other.cell == cell) { *next as u32 } else { OFF_THE_BED }
            })
        };
        self.0.iter().map(of_cell).collect()
    }

    /// Of the mesh's two that have their right angle at one cell.
    fn steep_triangles(
        &self,
        field: &HeightField,
        index: usize,
        neighbours: &[u32; 8],
    ) -> impl Iterator<Item = [usize; 3]> {
        let height = |index: usize| field.heights[self.0[index].cell as usize];
        // East and south, and then west and north.
        [[0, 2], [4, 6]].into_iter().filter_map(move |ways| {
            let [across, down] = ways.map(|way| Some(neighbours[way] as usize).filter(|&other| other < self.0.len()));
            let corners = [index, across?, down?];
            let [dx, dz] =
                [0, 1].map(|axis| f64::from(height(corners[1 + axis]) - height(index)) / field.spacing[axis]);
            let grade = corners.map(|corner| f64::from(self.0[corner].grade)).into_iter().fold(0.0, f64::max);
            (dx * dx + dz * dz > grade * grade).then_some(corners)
        })
    }

    /// The heights times `sign`, lowered until they keep to the grade. Taking the lowest first settles each in one visit.
    fn cut(
        &self,
        neighbours: &[[u32; 8]],
        spacing: [f64; 2],
        sign: f64,
        progress: Progress,
    ) -> Result<Vec<f64>, Cancelled> {
        let runs = NEIGHBOURS.map(|[dx, dz]| distance([0.0; 2], [dx as f64 * spacing[0], dz as f64 * spacing[1]]));
        let mut heights: Vec<_> = self.0.iter().map(|own| sign * f64::from(own.height)).collect();
        let mut unvisited: Vec<_> =
            heights.iter().zip(0..).map(|(&height, index)| Reverse((in_order(height), index))).collect();
        unvisited.sort_unstable();
        // Only those that have been lowered need a heap, which so stays small.
        let mut lowered = BinaryHeap::<Reverse<(i64, u32)>>::new();
        while let Some(Reverse((key, index))) =
            if lowered.peek() > unvisited.last() { lowered.pop() } else { unvisited.pop() }
        {
            progress.check()?;
            let (own, height) = (&self.0[index as usize], heights[index as usize]);
            if key != in_order(height) {
                continue;
            }
            for (&other, run) in neighbours[index as usize].iter().zip(runs) {
                let Some(BedCell { grade, share, .. }) = self.0.get(other as usize) else { continue };
                let most = height + f64::from(own.grade.max(*grade) * own.share.max(*share)) * run;
                if most < heights[other as usize] {
                    heights[other as usize] = most;
                    lowered.push(Reverse((in_order(most), other)));
                }
            }
        }
        Ok(heights)
    }
}

/// A whole number that sorts as `height` does.
fn in_order(height: f64) -> i64 {
    let bits = height.to_bits() as i64;
    if bits < 0 { bits ^ i64::MAX } else { bits }
}
