//! What becomes of the cells that have no data.

use crate::parameters::choices;
use heightmap_field::{Cancelled, HeightField, Progress};

choices! {
    pub enum Holes {
        Fill,
        Sea,
        BorderSea,
    }
}

impl Holes {
    pub fn mend(self, field: &mut HeightField, sea_level: f32, progress: Progress) -> Result<(), Cancelled> {
        match self {
            Self::Fill => {}
            Self::Sea => field.heights.iter_mut().filter(|height| height.is_nan()).for_each(|hole| *hole = sea_level),
            Self::BorderSea => flood_from_border(field, sea_level, progress)?,
        }
        field.fill_holes(progress)
    }
}

/// For a job that does not say what its `count` holes are.
pub fn warning(field: &HeightField, count: usize) -> String {
    let cells = field.heights.len();
    let advice = match holes_on_border(field).next() {
        Some(_) => "; they reach its border, so if they are the sea, set \"holes\": \"sea\"",
        None => "",
    };
    format!("it has no data in {count} of its {cells} cells, which are filled from their edges{advice}")
}

fn holes_on_border(field: &HeightField) -> impl Iterator<Item = usize> {
    let (columns, rows) = (field.columns, field.rows);
    let top_and_bottom = (0..columns).flat_map(move |column| [column, (rows - 1) * columns + column]);
    let sides = (0..rows).flat_map(move |row| [row * columns, (row + 1) * columns - 1]);
    top_and_bottom.chain(sides).filter(|&cell| field.heights[cell].is_nan())
}

fn flood_from_border(field: &mut HeightField, sea_level: f32, progress: Progress) -> Result<(), Cancelled> {
    let mut shore: Vec<usize> = holes_on_border(field).collect();
    shore.iter().for_each(|&cell| field.heights[cell] = sea_level);
    let mut steps = 0;
    while let Some(cell) = shore.pop() {
        progress.check_now_and_then(steps)?;
        steps += 1;
        for next in field.neighbours(cell) {
            if field.heights[next].is_nan() {
                field.heights[next] = sea_level;
                shore.push(next);
            }
        }
    }
    Ok(())
}
