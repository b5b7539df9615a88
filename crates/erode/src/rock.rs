//! The rock on any area of any level.
//!
//! Each level needs a margin of the one before, so towards the coarser ones the area shrinks to about 68 cells a side, and
//! no further. Those many small areas are most of a chunk's work, and are nearly the same for its neighbours.

use crate::base::Land;
use crate::levels::{coarser, doubled};
use heightmap_field::{Cache, Cancelled, Progress};
use heightmap_sheet::{Area, Sheet, length};
use std::sync::Arc;

const SMALL: i64 = 80;
/// Between the corners of the sheets that are kept. They overlap, so that a small area lies within one.
const STEP: i64 = 64;

pub fn is_small(area: &Area) -> bool {
    area.iter().all(|range| length(range) <= SMALL as usize)
}

impl Land {
    /// On `area` at least.
    pub(crate) fn rock_of(
        &self,
        level: i32,
        area: &Area,
        cache: Option<&Cache>,
        progress: Progress,
    ) -> Result<Arc<Sheet>, Cancelled> {
        let make = |area: &Area, progress: Progress| {
            let before = self.rock_of(level - 1, &coarser(area), cache, progress.part(0.25))?;
            self.weathering.level(level, area, &|area| doubled(&before, area), progress.part(0.75))
        };
        let rock = match cache {
            _ if level == 0 => self.rock.clone(),
            Some(cache) if is_small(area) => {
                let [x, z] = area.each_ref().map(|range| range.start.div_euclid(STEP) * STEP);
                cache.get_or_make([level.into(), x, z, 0, 0], || {
                    let sheet = make(&[x, z].map(|first| first..first + STEP + SMALL), progress.part(0.0))?;
                    let bytes = size_of_val(sheet.values());
                    Ok((sheet, bytes))
                })?
            }
            _ => return make(area, progress).map(Arc::new),
        };
        progress.advance(1.0).map(|()| rock)
    }
}
