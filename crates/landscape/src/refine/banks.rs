//! What the inherited streams ask of the cells about them. A stream is a line, and need not pass through a cell's middle.

use crate::nodes::{Nodes, ROOT, UNREACHED, WAYS};
use crate::passes::fill_all;
use heightmap_field::{higher, lower};
use heightmap_sheet::Span;

pub struct Banks {
    /// How high a cell would be on a slope from the nearest stream, or [`UNREACHED`].
    pub sloping: Vec<f32>,
    /// How high it must be, or a river beside it would stand on a dyke. Minus [`UNREACHED`] if there is none.
    pub holding: Vec<f32>,
}

/// From each node to its receiver: along x and z, one over the square of that, and down.
fn reaches(nodes: &Nodes) -> [Vec<f32>; 4] {
    let [mut along_x, mut along_z, mut per_square, mut fall] = [(); 4].map(|()| vec![0.0; nodes.count()]);
    for index in nodes.streams(|way, _| way != ROOT) {
        let way = nodes.receiver[index];
        let [x, z] = nodes.vector(index, way);
        (along_x[index], along_z[index], per_square[index]) = (x, z, 1.0 / (x * x + z * z + 1e-6));
        fall[index] = nodes.water[index] - nodes.water[nodes.toward(index, way)];
    }
    [along_x, along_z, per_square, fall]
}

impl Banks {
    /// Slopes climb by `rises` a cell. It reads nodes 2 away: the receivers of neighbours.
    pub fn new(nodes: &Nodes, rises: &[f32], least_river: f32, span: Span) -> Self {
        let empty = || Self { sloping: vec![UNREACHED; nodes.count()], holding: vec![-UNREACHED; nodes.count()] };
        let (mut banks, mut next, reaches) = (empty(), empty(), reaches(nodes));
        for way in 0..=WAYS.len() {
            let of_neighbour = |values| {
                let around = span.around(values);
                *around.others.get(way).unwrap_or(&around.own)
            };
            let [x, z, water, catchment] =
                [&nodes.offset[0], &nodes.offset[1], &nodes.water, &nodes.catchment].map(|own| of_neighbour(&own[..]));
            let [along_x, along_z, per_square, fall] = reaches.each_ref().map(|own| of_neighbour(&own[..]));
            let step = WAYS.get(way).copied().unwrap_or_default().map(|step| step as f32);
            let (sloping, holding, rises) = (span.of(&banks.sloping), span.of(&banks.holding), span.of(rises));
            fill_all(
                span,
                [&mut next.sloping, &mut next.holding],
                #[inline(always)]
                move |i| {
                    let (x, z) = (-step[0] - x[i], -step[1] - z[i]);
                    let along = (x * along_x[i] + z * along_z[i]) * per_square[i];
                    let share = lower(higher(along, 0.0), 1.0);
                    let (x, z) = (x - share * along_x[i], z - share * along_z[i]);
                    let (bed, distance, is_beside) = (water[i] - share * fall[i], (x * x + z * z).sqrt(), along > -0.3);
                    // Beside a stream that is steep itself, the slope has less left to rise away from it.
                    let (own, square) = (fall[i] * fall[i] * per_square[i], rises[i] * rises[i]);
                    let rise = higher(square - if is_beside { own } else { 0.0 }, 0.05 * square).sqrt();
                    let dam = water[i] - higher(along, 0.0) * fall[i]
                        + rises[i] * (0.25 * lower(distance, 1.0) - 0.5 * higher(distance - 1.0, 0.0));
                    let is_held = (catchment[i] >= least_river) & is_beside & (along < 1.3);
                    [
                        lower(sloping[i], bed + rise * distance),
                        higher(holding[i], if is_held { dam } else { -UNREACHED }),
                    ]
                },
            );
            std::mem::swap(&mut banks, &mut next);
        }
        banks
    }
}
