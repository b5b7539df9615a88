//! How steep the ground stands, and how wide floors and rivers are. It is the same on every level.
//!
//! A stream climbs by a share of the headroom, from its bed to the ceiling, within the length of its own basin, which
//! goes as the root of its catchment (Hack's law). So slopes fall with catchment as in real rivers, deep
//! land gets mountains, and shallow land plains. Nothing is steeper than its rock can stand.

use crate::design::DrawnRiver;
use crate::dice::beds;
use crate::rules::{Purpose, Rules};
use heightmap_field::{higher, lower, smoothstep};

/// What a hilltop counts as, in place of the root of a catchment. It rounds low hills. In a small world it
/// is less, or they could not reach their heights.
const HILLTOP: f32 = 80.0;
/// Over this a floor rises into the valley's side.
pub const FOOT: f32 = 80.0;
/// Of a thick bed of rock.
const FORMATION: f32 = 300.0;

/// The rules' numbers, in the form that the loops take.
#[derive(Clone, Copy, Debug)]
pub struct Law {
    /// The share of the headroom that is climbed within the root of the catchment.
    climb: f32,
    pub steepest: f32,
    hilltop: f32,
    floor_factor: f32,
    width_factor: f32,
    /// Half of a river that leaves room for land.
    widest: f32,
    /// Cells much smaller than this add little to a ground that is kept.
    kept: f32,
    ice: f32,
    /// The catchment that has half a glacier.
    cirque: f32,
    seed: u32,
}

/// From 0 for no catchment to 1 for an endless one.
#[inline(always)]
fn beyond(catchment: f32, half_way: f32) -> f32 {
    catchment / (catchment + half_way)
}

/// Near the less of two, with no corner.
#[inline(always)]
pub fn gently_lower(a: f32, b: f32) -> f32 {
    a * b / (a * a + b * b + 1e-20).sqrt()
}

/// The least height that is above another.
#[inline(always)]
pub fn just_above(height: f32) -> f32 {
    height + (height.abs() * f32::EPSILON + 1e-7)
}

/// The height of a point that rises by `rise` a cell from neighbours at `a` and `b`, which are at a right angle
/// (the upwind eikonal step).
#[inline(always)]
pub fn built_on(a: f32, b: f32, rise: f32) -> f32 {
    let gap = lower((a - b).abs(), rise);
    lower(a, b) + 0.5 * (gap + (2.0 * rise * rise - gap * gap).sqrt())
}

#[inline(always)]
pub fn lowest(around: &[f32; 8]) -> f32 {
    let [a, b, c, d, e, f, g, h] = *around;
    lower(lower(lower(a, b), lower(c, d)), lower(lower(e, f), lower(g, h)))
}

/// From all eight neighbours.
#[inline(always)]
pub fn built_among(around: &[f32; 8], rise: f32) -> f32 {
    let straight = built_on(lower(around[0], around[1]), lower(around[2], around[3]), rise);
    lower(straight, built_on(lower(around[4], around[5]), lower(around[6], around[7]), rise * std::f32::consts::SQRT_2))
}

/// Keeps ground under a pool where the ceiling is, and above it nearby, so that the two cross the water together. Where
/// the ceiling is more than `rim` above it, the ground may be lower than the pool again.
#[inline(always)]
pub fn at_shore(ground: f32, ceiling: f32, pool: f32, rim: f32) -> f32 {
    let above = ceiling - pool;
    let wet = lower(higher(ground, ceiling), pool + 0.003 * above);
    let least = pool + lower(0.02 * above, 0.1) - 0.3 * higher(above - rim, 0.0);
    if above < 0.0 { wet } else { lower(higher(ground, least), pool + 4.0 * above) }
}

/// The share of their height that lumps may have on a slope.
#[inline(always)]
pub fn room_to_steepen(slope: f32, steepest: f32) -> f32 {
    higher(lower(2.8 * (1.0 - slope / steepest), 1.0), 0.1)
}

