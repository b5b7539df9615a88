//! Which of the ground at or below sea level is the sea.

use heightmap_field::{Cancelled, HeightField, Progress};
use std::ops::Range;

/// Water that does not reach the border must cover this share of the map, and this many cells, to be a sea.
const LEAST_SHARE: f64 = 0.01;
const LEAST_CELLS: usize = 16;

/// The ground at or below a level, but for puddles, which are hollows like any other.
#[derive(Clone, Debug)]
pub struct Sea {
    /// Negative infinity means no sea.
    pub level: f32,
    /// For each cell; empty if there is no puddle.
    is_puddle: Vec<bool>,
}

/// Cells of one row, and a run further up that they are joined to.
struct Run {
    cells: Range<usize>,
    parent: usize,
}

impl Sea {
    /// Cells are joined to all eight neighbours.
    pub fn find(field: &HeightField, level: f32, progress: Progress) -> Result<Self, Cancelled> {
        let (columns, cell_count) = (field.columns, field.heights.len());
        let mut runs = if level > f32::NEG_INFINITY { joined_runs(field, level, progress)? } else { Vec::new() };
        let least = LEAST_CELLS.max((LEAST_SHARE * cell_count as f64) as usize);
        let mut sizes = vec![0; runs.len()];
        for index in 0..runs.len() {
            progress.check_now_and_then(index)?;
            runs[index].parent = runs[runs[index].parent].parent;
            let Run { cells, parent } = &runs[index];
            let is_open = cells.start < columns
                || cells.end + columns > cell_count
                || cells.start % columns == 0
                || cells.end % columns == 0;
            sizes[*parent] += if is_open { least } else { cells.len() };
        }
        let mut is_puddle = Vec::new();
        for run in runs.iter().filter(|run| sizes[run.parent] < least) {
            is_puddle.resize(cell_count, false);
            is_puddle[run.cells.clone()].fill(true);
        }
        Ok(Self { level, is_puddle })
    }

    /// Whether a cell, which has this height now, is sea.
    #[inline]
    pub fn covers(&self, cell: usize, height: f32) -> bool {
        height <= self.level && self.is_puddle.get(cell) != Some(&true)
    }
}

fn joined_runs(field: &HeightField, level: f32, progress: Progress) -> Result<Vec<Run>, Cancelled> {
    let root = |runs: &mut [Run], mut index: usize| {
        while runs[index].parent != index {
            runs[index].parent = runs[runs[index].parent].parent;
            index = runs[index].parent;
        }
        index
    };
    let (mut runs, mut above, mut start) = (Vec::new(), 0, 0);
    for row in field.heights.chunks(field.columns) {
        progress.check()?;
        let first_of_row = runs.len();
        for heights in row.chunk_by(|a, b| (*a <= level) == (*b <= level)) {
            let (own, cells) = (runs.len(), start..start + heights.len());
            start = cells.end;
            if heights[0] > level {
                continue;
            }
            runs.push(Run { cells: cells.clone(), parent: own });
            while above < first_of_row && runs[above].cells.end + field.columns < cells.start {
                above += 1;
            }
            for other in above..first_of_row {
                if runs[other].cells.start + field.columns > cells.end {
                    break;
                }
                let roots = [root(&mut runs, other), root(&mut runs, own)];
                runs[roots[0].max(roots[1])].parent = roots[0].min(roots[1]);
            }
        }
        above = first_of_row;
    }
    Ok(runs)
}
