//! Cuts gullies into one tile of one level.
//!
//! The ground is lifted as fast as its own slope would wear it, and worn faster where more water gathers. So hollows
//! deepen into gullies, and round crests sharpen into ridges. Water moves one cell a round, and spreads over all lower
//! neighbours. No cell's result depends on anything further than [`MARGIN`] away, so tiles meet exactly.

use heightmap_field::{higher, lower};
use heightmap_noise::vectorized;
use heightmap_sheet::{Around, Span, steepest_drop};

const SLOPE_BLURS: usize = 3;
const ROUNDS: usize = 16;
const CHANGE_BLURS: usize = 10;
pub const MARGIN: usize = 1 + SLOPE_BLURS + ROUNDS + CHANGE_BLURS;

/// The share of its slope by which ground is lifted, and worn if it is neither wet nor dry.
const BALANCE: f32 = 0.4;
/// The share of all that which one round does. With the rest, it must stay below 1 for the rounds to be stable.
const RATE: f32 = 0.85;

/// Heights are in units in which a drop from cell to cell is about 1 on steep ground.
pub struct Tile {
    pub columns: usize,
    pub heights: Vec<f32>,
    /// How deep gullies are at each cell, about 1.
    pub strengths: Vec<f32>,
    /// From −1 to 1, and unlike from cell to cell.
    pub speckles: Vec<f32>,
    /// Smooth noise, which bends ridges along x and z.
    pub shifts: [Vec<f32>; 2],
    pub manner: Manner,
}

/// What is the same for a whole level.
#[derive(Clone, Copy)]
pub struct Manner {
    /// The drop from cell to cell at which the rock gives way.
    pub steepest: f32,
    /// From 0 for sharp crests to 1 for round ones.
    pub roundness: f32,
    /// The share of the wear that is kept.
    pub crispness: f32,
    /// Of the bumps that water has no part in.
    pub grit: f32,
}

/// What stays the same from round to round, for each cell.
struct Rock<'a> {
    start: &'a [f32],
    slopes: &'a [f32],
    lifts: &'a [f32],
    strengths: &'a [f32],
}

impl Tile {
    /// How much each height changes. Within the margin, it means nothing.
    pub fn changes(&self) -> Vec<f32> {
        vectorized(
            #[inline(always)]
            || {
                let (whole, new) = (Span::whole(self.columns, self.heights.len()), || vec![0.0; self.heights.len()]);
                let (mut span, mut slopes, mut spare) = (whole, new(), new());
                span.shrink();
                measure_slopes(&span.around(&self.heights), span.of_mut(&mut slopes));
                let (mut usual_slopes, mut bumps) = (slopes.clone(), self.speckles.clone());
                span.blur(&mut usual_slopes, &mut spare, SLOPE_BLURS);
                { whole }.blur(&mut bumps, &mut spare, 1);

                let Manner { steepest, crispness, grit, .. } = self.manner;
                let mut changes =
                    if crispness > 0.0 { self.wear(span, &slopes, &usual_slopes, &bumps, spare) } else { new() };
                for (((change, bump), shift), slope) in
                    changes.iter_mut().zip(&bumps).zip(&self.shifts[0]).zip(&usual_slopes)
                {
                    // Crags are rougher than scree.
                    let cragginess = 0.3 + lower(0.7 * (slope / steepest) * (slope / steepest), 1.5);
                    *change = *change * crispness + grit * (bump + 0.5 * shift) * slope * cragginess;
                }
                changes
            },
        )
    }

    #[inline(always)]
    fn wear(
        &self,
        mut span: Span,
        slopes: &[f32],
        usual_slopes: &[f32],
        bumps: &[f32],
        mut next: Vec<f32>,
    ) -> Vec<f32> {
        let new = || vec![0.0; self.heights.len()];
        let (mut now, mut lifts) = (new(), new());
        self.unsettle(span, [slopes, usual_slopes, bumps], span.of_mut(&mut now), span.of_mut(&mut lifts));
        let (mut before, mut outflows, mut next_outflows) = (now.clone(), new(), new());
        for _ in 0..ROUNDS {
            span.shrink();
            let rock = Rock {
                start: span.of(&self.heights),
                slopes: span.of(slopes),
                lifts: span.of(&lifts),
                strengths: span.of(&self.strengths),
            };
            let state = [span.around(&now), span.around(&before), span.around(&outflows)];
            wear_once(&state, &rock, self.manner, span.of_mut(&mut next), span.of_mut(&mut next_outflows));
            (before, now, next) = (now, next, before);
            std::mem::swap(&mut outflows, &mut next_outflows);
        }
        // Only the fine part of the change is kept, so that a level adds detail and moves no valley.
        now.iter_mut().zip(&self.heights).for_each(|(now, start)| *now -= start);
        before.copy_from_slice(&now);
        span.blur(&mut before, &mut next, CHANGE_BLURS);
        now.iter_mut().zip(&before).for_each(|(change, broad)| *change -= broad);
        now
    }

