//! Chooses starts that are nearly level already, far apart, and fair.

use crate::frame::{Cell, least_distance};
use crate::layout::Layout;
use crate::patches::Patches;
use crate::plains::{MOST_GENTLENESS, rise};
use crate::regions::Regions;
use crate::walking::Gait;
use heightmap_field::{Cancelled, LAND, Progress};
use heightmap_noise::mix_seed;
use rayon::prelude::*;

const SEARCHES: u64 = 4;
const FIRST_GUESSES: usize = 24;
const STEPS_FOR_A_PLAYER: usize = 160;

#[derive(Clone, Copy)]
struct Site {
    cell: Cell,
    region: usize,
    /// How much would have to be moved or cleared for a start here: about 0 on a wide plain, and 1 or more on a ledge.
    earthwork: f32,
}

/// A place for a start in each block of the mainland.
pub struct Sites<'a> {
    layout: &'a Layout<'a>,
    /// A factor on the cost of unfairness.
    zeal: f32,
    regions: Regions,
    sites: Vec<Site>,
    /// For each block, row by row, an index into `sites`.
    site_of_block: Vec<Option<usize>>,
}

impl<'a> Sites<'a> {
    pub fn new(layout: &'a Layout, zeal: f32) -> Self {
        let (frame, regions) = (layout.frame, Regions::new(&layout.layers, layout.frame));
        let (side, land) = (regions.side, Patches::of(&layout.layers, LAND, frame));
        let (mainland, across) = (land.largest(), frame.columns.div_ceil(side));
        let (mut sites, mut site_of_block) = (Vec::new(), vec![None; across * frame.rows.div_ceil(side)]);
        for (region, &[x, y]) in regions.first_cells.iter().enumerate() {
            let centre = frame.inside([x, y].map(|index| index / side * side + side / 2), 0);
            if regions.patches.at(centre) == Some(region) && land.at(centre) == mainland {
                let cell = frame.inside(centre, layout.rules.start_margin());
                site_of_block[y / side * across + x / side] = Some(sites.len());
                sites.push(Site { cell, region, earthwork: earthwork(layout, cell) });
            }
        }
        Self { layout, zeal, regions, sites, site_of_block }
    }

    /// A few sets of starts that are about as good as each other, the best first. There are none if the Land has no
    /// room for starts that are far enough apart.
    pub fn choices(&self, seed: u64, progress: Progress) -> Result<Vec<Vec<Cell>>, Cancelled> {
        let frame = self.layout.frame;
        let mut found: Vec<(f32, Vec<Cell>)> = if frame.order > 1 {
            let with_images = |site: &Site| {
                let cells: Vec<_> = frame.images(site.cell).collect();
                (site.earthwork + self.crowding(&cells), cells)
            };
            self.sites.iter().map(with_images).collect()
        } else {
            (0..SEARCHES)
                .into_par_iter()
                .filter_map(|search| self.anneal(Dice(mix_seed(seed, search)), progress))
                .collect()
        };
        progress.check()?;
        found.retain(|(_, starts)| least_distance(starts) >= self.least_spacing());
        found.sort_by(|a, b| a.0.total_cmp(&b.0));
        found.dedup_by_key(|(cost, _)| *cost);
        let limit = found.first().map_or(0.0, |best| best.0 + 0.3);
        Ok(found.into_iter().take_while(|(cost, _)| *cost <= limit).take(3).map(|(_, starts)| starts).collect())
    }

    /// The side of a square that is one player's part of the map.
    fn even_spacing(&self) -> f32 {
        (self.layout.frame.cell_count() as f32 / self.layout.rules.players as f32).sqrt()
    }

    fn least_spacing(&self) -> f32 {
        let far = (0.7 * self.even_spacing()).min(self.layout.frame.shorter_side() as f32 / 2.0);
        far.max((2 * self.layout.rules.start_radius + 1) as f32)
    }

    fn crowding(&self, cells: &[Cell]) -> f32 {
        let closest = least_distance(cells);
        let short_of = |spacing: f32| (1.0 - closest / spacing).max(0.0);
        let far = self.even_spacing() * (1.0 + 0.7 / cells.len() as f32);
        3.0 * short_of(far) + 20.0 * short_of(1.1 * self.least_spacing())
    }

    /// `None` if it is above `limit`, which can often be told without a walk.
    fn cost(&self, chosen: &[Site], limit: f32) -> Option<f32> {
        let (cells, regions): (Vec<_>, Vec<_>) = chosen.iter().map(|site| (site.cell, site.region)).unzip();
        let earthworks = chosen.iter().map(|site| site.earthwork);
        let mean_and_worst = earthworks.clone().sum::<f32>() / chosen.len() as f32 + earthworks.fold(0.0, f32::max);
        let mut cost = 0.7 * mean_and_worst + self.crowding(&cells);
        for gait in [Gait::Straight, Gait::AllRound] {
            if cost <= limit {
                let territories = self.regions.territories(&regions, gait);
                let fairness = (territories.fairness() + territories.sure_fairness()) as f32 / 2.0;
                cost += 3.0 * self.zeal * ((0.88 - fairness).max(0.0) + (0.72 - fairness).max(0.0));
            }
        }
        (cost <= limit).then_some(cost)
    }

