//! Rivers and lakes.

use crate::channels;
use crate::survey::{Lake, Rules, Survey};
use heightmap_field::{Cancelled, HeightField, Progress};
use std::collections::HashMap;

/// The rivers and lakes of a field.
#[derive(Clone, Debug)]
pub struct Waterways {
    /// Where two meet, the larger goes on.
    pub rivers: Vec<River>,
    /// In the order of their first cells.
    pub lakes: Vec<Lake>,
}

/// One unbranched line of cells.
#[derive(Clone, Debug)]
pub struct River {
    /// From source to mouth. The last cell is the mouth's: in the sea, a lake or another river, or on the border.
    pub cells: Vec<u32>,
    /// At each cell, in world units. The mouth repeats the one before it.
    pub widths: Vec<f64>,
    /// Where it ends.
    pub mouth: Mouth,
}

/// Where a river ends.
#[derive(Clone, Copy, Debug)]
pub enum Mouth {
    /// In the sea.
    Sea,
    /// In a lake.
    Lake,
    /// In a larger river.
    River,
    /// At the edge of the map.
    Border,
}

impl Waterways {
    /// The rivers of the ground as it is. They cannot cut through a rim, so every hollow on their way is a lake.
    pub fn find(field: &HeightField, rules: Rules, progress: Progress) -> Result<Self, Cancelled> {
        Survey::new(field, rules, false, progress)?.into_waterways(field, progress)
    }

    /// Like [`Self::find`], but rivers run on through a hollow that is too small for a lake, though their beds climb there.
    pub fn find_through_ponds(field: &HeightField, rules: Rules, progress: Progress) -> Result<Self, Cancelled> {
        let mut survey = Survey::new(field, rules, false, progress)?;
        for pond in survey.lakes.extract_if(.., |lake| lake.cells.len() < rules.min_lake_cells) {
            pond.cells.iter().for_each(|&cell| survey.is_lake[cell as usize] = false);
        }
        survey.into_waterways(field, progress)
    }

    /// Carves channels, the deepest by `depth`, and cuts through the rims of hollows too small to be lakes.
    pub fn carve(field: &mut HeightField, rules: Rules, depth: f32, progress: Progress) -> Result<Self, Cancelled> {
        let survey = Survey::new(field, rules, true, progress.part(0.8))?;
        channels::carve(field, &survey, depth, progress.part(0.2))?;
        survey.into_waterways(field, progress)
    }

    /// Those of all rivers and lakes.
    pub fn cells(&self) -> impl Iterator<Item = u32> {
        self.rivers.iter().flat_map(|river| &river.cells).chain(self.lakes.iter().flat_map(|lake| &lake.cells)).copied()
    }

    /// Keeps only some cells. A river that is cut short ends as it would at the border.
    pub fn retain(&mut self, is_kept: impl Fn(u32) -> bool) {
        self.lakes.iter_mut().for_each(|lake| lake.cells.retain(|&cell| is_kept(cell)));
        self.lakes.retain(|lake| !lake.cells.is_empty());
        for river in std::mem::take(&mut self.rivers) {
            let mut end = 0;
            for cells in river.cells.split(|&cell| !is_kept(cell)) {
                let span = end..end + cells.len();
                end = span.end + 1;
                let mouth = if span.end == river.cells.len() { river.mouth } else { Mouth::Border };
                let piece = River { cells: cells.into(), widths: river.widths[span].into(), mouth };
                self.rivers.extend((cells.len() > 1).then_some(piece));
            }
        }
    }

    /// How much of each cell a lake or a river covers, from 0 to 255. A river's own cells have more than half.
    pub fn coverage(&self, field: &HeightField, progress: Progress) -> Result<Vec<u8>, Cancelled> {
        const LEAST: u8 = 150;
        let mut coverage = vec![0; field.heights.len()];
        let cell_size = field.spacing[0].min(field.spacing[1]);
        for river in &self.rivers {
            progress.check()?;
            for (&cell, &width) in river.cells.iter().zip(&river.widths) {
                let half_width = (width / 2.0).min(channels::MOST_RADIUS * cell_size);
                channels::for_each_within(field, cell as usize, half_width + cell_size / 2.0, |other, distance| {
                    let across = (half_width - distance) / cell_size;
                    let covered = (255.0 * if distance == 0.0 { 2.0 * across } else { across + 0.5 }) as u8;
                    coverage[other] = coverage[other].max(if distance == 0.0 { covered.max(LEAST) } else { covered });
                });
            }
        }
        self.lakes.iter().flat_map(|lake| &lake.cells).for_each(|&cell| coverage[cell as usize] = u8::MAX);
        Ok(coverage)
    }
}

impl Survey {
    fn into_waterways(self, field: &HeightField, progress: Progress) -> Result<Waterways, Cancelled> {
        let (drainage, river_cells) = (&self.drainage, self.river_cells(field));
        // Where rivers meet, the largest goes on. This is only looked up, so its order cannot show.
        let mut main_source_of = HashMap::new();
        for &cell in &river_cells {
            progress.check()?;
            if let Some(receiver) = drainage.receiver(cell as usize) {
                let main = main_source_of.entry(receiver as u32).or_insert(cell);
                if drainage.catchments[cell as usize] > drainage.catchments[*main as usize] {
                    *main = cell;
                }
            }
        }
        let follow = |&source: &u32| {
            let (mut cells, mut cell) = (vec![source], source as usize);
            let mut catchments = vec![drainage.catchments[cell]];
            let mouth = loop {
                let Some(next) = drainage.receiver(cell) else { break Mouth::Border };
                let mouth = match next {
                    _ if self.sea.covers(next, field.heights[next]) => Some(Mouth::Sea),
                    _ if self.is_lake[next] => Some(Mouth::Lake),
                    _ => (main_source_of[&(next as u32)] as usize != cell).then_some(Mouth::River),
                };
                cells.push(next as u32);
                catchments.push(drainage.catchments[if mouth.is_some() { cell } else { next }]);
                match mouth {
                    Some(mouth) => break mouth,
                    None => cell = next,
                }
            };
            River {
                cells,
                widths: catchments.into_iter().map(|catchment| self.rules.width(catchment, field)).collect(),
                mouth,
            }
        };
        let sources = river_cells.iter().filter(|cell| !main_source_of.contains_key(cell));
        let mut rivers = Vec::new();
        for source in sources {
            progress.check()?;
            rivers.extend(Some(follow(source)).filter(|river| river.cells.len() > 1));
        }
        Ok(Waterways { rivers, lakes: self.lakes })
    }
}
