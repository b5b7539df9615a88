//! For the stages that spread ground sideways, and so spread land over a sea that has no depth.

use super::SeaLevel;
use heightmap_field::{Cancelled, HeightField, Progress};
use heightmap_water::FlatSea;

/// The coast moves by a cell or two in any case.
const MOST_SHARE_LOST: f64 = 0.05;

/// `spread` is told of the sea that it is to leave alone. Without a `sea_level`, level ground at 0 may as well be a
/// blank canvas, so its loss is only pointed out.
pub fn spread_ashore(
    name: &str,
    sea_level: Option<SeaLevel>,
    field: &mut HeightField,
    progress: Progress,
    spread: impl FnOnce(&mut HeightField, Option<&FlatSea>) -> Result<(), Cancelled>,
) -> Result<(), Cancelled> {
    let flat_sea = FlatSea::find(field, sea_level.map_or(0.0, SeaLevel::height), progress)?;
    spread(field, flat_sea.as_ref().filter(|_| sea_level.is_some()))?;
    match flat_sea {
        Some(flat_sea) if sea_level.is_some() => flat_sea.restore(&mut field.heights),
        Some(flat_sea) if let lost @ MOST_SHARE_LOST.. = flat_sea.share_lost(&field.heights) => progress.warn(format!(
            "{name} has turned {:.0}% of a flat sea at height 0 into land; give it \"sea_level\": true to keep the \
             coast, or false if that is no sea",
            100.0 * lost
        )),
        _ => {}
    }
    Ok(())
}
