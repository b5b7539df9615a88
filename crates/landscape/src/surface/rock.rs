//! Rock that is finer than the last level: cliff bands and crags, the scree under them, and the notches of dry rills.

use super::block::{Block, Cells};
use super::places::for_each_near;
use super::streams::Stream;
use crate::dice::{face, stirred};
use crate::passes::made_all;
use crate::rules::Purpose;
use heightmap_field::{higher, lower, smoothstep};
use heightmap_sheet::{Span, b_spline};

/// In metres: the thickness of the beds that make walls, cliff bands and crags.
const WALL: f32 = 120.0;
const BAND: f32 = 26.0;
const CRAG: f32 = 7.5;
/// A rill that drains this many square metres has cut a notch.
const RILL: f32 = 9000.0;

/// What one set of beds does to a slope.
struct Ledge {
    lift: f32,
    cliff: f32,
    scree: f32,
}

/// A bed gathers some of the slope's rise into a cliff. `depth` counts beds, and so does `blur`, the least that the cliff
/// may take of the slope. Each bed crops out where its own mix of two `patches` passes `rarity`.
#[inline(always)]
fn ledge(depth: f32, blur: f32, patches: [f32; 2], rarity: f32, most: f32, seed: u32) -> Ledge {
    const ROUNDER: f32 = 12_582_912.0;
    let rounded = depth + ROUNDER;
    let (throw, within) = (stirred(rounded.to_bits() ^ seed), lower(higher(depth - (rounded - ROUNDER), -0.5), 0.5));
    let [one, other] = [face(throw, 0), face(throw, 1)];
    let patch = (one * patches[0] + other * patches[1]) / (one * one + other * other + 0.05).sqrt();
    let strength = (0.78 + 0.22 * face(throw, 2)) * smoothstep((patch - rarity) * 2.4);
    let (above, width) = (within - 0.14 * face(throw, 3), lower(blur, 0.6));
    let step = smoothstep(above / width + 0.5);
    let cliff = smoothstep(3.0 * strength - 0.4) * smoothstep(2.6 - 3.0 * above.abs() / width);
    let scree = smoothstep(2.5 * strength) * smoothstep(-8.0 * above) * smoothstep(6.0 * (within + 0.5));
    Ledge { lift: most * strength * (step - within - 0.5), cliff, scree }
}