/// How far a crest of some rock is rounded, from 0 to 1.
#[inline(always)]
pub fn softness(rock: f32) -> f32 {
    higher(lower(0.7 - rock, 1.0), 0.0)
}

/// How far under the water a bed is, some way within its banks.
#[inline(always)]
pub fn depth_within(inside: f32) -> f32 {
    0.55 * inside / (inside + 0.4).sqrt()
}

/// In the middle of a stream, where its bed is level from side to side.
pub fn depth_of(half_width: f32) -> f32 {
    depth_within(0.65 * half_width).max(0.1)
}

/// How far under its water the bed of the largest river can lie, in a world with this longer side.
pub fn deepest_bed(rules: &Rules, drawn: &[DrawnRiver], side: f64) -> f32 {
    let law = Law::new(rules, side as f32);
    let of_drawn = drawn.iter().map(|river| 0.5 * river.width.unwrap_or(30.0)).sum::<f32>();
    depth_of(lower(law.half_channel(2.0 * (side * side) as f32 + rules.inflow) + of_drawn, law.widest))
}

impl Law {
    /// `side` is the world's longer one.
    pub fn new(rules: &Rules, side: f32) -> Self {
        Self {
            hilltop: lower(HILLTOP, 0.015 * side),
            climb: 0.19 / rules.depth.max(Rules::SHALLOWEST),
            steepest: rules.steepest,
            floor_factor: 0.9 * rules.sediment,
            width_factor: rules.width_factor,
            widest: 0.05 * side,
            kept: 700.0 * (1.0 - rules.share_grown()),
            ice: rules.ice,
            cirque: lower(3e5, 0.003 * side * side),
            seed: rules.seed_of(Purpose::Beds, 0) as u32,
        }
    }

    /// How far ice has filled a valley, from 0 to 1. It sets in abruptly, which leaves a wall about a cirque's floor.
    #[inline(always)]
    pub fn glacier(&self, catchment: f32) -> f32 {
        if self.ice == 0.0 {
            return 0.0;
        }
        let size = lower(catchment / self.cirque, 1e3);
        self.ice * beyond(size * size, 1.0)
    }

    /// Half the width of the floor that it has ground out.
    #[inline(always)]
    pub fn half_trough(&self, catchment: f32) -> f32 {
        if self.ice == 0.0 {
            return 0.0;
        }
        self.glacier(catchment) * (0.5 * self.cirque.sqrt() + 3.0 * catchment.sqrt().sqrt())
    }

    /// The steepest that some rock stands. Debris scours a gully to less.
    #[inline(always)]
    pub fn repose(&self, rock: f32, catchment: f32) -> f32 {
        // Finer levels may find softer rock about a stream, and its valley must still be steeper than it is.
        let rock = rock - 0.7 * beyond(catchment, 3e5) * higher(rock + 0.5, 0.0);
        (1.0 - 0.62 * beyond(catchment, 1600000.0))
            * self.steepest
            * higher(lower(0.69 + 0.2 * self.ice + 0.34 * rock, 0.92), 0.32)
    }

    /// What thick beds add to the rock's strength at some depth in them. The soft ones make benches and high basins.
    #[inline(always)]
    pub fn formation(&self, depth: f32) -> f32 {
        // Less the next bed, so that no world is soft all through.
        let depth = depth * (1.0 / FORMATION);
        0.75 * (beds(depth, self.seed) - beds(depth + 1.0, self.seed))
    }

    /// The slope for each metre of headroom, over a step of `cell`.
    #[inline(always)]
    pub fn eagerness(&self, catchment: f32, rock: f32, cell: f32) -> f32 {
        // Only a river cuts through a cap of very hard rock, and it carries gravel, so it is flatter than a torrent.
        let river = beyond(catchment, 1.5e7);
        let climb = self.climb * (higher(1.0 + 0.45 * rock, 0.3) + 3.0 * higher(rock - 0.6, 0.0) * (1.0 - river));
        let climb = climb * (1.0 + 0.5 * self.ice - 1.32 * self.glacier(catchment));
        climb / (catchment.sqrt() * (1.0 + 0.8 * river) + self.hilltop + 0.5 * climb * cell)
    }

