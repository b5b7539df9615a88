//! What children take from all the parents about them, with the detail that their level adds.

use super::skin::fall_at;
use super::{FAR, Level};
use crate::dice::{face, throws};
use crate::law::{rock_noise, share_of_formations};
use crate::nodes::{Nodes, ROOT, UNREACHED};
use crate::passes::{made, made_all};
use crate::rules::Purpose;
use heightmap_field::higher;
use heightmap_noise::vectorized;
use heightmap_sheet::Span;

/// Of the four points about a child, from the one beyond its parent to the one beyond the other: Catmull-Rom's.
const CUBIC: [f32; 3] = [-9.0 / 128.0, 29.0 / 128.0, -3.0 / 128.0];
const LINEAR: [f32; 3] = [0.0, 0.25, 0.0];
/// A B-spline's, which hides the lattice of white noise.
const SMOOTH: [f32; 3] = [27.0 / 384.0, 121.0 / 384.0, 1.0 / 384.0];

/// Both children of the middle one of five in a line. By differences, so that level stays level.
#[inline(always)]
fn split([a, b, own, d, e]: [f32; 5], [behind, near, far]: [f32; 3]) -> [f32; 2] {
    let (before, after) = (b - own, d - own);
    [own + (near * before + behind * after + far * (a - own)), own + (near * after + behind * before + far * (e - own))]
}

/// Right from 4 children within the edge.
fn doubled(values: &[f32], columns: usize, weights: [f32; 3]) -> Vec<f32> {
    let (mut wide, width) = (vec![[0.0; 2]; values.len()], 2 * columns);
    let mut doubled = Vec::with_capacity(4 * values.len());
    doubled.resize(4 * width, 0.0);
    vectorized(
        #[inline(always)]
        || {
            for (children, line) in wide[2..].iter_mut().zip(values.array_windows()) {
                *children = split(*line, weights);
            }
            for rows in wide.as_flattened().windows(5 * width).step_by(width) {
                let [a, b, own, d, e] = [0, 1, 2, 3, 4].map(|row| &rows[row * width..][..width]);
                let start = doubled.len();
                doubled.resize(start + 2 * width, 0.0);
                let (upper, lower) = doubled[start..].split_at_mut(width);
                for i in 0..width {
                    [upper[i], lower[i]] = split([a[i], b[i], own[i], d[i], e[i]], weights);
                }
            }
        },
    );
    doubled.resize(4 * values.len(), 0.0);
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
        let [ceiling, rock] = made_all(
            span,
            4 * count,
            0.0,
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
