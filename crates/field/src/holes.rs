//! Stretches a membrane over each hole: every cell of it becomes the mean of its neighbours.
//!
//! Sweeps alone would take as many rounds as a hole has cells. So what they leave is corrected on ever coarser grids.

use crate::{Cancelled, HeightField, HeightRange, Progress, higher};

const MOST_CYCLES: usize = 40;
const SWEEPS: usize = 2;
/// Of the range of heights.
const TOLERANCE: f32 = 1e-4;

/// The holes on one grid. In each row the even columns come first, so that no step of a sweep waits for the last.
struct Level {
    size: [usize; 2],
    holes: Vec<[u32; 2]>,
}

impl HeightField {
    /// Fills the cells that are NaN smoothly from the others. If there are no others, all become 0.
    ///
    /// # Errors
    /// If it is cancelled.
    pub fn fill_holes(&mut self, progress: Progress) -> Result<(), Cancelled> {
        let known = self.heights.iter().filter(|height| !height.is_nan());
        let range =
            known.fold(HeightRange::EMPTY, |range, &height| range.union(HeightRange { min: height, max: height }));
        if range.min > range.max {
            self.heights.fill(0.0);
            return Ok(());
        }
        let is_hole: Vec<bool> = self.heights.iter().map(|height| height.is_nan()).collect();
        let levels = Level::all([self.columns, self.rows], is_hole);
        let Some(finest) = levels.first() else { return Ok(()) };
        finest.cells().for_each(|cell| self.heights[cell] = range.min + range.span() / 2.0);
        let loads = vec![0.0; self.heights.len()];
        for _ in 0..MOST_CYCLES {
            if cycle(&levels, &mut self.heights, &loads, progress)? <= TOLERANCE * range.span() {
                break;
            }
        }
        finest.cells().for_each(|cell| self.heights[cell] = range.clamp(self.heights[cell]));
        Ok(())
    }
}

impl Level {
    /// A coarse cell is a hole if all of its four are.
    fn all(mut size: [usize; 2], mut is_hole: Vec<bool>) -> Vec<Self> {
        let mut levels = Vec::new();
        while is_hole.contains(&true) {
            let coarse_size = size.map(|count| count.div_ceil(2));
            let (mut holes, mut is_coarse_hole) = (Vec::new(), vec![true; coarse_size[0] * coarse_size[1]]);
            for (y, row) in is_hole.chunks(size[0]).enumerate() {
                for x in (0..size[0]).step_by(2).chain((1..size[0]).step_by(2)) {
                    let is_hole = row[x];
                    is_coarse_hole[y / 2 * coarse_size[0] + x / 2] &= is_hole;
                    holes.extend(is_hole.then_some([x as u32, y as u32]));
                }
            }
            levels.push(Self { size, holes });
            (size, is_hole) = (coarse_size, is_coarse_hole);
        }
        levels
    }

    fn cell(&self, [x, y]: [u32; 2]) -> usize {
        y as usize * self.size[0] + x as usize
    }

    fn cells(&self) -> impl Iterator<Item = usize> {
        self.holes.iter().map(|&hole| self.cell(hole))
    }

    /// How far its neighbours stand above a cell, in sum. Beyond the border the ground is level.
    #[inline(always)]
    fn pull(&self, values: &[f32], hole: [u32; 2]) -> f32 {
        let (cell, [x, y], [width, height]) = (self.cell(hole), hole.map(|index| index as usize), self.size);
        let [left, right] = [cell - usize::from(x > 0), cell + usize::from(x + 1 < width)];
        let [up, down] = [cell - usize::from(y > 0) * width, cell + usize::from(y + 1 < height) * width];
        let [left, right, up, down] = [left, right, up, down].map(|other| values[other] - values[cell]);
        (left + right) + (up + down)
    }

    /// Gives the largest change.
    fn sweep(&self, values: &mut [f32], loads: &[f32], progress: Progress) -> Result<f32, Cancelled> {
        let mut most = 0.0f32;
        for holes in (0..SWEEPS).flat_map(|_| self.holes.chunks(1 << 20)) {
            progress.check()?;
            for &hole in holes {
                let change = (self.pull(values, hole) + loads[self.cell(hole)]) / 4.0;
                values[self.cell(hole)] += change;
                most = higher(most, change.abs());
            }
        }
        Ok(most)
    }

    /// At the middle of a cell of the next finer level.
    fn interpolate(&self, values: &[f32], fine: [u32; 2]) -> f32 {
        let [[near_x, far_x], [near_y, far_y]] = [0, 1].map(|axis| {
            let near = fine[axis] / 2;
            [
                near,
                if fine[axis].is_multiple_of(2) {
                    near.saturating_sub(1)
                } else {
                    (near + 1).min(self.size[axis] as u32 - 1)
                },
            ]
        });
        let at = |x: u32, y: u32| values[self.cell([x, y])];
        (9.0 * at(near_x, near_y) + 3.0 * (at(far_x, near_y) + at(near_x, far_y)) + at(far_x, far_y)) / 16.0
    }
}

/// Brings each hole's pull nearer to balancing its load, and gives the largest change.
fn cycle(levels: &[Level], values: &mut [f32], loads: &[f32], progress: Progress) -> Result<f32, Cancelled> {
    let [level, coarser @ ..] = levels else { return Ok(0.0) };
    let mut most = level.sweep(values, loads, progress)?;
    if let Some(coarse) = coarser.first() {
        let imbalance = |values: &[f32], hole| level.pull(values, hole) + loads[level.cell(hole)];
        let [mut coarse_values, mut coarse_loads] = [(); 2].map(|()| vec![0.0; coarse.size[0] * coarse.size[1]]);
        level
            .holes
            .iter()
            .for_each(|&hole| coarse_loads[coarse.cell(hole.map(|index| index / 2))] += imbalance(values, hole));
        cycle(coarser, &mut coarse_values, &coarse_loads, progress)?;

        let mut changes = vec![0.0; values.len()];
        level.holes.iter().for_each(|&hole| changes[level.cell(hole)] = coarse.interpolate(&coarse_values, hole));
        progress.check()?;
        // A coarse grid has a hole's edge a little out of place. Scaled to what helps most, its answer never harms.
        let (mut gain, mut stiffness) = (0.0, 0.0);
        for &hole in &level.holes {
            let change = f64::from(changes[level.cell(hole)]);
            gain += change * f64::from(imbalance(values, hole));
            stiffness -= change * f64::from(level.pull(&changes, hole));
        }
        let scale = if stiffness > 0.0 { (gain / stiffness) as f32 } else { 0.0 };
        for cell in level.cells() {
            values[cell] += scale * changes[cell];
            most = higher(most, (scale * changes[cell]).abs());
        }
    }
    Ok(most.max(level.sweep(values, loads, progress)?))
}