impl Block<'_> {
    /// `slopes` are the nodes'. `calm` is 0 on a river's banks, and `aloof` for some way beyond. It gives how much of its grain
    /// the ground keeps, which is little on scree and much on rock.
    pub fn add_rock(&self, slopes: &[f32], [calm, aloof]: [&[f32]; 2], cells: &mut Cells) -> Vec<f32> {
        let (view, rules, count) = (self.view, &self.land.rules, self.count());
        let noise = |which: u32, size: f32, octaves: u32| self.noise(which, f64::from(size * view.scale), octaves);
        let [east, south, near, far, sway, jag] = [
            noise(1, 900.0, 3),
            noise(2, 900.0, 3),
            noise(3, 90.0, 3),
            noise(4, 90.0, 3),
            noise(5, 260.0, 3),
            noise(6, 19.0, 2),
        ];
        // Wider than the lumps of the last level, which would break the beds into shreds.
        let mut slopes = slopes.to_vec();
        Span::whole(self.nodes.columns(), self.nodes.count()).blur(&mut slopes, &mut vec![0.0; self.nodes.count()], 4);
        let [slopes, rock, fold] = [&slopes, &self.nodes.rock, &self.nodes.fold].map(|own| self.spread(own, b_spline));
        let (seed, map_cell, fineness) = (rules.seed_of(Purpose::Beds, 2) as u32, view.map_cell(), view.fineness);
        let (scale, rare, steepest) = (view.scale, 0.42 - 0.6 * rules.roughness, rules.steepest.clamp(0.6, 1.0));
        // A wall would take the whole of a low hill.
        let walls = rules.share_grown() * smoothstep(self.land.relief / (3.0 * WALL) - 0.3);
        let (span, before) = (Span::whole(1, count), std::mem::take(&mut cells.heights));
        let [heights, east, south, near, far, sway, jag, slopes, rock, fold, calm, aloof] =
            [&before, &east, &south, &near, &far, &sway, &jag, &slopes, &rock, &fold, calm, aloof]
                .map(|own| span.of(own));
        let kept;
        [cells.heights, cells.bare_rock, kept] = made_all(
            span,
            count,
            0.0,
            #[inline(always)]
            move |i| {
                let (slope, steep) = (lower(slopes[i], 1.5), smoothstep(slopes[i] / steepest * 1.9 - 0.45));
                let rarity = rare + 0.45 * (1.0 - steep) - 0.16 * lower(higher(rock[i], -1.5), 1.0);
                let blur = |thickness: f32| {
                    slope * higher(higher(0.8 * map_cell, 2.3 * scale) / (thickness * scale), 0.13) + 0.01
                };
                // Joints cut the face into buttresses.
                let buttresses = scale * slope * (20.0 * far[i].abs() + 3.0 * jag[i].abs());
                let depth = heights[i] + 1.5 * fold[i] + scale * slope * 40.0 * sway[i] + buttresses;
                let wall = ledge(depth / WALL, 0.27 + 0.12 * near[i], [east[i], south[i]], rarity - 0.1, 0.3, seed);
                let on_wall = walls * steep * aloof[i];
                let (depth, rarity) =
                    (depth + on_wall * WALL * wall.lift, rarity + on_wall * (0.5 * wall.scree - 0.55 * wall.cliff));
                let band = ledge(
                    depth / (BAND * scale),
                    blur(BAND),
                    [sway[i], near[i]],
                    rarity + 0.34 - 0.3 * south[i],
                    0.75,
                    seed ^ (1 << 30),
                );
                let depth = depth + scale * slope * 9.0 * near[i];
                let rarity = rarity + 0.27 - 0.45 * east[i] + 0.6 * band.scree - 0.3 * band.cliff;
                let crag = ledge(
                    depth / (CRAG * scale),
                    blur(CRAG),
                    [near[i], 0.7 * far[i] + 0.5 * jag[i]],
                    rarity,
                    0.35 + 0.4 * steep,
                    seed ^ (1 << 29),
                );
                // Where the soil is thin, knobs of rock stand out of it.
                let knob = smoothstep(3.2 * (0.75 * jag[i] + 0.7 * near[i] - 0.4 * sway[i] - 0.58 - 0.5 * rarity));
                let share = fineness * calm[i] * smoothstep(6.0 * slope - 0.5);
                let sheer = higher(smoothstep(slopes[i] * 2.5 - 2.3 + 0.6 * near[i]), fineness * on_wall * wall.cliff);
                let bare = higher(share * higher(higher(band.cliff, crag.cliff), smoothstep(3.0 * knob - 0.3)), sheer);
                let scree = higher(share * higher(band.scree, 0.7 * crag.scree), on_wall * wall.scree);
                let ledges = share
                    * scale
                    * (BAND * band.lift * (0.3 + 0.7 * steep) * (0.4 + 0.6 * aloof[i])
                        + CRAG * crag.lift
                        + (1.3 + 2.0 * steep) * knob);
                let hummocks = scale
                    * (0.04 + lower(slope, 0.4))
                    * (2.0 * near[i] * sway[i] + 1.3 * jag[i] * higher(far[i] + 0.2, 0.0));
                let lift = fineness * (on_wall * WALL * wall.lift + hummocks * calm[i] * (1.0 - scree)) + ledges;
                [heights[i] + lift, bare, 0.6 * (1.0 - 0.8 * scree) + 2.6 * bare]
            },
        );
        kept
    }

    pub fn cut_notches(&self, calm: &[f32], cells: &mut Cells) {
        let (view, mut depths) = (self.view, vec![0.0; self.count()]);
        let (least, cell) = (RILL * view.scale * view.scale, view.lattice.cell as f32);
        let is_rill =
            |catchment: f32| (catchment >= higher(least, 20.0 * cell * cell)) & (catchment < view.least_catchment);
        let depth_of = |rill: &Stream| {
            let (slope, size) = ((rill.water[0] - rill.water[1]) / rill.length(), (rill.catchment / least).sqrt());
            let depth = 4.2 * view.scale * (size - 1.0) / (size + 1.5) * (0.25 + 0.75 * smoothstep(2.5 * slope - 0.2));
            depth
                * smoothstep(20.0 * slope - 0.4)
                * view.fineness
                * (0.4 + 1.2 * self.land.rules.roughness)
                * (1.0 + 0.08 * face(rill.throw, 0))
        };
        for rill in self.land.streams(self.nodes, view.lattice, view, is_rill) {
            let depth = depth_of(&rill);
            let radius = lower(3.2 * depth + 4.0 * view.scale + 0.5 * view.map_cell(), 4.0 * cell);
            for reach in (Stream { stepping: 0.0, ..rill }).reaches(view.map_cell()).filter(|_| depth > 0.02) {
                for_each_near(&self.places, reach.places, radius, |index, _, distance, _| {
                    let within = higher(1.0 - (distance * (1.0 + 0.35 * cells.grain[index])) / radius, 0.0);
                    depths[index] = higher(depths[index], depth * within * (0.15 + 0.85 * within));
                });
            }
        }
        cells.heights.iter_mut().zip(depths).zip(calm).for_each(|((height, depth), calm)| *height -= depth * calm);
    }
}