    /// The best of a few sets, each made by adding the best of a few sites until there are enough.
    fn first_guess(&self, dice: &mut Dice) -> Option<(f32, Vec<Site>)> {
        let mut best: Option<(f32, Vec<Site>)> = None;
        for _ in 0..FIRST_GUESSES {
            let mut chosen: Vec<Site> = Vec::new();
            for _ in 0..self.layout.rules.players {
                let rated = |site: &Site| {
                    let cells: Vec<_> = chosen.iter().chain([site]).map(|site| site.cell).collect();
                    (self.crowding(&cells) + site.earthwork, *site)
                };
                let some = (0..10).filter_map(|_| self.sites.get(dice.below(self.sites.len()))).map(rated);
                let (_, site) = some.min_by(|a, b| a.0.total_cmp(&b.0))?;
                chosen.push(site);
            }
            if let Some(cost) = self.cost(&chosen, best.as_ref().map_or(f32::INFINITY, |best| best.0)) {
                best = Some((cost, chosen));
            }
        }
        best
    }

    /// Moves one start at a time, by ever shorter hops, and takes ever smaller turns for the worse.
    fn anneal(&self, mut dice: Dice, progress: Progress) -> Option<(f32, Vec<Cell>)> {
        let (mut cost, mut chosen) = self.first_guess(&mut dice)?;
        let mut best = (cost, chosen.clone());
        let steps = STEPS_FOR_A_PLAYER * chosen.len();
        for step in 0..steps {
            progress.check().ok()?;
            let (heat, player) = (1.0 - step as f32 / steps as f32, dice.below(chosen.len()));
            let Some(site) = self.hop(chosen[player].cell, heat, &mut dice) else { continue };
            let before = std::mem::replace(&mut chosen[player], site);
            match self.cost(&chosen, cost + 0.5 * heat * heat * dice.below(100) as f32 / 100.0) {
                Some(new) => cost = new,
                None => chosen[player] = before,
            }
            if cost < best.0 {
                best = (cost, chosen.clone());
            }
        }
        Some((best.0, best.1.iter().map(|site| site.cell).collect()))
    }

    /// A site near `from`, or now and then one anywhere, which lets a start out of a corner that it is walled into.
    fn hop(&self, from: Cell, heat: f32, dice: &mut Dice) -> Option<Site> {
        if dice.below(4) == 0 {
            return self.sites.get(dice.below(self.sites.len())).copied();
        }
        let (frame, side) = (self.layout.frame, self.regions.side);
        let reach = 1 + dice.below((1.5 + 0.4 * heat * self.even_spacing() / side as f32) as usize);
        let cell = from.map(|index| (index + side * dice.below(2 * reach + 1)).saturating_sub(side * reach));
        let [x, y] = frame.inside(cell, 0).map(|index| index / side);
        self.site_of_block[y * frame.columns.div_ceil(side) + x].map(|site| self.sites[site])
    }
}

struct Dice(u64);

impl Dice {
    fn below(&mut self, count: usize) -> usize {
        self.0 = mix_seed(self.0, 0);
        (self.0 % count.max(1) as u64) as usize
    }
}

/// Judged by a few cells of a disc somewhat larger than the start's, so that a base has room about it.
fn earthwork(layout: &Layout, [x, y]: Cell) -> f32 {
    const STEPS: isize = 3;
    let (frame, radius) = (layout.frame, 1.5 * layout.rules.start_radius as f32 + 1.0);
    let rise_at = |index: usize| rise(layout.levels[index], MOST_GENTLENESS);
    let own = rise_at(frame.index([x, y]));
    let (mut sum, mut count) = (0.0, 0.0);
    for [dx, dy] in (-STEPS..=STEPS).flat_map(|dy| (-STEPS..=STEPS).map(move |dx| [dx, dy])) {
        if dx * dx + dy * dy <= STEPS * STEPS + 1 {
            let moved =
                |index: usize, step: isize| index.wrapping_add_signed((step as f32 * radius / STEPS as f32) as isize);
            let cell = [moved(x, dx), moved(y, dy)];
            sum += match (cell[0] < frame.columns && cell[1] < frame.rows).then(|| frame.index(cell)) {
                Some(index) if layout.layers[index] == LAND => 4.0 * (rise_at(index) - own).abs(),
                Some(_) if dx * dx + dy * dy <= 5 => 7.0,
                _ => 2.0,
            };
            count += 1.0;
        }
    }
    // One start that needs a crater is worse than several that need a little.
    sum / count * (0.5 + sum / count)
}
