//! Builds the ground up from the inherited streams.

use super::Level;
use super::banks::Banks;
use super::skin::fall_at;
use crate::law::{at_shore, built_among, just_above, lowest, softness};
use crate::nodes::{FLANKS, Nodes, UNREACHED};
use crate::passes::{fill_all, made, made_all};
use heightmap_field::{higher, lower};
use heightmap_sheet::Span;

/// What stays the same each time that the ground is built.
pub struct Slopes<'a> {
    level: &'a Level,
    /// The ground where a cell has a stream, and [`UNREACHED`] elsewhere.
    pub streams: Vec<f32>,
    /// How far the middle of a cell that has a stream should be above it.
    banks: Vec<f32>,
    /// The bounds of the ground, of which the lower wins.
    most: Vec<f32>,
    least: Vec<f32>,
    /// How far a cell goes from what its parents suggest to what the law gives.
    freedom: Vec<f32>,
    /// A bit for each diagonal way that would cross a stream.
    pub barred: Vec<u32>,
}

impl<'a> Slopes<'a> {
    pub const PASSES: usize = 2;

    pub fn new(level: &'a Level, nodes: &Nodes, pools: &[f32], span: &mut Span) -> Self {
        (0..Self::PASSES).for_each(|_| span.shrink());
        let (span, least_river, grown) =
            (*span, higher(2e5, 20.0 * level.cell * level.cell), level.rules.share_grown());
        let rises = level.rises(nodes, &vec![1; nodes.count()], span);
        let Banks { sloping, holding } = Banks::new(nodes, &rises, least_river, span);
        // Large cells follow the law. Small ones keep more to their parents, or every rill would leave a crease.
        let free =
            level.by_cell(&[(8.0, 0.6), (30.0, 0.35), (120.0, 1.1), (300.0, 2.5)]) * (0.5 + level.rules.roughness);
        let sink = level.by_cell(&[(15.0, 0.25), (120.0, 1.0)]);
        let by_river = 0.5 + 0.5 * grown;
        // A broad crest must not be built up to an edge again.
        let sharpening = level.by_cell(&[(130.0, 0.03), (1000.0, 4.0)]);
        let per_cell = 1.0 / level.cell;

        let [sloping, holding, rises, pools] = [&sloping, &holding, &rises, pools].map(|own| span.of(own));
        let [water, catchment, ground, ceiling, rock, floor] =
            [&nodes.water, &nodes.catchment, &nodes.ground, &nodes.ceiling, &nodes.rock, &nodes.floor]
                .map(|own| span.of(own));
        let [streams, banks, most, least, freedom] = made_all(
            span,
            nodes.count(),
            UNREACHED,
            #[inline(always)]
            move |i| {
                let (water, ground, ceiling, sloping, holding) =
                    (water[i], ground[i], ceiling[i], sloping[i], holding[i]);
                let (is_stream, is_river, gap) = (water < UNREACHED, catchment[i] >= least_river, sloping - ground);
                let on_floor = higher(lower(floor[i] * per_cell + 1.0, 1.0), 0.0);
                let by_water = if holding > -UNREACHED { by_river } else { on_floor };
                let freedom = higher(lower(free * higher(1.0 + 0.25 * rock[i], 0.7), 1.0), higher(by_water, 0.1));
                // The larger a stream, the more surely it cuts down to its water.
                let cut = if gap < 0.0 { lower(catchment[i] * 2e-6, 1.0) } else { 0.0 };
                let bank =
                    higher(ground + higher(freedom, cut) * gap, if is_river { lower(sloping, water) } else { holding });
                let stream = if is_stream { lower(bank, higher(ceiling, water)) } else { UNREACHED };
                // A lake has a rim, even where its outflow is near.
                let rim = pools[i] - 2.0 * higher(ceiling - pools[i] - rises[i], 0.0);
                let least = higher(lower(ground - (sink + by_water) * rises[i], ceiling), higher(rim, holding));
                let crest = ground + rises[i] * (sharpening + 1.5 * (1.0 - softness(rock[i])));
                let most = lower(lower(ground + freedom * gap, crest), ceiling);
                [
                    stream,
                    if is_stream { sloping - water } else { 0.0 },
                    most,
                    if is_river { stream } else { least },
                    freedom,
                ]
            },
        );
        let around = span.around(&nodes.water).others;
        let barred = made(
            span,
            nodes.count(),
            #[inline(always)]
            move |i| {
                let bit = |corner: usize| {
                    u32::from(higher(around[FLANKS[corner][0]][i], around[FLANKS[corner][1]][i]) < UNREACHED) << corner
                };
                bit(0) | bit(1) | bit(2) | bit(3)
            },
        );
        Self { level, streams, banks, most, least, freedom, barred }
    }

