//! Cuttings and embankments. Every piece of a road sets a ceiling and a floor to the ground about it, which part as the
//! distance grows. The ground keeps within them all, so it has no step even between the legs of a hairpin.

use super::{Piece, RoadRules};
use crate::segment::{Point, circle_about};
use heightmap_field::{Cancelled, HeightField, HeightRange, Progress};
use rayon::prelude::*;

const BLOCK: usize = 32;

#[derive(Debug)]
pub struct Banks {
    half_width: f64,
    slope: f64,
    /// From the bed's edge. Banks grow steeper towards it, so that they meet even ground that is steeper than they.
    reach: f64,
}

/// Levels the bed across, shapes the banks, and gives the bed's cells in order. `deepest` is the greatest cut or fill.
pub fn shape(
    field: &mut HeightField,
    pieces: &[Piece],
    rules: &RoadRules,
    deepest: f64,
    progress: Progress,
) -> Result<Vec<u32>, Cancelled> {
    let (columns, rows, spacing) = (field.columns, field.rows, field.spacing);
    let longer_side = (columns as f64 * spacing[0]).max(rows as f64 * spacing[1]);
    let banks = Banks::new(rules, deepest, longer_side);
    let xs: Vec<_> = (0..columns).map(|column| column as f64 * spacing[0]).collect();

    let shape_band = |(index, band): (usize, &mut [f32])| {
        let zs: Vec<_> = (0..band.len() / columns).map(|row| (index * BLOCK + row) as f64 * spacing[1]).collect();
        let mut bed_cells = Vec::new();
        for first in (0..columns).step_by(BLOCK) {
            progress.check()?;
            let span = first..columns.min(first + BLOCK);
            let heights = band.chunks(columns).flat_map(|row| &row[span.clone()]);
            let near = banks.pieces_that_matter(pieces, circle_about(&xs[span.clone()], &zs), heights);
            for (row, &z) in zs.iter().enumerate().filter(|_| !near.is_empty()) {
                for column in span.clone() {
                    let (height, is_bed) = banks.height_at(&near, [xs[column], z], band[row * columns + column]);
                    band[row * columns + column] = height;
                    bed_cells.extend(is_bed.then_some(((index * BLOCK + row) * columns + column) as u32));
                }
            }
        }
        bed_cells.sort_unstable();
        progress.advance(zs.len() as f64 / rows as f64).map(|()| bed_cells)
    };
    let bands = field.heights.par_chunks_mut(BLOCK * columns).enumerate().map(shape_band);
    Ok(bands.collect::<Result<Vec<_>, _>>()?.concat())
}

impl Banks {
    /// They are no wider than a tenth of `extent`, unless the road is.
    pub fn new(rules: &RoadRules, deepest: f64, extent: f64) -> Self {
        let reach = (3.0 * deepest / rules.bank_slope).min(0.1 * extent) + 3.0 * rules.width;
        Self { half_width: rules.width / 2.0, slope: rules.bank_slope, reach }
    }

    /// Whether they may change ground that is this far from the middle line. It errs by a hair toward yes.
    pub fn reaches(&self, distance: f64) -> bool {
        distance < 1.001 * (self.half_width + self.reach)
    }

    /// How far the ground may lie above or below the bed, at a distance from the middle line.
    fn leeway(&self, distance: f64) -> f64 {
        let beyond = (distance - self.half_width).max(0.0);
        let share = beyond / self.reach;
        // The first factor rounds the shoulder.
        let bank = beyond / (beyond + self.half_width / 2.0) * beyond * self.slope / (1.0 - share * share);
        if share < 1.0 { bank } else { f64::INFINITY }
    }

    fn pieces_that_matter<'a>(
        &self,
        pieces: &[Piece],
        (centre, radius): (Point, f64),
        heights: impl Iterator<Item = &'a f32>,
    ) -> Vec<Piece> {
        let leeways = pieces.iter().map(|piece| (piece, self.leeway(piece.0.distance_to(centre) - radius)));
        let in_reach: Vec<_> = leeways.filter(|(_, leeway)| leeway.is_finite()).collect();
        let ground =
            heights.take_while(|_| !in_reach.is_empty()).map(|&height| HeightRange { min: height, max: height });
        let ground = ground.fold(HeightRange::EMPTY, HeightRange::union);
        let matters = |&(&(_, ends), leeway): &(&Piece, f64)| {
            ends.iter().any(|end| end + leeway <= ground.max.into() || end - leeway >= ground.min.into())
        };
        in_reach.into_iter().filter(matters).map(|(piece, _)| *piece).collect()
    }

    /// And whether it is on the bed.
    pub fn height_at(&self, pieces: &[Piece], place: Point, ground: f32) -> (f32, bool) {
        let (mut floor, mut ceiling, mut nearest) = (f64::MIN, f64::MAX, (f64::MAX, 0.0));
        for (segment, ends) in pieces {
            let (along, square) = segment.nearest(place);
            let (bed, leeway) = (ends[0] + (ends[1] - ends[0]) * along, self.leeway(square.sqrt()));
            (floor, ceiling) = (floor.max(bed - leeway), ceiling.min(bed + leeway));
            nearest = if square < nearest.0 { (square, bed) } else { nearest };
        }
        if nearest.0 <= self.half_width * self.half_width {
            (nearest.1 as f32, true)
        } else if floor > ceiling {
            (floor.midpoint(ceiling) as f32, false)
        } else {
            (f64::from(ground).clamp(floor, ceiling) as f32, false)
        }
    }
}
