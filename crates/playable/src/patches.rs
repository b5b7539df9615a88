//! Groups of cells that hang together along rows and columns.

use crate::frame::{Cell, Frame};
use std::ops::Range;

/// Cells that follow each other in a row.
pub struct Run {
    pub cells: Range<usize>,
    pub patch: usize,
}

pub struct Patches {
    frame: Frame,
    /// In the order of the map.
    pub runs: Vec<Run>,
    /// Patches are numbered in the order of their first cells.
    pub sizes: Vec<usize>,
}

impl Patches {
    /// Of the cells whose value is `wanted`.
    pub fn of(values: &[u8], wanted: u8, frame: Frame) -> Self {
        Self::within_blocks(values, wanted, frame, usize::MAX)
    }

    /// No patch crosses from one square of `side` cells to another.
    pub fn within_blocks(values: &[u8], wanted: u8, frame: Frame, side: usize) -> Self {
        let mut runs = Vec::new();
        for (y, row) in values.chunks(frame.columns).enumerate() {
            let mut start = y * frame.columns;
            for mut piece in row.chunks(side) {
                while !piece.is_empty() {
                    let length = length_of_run(piece);
                    if piece[0] == wanted {
                        runs.push(Run { cells: start..start + length, patch: 0 });
                    }
                    (start, piece) = (start + length, &piece[length..]);
                }
            }
        }
        let mut patches = Self { frame, runs, sizes: Vec::new() };
        let mut groups = Groups::new(patches.runs.len());
        patches.for_each_stack(|above, below| {
            if !(patches.runs[below].cells.start / frame.columns).is_multiple_of(side) {
                groups.join(above, below);
            }
        });
        for index in 0..patches.runs.len() {
            let first = groups.first(index);
            if first == index {
                patches.runs[index].patch = patches.sizes.len();
                patches.sizes.push(0);
            }
            let patch = patches.runs[first].patch;
            patches.runs[index].patch = patch;
            patches.sizes[patch] += patches.runs[index].cells.len();
        }
        patches
    }

    /// Visits the indices of every two runs of which one lies directly above the other.
    pub fn for_each_stack(&self, mut visit: impl FnMut(usize, usize)) {
        let (columns, mut first) = (self.frame.columns, 0);
        for (below, run) in self.runs.iter().enumerate() {
            while self.runs[first].cells.end + columns <= run.cells.start {
                first += 1;
            }
            let touching = (first..below).take_while(|&above| self.runs[above].cells.start + columns < run.cells.end);
            touching.for_each(|above| visit(above, below));
        }
    }

    pub fn at(&self, cell: Cell) -> Option<usize> {
        let index = self.frame.index(cell);
        let run = self.runs.get(self.runs.partition_point(|run| run.cells.end <= index))?;
        run.cells.contains(&index).then_some(run.patch)
    }

    /// The first cell of each patch.
    pub fn first_cells(&self) -> Vec<Cell> {
        let mut cells = Vec::with_capacity(self.sizes.len());
        for run in &self.runs {
            if run.patch == cells.len() {
                cells.push(self.frame.cell(run.cells.start));
            }
        }
        cells
    }

    pub fn largest(&self) -> Option<usize> {
        (0..self.sizes.len()).max_by_key(|&patch| self.sizes[patch])
    }
}

fn length_of_run(values: &[u8]) -> usize {
    let whole = 16 * values.as_chunks::<16>().0.iter().take_while(|chunk| **chunk == [values[0]; 16]).count();
    whole + values[whole..].iter().take_while(|&&value| value == values[0]).count()
}

/// Numbers that can be joined into groups, each known by its first.
pub struct Groups(Vec<usize>);

impl Groups {
    pub fn new(count: usize) -> Self {
        Self((0..count).collect())
    }

    pub fn first(&mut self, mut member: usize) -> usize {
        while self.0[member] != member {
            self.0[member] = self.0[self.0[member]];
            member = self.0[member];
        }
        member
    }

    /// Gives whether they were apart.
    pub fn join(&mut self, a: usize, b: usize) -> bool {
        let (a, b) = (self.first(a), self.first(b));
        self.0[a.max(b)] = a.min(b);
        a != b
    }
}
