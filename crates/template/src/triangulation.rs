//! The Delaunay triangulation of the sites, and each site's neighbours in it.

use crate::Check;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

/// Fewer take about a tenth of a second at most.
const FEWEST_SITES_FOR_A_THREAD: usize = 100_000;

pub struct Triangulation {
    pub triangles: Vec<[u32; 3]>,
    pub first_neighbour_of_cell: Vec<u32>,
    pub neighbours: Vec<u32>,
}

impl Triangulation {
    /// Triangulating cannot be interrupted, and takes seconds for a large mesh. That runs on a thread of its own,
    /// which is left to finish alone if `check` fails.
    pub fn new<E>(sites: &[[f32; 2]], may_start_thread: bool, check: &mut Check<E>) -> Result<Self, E> {
        let points = || sites.iter().map(|&[x, y]| delaunator::Point { x: x.into(), y: y.into() }).collect();
        if may_start_thread && sites.len() >= FEWEST_SITES_FOR_A_THREAD {
            let ((sender, result), points) = (mpsc::channel(), points());
            let thread = std::thread::Builder::new().spawn(move || drop(sender.send(Self::of(points))));
            // A platform without threads has no clock either.
            while thread.is_ok() {
                match result.recv_timeout(Duration::from_millis(20)) {
                    Ok(triangulation) => return Ok(triangulation),
                    Err(RecvTimeoutError::Timeout) => check()?,
                    Err(RecvTimeoutError::Disconnected) => break,
                }
            }
        }
        Ok(Self::of(points()))
    }

    fn of(points: Vec<delaunator::Point>) -> Self {
        let (triangulation, cell_count) = (delaunator::triangulate(&points), points.len());
        drop(points);
        let (first_neighbour_of_cell, neighbours) = neighbour_lists(&triangulation, cell_count);
        let corners = triangulation.triangles.as_chunks::<3>().0;
        let triangles = corners.iter().map(|corners| corners.map(|cell| cell as u32)).collect();
        Self { triangles, first_neighbour_of_cell, neighbours }
    }
}

fn neighbour_lists(triangulation: &delaunator::Triangulation, cell_count: usize) -> (Vec<u32>, Vec<u32>) {
    let for_each_edge = |visit: &mut dyn FnMut(usize, usize)| {
        for (edge, &from) in triangulation.triangles.iter().enumerate() {
            let to = triangulation.triangles[delaunator::next_halfedge(edge)];
            visit(from, to);
            if triangulation.halfedges[edge] == delaunator::EMPTY {
                visit(to, from);
            }
        }
    };
    let mut first = vec![0u32; cell_count + 1];
    for_each_edge(&mut |from, _| first[from] += 1);
    for cell in 0..cell_count {
        first[cell + 1] += first[cell];
    }
    // Each entry now marks the end of its list, and counts down to the start as the list fills.
    let mut neighbours = vec![0; first[cell_count] as usize];
    for_each_edge(&mut |from, to| {
        first[from] -= 1;
        neighbours[first[from] as usize] = to as u32;
    });
    (first, neighbours)
}
