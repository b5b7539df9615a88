//! The Voronoi mesh: one site for each node of a jittered grid, with neighbours from the Delaunay triangulation.
//!
//! Lengths are in cells of a 20,000-cell mesh, whatever the real count, so that density does not change the world.

use crate::Check;
use crate::random::Random;
use crate::triangulation::Triangulation;

pub type Point = [f32; 2];

const REFERENCE_CELL_COUNT: f64 = 20_000.0;
const JITTER: f32 = 0.42;
/// A map thinner than this is a squeezed picture of one this thin, which still has a few rows of cells.
const MOST_ASPECT_RATIO: f64 = 32.0;

pub struct Mesh {
    pub size: Point,
    pub columns: usize,
    pub rows: usize,
    pub sites: Vec<Point>,
    pub triangles: Vec<[u32; 3]>,
    first_neighbour_of_cell: Vec<u32>,
    neighbours: Vec<u32>,
}

pub fn distance_squared(a: Point, b: Point) -> f32 {
    (a[0] - b[0]) * (a[0] - b[0]) + (a[1] - b[1]) * (a[1] - b[1])
}

impl Mesh {
    pub fn new<E>(
        cell_count: u32,
        aspect_ratio: f64,
        may_start_thread: bool,
        mut random: Random,
        check: &mut Check<E>,
    ) -> Result<Self, E> {
        let aspect_ratio = if aspect_ratio > 0.0 { aspect_ratio } else { 1.0 };
        let stretch = aspect_ratio.clamp(1.0 / MOST_ASPECT_RATIO, MOST_ASPECT_RATIO).sqrt();
        let side = f64::from(cell_count.clamp(500, 4_000_000)).sqrt();
        let (columns, rows) = (libm::round(side * stretch) as usize, libm::round(side / stretch) as usize);
        let size = [stretch, 1.0 / stretch].map(|share| (REFERENCE_CELL_COUNT.sqrt() * share) as f32);

        // The outermost sites slide only along the border, so that the triangles cover the whole map.
        let mut coordinate = |index: usize, count: usize, length: f32| {
            let jitter = if index == 0 || index == count - 1 { 0.0 } else { random.signed() * JITTER };
            (index as f32 + jitter) / (count - 1) as f32 * length
        };
        let site = |cell| [coordinate(cell % columns, columns, size[0]), coordinate(cell / columns, rows, size[1])];
        let sites: Vec<Point> = (0..columns * rows).map(site).collect();

        let Triangulation { triangles, first_neighbour_of_cell, neighbours } =
            Triangulation::new(&sites, may_start_thread, check)?;
        Ok(Self { size, columns, rows, sites, triangles, first_neighbour_of_cell, neighbours })
    }

    pub fn neighbours(&self, cell: usize) -> impl Iterator<Item = usize> {
        let span = self.first_neighbour_of_cell[cell] as usize..self.first_neighbour_of_cell[cell + 1] as usize;
        self.neighbours[span].iter().map(|&neighbour| neighbour as usize)
    }

    /// The distance between grid nodes along each axis.
    pub fn pitch(&self) -> Point {
        [self.size[0] / (self.columns - 1) as f32, self.size[1] / (self.rows - 1) as f32]
    }

    /// Of a square as large as a cell, in reference cells.
    pub fn cell_width(&self) -> f32 {
        let [across, down] = self.pitch();
        (across * down).sqrt()
    }

    /// The cell that holds `point`: the grid gives a near one, and a step or two finds the rest.
    pub fn cell_at(&self, point: Point) -> usize {
        let pitch = self.pitch();
        let column = ((point[0] / pitch[0] + 0.5) as usize).min(self.columns - 1);
        let row = ((point[1] / pitch[1] + 0.5) as usize).min(self.rows - 1);
        self.walk(row * self.columns + column, point).last().unwrap_or(row * self.columns + column)
    }

    /// The cells after `start` on the greedy way to `goal`. On a Delaunay graph it always ends in `goal`'s cell.
    pub fn walk(&self, start: usize, goal: Point) -> impl Iterator<Item = usize> {
        let remaining = move |cell: usize| distance_squared(self.sites[cell], goal);
        let step = move |&cell: &usize| {
            let best = self.neighbours(cell).min_by(|&a, &b| remaining(a).total_cmp(&remaining(b)))?;
            (remaining(best) < remaining(cell)).then_some(best)
        };
        std::iter::successors(Some(start), step).skip(1)
    }

    /// A chain of neighbouring cells that passes through each of `points`.
    pub fn path(&self, points: &[Point]) -> Vec<usize> {
        let mut cells = vec![self.cell_at(points[0])];
        for &point in points {
            cells.extend(self.walk(cells[cells.len() - 1], point));
        }
        cells
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn neighbours_are_mutual_and_lookup_finds_the_nearest_site() {
        let Ok(mesh) = Mesh::new(900, 2.5, false, Random::new(3), &mut || Ok::<_, std::convert::Infallible>(()));
        for cell in 0..mesh.sites.len() {
            assert!(mesh.neighbours(cell).count() >= 2);
            assert!(mesh.neighbours(cell).all(|other| mesh.neighbours(other).any(|back| back == cell)));
        }
        let mut random = Random::new(4);
        for _ in 0..500 {
            let point = [random.unit() * mesh.size[0], random.unit() * mesh.size[1]];
            let nearest = mesh.sites.iter().map(|&site| distance_squared(site, point)).fold(f32::MAX, f32::min);
            assert_eq!(distance_squared(mesh.sites[mesh.cell_at(point)], point), nearest);
        }
    }
}
