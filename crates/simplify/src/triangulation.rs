//! A Delaunay triangulation of cells, in exact arithmetic, that remembers which triangles have changed.

use crate::Simplified;
use heightmap_field::HeightField;
use std::collections::VecDeque;

const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub struct Vertex {
    pub cell: [u16; 2],
    pub height: f32,
}

impl Vertex {
    pub fn of(field: &HeightField, cell: [u16; 2]) -> Self {
        Self { cell, height: field.row(cell[1].into())[usize::from(cell[0])] }
    }
}

/// An edge is 4 × its triangle + the corner that it starts from.
#[derive(Clone, Copy)]
struct Triangle {
    corners: [u32; 3],
    /// For each edge, the same one in the neighbour.
    twins: [u32; 3],
    is_waiting: bool,
}

/// An edge on the rim of the hole that a new vertex fills with a fan.
#[derive(Clone, Copy)]
struct Rim {
    ends: [u32; 2],
    twin: u32,
}

pub struct Triangulation {
    vertices: Vec<Vertex>,
    triangles: Vec<Triangle>,
    /// First come, first served: the mesh grows finer evenly, and many a triangle changes again before its turn.
    pub waiting: VecDeque<u32>,
    unchecked: Vec<u32>,
    rim: Vec<Rim>,
    freed: Vec<u32>,
}

/// Twice the area; positive if the three run counter-clockwise as seen from above.
#[inline(always)]
fn turn(a: [i64; 2], b: [i64; 2], c: [i64; 2]) -> i64 {
    (c[0] - a[0]) * (b[1] - a[1]) - (b[0] - a[0]) * (c[1] - a[1])
}

#[inline(always)]
fn next_edge(edge: u32) -> u32 {
    if edge % 4 == 2 { edge - 2 } else { edge + 1 }
}

impl Triangulation {
    pub fn new(field: &HeightField) -> Self {
        let [right, bottom] = [field.columns, field.rows].map(|count| (count - 1) as u16);
        let triangles = [([0, 2, 1], [NONE, 4, NONE]), ([1, 2, 3], [1, NONE, NONE])];
        Self {
            vertices: [[0, 0], [right, 0], [0, bottom], [right, bottom]].map(|cell| Vertex::of(field, cell)).into(),
            triangles: triangles.map(|(corners, twins)| Triangle { corners, twins, is_waiting: true }).into(),
            waiting: [0, 1].into(),
            unchecked: Vec::new(),
            rim: Vec::new(),
            freed: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn stop_waiting(&mut self, triangle: u32) {
        self.triangles[triangle as usize].is_waiting = false;
    }

    #[inline(always)]
    pub fn corners(&self, triangle: u32) -> [Vertex; 3] {
        let [a, b, c] = self.triangles[triangle as usize].corners;
        [self.vertices[a as usize], self.vertices[b as usize], self.vertices[c as usize]]
    }

    /// Replaces all triangles whose circles hold `vertex` by a fan about it. It must lie in `triangle`, or on its edge.
    pub fn insert(&mut self, triangle: u32, vertex: Vertex) {
        let (new, point) = (self.vertices.len() as u32, vertex.cell.map(i64::from));
        self.vertices.push(vertex);
        self.freed.push(triangle);
        // Going depth first, the edges come in their order about the hole.
        self.unchecked.extend([4 * triangle + 2, 4 * triangle + 1]);
        let (mut edge, mut gap) = (4 * triangle, None);
        loop {
            let (own, corner) = (&self.triangles[edge as usize / 4], edge as usize % 4);
            let twin = own.twins[corner];
            if twin != NONE && self.circle_holds(twin / 4, point) {
                self.freed.push(twin / 4);
                edge = next_edge(twin);
                self.unchecked.push(next_edge(edge));
                continue;
            }
            let ends = [own.corners[corner], own.corners[next_edge(edge) as usize % 4]];
            if twin == NONE && turn(self.point(ends[0]), self.point(ends[1]), point) == 0 {
                gap = Some(self.rim.len());
            } else {
                self.rim.push(Rim { ends, twin });
            }
            let Some(next) = self.unchecked.pop() else { break };
            edge = next;
        }
        self.fill(new, gap);
    }

    /// A vertex on the border leaves a `gap` in the fan, before that edge of the rim.
    fn fill(&mut self, centre: u32, gap: Option<usize>) {
        let count = self.rim.len();
        while self.freed.len() < count {
            self.freed.push(self.triangles.len() as u32);
            self.triangles.push(Triangle { corners: [0; 3], twins: [NONE; 3], is_waiting: false });
        }
        let mut before = self.freed[count - 1];
        for (&Rim { ends: [from, to], twin }, &slot) in self.rim.iter().zip(&self.freed) {
            let own = &mut self.triangles[slot as usize];
            (own.corners, own.twins[0], own.twins[2]) = ([from, to, centre], twin, 4 * before + 1);
            if !std::mem::replace(&mut own.is_waiting, true) {
                self.waiting.push_back(slot);
            }
            self.triangles[before as usize].twins[1] = 4 * slot + 2;
            if twin != NONE {
                self.triangles[twin as usize / 4].twins[twin as usize % 4] = 4 * slot;
            }
            before = slot;
        }
        if let Some(gap) = gap {
            self.triangles[self.freed[gap % count] as usize].twins[2] = NONE;
            self.triangles[self.freed[(gap + count - 1) % count] as usize].twins[1] = NONE;
        }
        self.rim.clear();
        self.freed.clear();
    }

    #[inline(always)]
    fn point(&self, vertex: u32) -> [i64; 2] {
        self.vertices[vertex as usize].cell.map(i64::from)
    }

    /// No term passes 2^61, since a map has at most 2^16 cells a side and 2^28 in all.
    #[inline(always)]
    fn circle_holds(&self, triangle: u32, point: [i64; 2]) -> bool {
        let offset = |Vertex { cell: [x, y], .. }| [i64::from(x) - point[0], i64::from(y) - point[1]];
        let [a, b, c] = self.corners(triangle);
        let (a, b, c) = (offset(a), offset(b), offset(c));
        let term = |[x, y]: [i64; 2], from, to| (x * x + y * y) * turn([0, 0], from, to);
        term(a, b, c) + term(b, c, a) + term(c, a, b) > 0
    }

    pub fn finish(self) -> Simplified {
        Simplified {
            vertices: self.vertices.iter().map(|vertex| vertex.cell).collect(),
            triangles: self.triangles.iter().map(|triangle| triangle.corners).collect(),
        }
    }
}
