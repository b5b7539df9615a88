//! What children take from all the parents about them, with the detail that their level adds.

use super::skin::fall_at;
use super::{FAR, Level};
use crate::dice::{face, throws};
use crate::law::{rock_noise, share_of_formations};
use crate::nodes::{Nodes, ROOT, UNREACHED};
use crate::passes::{fill_all, made};
use crate::rules::Purpose;
use heightmap_field::higher;
use heightmap_sheet::Span;

/// Of the four points about a child, from the one beyond its parent to the one beyond the other: Catmull-Rom's.
const CUBIC: [f32; 3] = [-9.0 / 128.0, 29.0 / 128.0, -3.0 / 128.0];
const LINEAR: [f32; 3] = [0.0, 0.25, 0.0];
/// A B-spline's, which hides the lattice of white noise.
const SMOOTH: [f32; 3] = [27.0 / 384.0, 121.0 / 384.0, 1.0 / 384.0];

/// Both children between `values[index + 2 * step]` and its neighbours. By differences, so that level stays level.
#[inline(always)]
fn split(values: &[f32], step: usize, [behind, near, far]: [f32; 3]) -> [Vec<f32>; 2] {
    let span = Span::whole(1, values.len() - 4 * step);
    let at = |index: usize| span.of(&values[index * step..]);
    let (a, b, own, d, e) = (at(0), at(1), at(2), at(3), at(4));
    let [mut first, mut second] = [vec![0.0; values.len()], vec![0.0; values.len()]];
    fill_all(
        span,
        [&mut first[2 * step..], &mut second[2 * step..]],
        #[inline(always)]
        move |i| {
            let (own, before, after) = (own[i], b[i] - own[i], d[i] - own[i]);
            [
                own + (near * before + behind * after + far * (a[i] - own)),
                own + (near * after + behind * before + far * (e[i] - own)),
            ]
        },
    );
    [first, second]
}

/// Right from 4 children within the edge.
fn doubled(values: &[f32], columns: usize, weights: [f32; 3]) -> Vec<f32> {
    let [left, right] = split(values, 1, weights);
    let wide: Vec<[f32; 2]> = left.iter().zip(&right).map(|(&left, &right)| [left, right]).collect();
    let [upper, lower] = split(wide.as_flattened(), 2 * columns, weights);
    let mut doubled = Vec::with_capacity(4 * values.len());
    for (upper, lower) in upper.chunks(2 * columns).zip(lower.chunks(2 * columns)) {
        doubled.extend_from_slice(upper);
        doubled.extend_from_slice(lower);
    }
    doubled
}

impl Level {
    /// Two for the children, from about -1 to 1, and smooth over a few cells.
    pub(super) fn noises(&self, parents: &Nodes) -> [Vec<f32>; 2] {
        let throws = throws(&parents.area, self.rules.seed_of(Purpose::Rock, self.number));
        let span = Span::whole(parents.columns(), parents.count());
        let throws = span.of(&throws);
        [0, 1].map(|which| {
            let white = made(
                span,
                span.count,
                #[inline(always)]
                move |i| face(throws[i], which),
            );
            doubled(&white, parents.columns(), SMOOTH)
        })
    }

    /// The children, with none in the tree yet. Their ground is what the parents' suggests.
    pub(super) fn fields(&self, parents: &Nodes, pools: &[f32], noises: &[Vec<f32>; 2]) -> Nodes {
        let (columns, count) = (parents.columns(), parents.count());
        let [ground, smooth_ceiling, smooth_rock] =
            [&parents.ground, &parents.ceiling, &parents.rock].map(|own| doubled(own, columns, CUBIC));
        let (mut ceiling, mut rock) = (vec![0.0; 4 * count], vec![0.0; 4 * count]);
        let of_rock = rock_noise(self.cell);
        let of_ceiling = self.by_cell(&[(60.0, 0.0), (500.0, 0.15), (4000.0, 0.25)]);
        let shore = self.by_cell(&[(8.0, 0.5), (60.0, 1.2), (250.0, 2.4)]);
        let (law, thick) = (self.law, share_of_formations(self.cell) - share_of_formations(2.0 * self.cell));
        let per_cell = 1.0 / self.cell;
        let fold = doubled(&parents.fold, columns, CUBIC);
        let mut span = Span::whole(2 * columns, 4 * count);
        span.shrink();
        let above = span.around(&smooth_ceiling);
        let [below, old, swell, strength, pools] =
            [&ground, &smooth_rock, &noises[0], &noises[1], pools].map(|own| span.of(own));
        let folds = span.of(&fold);
        fill_all(
            span,
            [&mut ceiling, &mut rock],
            #[inline(always)]
            move |i| {
                let ceiling = above.own[i];
                // Near a shore the ceiling moves sideways, which frays the coast.
                let at_shore = shore * higher(fall_at(&above, i) - 0.5 * (ceiling - pools[i]).abs(), 0.0);
                let at_shore = at_shore * higher(1.0 - higher(below[i] - pools[i], 0.0) * per_cell, 0.0);
                let sway = of_ceiling * higher(ceiling - below[i], 0.0) + at_shore;
                [ceiling + sway * swell[i], old[i] + of_rock * strength[i] + thick * law.formation(below[i] + folds[i])]
            },
        );
        let far = FAR * 2.0 * self.cell;
        let inside = |depths: &[f32]| {
            if depths.iter().all(|&depth| depth <= far) {
                return vec![far; 4 * count];
            }
            doubled(&depths.iter().map(|&depth| higher(depth, far)).collect::<Vec<_>>(), columns, LINEAR)
        };
        Nodes {
            receiver: vec![ROOT; 4 * count],
            catchment: vec![0.0; 4 * count],
            water: vec![UNREACHED; 4 * count],
            offset: [vec![0.0; 4 * count], vec![0.0; 4 * count]],
            floor: inside(&parents.floor),
            ground,
            ceiling,
            rock,
            fold,
            area: parents.area.clone().map(|range| 2 * range.start..2 * range.end),
        }
    }
}
