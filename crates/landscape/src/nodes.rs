//! The tree's nodes on a rectangle of one level's lattice.

use crate::law::Law;
use heightmap_sheet::{Area, length};

/// The columns and rows to each neighbour, in the order of [`heightmap_sheet::Around`]. `way ^ 1` is the opposite.
pub const WAYS: [[i64; 2]; 8] = [[-1, 0], [1, 0], [0, -1], [0, 1], [-1, -1], [1, 1], [1, -1], [-1, 1]];
/// For each diagonal way, the two straight ones beside it.
pub const FLANKS: [[usize; 2]; 4] = [[0, 2], [1, 3], [1, 2], [0, 3]];
/// The receiver of a root: beyond the map, or in the deepest of a sea.
pub const ROOT: u8 = 8;
/// Higher than any ground. Infinity would give NaN in differences.
pub const UNREACHED: f32 = 1e30;

/// Each list has a value for every node, row by row.
#[derive(Clone, Debug)]
pub struct Nodes {
    pub area: Area,
    /// The way to the node that it drains to, or [`ROOT`].
    pub receiver: Vec<u8>,
    /// In square metres. It never shrinks from a node to its receiver.
    pub catchment: Vec<f32>,
    /// The height of its water. It never rises from a node to its receiver.
    pub water: Vec<f32>,
    /// Where it lies in its cell, in cells from the middle. The fields below are those of the middle.
    pub offset: [Vec<f32>; 2],
    /// The height, with lakes and seas full.
    pub ground: Vec<f32>,
    /// What finer levels build up towards. It is below the water in lakes and seas.
    pub ceiling: Vec<f32>,
    /// About -1 where the rock is soft, and 1 where it is hard.
    pub rock: Vec<f32>,
    /// Added to a height, it tells the beds of the rock apart.
    pub fold: Vec<f32>,
    /// How far within the edge of a valley's floor it is. It is only known near a floor as wide as a cell.
    pub floor: Vec<f32>,
}

const PLANES: usize = 9;

pub fn count_of(area: &Area) -> usize {
    length(&area[0]) * length(&area[1])
}

pub fn grown(area: &Area, by: i64) -> Area {
    area.clone().map(|range| range.start - by..range.end + by)
}

pub fn way_to(step: [i64; 2]) -> u8 {
    [4, 2, 6, 0, ROOT, 1, 7, 3, 5][(3 * step[1] + step[0] + 4) as usize]
}

impl Nodes {
    pub const BYTES_EACH: usize = 4 * PLANES + 1;

    /// Of roots at height 0.
    pub fn new(area: &Area) -> Self {
        let zeros = || vec![0.0; count_of(area)];
        Self {
            area: area.clone(),
            receiver: vec![ROOT; count_of(area)],
            catchment: zeros(),
            water: zeros(),
            offset: [zeros(), zeros()],
            ground: zeros(),
            ceiling: zeros(),
            rock: zeros(),
            fold: zeros(),
            floor: zeros(),
        }
    }

    fn planes(&self) -> [&Vec<f32>; PLANES] {
        let Self { catchment, water, offset: [x, z], ground, ceiling, rock, fold, floor, .. } = self;
        [catchment, water, x, z, ground, ceiling, rock, fold, floor]
    }

    fn planes_mut(&mut self) -> [&mut Vec<f32>; PLANES] {
        let Self { catchment, water, offset: [x, z], ground, ceiling, rock, fold, floor, .. } = self;
        [catchment, water, x, z, ground, ceiling, rock, fold, floor]
    }

    pub fn columns(&self) -> usize {
        length(&self.area[0])
    }

    pub fn count(&self) -> usize {
        self.receiver.len()
    }

    pub fn index_of(&self, [column, row]: [i64; 2]) -> usize {
        (row - self.area[1].start) as usize * self.columns() + (column - self.area[0].start) as usize
    }

    pub fn cell_of(&self, index: usize) -> [i64; 2] {
        [self.area[0].start + (index % self.columns()) as i64, self.area[1].start + (index / self.columns()) as i64]
    }

