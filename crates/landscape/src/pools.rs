//! The standing water near each place.

use heightmap_sheet::{Area, length};

/// The level of a sea that is not there.
pub const DRY: f32 = -1e30;

#[derive(Debug)]
pub struct Pools {
    area: Area,
    /// For each of the base's cells: the lake that it is in or beside, from 1, or 0 for the sea.
    numbers: Vec<u8>,
    /// By number.
    pub levels: Vec<f32>,
    /// How steeply the ceiling rises from each shore. The sea's rim has no end.
    pub slopes: Vec<f32>,
}

impl Pools {
    pub fn of_sea(area: Area, level: f32) -> Self {
        Self { numbers: vec![0; length(&area[0]) * length(&area[1])], area, levels: vec![level], slopes: vec![1e20] }
    }

    pub fn add_lake(&mut self, level: f32, slope: f32, cells: impl Iterator<Item = usize>) {
        cells.for_each(|cell| self.numbers[cell] = self.levels.len() as u8);
        self.levels.push(level);
        self.slopes.push(slope);
    }

    /// For each node of an area of some level.
    pub fn numbers_over(&self, area: &Area, level: u32) -> Vec<u8> {
        let own = |index: i64, axis: usize| {
            let range = &self.area[axis];
            ((index >> level).clamp(range.start, range.end - 1) - range.start) as usize
        };
        let columns: Vec<_> = area[0].clone().map(|column| own(column, 0)).collect();
        let (mut numbers, mut last) = (Vec::with_capacity(columns.len() * length(&area[1])), usize::MAX);
        for row in area[1].clone().map(|row| own(row, 1)) {
            if std::mem::replace(&mut last, row) == row {
                numbers.extend_from_within(numbers.len() - columns.len()..);
            } else {
                numbers.extend(columns.iter().map(|&column| self.numbers[row * length(&self.area[0]) + column]));
            }
        }
        numbers
    }

    /// Their levels.
    pub fn over(&self, area: &Area, level: u32) -> Vec<f32> {
        self.numbers_over(area, level).into_iter().map(|number| self.levels[usize::from(number)]).collect()
    }
}
