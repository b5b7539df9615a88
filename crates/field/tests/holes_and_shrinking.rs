//! What an imported map goes through.

use heightmap_field::{HeightField, Monitor};

fn field(columns: usize, rows: usize, height: impl Fn(f32, f32) -> f32) -> HeightField {
    let heights = (0..columns * rows).map(|cell| height((cell % columns) as f32, (cell / columns) as f32)).collect();
    HeightField { columns, rows, spacing: [1.0; 2], heights }
}

fn largest_difference(a: &HeightField, b: &HeightField) -> f32 {
    assert!(a.heights.len() == b.heights.len() && a.heights.iter().all(|height| height.is_finite()));
    a.heights.iter().zip(&b.heights).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max)
}

#[test]
fn holes_of_any_shape_take_the_smoothest_ground_that_meets_their_edges() {
    // Each cell of a tilted saddle is the mean of its neighbours.
    let saddle = |x: f32, y: f32| 2.0 * x - y + (x * x - y * y) / 50.0;
    let shapes: [fn(f32, f32) -> bool; 4] = [
        |x, y| (64.0..192.0).contains(&x) && (64.0..128.0).contains(&y),
        |x, y| libm::hypotf(x - 101.0, y - 77.0) < 70.0,
        |x, y| x % 17.0 > 0.0 || y % 13.0 > 0.0,
        |x, y| (x + y) % 2.0 == 0.0,
    ];
    for is_hole in shapes {
        let is_inside = |x: f32, y: f32| (1.0..=229.0).contains(&x) && (1.0..=159.0).contains(&y);
        let mut holed = field(231, 161, |x, y| if is_hole(x, y) && is_inside(x, y) { f32::NAN } else { saddle(x, y) });
        holed.fill_holes(Monitor::default().whole()).unwrap();
        let error = largest_difference(&holed, &field(231, 161, saddle));
        assert!(error < 0.5, "{error}");
    }
}

#[test]
fn one_known_cell_fills_a_map_of_any_shape() {
    for (columns, rows) in [(1, 9), (9, 1), (2, 2), (33, 20)] {
        let mut holed = field(columns, rows, |x, y| if x + y == 0.0 { 7.0 } else { f32::NAN });
        holed.fill_holes(Monitor::default().whole()).unwrap();
        assert_eq!(holed.heights, vec![7.0; columns * rows]);
    }
}

#[test]
fn shrinking_keeps_a_slope_up_to_its_borders() {
    for (columns, rows) in [(3, 3), (17, 60), (100, 7), (119, 59)] {
        let [across, down] = [119.0 / (columns - 1) as f32, 59.0 / (rows - 1) as f32];
        let shrunk = field(120, 60, |x, y| 3.0 * x - 2.0 * y).shrunk_to_fit(columns, rows);
        assert!(largest_difference(&shrunk, &field(columns, rows, |x, y| 3.0 * x * across - 2.0 * y * down)) < 1e-3);
    }
    assert_eq!(field(3, 2, |x, y| x + y).shrunk_to_fit(1, 1).heights, [1.5]);
}

#[test]
fn shrinking_makes_no_hills_of_ripples() {
    for (length, most) in [(8.0, 0.01), (7.7, 2.0), (4.0, 0.01), (8.4, 2.5)] {
        for phase in [0.0, 1.0, 1.6] {
            let ripples = field(1025, 9, |x, _| 20.0 * libm::sinf(x % length / length * std::f32::consts::TAU + phase));
            let left = largest_difference(&ripples.shrunk_to_fit(129, 2), &field(129, 2, |_, _| 0.0));
            assert!(left < most, "{length}: {left}");
        }
    }
}
