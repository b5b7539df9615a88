//! The true error of a mesh, and its cracks, by plain arithmetic of the test's own.

use heightmap_field::{HeightField, Monitor};
use heightmap_simplify::{Simplified, simplify};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use std::collections::HashSet;

fn field([columns, rows]: [usize; 2], height: impl Fn(usize, usize) -> f32) -> HeightField {
    let heights = (0..columns * rows).map(|cell| height(cell % columns, cell / columns)).collect();
    HeightField { columns, rows, spacing: [1.0; 2], heights }
}

fn ground(kind: u8, seed: u64, x: usize, y: usize) -> f32 {
    let speck = (heightmap_noise::mix_seed(seed, (x << 20 | y) as u64) % 1000) as f32 / 1000.0;
    let waves = 40.0 * libm::sinf(x as f32 / 11.0) * libm::cosf(y as f32 / 7.0 + seed as f32);
    match kind {
        0 => waves + speck,
        1 => 20.0 * speck,
        2 => (waves / 15.0).floor() * 15.0,
        3 => 8000.0 + 100.0 * waves,
        _ => f32::from(speck > 0.995) * 50.0,
    }
}

/// Checks that the triangles cover the map once, with no vertex in the middle of another's edge, and gives the largest
/// error at any cell.
fn true_error(field: &HeightField, mesh: &Simplified) -> f64 {
    let (mut edges, mut covered, mut worst) = (HashSet::new(), 0, 0.0f64);
    let height = |[x, y]: [i64; 2]| f64::from(field.row(y as usize)[x as usize]);
    let area = |a: [i64; 2], b: [i64; 2], c: [i64; 2]| (b[1] - a[1]) * (c[0] - a[0]) - (b[0] - a[0]) * (c[1] - a[1]);
    for triangle in &mesh.triangles {
        let [a, b, c] = triangle.map(|corner| mesh.vertices[corner as usize].map(i64::from));
        assert!(area(a, b, c) > 0 && [[a, b], [b, c], [c, a]].into_iter().all(|edge| edges.insert(edge)));
        covered += area(a, b, c);
        let along = |axis: usize| a[axis].min(b[axis]).min(c[axis])..=a[axis].max(b[axis]).max(c[axis]);
        for cell in along(1).flat_map(|y| along(0).map(move |x| [x, y])) {
            let shares = [(area(cell, b, c), a), (area(a, cell, c), b), (area(a, b, cell), c)];
            if shares.iter().all(|&(share, _)| share >= 0) {
                let sum: f64 = shares.iter().map(|&(share, corner)| share as f64 * height(corner)).sum();
                worst = worst.max((sum / area(a, b, c) as f64 - height(cell)).abs());
            }
        }
    }
    let last = [field.columns as i64 - 1, field.rows as i64 - 1];
    assert_eq!(covered, 2 * last[0] * last[1]);
    let is_border =
        |[from, to]: [[i64; 2]; 2]| (0..2).any(|axis| from[axis] == to[axis] && from[axis] % last[axis] == 0);
    assert!(edges.iter().all(|&[from, to]| edges.contains(&[to, from]) != is_border([from, to])));
    worst
}

fn simplified(field: &HeightField, max_error: f64) -> Simplified {
    simplify(field, max_error, Monitor::default().whole()).unwrap()
}

#[test]
fn the_longest_maps_do_not_overflow() {
    for size in [[65_536, 3], [2, 65_536]] {
        let field = field(size, |x, y| ground(4, 1, x, y));
        assert!(true_error(&field, &simplified(&field, 1.0)) <= 1.0);
    }
}

#[test]
fn a_larger_error_takes_fewer_triangles_and_is_used_up() {
    let field = field([150, 120], |x, y| ground(0, 1, x, y));
    let counts = [1.0, 4.0, 16.0].map(|max_error| {
        let mesh = simplified(&field, max_error);
        assert!(true_error(&field, &mesh) > 0.95 * max_error);
        mesh.triangles.len()
    });
    assert!(counts[0] > 3 * counts[1] && counts[1] > 2 * counts[2] && counts[1] < 1500, "{counts:?}");
    assert_eq!(simplified(&field, 100.0).triangles.len(), 2);
}

proptest! {
    #![proptest_config(Config { cases: 150, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn no_cell_is_further_off_than_allowed_and_neighbours_meet(
        size in [2..90usize, 2..60usize],
        kind in 0..5u8,
        seed in 0..100u64,
        max_error in prop_oneof![Just(0.0), Just(15.0), 0.001..1.0, 1.0..50.0],
    ) {
        let [own, right, below] = [[0, 0], [size[0] - 1, 0], [0, size[1] - 1]].map(|[left, top]| {
            let field = field(size, |x, y| ground(kind, seed, left + x, top + y));
            let mesh = simplified(&field, max_error);
            // At 0, only the rounding of an f32 is left.
            assert!(true_error(&field, &mesh) <= max_error.max(1e-3) + 1e-9);
            mesh
        });
        let on = |mesh: &Simplified, axis: usize, line: usize| -> HashSet<u16> {
            mesh.vertices.iter().filter(|cell| usize::from(cell[axis]) == line).map(|cell| cell[1 - axis]).collect()
        };
        prop_assert_eq!(on(&own, 0, size[0] - 1), on(&right, 0, 0));
        prop_assert_eq!(on(&own, 1, size[1] - 1), on(&below, 1, 0));
    }
}