    #[inline(always)]
    pub fn slope(&self, headroom: f32, catchment: f32, rock: f32, cell: f32) -> f32 {
        gently_lower(higher(headroom, 0.0) * self.eagerness(catchment, rock, cell), self.repose(rock, catchment))
    }

    /// From a stream to the foot of its valley's side. It is narrow in hard rock, between high mountains, and where the
    /// stream is steeper than a floor would lie.
    #[inline(always)]
    pub fn half_floor(&self, catchment: f32, rock: f32, headroom: f32) -> f32 {
        let fourth_root = catchment.sqrt().sqrt();
        let width = self.floor_factor * fourth_root * fourth_root.sqrt() * higher(lower(1.0 - rock, 1.7), 0.15);
        let gradient = self.slope(headroom, catchment, rock, 0.0) * (1.0 / 0.06);
        let width = width / (1.0 + width * higher(headroom, 0.0) * (1.0 / 1.6e6) + gradient * gradient);
        higher(width * smoothstep(fourth_root * (1.0 / 55.0) - 0.5), self.half_trough(catchment))
            + self.half_channel(catchment)
    }

    /// A catchment under which no floor has this half width, whatever its rock.
    pub fn too_small_for(&self, half_floor: f32) -> f32 {
        let powers = (0..60).map(|power| (1_u64 << power) as f32);
        powers.take_while(|&own| self.half_floor(own, -1.0, 0.0) < half_floor).last().unwrap_or(0.0)
    }

    /// The catchment of a river with this width.
    pub fn catchment_for(&self, width: f32) -> f32 {
        let root = lower(width / self.width_factor, 1e18);
        root * root
    }

    #[inline(always)]
    pub fn half_channel(&self, catchment: f32) -> f32 {
        lower(0.5 * self.width_factor * catchment.sqrt(), self.widest)
    }

    /// The share of its slope that a step of `cell` keeps, which ends `floor` within a floor's edge.
    #[inline(always)]
    pub fn tilt(&self, floor: f32, cell: f32) -> f32 {
        higher(lower(1.0 - (floor + cell) / (cell + FOOT + 0.3 * self.ice * self.cirque.sqrt()), 1.0), 0.08)
    }

    /// How much a level is held to the ground that was given.
    #[inline(always)]
    pub fn share_kept(&self, cell: f32) -> f32 {
        self.kept / (cell + self.kept)
    }

    /// How far finer levels will raise the ground, on average. Fitted to what they do.
    #[inline(always)]
    pub fn rise_to_come(&self, headroom: f32, rock: f32, cell: f32) -> f32 {
        let share = 0.52 * cell / (cell + 2500.0);
        gently_lower(higher(headroom, 0.0) * share, 0.2 * self.repose(rock, 0.0) * cell) * (1.0 - self.share_kept(cell))
    }
}

/// A value that depends on a level's cell size, from pairs of a size and its value. The sizes rise.
pub fn by_cell(cell: f32, table: &[(f32, f32)]) -> f32 {
    let next = table.partition_point(|&(size, _)| size < cell).clamp(1, table.len() - 1);
    let ((small, before), (large, after)) = (table[next - 1], table[next]);
    before + (after - before) * (libm::logf(cell / small) / libm::logf(large / small)).clamp(0.0, 1.0)
}

/// How much of the thick beds has shown on the levels down to one with these cells.
pub fn share_of_formations(cell: f32) -> f32 {
    by_cell(cell, &[(170.0, 1.0), (680.0, 0.0)])
}

/// How much the rock's strength varies over a few cells of some size.
pub fn rock_noise(cell: f32) -> f32 {
    by_cell(
        cell,
        &[(8.0, 0.25), (30.0, 0.2), (120.0, 0.33), (500.0, 0.65), (2000.0, 0.6), (16000.0, 0.4), (64000.0, 0.0)],
    )
}
