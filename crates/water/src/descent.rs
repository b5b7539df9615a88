//! Each cell's way down.

use crate::direction::{Direction, hash_cell};
use crate::sea::Sea;
use heightmap_field::{Cancelled, HeightField, NEIGHBOURS, Progress, higher};
use rayon::prelude::*;

/// Cells of a row that are done at a time.
const SPAN: usize = 64;

#[derive(Clone, Copy)]
pub enum Choice {
    /// Any way that does not climb will do. On flats, an earlier cell counts as lower.
    AnyWayDown,
    /// The steepest, after each slope is weakened by a random share of up to half. Always taking the very steepest
    /// would turn every stream onto one of eight bearings.
    NearlySteepest { seed: u32 },
}

pub fn directions(
    field: &HeightField,
    sea: &Sea,
    choice: Choice,
    progress: Progress,
) -> Result<Vec<Direction>, Cancelled> {
    let mut directions = vec![Direction::OUTLET; field.heights.len()];
    if field.columns < 3 || field.rows < 3 {
        return Ok(directions);
    }
    let inverse_distances = field.neighbour_distances().map(f32::recip);
    let inner_rows = directions.par_chunks_mut(field.columns).enumerate().take(field.rows - 1).skip(1);
    inner_rows.try_for_each(|(row, directions)| {
        for first in (1..field.columns - 1).step_by(SPAN) {
            let length = SPAN.min(field.columns - 1 - first);
            let own = &field.row(row)[first..][..length];
            let first_cell = row * field.columns + first;
            if own.iter().zip(first_cell..).all(|(&height, cell)| sea.covers(cell, height)) {
                continue;
            }
            let others = NEIGHBOURS
                .map(|[dx, dz]| &field.row(row.wrapping_add_signed(dz))[first.wrapping_add_signed(dx)..][..length]);
            let chosen = match choice {
                Choice::AnyWayDown => choose(own, others, &[0; SPAN], |_, neighbour, drop| {
                    if drop == 0.0 && neighbour >= 4 { f32::MIN_POSITIVE } else { drop }
                }),
                Choice::NearlySteepest { seed } => {
                    let lucks = std::array::from_fn(|offset| hash_cell(first_cell + offset - 1, seed));
                    choose(own, others, &lucks, |luck, neighbour, drop| {
                        drop * inverse_distances[neighbour] * ((luck >> (4 * neighbour) & 15) as i32 as f32 + 15.0)
                    })
                }
            };
            let directions = &mut directions[first..][..length];
            directions.iter_mut().zip(chosen).for_each(|(direction, chosen)| *direction = Direction(chosen as u8));
            if own.iter().fold(false, |is_low, &height| is_low | (height <= sea.level)) {
                let drowned = (0..length).filter(|&offset| sea.covers(first_cell + offset, own[offset]));
                drowned.for_each(|offset| directions[offset] = Direction::OUTLET);
            }
        }
        progress.check()
    })?;
    Ok(directions)
}

/// One neighbour at a time and without branches, so that the compiler can do several cells at once.
#[inline(always)]
fn choose(
    own: &[f32],
    others: [&[f32]; 8],
    lucks: &[u32; SPAN],
    score: impl Fn(u32, usize, f32) -> f32,
) -> [u32; SPAN] {
    let (mut chosen, mut best_scores) = ([u32::from(Direction::PIT.0); SPAN], [0.0; SPAN]);
    for (neighbour, others) in others.into_iter().enumerate() {
        let cells = chosen.iter_mut().zip(&mut best_scores).zip(lucks).zip(own).zip(others);
        for ((((chosen, best_score), &luck), own), other) in cells {
            let score = score(luck, neighbour, own - other);
            let if_better = u32::from(score > *best_score).wrapping_neg();
            *chosen = neighbour as u32 & if_better | *chosen & !if_better;
            *best_score = higher(*best_score, score);
        }
    }
    chosen
}
