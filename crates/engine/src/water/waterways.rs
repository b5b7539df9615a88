//! Rivers and lakes.

use super::{Drainage, channels};
use crate::Error;
use crate::control::Progress;
use crate::field::HeightField;
use serde::Serialize;
use std::collections::HashMap;

/// Fixed, so that rivers, `flow` and `basins` choose alike between nearly equal slopes.
pub const ROUTING_SEED: u32 = 0x51CE_B00C;

#[derive(Clone, Copy, Debug)]
pub struct Rules {
    pub sea_level: f32,
    /// Cells that must drain through a cell for it to be a river.
    pub min_catchment: u32,
    /// A river's width over the square root of its catchment's area.
    pub width_factor: f64,
    pub min_lake_depth: f32,
    pub min_lake_cells: usize,
    pub marks_water: bool,
}

#[derive(Clone, Debug)]
pub struct Waterways {
    pub rules: Rules,
    pub rivers: Vec<River>,
    pub lakes: Vec<Lake>,
}

#[derive(Clone, Debug)]
pub struct River {
    /// From source to mouth. The last cell is the mouth's: in the sea, a lake or another river, or on the border.
    pub cells: Vec<u32>,
    /// At each cell. The mouth repeats the one before it.
    pub catchments: Vec<u32>,
    pub mouth: Mouth,
}

#[derive(Clone, Copy, Debug, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Mouth {
    Sea,
    Lake,
    River,
    Border,
}

#[derive(Clone, Debug)]
pub struct Lake {
    pub level: f32,
    pub cells: Vec<u32>,
}

/// A map's drainage, with its lakes chosen.
pub struct Survey {
    pub rules: Rules,
    pub drainage: Drainage,
    pub lakes: Vec<Lake>,
    pub is_lake: Vec<bool>,
}

impl Rules {
    /// In world units.
    pub fn width(&self, catchment: u32, field: &HeightField) -> f64 {
        self.width_factor * (f64::from(catchment) * field.spacing[0] * field.spacing[1]).sqrt()
    }
}

impl Waterways {
    /// The rivers of the ground as it is. They cannot cut through a rim, so every hollow on their way is a lake.
    pub fn find(field: &HeightField, rules: Rules, progress: Progress) -> Result<Self, Error> {
        Survey::new(field, rules, false, progress)?.into_waterways(field, progress)
    }

    /// Carves channels, the deepest by `depth`, and cuts through the rims of hollows too small to be lakes.
    pub fn carve(field: &mut HeightField, rules: Rules, depth: f32, progress: Progress) -> Result<Self, Error> {
        let survey = Survey::new(field, rules, true, progress.part(0.8))?;
        channels::carve(field, &survey, depth, progress.part(0.2))?;
        survey.into_waterways(field, progress)
    }

    /// How much of each cell a lake or a river covers, from 0 to 255. A river's own cells have at least `least`.
    pub fn coverage(&self, field: &HeightField, least: u8, progress: Progress) -> Result<Vec<u8>, Error> {
        let mut coverage = vec![0; field.heights.len()];
        let cell_size = field.spacing[0].min(field.spacing[1]);
        for river in &self.rivers {
            progress.check()?;
            for (&cell, &catchment) in river.cells.iter().zip(&river.catchments) {
                let half_width = (self.rules.width(catchment, field) / 2.0).min(channels::MOST_RADIUS * cell_size);
                channels::for_each_within(field, cell as usize, half_width + cell_size / 2.0, |other, distance| {
                    let across = (half_width - distance) / cell_size;
                    let covered = (255.0 * if distance == 0.0 { 2.0 * across } else { across + 0.5 }) as u8;
                    coverage[other] = coverage[other].max(if distance == 0.0 { covered.max(least) } else { covered });
                });
            }
        }
        self.lakes.iter().flat_map(|lake| &lake.cells).for_each(|&cell| coverage[cell as usize] = u8::MAX);
        Ok(coverage)
    }
}

impl Survey {
    fn new(field: &HeightField, rules: Rules, can_breach: bool, progress: Progress) -> Result<Self, Error> {
        let (drainage, mut levels) = Drainage::with_water_levels(field, rules.sea_level, ROUTING_SEED, progress)?;
        let (mut lakes, mut is_lake) = (Vec::new(), vec![false; levels.len()]);
        for start in 0..levels.len() {
            let level = levels[start];
            if level <= field.heights[start] {
                continue;
            }
            let cells = take_hollow(field, &mut levels, start, progress)?;
            let is_deep = cells.iter().any(|&cell| level - field.heights[cell as usize] >= rules.min_lake_depth);
            let has_river = || cells.iter().any(|&cell| drainage.catchments[cell as usize] >= rules.min_catchment);
            if (is_deep && cells.len() >= rules.min_lake_cells) || (!can_breach && has_river()) {
                cells.iter().for_each(|&cell| is_lake[cell as usize] = true);
                lakes.push(Lake { level, cells });
            }
        }
        Ok(Self { rules, drainage, lakes, is_lake })
    }

    /// Each before the one that it drains to.
    pub fn river_cells(&self, field: &HeightField) -> Vec<u32> {
        let is_river = |&cell: &u32| {
            let cell = cell as usize;
            self.drainage.catchments[cell] >= self.rules.min_catchment
                && !self.is_lake[cell]
                && field.heights[cell] > self.rules.sea_level
        };
        self.drainage.downstream_order.iter().copied().filter(is_river).collect()
    }

    fn into_waterways(self, field: &HeightField, progress: Progress) -> Result<Waterways, Error> {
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
                    _ if field.heights[next] <= self.rules.sea_level => Some(Mouth::Sea),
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
            River { cells, catchments, mouth }
        };
        let sources = river_cells.iter().filter(|cell| !main_source_of.contains_key(cell));
        let mut rivers = Vec::new();
        for source in sources {
            progress.check()?;
            rivers.extend(Some(follow(source)).filter(|river| river.cells.len() > 1));
        }
        Ok(Waterways { rules: self.rules, rivers, lakes: self.lakes })
    }
}

/// The submerged cells connected to `start`, which `levels` then shows as dry.
fn take_hollow(field: &HeightField, levels: &mut [f32], start: usize, progress: Progress) -> Result<Vec<u32>, Error> {
    let mut cells = vec![start as u32];
    levels[start] = f32::NEG_INFINITY;
    let mut visited = 0;
    while let Some(&cell) = cells.get(visited) {
        progress.check_now_and_then(visited)?;
        visited += 1;
        for other in field.neighbours(cell as usize) {
            if levels[other] > field.heights[other] {
                levels[other] = f32::NEG_INFINITY;
                cells.push(other as u32);
            }
        }
    }
    Ok(cells)
}
