//! The rivers of a window, as lines of its cells.
//!
//! A cell has the lowest of the beds that cross it, and drains to where that stream goes next. So no river climbs from
//! cell to cell, even where two streams that never meet share one.

use crate::base::Land;
use crate::streams::{Crossing, Reach};
use crate::view::View;
use heightmap_field::{Cancelled, Progress};
use heightmap_sheet::{Area, length, positions};
use heightmap_water::{Mouth, River};
use std::collections::BTreeMap;
use std::sync::{Mutex, PoisonError};

type Cell = [i64; 2];

/// One stream's stay in one cell.
struct Visit {
    cell: Cell,
    bed: f32,
    half_width: f32,
    next: Option<usize>,
    mouth: Mouth,
}

/// Every visit comes before its next.
fn visits(reaches: &BTreeMap<Cell, Reach>, cell_size: [f64; 2], window: &Area) -> Vec<Visit> {
    let mut waiting: BTreeMap<Cell, (usize, Vec<usize>)> = BTreeMap::new();
    reaches.values().for_each(|reach| waiting.entry(reach.nodes[1]).or_default().0 += 1);
    let (mut ready, mut visits): (Vec<_>, Vec<Visit>) =
        (reaches.keys().filter(|node| !waiting.contains_key(*node)).collect(), Vec::new());
    while let Some(node) = ready.pop() {
        let (reach, mut ends) = (&reaches[node], waiting.remove(node).unwrap_or_default().1);
        for Crossing { cell, bed, .. } in reach.cells(cell_size, window) {
            let own = visits.len();
            std::mem::replace(&mut ends, vec![own]).into_iter().for_each(|end| visits[end].next = Some(own));
            visits.push(Visit { cell, bed, half_width: reach.half_width, next: None, mouth: Mouth::Border });
        }
        if let Some(pool) = reach.mouth {
            ends.drain(..).for_each(|end| visits[end].mouth = if pool == 0 { Mouth::Sea } else { Mouth::Lake });
        }
        if let Some((donors, waiting_ends)) = waiting.get_mut(&reach.nodes[1]) {
            waiting_ends.append(&mut ends);
            *donors -= 1;
            if *donors == 0 && reaches.contains_key(&reach.nodes[1]) {
                ready.push(&reach.nodes[1]);
            }
        }
    }
    visits
}

impl Land {
    /// The cells of `window` are `cell_size` metres apart, and a river's are indices into it.
    pub fn rivers(&self, cell_size: [f64; 2], window: &Area, progress: Progress) -> Result<Vec<River>, Cancelled> {
        let (view, reaches) = (View::new(self, cell_size), Mutex::new(BTreeMap::new()));
        let [xs, zs] = [0, 1].map(|axis| positions(&window[axis], cell_size[axis]));
        self.for_each_block([&xs, &zs], &view, None, progress, &|_, nodes| {
            let own = self.reaches(nodes, &view).into_iter().map(|reach| (reach.nodes[0], reach));
            reaches.lock().unwrap_or_else(PoisonError::into_inner).extend(own);
        })?;
        let visits = visits(&reaches.into_inner().unwrap_or_else(PoisonError::into_inner), cell_size, window);
        progress.check()?;

        // Of equal beds the later leads, so that there is no ring.
        let mut leaders: BTreeMap<Cell, usize> = BTreeMap::new();
        let is_inside = |cell: Cell| window[0].contains(&cell[0]) && window[1].contains(&cell[1]);
        for (index, visit) in visits.iter().enumerate().filter(|(_, visit)| is_inside(visit.cell)) {
            let leader = leaders.entry(visit.cell).or_insert(index);
            *leader = if visit.bed <= visits[*leader].bed { index } else { *leader };
        }
        let below = |leader: usize| leaders.get(&visits[visits[leader].next?].cell).copied();
        let mut main_donors: BTreeMap<usize, usize> = BTreeMap::new();
        for (leader, below) in leaders.values().filter_map(|&leader| Some((leader, below(leader)?))) {
            let main = main_donors.entry(below).or_insert(leader);
            *main = if visits[leader].half_width > visits[*main].half_width { leader } else { *main };
        }
        let index_of = |[x, z]: Cell| {
            ((z - window[1].start) as usize * length(&window[0]) + (x - window[0].start) as usize) as u32
        };
        let follow = |&source: &usize| {
            let (mut line, mut own) = (vec![source], source);
            let mouth = loop {
                let Some(next) = below(own) else {
                    break if visits[own].next.is_some() { Mouth::Border } else { visits[own].mouth };
                };
                line.push(next);
                if main_donors[&next] != std::mem::replace(&mut own, next) {
                    break Mouth::River;
                }
            };
            let mut widths: Vec<_> =
                line[..line.len() - 1].iter().map(|&own| 2.0 * f64::from(visits[own].half_width)).collect();
            widths.push(*widths.last()?);
            Some(River { cells: line.iter().map(|&own| index_of(visits[own].cell)).collect(), widths, mouth })
        };
        Ok(leaders.values().filter(|leader| !main_donors.contains_key(leader)).filter_map(follow).collect())
    }
}
