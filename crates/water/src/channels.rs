//! Cuts river beds that only descend, and banks beside them.

use crate::survey::Survey;
use heightmap_field::{Cancelled, HeightField, Progress, higher, lower, smoothstep};

/// In cells. It bounds the work for each cell of a river.
pub const MOST_RADIUS: f64 = 48.0;

pub fn carve(field: &mut HeightField, survey: &Survey, depth: f32, progress: Progress) -> Result<(), Cancelled> {
    let (drainage, rules) = (&survey.drainage, survey.rules);
    let river_cells: Vec<usize> = survey.river_cells(field).into_iter().map(|cell| cell as usize).collect();

    // No cut may let the sea in, or a lake out; and a river must stay above whatever it flows into.
    let mut floors = vec![rules.sea_level.next_up(); field.heights.len()];
    for lake in &survey.lakes {
        for &cell in &lake.cells {
            progress.check()?;
            for near in field.neighbours(cell as usize).chain([cell as usize]) {
                floors[near] = higher(floors[near], lake.level);
            }
        }
    }
    for &cell in river_cells.iter().rev() {
        progress.check()?;
        floors[cell] = higher(floors[cell], drainage.receiver(cell).map_or(f32::MIN, |receiver| floors[receiver]));
    }

    let mut carved = field.heights.clone();
    let largest = river_cells.iter().map(|&cell| drainage.catchments[cell]).max().unwrap_or(1) as f32;
    let is_land = |cell: usize| !survey.is_lake[cell] && !survey.sea.covers(cell, field.heights[cell]);
    for &cell in &river_cells {
        progress.check()?;
        let own_depth = depth * (drainage.catchments[cell] as f32 / largest).sqrt().sqrt();
        carved[cell] = higher(floors[cell], lower(carved[cell], field.heights[cell] - own_depth));
        if let Some(receiver) = drainage.receiver(cell).filter(|&receiver| is_land(receiver)) {
            carved[receiver] = lower(carved[receiver], carved[cell]);
        }
    }

    let cell_size = field.spacing[0].min(field.spacing[1]);
    for cells in river_cells.chunks(1024) {
        for &cell in cells {
            let reach = (1.5 * rules.width(drainage.catchments[cell], field) + cell_size).min(MOST_RADIUS * cell_size);
            let bed = carved[cell];
            for_each_within(field, cell, reach, |other, distance| {
                if is_land(other) && drainage.catchments[other] < rules.min_catchment {
                    let bank = bed + (field.heights[other] - bed) * smoothstep((distance / reach) as f32);
                    carved[other] = lower(carved[other], higher(bank, floors[other]));
                }
            });
        }
        progress.advance(cells.len() as f64 / river_cells.len() as f64)?;
    }
    field.heights = carved;
    Ok(())
}

/// Visits the cells within `radius` world units of `cell`, each with its distance.
pub fn for_each_within(field: &HeightField, cell: usize, radius: f64, mut visit: impl FnMut(usize, f64)) {
    let span = |centre: usize, count: usize, spacing: f64| {
        let cells = (radius / spacing) as usize;
        (centre.saturating_sub(cells)..count.min(centre + cells + 1))
            .map(move |index| (index, index.abs_diff(centre) as f64 * spacing))
    };
    for (row, dz) in span(cell / field.columns, field.rows, field.spacing[1]) {
        for (column, dx) in span(cell % field.columns, field.columns, field.spacing[0]) {
            let distance = (dx * dx + dz * dz).sqrt();
            if distance <= radius {
                visit(row * field.columns + column, distance);
            }
        }
    }
}