    /// The indices of the nodes off the edge whose receiver and catchment are wanted.
    #[inline(always)]
    pub fn streams(&self, is_wanted: impl Fn(u8, f32) -> bool) -> Vec<usize> {
        let (columns, mut all) = (self.columns(), Vec::with_capacity(self.count()));
        let mut found = vec![0; columns];
        for row in 1..length(&self.area[1]) - 1 {
            let (cells, mut count) = (row * columns + 1..(row + 1) * columns - 1, 0);
            for ((index, &way), &catchment) in
                cells.clone().zip(&self.receiver[cells.clone()]).zip(&self.catchment[cells])
            {
                // A branch here would be guessed wrong all the time.
                found[count] = index;
                count += usize::from(is_wanted(way, catchment));
            }
            all.extend_from_slice(&found[..count]);
        }
        all
    }

    /// The node must not be on the edge. A root is its own receiver.
    #[inline(always)]
    pub fn toward(&self, index: usize, way: u8) -> usize {
        let [x, z] = WAYS.get(usize::from(way)).copied().unwrap_or_default();
        index.wrapping_add_signed(z as isize * self.columns() as isize + x as isize)
    }

    /// From a node to its neighbour, in cells.
    #[inline(always)]
    pub fn vector(&self, index: usize, way: u8) -> [f32; 2] {
        let (other, step) = (self.toward(index, way), WAYS.get(usize::from(way)).copied().unwrap_or_default());
        let along = |axis: usize| step[axis] as f32 + self.offset[axis][other] - self.offset[axis][index];
        [along(0), along(1)]
    }

    /// From a node's stream to the foot of its valley's side.
    #[inline(always)]
    pub fn half_floor(&self, index: usize, law: &Law) -> f32 {
        law.half_floor(self.catchment[index], self.rock[index], self.ceiling[index] - self.water[index])
    }

    /// Takes the nodes that both have.
    pub fn paste(&mut self, other: &Self) {
        let [across, down] = [0, 1].map(|axis| {
            self.area[axis].start.max(other.area[axis].start)..self.area[axis].end.min(other.area[axis].end)
        });
        if across.is_empty() {
            return;
        }
        let count = length(&across);
        let rows: Vec<_> = down.map(|row| [&*self, other].map(|own| own.index_of([across.start, row]))).collect();
        fn copy<T: Copy>(own: &mut [T], other: &[T], rows: &[[usize; 2]], count: usize) {
            rows.iter().for_each(|&[to, from]| own[to..][..count].copy_from_slice(&other[from..][..count]));
        }
        copy(&mut self.receiver, &other.receiver, &rows, count);
        self.planes_mut().into_iter().zip(other.planes()).for_each(|(own, other)| copy(own, other, &rows, count));
    }

    pub fn covers(&self, area: &Area) -> bool {
        (0..2).all(|axis| self.area[axis].start <= area[axis].start && area[axis].end <= self.area[axis].end)
    }

    /// Beyond its edge are roots like those on the edge.
    pub fn part(&self, area: &Area) -> Self {
        if self.covers(area) {
            return self.inner_part(area);
        }
        let mut part = Self::new(area);
        part.paste(self);
        let nearest = |index: usize| {
            let cell = part.cell_of(index);
            let near = [0, 1].map(|axis| cell[axis].clamp(self.area[axis].start, self.area[axis].end - 1));
            (near != cell).then(|| (index, self.index_of(near)))
        };
        let beyond: Vec<_> = (0..part.count()).filter_map(nearest).collect();
        for (own, whole) in part.planes_mut().into_iter().zip(self.planes()) {
            beyond.iter().for_each(|&(to, from)| own[to] = whole[from]);
        }
        part
    }

    fn inner_part(&self, area: &Area) -> Self {
        fn rows<T: Copy>(whole: &[T], starts: &[usize], count: usize) -> Vec<T> {
            let mut part = Vec::with_capacity(starts.len() * count);
            starts.iter().for_each(|&start| part.extend_from_slice(&whole[start..][..count]));
            part
        }
        let starts: Vec<_> = area[1].clone().map(|row| self.index_of([area[0].start, row])).collect();
        let [catchment, water, x, z, ground, ceiling, rock, fold, floor] =
            self.planes().map(|plane| rows(plane, &starts, length(&area[0])));
        let receiver = rows(&self.receiver, &starts, length(&area[0]));
        Self { area: area.clone(), receiver, catchment, water, offset: [x, z], ground, ceiling, rock, fold, floor }
    }
}
