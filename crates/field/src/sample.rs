//! Ground that can be made at any places, with what else is known of it there.

use std::ops::Range;

/// Each list that was asked for has a value for every pair of x and z, a row for each z.
#[derive(Clone, Debug, Default)]
pub struct Sample {
    /// Of the ground.
    pub heights: Vec<f32>,
    /// How far the rock lies below the ground that was given.
    pub wear: Vec<f32>,
    /// How deep it is buried.
    pub sediment: Vec<f32>,
    /// The area that drains through a place. Not every source knows it.
    pub flow: Vec<f32>,
    /// How bare the rock is, from 0 to 1. Not every source knows it.
    pub bare_rock: Vec<f32>,
    /// To the nearest river or lake. Not every source knows it.
    pub water_distance: Vec<f32>,
    /// How much of a cell a river or a lake covers, from 0 to 255.
    pub water: Vec<u8>,
    /// The height of a river or a lake, and minus infinity elsewhere. Not every source knows it.
    pub surface: Vec<f32>,
    /// The lake that covers it, from 1, or 0. It is empty if the world has none.
    pub lakes: Vec<u8>,
    /// Not for each place, but for each of the world's lakes.
    pub lake_levels: Vec<f32>,
}

impl Sample {
    /// Takes the values of some of its columns and rows from a sample of those. Its own rows are `width` long.
    pub fn paste(&mut self, part: &Self, [columns, rows]: [&Range<usize>; 2], width: usize) {
        fn paste<T: Copy>(whole: &mut [T], part: &[T], columns: &Range<usize>, first_row: usize, width: usize) {
            let rows = whole.chunks_mut(width).skip(first_row).zip(part.chunks(columns.len()));
            rows.for_each(|(row, own)| row[columns.clone()].copy_from_slice(own));
        }
        for (whole, part) in [
            (&mut self.heights, &part.heights),
            (&mut self.wear, &part.wear),
            (&mut self.sediment, &part.sediment),
            (&mut self.flow, &part.flow),
            (&mut self.bare_rock, &part.bare_rock),
            (&mut self.water_distance, &part.water_distance),
            (&mut self.surface, &part.surface),
        ] {
            paste(whole, part, columns, rows.start, width);
        }
        paste(&mut self.water, &part.water, columns, rows.start, width);
        // Memory that is never written takes no room.
        if part.lakes.iter().any(|&lake| lake > 0) {
            paste(&mut self.lakes, &part.lakes, columns, rows.start, width);
        }
    }
}
