//! Which cell is of which layer. Ways are only ever added, so the Land comes to hang together in a few rounds.

use crate::clearing::Clearing;
use crate::frame::{Cell, Frame};
use crate::patches::Patches;
use crate::rules::{Rules, SHARE_TOLERANCE};
use crate::specks::{dissolve, remove_specks};
use crate::ways::Going;
use heightmap_field::{Cancelled, LAND, Progress};

const MOST_ROUNDS: usize = 20;
/// A patch with this share of all Land is worth a way.
const LARGE_PATCH: f64 = 0.02;
/// Terrain that needs more ways to bring most of its Land together is better smoothed.
const MOST_JOINED_PATCHES: usize = 24;
/// The promise is 5%.
const MOST_STRANDED_LAND: f64 = 0.04;

#[derive(Clone)]
pub struct Layout<'a> {
    pub frame: Frame,
    pub rules: &'a Rules,
    pub starts: Vec<Cell>,
    pub layers: Vec<u8>,
    /// A cell whose layer was changed with its patch may lie outside that layer's levels.
    pub levels: Vec<f32>,
    pub clearing: Clearing<'a>,
    /// The shares to draw, so that those asked for are left once the specks have gone.
    aims: [f64; 4],
}

impl<'a> Layout<'a> {
    pub fn new(frame: Frame, rules: &'a Rules, grain: &'a [f32]) -> Self {
        let clearing = Clearing::new(frame, rules, grain);
        Self {
            frame,
            rules,
            starts: Vec::new(),
            layers: Vec::new(),
            levels: Vec::new(),
            clearing,
            aims: rules.layer_shares,
        }
    }

    pub fn with_starts(mut self, starts: Vec<Cell>, ground: &[f32], progress: Progress) -> Result<Self, Cancelled> {
        for &start in &starts {
            progress.check()?;
            self.clearing.clear_start(start, ground);
        }
        Ok(Self { starts, ..self })
    }

    /// Lays the layers out on `ground`. Gives whether they keep the promises on shares, patches and ways.
    pub fn settle(&mut self, ground: &[f32], progress: Progress) -> Result<bool, Cancelled> {
        for round in 0..MOST_ROUNDS {
            (self.layers, self.levels) = self.clearing.draw(ground, self.aims, progress)?;
            remove_specks(&mut self.layers, self.rules.min_patch, self.frame, progress)?;
            progress.check()?;
            let land = Patches::of(&self.layers, LAND, self.frame);
            // With no players, Land that hangs together is welcome but not promised.
            let is_given_up = self.rules.players == 0 && round >= MOST_ROUNDS / 2;
            let Some(anchors) = (if is_given_up { Some(Vec::new()) } else { self.worth_joining(&land) }) else {
                return Ok(false);
            };
            if self.join(&land, &anchors, progress)? || self.join(&self.wide_land(), &self.starts.clone(), progress)? {
                continue;
            }
            if let Some(mainland) = anchors.first().and_then(|&anchor| land.at(anchor)) {
                self.limit_stranded_land(&land, mainland);
            }

            // A near miss is mended while that is cheap, and taken once it has proved hard.
            let misses = self.misses();
            let tolerance = (0.006 + 0.003 * round as f64).min(SHARE_TOLERANCE - 1e-4);
            if misses.iter().all(|miss| miss.abs() <= tolerance) {
                return Ok(true);
            }
            self.aims = [0, 1, 2, 3]
                .map(|layer| (self.aims[layer] - 0.8 * misses[layer]).max(self.rules.layer_shares[layer] / 8.0));
        }
        Ok(false)
    }

    /// The starts, and a cell of each large patch. `None` if the Land is in too many pieces.
    fn worth_joining(&self, land: &Patches) -> Option<Vec<Cell>> {
        let mut sizes = land.sizes.clone();
        sizes.sort_unstable_by(|a, b| b.cmp(a));
        let (all, mut joined) = (sizes.iter().sum::<usize>() as f64, 0.0);
        let is_needed = |&&size: &&usize| {
            joined += size as f64;
            size as f64 >= LARGE_PATCH * all || joined - (size as f64) < 0.8 * all
        };
        let least = sizes.iter().take_while(is_needed).last().copied().unwrap_or(0);
        let large = land.first_cells().into_iter().zip(&land.sizes).filter(|(_, size)| **size >= least);
        let anchors: Vec<_> = self.starts.iter().copied().chain(large.map(|(cell, _)| cell)).collect();
        (anchors.len() <= self.starts.len() + MOST_JOINED_PATCHES).then_some(anchors)
    }

    /// Clears ways between the patches of `anchors`. Gives whether they were apart.
    fn join(&mut self, patches: &Patches, anchors: &[Cell], progress: Progress) -> Result<bool, Cancelled> {
        progress.check()?;
        if anchors.iter().all(|&anchor| patches.at(anchor).is_some() && patches.at(anchor) == patches.at(anchors[0])) {
            return Ok(false);
        }
        let going = Going::new(&self.levels, self.clearing.grain, self.frame, self.rules.way_reach(), progress)?;
        for line in going.join(patches, anchors) {
            self.clearing.clear_way(&line, progress)?;
        }
        Ok(true)
    }

    /// The cells about which a square as wide as a way is all Land.
    fn wide_land(&self) -> Patches {
        let (reach, columns) = (self.rules.way_reach(), self.frame.columns);
        let mut is_wide = vec![0; self.layers.len()];
        // For each column, how many rows in a row have had enough Land up to it.
        let mut depths = vec![0; columns];
        for (y, row) in self.layers.chunks(columns).enumerate() {
            let mut length = 0;
            for (x, (&layer, depth)) in row.iter().zip(&mut depths).enumerate() {
                length = if layer == LAND { length + 1 } else { 0 };
                *depth = if length > 2 * reach { *depth + 1 } else { 0 };
                if *depth > 2 * reach {
                    is_wide[(y - reach) * columns + x - reach] = 1;
                }
            }
        }
        Patches::of(&is_wide, 1, self.frame)
    }

    /// Keeps the larger islets and hidden valleys, and sinks or fills those that are too many.
    fn limit_stranded_land(&mut self, land: &Patches, mainland: usize) {
        let mut sizes: Vec<_> =
            (0..land.sizes.len()).filter(|&patch| patch != mainland).map(|patch| land.sizes[patch]).collect();
        sizes.sort_unstable_by(|a, b| b.cmp(a));
        let (most, mut stranded) = (MOST_STRANDED_LAND * land.sizes[mainland] as f64, 0);
        let is_too_many = |size: &usize| {
            stranded += size;
            stranded as f64 > most
        };
        if let Some(largest) = sizes.into_iter().find(is_too_many) {
            dissolve(&mut self.layers, land, |patch| patch != mainland && land.sizes[patch] <= largest, self.frame);
        }
    }

    /// How far each layer's share is above the one asked for.
    fn misses(&self) -> [f64; 4] {
        [0, 1, 2, 3].map(|own: u8| {
            let count = self.layers.iter().filter(|&&layer| layer == own).count();
            count as f64 / self.layers.len() as f64 - self.rules.layer_shares[usize::from(own)]
        })
    }
}