    /// `cells` drain through each. Each round reaches one cell further from the streams.
    pub fn build(&self, nodes: &Nodes, cells: &[u8], span: &mut Span) -> Built {
        let rises = self.level.rises(nodes, cells, *span);
        let mut built = Built { ground: self.streams.clone(), water: nodes.water.clone() };
        let mut next = Built { ground: vec![0.0; nodes.count()], water: vec![0.0; nodes.count()] };
        for _ in 0..self.level.rounds_of_building() {
            span.shrink();
            let (ground, water, barred) =
                (span.around(&built.ground), span.around(&built.water), span.of(&self.barred));
            let [streams, most, least, freedom, rises, suggested] =
                [&self.streams, &self.most, &self.least, &self.freedom, &rises, &nodes.ground].map(|own| span.of(own));
            fill_all(
                *span,
                [&mut next.ground, &mut next.water],
                #[inline(always)]
                move |i| {
                    let around = open_neighbours(&ground.others, barred[i], i);
                    let built = suggested[i] + freedom[i] * (built_among(&around, rises[i]) - suggested[i]);
                    let height = higher(lower(built, most[i]), least[i]);
                    // It only falls from round to round, so a node that was left above a neighbour stays above it.
                    let drained = just_above(lowest(&open_neighbours(&water.others, barred[i], i))) + 0.02 * rises[i];
                    let (own, is_inherited) = (water.own[i], streams[i] < UNREACHED);
                    [lower(streams[i], height), if is_inherited { own } else { lower(higher(height, drained), own) }]
                },
            );
            std::mem::swap(&mut built, &mut next);
        }
        built
    }

    /// Gives the nodes their ground, which under water is their parents', and tells where it has their own water.
    pub fn meet_shores(&self, nodes: &mut Nodes, built: &[f32], pools: &[f32], sea_level: f32, span: Span) -> Vec<f32> {
        let [built, pools, suggested, ceiling, banks] =
            [built, pools, &nodes.ground, &nodes.ceiling, &self.banks].map(|own| span.of(own));
        let [ground, wanted] = made_all(
            span,
            nodes.count(),
            0.0,
            #[inline(always)]
            move |i| {
                let is_wet = ceiling[i] < pools[i];
                let ground = at_shore(
                    if is_wet { suggested[i] } else { built[i] },
                    ceiling[i],
                    pools[i],
                    if pools[i] == sea_level { UNREACHED } else { 0.0 },
                );
                [ground, if is_wet { pools[i] } else { ground - banks[i] }]
            },
        );
        nodes.ground = ground;
        wanted
    }
}

/// The heights of the cells' middles, and of their nodes.
pub struct Built {
    pub ground: Vec<f32>,
    pub water: Vec<f32>,
}

/// The heights about a cell, without those beyond a stream.
#[inline(always)]
pub fn open_neighbours(others: &[&[f32]; 8], barred: u32, index: usize) -> [f32; 8] {
    let corner = |corner: usize| {
        let height = others[4 + corner][index];
        if barred & (1 << corner) == 0 { height } else { UNREACHED }
    };
    [others[0][index], others[1][index], others[2][index], others[3][index], corner(0), corner(1), corner(2), corner(3)]
}

impl Level {
    /// From one cell to the next, where `cells` drain through each.
    fn rises(&self, nodes: &Nodes, cells: &[u8], span: Span) -> Vec<f32> {
        let [ceiling, rock, floor] = [&nodes.ceiling, &nodes.rock, &nodes.floor].map(|own| span.of(own));
        let (law, cell, cells, ground) = (self.law, self.cell, span.of(cells), span.around(&nodes.ground));
        // Small cells do not level a floor any further, or its edge would be left in shreds.
        let kept = self.by_cell(&[(30.0, 1.0), (120.0, 0.0)]);
        made(
            span,
            nodes.count(),
            #[inline(always)]
            move |i| {
                let catchment = f32::from(cells[i]) * (cell * cell);
                let rise = cell * law.slope(ceiling[i] - ground.own[i], catchment, rock[i], cell);
                higher(rise * law.tilt(floor[i], cell), lower(kept * fall_at(&ground, i), rise))
            },
        )
    }
}
