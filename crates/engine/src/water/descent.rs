//! Each cell's way down.

use super::{Direction, NEIGHBOURS, hash_cell};
use crate::field::HeightField;
use rayon::prelude::*;

#[derive(Clone, Copy)]
pub enum Choice {
    /// Any way that does not climb will do. On flats, an earlier cell counts as lower.
    AnyWayDown,
    /// The steepest, after each slope is weakened by a random share of up to half. Always taking the very steepest
    /// would turn every stream onto one of eight bearings.
    NearlySteepest { seed: u32 },
}

pub fn directions(field: &HeightField, sea_level: f32, choice: Choice) -> Vec<Direction> {
    let mut directions = vec![Direction::OUTLET; field.heights.len()];
    if field.columns < 3 || field.rows < 3 {
        return directions;
    }
    let inverse_distances = field.neighbour_distances().map(f32::recip);
    let inner_rows = directions.par_chunks_mut(field.columns).enumerate().take(field.rows - 1).skip(1);
    inner_rows.for_each(|(row, directions)| {
        let inner = field.columns - 2;
        let own = &field.row(row)[1..][..inner];
        let others = NEIGHBOURS.map(|[dx, dz]| &field.row(row.wrapping_add_signed(dz))[(1 + dx) as usize..][..inner]);
        let directions = &mut directions[1..][..inner];
        match choice {
            Choice::AnyWayDown => choose(own, others, sea_level, directions, |_, neighbour, drop| {
                if drop == 0.0 && neighbour >= 4 { f32::MIN_POSITIVE } else { drop }
            }),
            Choice::NearlySteepest { seed } => choose(own, others, sea_level, directions, |column, neighbour, drop| {
                let luck = (hash_cell(row * field.columns + column, seed) >> (4 * neighbour) & 15) as i32 as f32;
                drop * inverse_distances[neighbour] * (luck + 15.0)
            }),
        }
    });
    directions
}

/// Written without branches, so that the compiler can do several columns at once.
#[inline(always)]
fn choose(
    own: &[f32],
    others: [&[f32]; 8],
    sea_level: f32,
    directions: &mut [Direction],
    score: impl Fn(usize, usize, f32) -> f32,
) {
    for column in 0..own.len() {
        let (mut best, mut best_score) = (u32::from(Direction::PIT.0), 0.0);
        for (neighbour, others) in others.iter().enumerate() {
            let score = score(column, neighbour, own[column] - others[column]);
            best = if score > best_score { neighbour as u32 } else { best };
            best_score = if score > best_score { score } else { best_score };
        }
        directions[column] = if own[column] <= sea_level { Direction::OUTLET } else { Direction(best as u8) };
    }
}
