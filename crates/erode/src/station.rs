//! The points that rivers are made of.

/// A point of a river.
#[derive(Clone, Copy, Debug)]
pub struct Station {
    pub place: [f64; 2],
    pub bed: f32,
    /// From the bed to the top of the banks.
    pub depth: f32,
    pub half_width: f32,
    /// The rise from cell to cell of the ground that it has cut through.
    pub side_slope: f32,
    /// The index of the station downstream, which is always an earlier one.
    pub next: Option<u32>,
}