    /// Without noise in the ground and in its lift, gullies would be straight and evenly spaced.
    #[inline(always)]
    fn unsettle(&self, span: Span, [slopes, usual_slopes, bumps]: [&[f32]; 3], heights: &mut [f32], lifts: &mut [f32]) {
        let (slopes, usual_slopes, bumps) = (span.of(slopes), span.of(usual_slopes), span.of(bumps));
        let (strengths, speckles) = (span.of(&self.strengths), span.of(&self.speckles));
        let (across, down) = (span.of(&self.shifts[0]), span.of(&self.shifts[1]));
        let Around { own, others: [west, east, north, south, ..] } = span.around(&self.heights);
        // A crest has no slope of its own. Lifting it by that of its sides is what sharpens it.
        let own_share = 0.5 + 0.5 * self.manner.roundness;
        for cell in 0..span.count {
            let (bump, usual) = (bumps[cell] * strengths[cell], usual_slopes[cell]);
            let shifted = (east[cell] - west[cell]) * across[cell] + (south[cell] - north[cell]) * down[cell];
            heights[cell] = own[cell] + 2.0 * bump * usual + 1.25 * shifted;
            lifts[cell] =
                BALANCE * (usual + (slopes[cell] - usual) * own_share) * (1.0 + 0.85 * bump + 0.08 * speckles[cell]);
        }
    }
}

#[inline(always)]
fn measure_slopes(ground: &Around, slopes: &mut [f32]) {
    for (cell, slope) in slopes.iter_mut().enumerate() {
        *slope = steepest_drop(&ground.drops(cell));
    }
}

/// How much of a cell's water takes a drop, beside the others: the fourth power of the slope.
#[inline(always)]
fn appeal(drop: f32, neighbour: usize) -> f32 {
    let square = higher(drop, 0.0) * drop;
    square * square * if neighbour < 4 { 1.0 } else { 0.25 }
}

/// A cell's outflow is its water over the sum of its drops' appeals. Its neighbours take their parts of that in the next
/// round, by the ground as it was `before`, so that no water is lost.
#[inline(always)]
fn wear_once(
    [now, before, outflows]: &[Around; 3],
    rock: &Rock,
    manner: Manner,
    heights: &mut [f32],
    next_outflows: &mut [f32],
) {
    /// The root of the water at which it wears half as fast as it ever does.
    const HALF_WET: f32 = 3.0;
    const SLIDING: f32 = 0.25;
    const PULL_TO_START: f32 = 0.05;
    let creep = 0.025 + 0.05 * manner.roundness;
    for cell in 0..heights.len() {
        let (drops, earlier_drops) = (now.drops(cell), before.drops(cell));
        let (mut water, mut appeals) = (1.0, 1e-30);
        for neighbour in 0..8 {
            water += outflows.others[neighbour][cell] * appeal(-earlier_drops[neighbour], neighbour);
            appeals += appeal(drops[neighbour], neighbour);
        }
        next_outflows[cell] = water / appeals;

        let (height, slope, root) = (now.own[cell], steepest_drop(&drops), water.sqrt());
        let wear = BALANCE + (root / (root + HALF_WET) - BALANCE) * lower(rock.strengths[cell], 1.0);
        let bulge =
            (drops[0] + drops[1]) + (drops[2] + drops[3]) + 0.25 * ((drops[4] + drops[5]) + (drops[6] + drops[7]));
        let excess = higher(slope - higher(manner.steepest, rock.slopes[cell]), 0.0);
        let change = RATE * (rock.lifts[cell] - wear * slope) - creep * bulge - SLIDING * excess;
        heights[cell] = height + (change - PULL_TO_START * (height - rock.start[cell]));
    }
}
