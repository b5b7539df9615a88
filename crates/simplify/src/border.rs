//! The vertices that a map's borders need.

use crate::triangulation::Vertex;
use heightmap_field::HeightField;

pub struct Borders {
    last: [u16; 2],
    /// Along x and then along z; of the near border and then of the far one; in rising order.
    kept: [[Vec<u16>; 2]; 2],
}

impl Borders {
    pub fn new(field: &HeightField, max_error: f64) -> Self {
        let last = [field.columns - 1, field.rows - 1];
        let column = |column: usize| (0..field.rows).map(|row| field.row(row)[column]).collect::<Vec<_>>();
        let along_x = [0, last[1]].map(|row| bends(field.row(row), max_error));
        let along_z = [0, last[0]].map(|index| bends(&column(index), max_error));
        Self { last: last.map(|index| index as u16), kept: [along_x, along_z] }
    }

    /// The middle one of the cells that an edge of this triangle passes over, though a border needs them.
    #[inline(always)]
    pub fn missing_from(&self, [a, b, c]: [Vertex; 3]) -> Option<[u16; 2]> {
        let is_outer = |Vertex { cell: [x, y], .. }| x == 0 || y == 0 || x == self.last[0] || y == self.last[1];
        if !is_outer(a) && !is_outer(b) {
            return None;
        }
        [[a, b], [b, c], [c, a]]
            .into_iter()
            .find_map(|[from, to]| (0..2).find_map(|axis| self.missing_between(from.cell, to.cell, axis)))
    }

    fn missing_between(&self, from: [u16; 2], to: [u16; 2], axis: usize) -> Option<[u16; 2]> {
        let side = [0, self.last[1 - axis]].iter().position(|&line| [from[1 - axis], to[1 - axis]] == [line; 2])?;
        let kept = &self.kept[axis][side];
        let [low, high] = [from[axis].min(to[axis]), from[axis].max(to[axis])];
        let between = &kept[kept.partition_point(|&index| index <= low)..kept.partition_point(|&index| index < high)];
        let mut cell = from;
        cell[axis] = *between.get(between.len() / 2)?;
        Some(cell)
    }
}

/// Each straight piece goes as far as it can.
fn bends(heights: &[f32], max_error: f64) -> Vec<u16> {
    let (mut bends, mut start) = (Vec::new(), 0);
    while start + 1 < heights.len() {
        // The slopes that pass near enough to all cells so far.
        let (mut least, mut most, mut end) = (f64::MIN, f64::MAX, start + 1);
        for (index, &height) in heights.iter().enumerate().skip(start + 1) {
            let (rise, run) = (f64::from(height) - f64::from(heights[start]), (index - start) as f64);
            if (least..=most).contains(&(rise / run)) {
                end = index;
            }
            (least, most) = (least.max((rise - max_error) / run), most.min((rise + max_error) / run));
            if least > most {
                break;
            }
        }
        bends.push(end as u16);
        start = end;
    }
    bends
}
