//! Gives built slopes the marks of their rock: lumps, ledges and gullies, softened by creeping soil.

use super::Level;
use crate::dice::beds;
use crate::law::room_to_steepen;
use crate::nodes::{Nodes, UNREACHED};
use crate::passes::made;
use crate::rules::Purpose;
use heightmap_field::{higher, lower};
use heightmap_sheet::{Around, Span, steepest_drop};

const ROUNDS_OF_SETTLING: usize = 2;
pub const PASSES: usize = 2 + ROUNDS_OF_SETTLING;
pub const PASSES_OF_KEEPING: usize = 2;

/// The rise from one cell to the next.
#[inline(always)]
pub fn fall_at(ground: &Around, index: usize) -> f32 {
    let [west, east, north, south, ..] = ground.others;
    let (x, z) = (east[index] - west[index], south[index] - north[index]);
    0.5 * (x * x + z * z).sqrt()
}

impl Level {
    /// `noises` are smooth over a few cells.
    pub(super) fn skin(&self, nodes: &Nodes, ground: &[f32], noises: &[Vec<f32>; 2], span: &mut Span) -> Vec<f32> {
        let rough = 0.3 + 1.4 * self.rules.roughness;
        let lumps = rough * self.by_cell(&[(8.0, 0.6), (30.0, 0.8), (120.0, 0.8), (250.0, 1.2), (1000.0, 0.0)]);
        let ledges = rough * self.by_cell(&[(8.0, 0.4), (30.0, 0.5), (120.0, 0.8), (500.0, 0.0)]);
        let gullies = rough * self.by_cell(&[(8.0, 0.15), (30.0, 0.4), (120.0, 0.3), (500.0, 0.0)]);
        let creep = (0.3 + 0.7 * self.rules.share_grown())
            * self.by_cell(&[(8.0, 0.45), (30.0, 1.1), (120.0, 1.2), (500.0, 0.0)]);
        let (per_cell, seed) = (1.0 / self.cell, self.rules.seed_of(Purpose::Lumps, self.number) as u32);
        let per_river = 1.0 / higher(5e5, 60.0 * self.cell * self.cell);
        let per_gully = 1.0 / higher(2e4, 20.0 * self.cell * self.cell);
        let (per_bed, steepest) = (per_cell / 3.5, self.law.steepest);

        span.shrink();
        let around = span.around(ground);
        let [rock, catchment, fold, floor, lump, patch] =
            [&nodes.rock, &nodes.catchment, &nodes.fold, &nodes.floor, &noises[0], &noises[1]].map(|own| span.of(own));
        let ceiling = span.of(&nodes.ceiling);
        let marked = made(
            *span,
            nodes.count(),
            #[inline(always)]
            move |i| {
                let (own, fall) = (around.own[i], lower(fall_at(&around, i), self.cell));
                let bare = higher(lower(0.65 + 0.45 * rock[i], 1.2), 0.5);
                let ledge = beds((own + fold[i]) * per_bed + 0.8 * lump[i], seed)
                    * lower(higher(fall * per_cell - 0.3, 0.0), 0.3)
                    * 3.0
                    * higher(0.6 - patch[i], 0.0);
                let gully = lower(catchment[i] * per_gully, 1.0) * higher(lower(0.8 + 1.5 * patch[i], 2.0), 0.0);
                let calm =
                    higher(1.0 - catchment[i] * per_river, 0.0) * higher(lower(0.3 - floor[i] * per_cell, 1.0), 0.2);
                let room = room_to_steepen(fall * per_cell, steepest);
                // Between mountains even gentle ground is hummocky.
                // A crest has no slope of its own, but it has tops and notches.
                let crest = higher(steepest_drop(&around.drops(i)) - fall, 0.0);
                let hummocks = higher(fall + 2.5 * crest, self.cell * lower((ceiling[i] - own) * (1.0 / 4000.0), 0.4));
                own + calm
                    * (hummocks * bare * room * lumps * lump[i]
                        + fall * (bare * ledges * ledge - room * gullies * gully))
            },
        );
        span.shrink();
        let (marked, rock, catchment) = (span.around(&marked), span.of(&nodes.rock), span.of(&nodes.catchment));
        made(
            *span,
            nodes.count(),
            #[inline(always)]
            move |i| {
                // Written out, since a loop here keeps the pass from becoming whole vectors.
                let (own, [a, b, c, d, e, f, g, h]) = (marked.own[i], marked.others);
                let drops =
                    [own - a[i], own - b[i], own - c[i], own - d[i], own - e[i], own - f[i], own - g[i], own - h[i]];
                let bulge = 0.125 * ((drops[0] + drops[1]) + (drops[2] + drops[3]))
                    + 0.0625 * ((drops[4] + drops[5]) + (drops[6] + drops[7]));
                let softness = higher(lower(creep * (1.0 - 0.5 * rock[i]), 1.0), 0.0);
                // A rill carries off half of what creeps into it, and a stream all.
                let crept = own - higher(bulge, 0.5 * bulge) * softness * higher(1.0 - catchment[i] * per_river, 0.0);
                // Only hard rock keeps a cliff.
                let steepest = steepest * self.cell * higher(0.4 + 0.6 * rock[i], 1.0);
                let fall = steepest_drop(&drops);
                crept - 0.6 * higher(fall - steepest, 0.0)
            },
        )
    }

    /// Takes back what this level has done to the shapes that its parents had, and leaves what is finer.
    pub(super) fn keep_shapes(&self, nodes: &Nodes, ground: &mut [f32], span: &mut Span) {
        let mut changes: Vec<_> = ground.iter().zip(&nodes.ground).map(|(own, suggested)| own - suggested).collect();
        span.blur(&mut changes, &mut vec![0.0; nodes.count()], PASSES_OF_KEEPING);
        let share = self.law.share_kept(self.cell);
        ground.iter_mut().zip(changes).for_each(|(own, change)| *own -= share * change);
    }

    /// Moves the nodes' water toward where the ground now has it. No node goes half of the way to its receiver or to a
    /// donor, so none can pass another.
    pub(super) fn settle(&self, nodes: &mut Nodes, wanted: &[f32], span: &mut Span) {
        let ways: Vec<_> = nodes.receiver.iter().map(|&way| u32::from(way)).collect();
        let most_fall = self.law.steepest * self.cell * 1.2;
        for _ in 0..ROUNDS_OF_SETTLING {
            span.shrink();
            let (water, ways, wanted) = (span.around(&nodes.water), span.around(&ways), span.of(wanted));
            nodes.water = made(
                *span,
                nodes.count(),
                #[inline(always)]
                move |i| {
                    let (own, wanted, way) = (water.own[i], wanted[i], ways.own[i]);
                    let (mut below, mut above) = (own, UNREACHED);
                    for other in 0..8 {
                        let height = water.others[other][i];
                        below = if way == other as u32 { height } else { below };
                        above =
                            lower(above, if ways.others[other][i] == other as u32 ^ 1 { height } else { UNREACHED });
                    }
                    let wanted = lower(wanted, below + most_fall);
                    lower(higher(wanted, own - 0.45 * (own - below)), own + 0.45 * (above - own))
                },
            );
        }
    }
}
