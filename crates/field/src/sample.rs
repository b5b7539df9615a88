//! Ground that can be made at any places, with what else is known of it there.

/// Each list that was asked for has a value for every pair of x and z, a row for each z.
#[derive(Clone, Debug, Default)]
pub struct Sample {
    /// Of the ground.
    pub heights: Vec<f32>,
    /// How far the rock lies below the ground that was given.
    pub wear: Vec<f32>,
    /// How deep it is buried.
    pub sediment: Vec<f32>,
    /// How much of a cell a river covers, from 0 to 255.
    pub water: Vec<u8>,
}
