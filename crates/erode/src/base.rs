//! All that is worked out for the whole map.

use crate::bedrock::Bedrock;
use crate::courses;
use crate::levels::{Weathering, doubled};
use crate::rules::Rules;
use crate::station::Station;
use crate::{floors, passes, valleys};
use heightmap_field::{Cancelled, HeightField, HeightRange, Progress, higher};
use heightmap_sheet::Sheet;
use heightmap_water::{FlatSea, River};
use std::ops::Range;
use std::sync::Arc;

/// Eroded land, which can be sampled anywhere at any size of cell.
#[derive(Clone, Debug)]
pub struct Land {
    pub(crate) rules: Rules,
    pub(crate) given: Sheet,
    pub(crate) rock: Arc<Sheet>,
    pub(crate) weathering: Weathering,
    pub(crate) floors: Sheet,
    /// The usual drop from cell to cell.
    pub(crate) slopes: Sheet,
    /// From the lowest land to the highest.
    pub(crate) relief: f32,
    pub(crate) stations: Vec<Station>,
}

impl Land {
    /// `hardness` has a share for each cell of `ground`, whose cells must be about square.
    pub fn new(ground: &HeightField, hardness: Vec<f32>, rules: &Rules, progress: Progress) -> Result<Self, Cancelled> {
        let Some(flat_sea) = FlatSea::find(ground, rules.sea_level, progress)? else {
            return Self::erode(ground, hardness, rules, progress);
        };
        // The coast is shaped as beside any sea, whose floor is then cut off where the ground ended.
        let (mut floored, lowest) = (ground.clone(), ground.range().min);
        flat_sea.sink(&mut floored, 3.0 * rules.step() as f64, progress)?;
        let limits = HeightRange { min: higher(rules.limits.min, lowest), ..rules.limits };
        Self::erode(&floored, hardness, &Rules { limits, ..*rules }, progress)
    }

    fn erode(ground: &HeightField, hardness: Vec<f32>, rules: &Rules, progress: Progress) -> Result<Self, Cancelled> {
        let (spacing, coarsest) = (ground.spacing[0].max(ground.spacing[1]) as f32, rules.halvings as usize);
        let (mut given, hardness) =
            rayon::join(|| halvings(ground, rules), || halvings(&HeightField { heights: hardness, ..*ground }, rules));
        let mut rock = valleys::cut(
            &given[coarsest],
            &hardness[coarsest],
            spacing * rules.step() as f32,
            rules,
            progress.part(0.2),
        )?;
        let range = rock.field.range();
        let relief = higher(range.max - higher(range.min, rules.sea_level), 0.0);

        let weathering = Weathering::new(&given[0], &hardness[0], spacing, relief, rules);
        for halvings in (0..coarsest).rev() {
            let (own, progress) = (&given[halvings], progress.part(0.25 / coarsest as f64));
            // What the given ground has at this level and not at the one before is kept, unless it is worn away.
            let (smooth, eroded) = (doubled(&given[halvings + 1], &own.area()), doubled(&rock, &own.area()));
            let mut start = own.with(|cell| {
                let worn = (smooth[cell] - eroded[cell]) / (0.08 * relief + f32::MIN_POSITIVE);
                eroded[cell] + (own.values()[cell] - smooth[cell]) / (1.0 + worn * worn)
            });
            valleys::reopen(&mut start, rules, progress)?;
            rock = weathering.level(-(halvings as i32), &own.area(), &|area| start.part(area), progress)?;
        }

        let bedrock = Bedrock::new(rock, relief, rules, progress.part(0.1))?;
        let floors = floors::lay(&bedrock, progress)?;
        let stations = courses::draw(&bedrock, &floors, ground.heights.len(), progress)?;
        progress.advance(0.2)?;
        let Bedrock { rock, slopes, .. } = bedrock;
        Ok(Self {
            rules: *rules,
            given: given.swap_remove(0),
            rock: rock.into(),
            weathering,
            floors,
            slopes,
            relief,
            stations,
        })
    }

    /// Those in some columns and rows of a map whose cells have this size. Widths are in cells of the base grid.
    pub fn rivers(&self, cell_size: [f64; 2], window: &[Range<i64>; 2]) -> Vec<River> {
        passes::rivers(&self.stations, cell_size, window, self.rules.sea_level)
    }
}

/// The field with its margin, and then each half of that, down to the coarsest.
fn halvings(field: &HeightField, rules: &Rules) -> Vec<Sheet> {
    let margin = rules.margin();
    let after =
        [field.columns, field.rows].map(|count| margin + (count - 1).next_multiple_of(rules.step()) - (count - 1));
    let field = HeightField { spacing: [1.0; 2], ..field.extended([margin; 2], after) };
    let mut sheets = vec![Sheet { corner: [-(margin as i64); 2], field }];
    (0..rules.halvings as usize).for_each(|finer| sheets.push(sheets[finer].halved()));
    sheets
}
