//! What the exports that have masks share.

use crate::JobError;
use crate::masks::Masks;
use crate::parameters::Cost;
use crate::setting::Placement;
use crate::stages::Pipeline;

pub fn resolve_mask(mask: &mut Masks, pipeline: &Pipeline) -> Result<(), JobError> {
    pipeline.require_flat_ground()?;
    mask.follow(pipeline.traced());
    match mask.obstacle() {
        Some(obstacle) if pipeline.setting().placement == Placement::Window => {
            Err(obstacle.followed_by("works on the whole map, but a window needs local masks"))
        }
        _ => mask.resolve("mask", pipeline.setting(), pipeline.readable()),
    }
}

/// Of one survey, and of each mask's weights in turn.
pub fn cost_of_masks<'a>(masks: impl Iterator<Item = &'a Masks>, pipeline: &Pipeline) -> Cost {
    let mut cost = Cost::per_cell(pipeline.grid().cell_count(), 4.0, 0.0);
    if pipeline.is_local() {
        cost = cost + cost + pipeline.cost();
    }
    if pipeline.has_source() {
        cost = cost + Cost::per_cell(pipeline.grid().cell_count(), pipeline.traced().bytes_per_cell(), 5.0);
    }
    cost + masks.map(|mask| mask.cost(pipeline.grid()) + mask.cost_of_loading()).sum()
}
