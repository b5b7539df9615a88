//! No water comes in over a border, so erosion would leave a ridge along it, and uplift a cliff. A margin of made-up
//! ground takes those, and is thrown away.

use heightmap_field::{Cancelled, HeightField};

/// Runs `erode` on the field with `margin` more cells along x and z at each side, if any land reaches its border.
pub fn with_margin(
    field: &mut HeightField,
    margin: [usize; 2],
    sea_level: f32,
    erode: impl FnOnce(&mut HeightField) -> Result<(), Cancelled>,
) -> Result<(), Cancelled> {
    let sides = field.heights.chunks(field.columns).flat_map(|row| [&row[0], &row[row.len() - 1]]);
    let is_island = sides.chain(field.row(0)).chain(field.row(field.rows - 1)).all(|&height| height <= sea_level);
    if is_island || field.columns.min(field.rows) < 3 {
        return erode(field);
    }
    let mut larger = field.extended(margin, margin);
    erode(&mut larger)?;
    field.copy_from(&larger, margin);
    Ok(())
}
