//! Gives every cell the number of the pit that it drains to.

use crate::bands::band_cells;
use crate::direction::Direction;
use heightmap_field::{Cancelled, Progress};
use rayon::prelude::*;

/// The one label of all cells that reach an outlet.
const OPEN: u32 = 0;
const UNKNOWN: u32 = u32::MAX;
/// With a cell's index: whatever label that cell of another band has.
const ELSEWHERE: u32 = 1 << 31;

/// Pits are numbered from 1, in the order of their cells. Also gives the number of labels.
pub fn label(directions: &[Direction], columns: usize, progress: Progress) -> Result<(Vec<u32>, usize), Cancelled> {
    let band_cells = band_cells(directions.len(), columns);
    let pits = |band: &[Direction]| band.iter().map(|&own| u32::from(own == Direction::PIT)).sum::<u32>();
    let (mut first_pits, mut count): (Vec<u32>, _) = (directions.par_chunks(band_cells).map(pits).collect(), 1);
    for pits in &mut first_pits {
        (*pits, count) = (count, count + *pits);
    }
    let mut labels = vec![0; directions.len()];
    let bands = labels.par_chunks_mut(band_cells).zip(directions.par_chunks(band_cells)).enumerate();
    bands.try_for_each(|(band, (labels, directions))| {
        label_band(directions, columns, band * band_cells, first_pits[band], labels, progress)
    })?;
    if first_pits.len() > 1 {
        join_bands(&mut labels, columns, band_cells);
    }
    Ok((labels, count as usize))
}

fn label_band(
    directions: &[Direction],
    columns: usize,
    first_cell: usize,
    mut next_pit: u32,
    labels: &mut [u32],
    progress: Progress,
) -> Result<(), Cancelled> {
    for (labels, directions) in labels.chunks_mut(64).zip(directions.chunks(64)) {
        let cells = labels.iter_mut().zip(directions);
        cells.for_each(|(label, &own)| *label = if own == Direction::OUTLET { OPEN } else { UNKNOWN });
        // Most spans have no pit, and that is quick to tell.
        if directions.iter().fold(false, |any, &own| any | (own == Direction::PIT)) {
            for (label, _) in labels.iter_mut().zip(directions).filter(|(_, own)| **own == Direction::PIT) {
                (*label, next_pit) = (next_pit, next_pit + 1);
            }
        }
    }
    let mut way = Vec::new();
    for start in 0..directions.len() {
        progress.check_now_and_then(start)?;
        if directions[start] == Direction::OUTLET {
            continue;
        }
        let mut cell = directions[start].from(start, columns);
        while labels.get(cell) == Some(&UNKNOWN) {
            way.push(cell as u32);
            cell = directions[cell].from(cell, columns);
        }
        let label = labels.get(cell).copied().unwrap_or(ELSEWHERE | first_cell.wrapping_add(cell) as u32);
        labels[start] = label;
        way.drain(..).for_each(|cell| labels[cell as usize] = label);
    }
    Ok(())
}

/// Labels lead elsewhere only to the two rows at which bands meet, so those are settled first.
fn join_bands(labels: &mut [u32], columns: usize, band_cells: usize) {
    let (mut seams, mut way) = (Vec::new(), Vec::new());
    for seam in (band_cells..labels.len()).step_by(band_cells) {
        for mut cell in seam - columns..seam + columns {
            while labels[cell] >= ELSEWHERE {
                way.push(cell);
                cell = (labels[cell] - ELSEWHERE) as usize;
            }
            way.drain(..).for_each(|passed| labels[passed] = labels[cell]);
            seams.push(labels[cell]);
        }
    }
    labels.par_chunks_mut(band_cells).enumerate().for_each(|(band, labels)| {
        let (start, end) = (band * band_cells, (band + 1) * band_cells);
        for label in labels.iter_mut().filter(|label| **label >= ELSEWHERE) {
            let cell = (*label - ELSEWHERE) as usize;
            let (seam, first) = if cell < start { (band - 1, start - columns) } else { (band, end - columns) };
            *label = seams[2 * columns * seam + cell - first];
        }
    });
}
