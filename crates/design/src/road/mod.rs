//! Roads. `search` finds the way, `profile` gives it heights, `bed` lays them into cells, and `banks` joins those to the
//! ground. Positions are world units from the field's first cell.

mod banks;
mod bed;
mod bridge;
mod profile;
mod route;
mod search;
mod survey;
mod verge;
mod waters;

pub use bridge::Bridge;
pub use route::Route;
pub use survey::{Survey, Surveyor};
pub use verge::Verge;

use crate::segment::{Point, Segment};
use heightmap_field::{Cancelled, HeightField, Progress, distance, length_of};

/// What a road must be.
#[derive(Clone, Copy, Debug)]
pub struct RoadRules {
    /// Of the bed.
    pub width: f64,
    /// Rise over run.
    pub max_grade: f64,
    /// The rise over run of cuttings and embankments.
    pub bank_slope: f64,
    /// The road avoids ground at or below this, and crosses it on a causeway.
    pub sea_level: f32,
}

/// A road that has been built.
#[derive(Clone, Debug)]
pub struct Road {
    /// With the width that the field's cells allowed.
    pub rules: RoadRules,
    /// Its middle line.
    pub line: Vec<Point>,
    /// For each point that was asked for, how far above the ground there the grade has left the road.
    pub misses: Vec<f64>,
    /// Of a [`Route`]: the height of each point of its line.
    pub heights: Vec<f64>,
    /// Only a [`Route`] has any.
    pub bridges: Vec<Bridge>,
    /// The cells of its bed, in order.
    cells: Vec<u32>,
}

impl Road {
    /// Cuts and fills a road through `stops`, which must lie on the field. It meets `earlier` roads on their level,
    /// and keeps out of `wet_cells` except to cross them.
    pub fn build(
        field: &mut HeightField,
        stops: &[Point],
        rules: RoadRules,
        earlier: &[Road],
        wet_cells: &[u32],
        progress: Progress,
    ) -> Result<Self, Cancelled> {
        let rules = rules.fitted_to(field.spacing);
        let leg =
            |ends, bearing| search::Leg::new(field, ends, &rules).avoiding(field, wet_cells).search(bearing, progress);
        let (line, stop_indices) = search::find_line(stops, leg, progress.part(0.7))?;
        let grounds: Vec<_> = line.iter().map(|&point| rules.above_sea(height_at(field, point))).collect();
        let is_junction = |&index: &usize| {
            let [column, row] = [0, 1].map(|axis| libm::round(line[index][axis] / field.spacing[axis]) as usize);
            earlier.iter().any(|road| road.covers(row * field.columns + column))
        };
        let pins: Vec<_> = (0..line.len()).filter(|index| stop_indices.contains(index) || is_junction(index)).collect();
        let heights = profile::heights(&line, &grounds, &pins, &rules);

        let pieces = pieces_of(&line, &heights);
        let mut bed = bed::Bed::of_earlier(field, earlier);
        let deepest = heights.iter().zip(&line).map(|(height, &point)| (height - height_at(field, point)).abs());
        let deepest = deepest.fold(0.0, f64::max);
        let cells = banks::shape(field, &pieces, &rules, deepest, progress.part(0.3))?;
        bed.add(field, &cells, rules.max_grade);
        bed.lay(field, progress)?;
        Ok(Self {
            rules,
            misses: stop_indices.iter().map(|&stop| heights[stop] - grounds[stop]).collect(),
            line,
            heights: Vec::new(),
            bridges: Vec::new(),
            cells,
        })
    }

    /// Whether a cell is part of its bed.
    pub fn covers(&self, cell: usize) -> bool {
        self.cells.binary_search(&(cell as u32)).is_ok()
    }

    fn passes(&self, point: Point) -> bool {
        self.line.windows(2).any(|two| Segment::new(two[0], two[1]).distance_to(point) <= 0.5 * self.rules.width)
    }

    /// Of its middle line, seen from above.
    pub fn length(&self) -> f64 {
        length_of(&self.line)
    }
}

/// A piece of the middle line, with the heights of its ends.
type Piece = (Segment, [f64; 2]);

fn pieces_of(line: &[Point], heights: &[f64]) -> Vec<Piece> {
    let pairs = line.windows(2).zip(heights.windows(2));
    pairs.map(|(ends, own)| (Segment::new(ends[0], ends[1]), [own[0], own[1]])).collect()
}

impl RoadRules {
    /// With a width that cells of this `spacing` can hold. All four cells about any point of the middle line must be bed,
    /// or the ground under it could be steeper than the grade.
    #[must_use]
    pub fn fitted_to(self, spacing: [f64; 2]) -> Self {
        Self { width: self.width.max(2.01 * distance([0.0; 2], spacing)), ..self }
    }

    /// The height of a causeway.
    pub fn lowest_bed(&self) -> f64 {
        f64::from(self.sea_level) + 0.1 * self.max_grade * self.width
    }

    fn above_sea(&self, height: f64) -> f64 {
        height.max(self.lowest_bed())
    }
}

fn height_at(field: &HeightField, [x, z]: Point) -> f64 {
    field.interpolate(x / field.spacing[0], z / field.spacing[1]).into()
}
