//! The positions at which a block is made, along one axis: those that are asked for, and the map's cells beside them.

use std::ops::Range;

pub struct Places {
    /// They rise.
    pub all: Vec<f64>,
    /// The index of each that was asked for.
    pub asked: Vec<usize>,
    cell_size: f64,
}

/// The map's cell that a position stands for, if any.
fn cell_at(position: f64, cell_size: f64) -> Option<f64> {
    let cell = (position / cell_size + 0.5).floor();
    ((position - cell * cell_size).abs() <= 0.002 * cell_size).then_some(cell)
}

impl Places {
    /// A cell's position is worked out afresh, so that it has the same bits whether it is asked for or lies beside one.
    pub fn new(asked: &[f64], cell_size: f64) -> Self {
        let beside =
            |position: f64, step: f64| cell_at(position, cell_size).map_or(position, |cell| (cell + step) * cell_size);
        let mut all: Vec<_> = asked.iter().flat_map(|&own| [-1.0, 0.0, 1.0].map(|step| beside(own, step))).collect();
        all.sort_by(f64::total_cmp);
        all.dedup();
        let asked = asked.iter().map(|&own| all.partition_point(|&other| other < beside(own, 0.0))).collect();
        Self { all, asked, cell_size }
    }

    /// Of a lattice that is not the map's.
    pub fn at(all: Vec<f64>) -> Self {
        Self { all, asked: Vec::new(), cell_size: 1.0 }
    }

    pub fn between(&self, low: f64, high: f64) -> Range<usize> {
        self.all.partition_point(|&own| own < low)..self.all.partition_point(|&own| own <= high)
    }

    pub fn index_of(&self, cell: i64) -> Option<usize> {
        let position = cell as f64 * self.cell_size;
        self.between(position, position).next()
    }

    /// For each that is one of the map's cells: its own index, and those of the cells beside it.
    pub fn neighbours(&self) -> Vec<[Option<usize>; 3]> {
        let about = |&own: &f64| {
            cell_at(own, self.cell_size)
                .map_or([None; 3], |cell| [-1, 0, 1].map(|step| self.index_of(cell as i64 + step)))
        };
        self.all.iter().map(about).collect()
    }

    pub fn ends(&self) -> [f64; 2] {
        [self.all[0], self.all[self.all.len() - 1]]
    }

    /// The map's cells from its first to its last.
    pub fn cells(&self) -> Range<i64> {
        let [first, last] = self.ends().map(|own| (own / self.cell_size) as i64);
        first..last
    }
}

/// Calls `take` with the index of each position within `radius` of a line, the share of the line that is nearest to it, and
/// its distance from there. The last is how far it lies to the side toward which x turns into z.
#[inline(always)]
pub fn for_each_near(
    [xs, zs]: &[Places; 2],
    [from, to]: [[f64; 2]; 2],
    radius: f32,
    mut take: impl FnMut(usize, f32, f32, f32),
) {
    let [columns, rows] = [(xs, 0), (zs, 1)].map(|(own, axis)| {
        own.between(from[axis].min(to[axis]) - f64::from(radius), from[axis].max(to[axis]) + f64::from(radius))
    });
    let along = [(to[0] - from[0]) as f32, (to[1] - from[1]) as f32];
    let per_square = 1.0 / (along[0] * along[0] + along[1] * along[1] + 1e-12);
    let per_length = per_square.sqrt();
    for row in rows {
        let z = (zs.all[row] - from[1]) as f32;
        for column in columns.clone() {
            let x = (xs.all[column] - from[0]) as f32;
            let share = ((x * along[0] + z * along[1]) * per_square).clamp(0.0, 1.0);
            let (dx, dz) = (x - share * along[0], z - share * along[1]);
            let square = dx * dx + dz * dz;
            if square < radius * radius {
                take(row * xs.all.len() + column, share, square.sqrt(), (along[0] * z - along[1] * x) * per_length);
            }
        }
    }
}
