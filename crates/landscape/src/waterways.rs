//! The rivers of a window, as lines of its cells.
//!
//! A cell belongs to the lowest of the streams that cross it, and drains to where that one goes next. Where that would
//! climb, or lies in a wider river, the line goes on through the wet cells that do not climb, to a larger stream's.

use crate::base::Land;
use crate::surface::{Crossing, Stream, Wet};
use crate::view::View;
use heightmap_field::{Cancelled, Progress};
use heightmap_sheet::{Area, length, positions};
use heightmap_water::{Mouth, River};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use std::sync::{Mutex, PoisonError};

type Cell = [i64; 2];

/// One stream's stay in one cell.
struct Visit {
    cell: Cell,
    water: f32,
    half_width: f32,
    next: Option<usize>,
    mouth: Mouth,
}

/// Every visit comes before its next.
fn visits(streams: &BTreeMap<Cell, Stream>, view: &View, window: &Area) -> Vec<Visit> {
    let mut waiting: BTreeMap<Cell, (usize, Vec<usize>)> = BTreeMap::new();
    streams.values().for_each(|stream| waiting.entry(stream.nodes[1]).or_default().0 += 1);
    let (mut ready, mut visits): (Vec<_>, Vec<Visit>) =
        (streams.keys().filter(|node| !waiting.contains_key(*node)).collect(), Vec::new());
    while let Some(node) = ready.pop() {
        let (stream, mut ends) = (&streams[node], waiting.remove(node).unwrap_or_default().1);
        for Crossing { cell, water, .. } in
            stream.reaches(view.map_cell()).flat_map(|own| own.cells(view.cell_size, window))
        {
            let own = visits.len();
            std::mem::replace(&mut ends, vec![own]).into_iter().for_each(|end| visits[end].next = Some(own));
            visits.push(Visit { cell, water, half_width: stream.half_width, next: None, mouth: Mouth::Border });
        }
        if let Some(pool) = stream.mouth {
            ends.drain(..).for_each(|end| visits[end].mouth = if pool == 0 { Mouth::Sea } else { Mouth::Lake });
        }
        if let Some((donors, waiting_ends)) = waiting.get_mut(&stream.nodes[1]) {
            waiting_ends.append(&mut ends);
            *donors -= 1;
            if *donors == 0 && streams.contains_key(&stream.nodes[1]) {
                ready.push(&stream.nodes[1]);
            }
        }
    }
    visits
}

/// A cell of some line.
#[derive(Clone, Copy)]
struct Member {
    visit: usize,
    /// Of the widest stream in it.
    half_width: f32,
    next: Result<Cell, Mouth>,
}

struct Lines<'a> {
    visits: Vec<Visit>,
    /// By their cells.
    wet: Vec<Wet>,
    members: BTreeMap<Cell, Member>,
    window: &'a Area,
    map_cell: f32,
}

impl Lines<'_> {
    fn wet(&self, cell: Cell) -> Option<&Wet> {
        self.wet.binary_search_by_key(&cell, |own| own.cell).ok().map(|index| &self.wet[index])
    }

    fn is_inside(&self, cell: Cell) -> bool {
        (0..2).all(|axis| self.window[axis].contains(&cell[axis]))
    }

    /// Its surface and its bed.
    fn heights(&self, cell: Cell) -> [f32; 2] {
        self.wet(cell).map_or([f32::NAN; 2], |own| [own.surface, own.bed])
    }

    fn descends(&self, from: Cell, to: Cell) -> bool {
        self.heights(from).into_iter().zip(self.heights(to)).all(|(from, to)| to <= from)
    }

    /// Along a line the heights fall or this grows, so there is no ring.
    fn rank(&self, visit: usize) -> (u32, usize) {
        (self.visits[visit].half_width.to_bits(), visit)
    }

    /// The cells from `start` to another member, or to the border, by way of those nearest to `goal`. `is_open` tells
    /// whether a step may be taken.
    fn way_round(&self, start: Cell, goal: Cell, is_open: impl Fn(Cell, Cell) -> bool) -> Option<Vec<Cell>> {
        let away = |cell: Cell| (cell[0] - goal[0]).pow(2) + (cell[1] - goal[1]).pow(2);
        let (mut open, mut before) = (BinaryHeap::from([Reverse((0, start))]), BTreeMap::from([(start, None)]));
        let width = (self.members[&start].half_width / self.map_cell) as usize;
        let most = 400 + 40 * (away(start).isqrt() as usize + width);
        while let Some(Reverse((_, cell))) = open.pop().filter(|_| before.len() < most) {
            let is_at_border = !self.is_inside(goal)
                && !self.is_inside(cell.map(|own| own - 1)) | !self.is_inside(cell.map(|own| own + 1));
            if is_at_border || (cell != start && self.members.contains_key(&cell)) {
                let mut way: Vec<_> = std::iter::successors(Some(cell), |own| before[own]).collect();
                way.reverse();
                return Some(way);
            }
            for other in crate::nodes::WAYS.map(|[x, z]| [cell[0] + x, cell[1] + z]) {
                if !before.contains_key(&other) && is_open(cell, other) {
                    before.insert(other, Some(cell));
                    open.push(Reverse((if self.members.contains_key(&other) { 0 } else { away(other) }, other)));
                }
            }
        }
        None
    }

    fn lay(&mut self, way: &[Cell], end: Mouth) {
        let first = self.members[&way[0]];
        for (index, &own) in way.iter().enumerate() {
            if index == 0 || !self.members.contains_key(&own) {
                self.members.insert(own, Member { next: way.get(index + 1).copied().ok_or(end), ..first });
            }
        }
    }

    /// Leads on a line that has ended short of any other, to one that does not come back to it. If need be its bed climbs.
    fn mend(&mut self, end: Cell) {
        let leads_back = |from: Cell| {
            let onward = std::iter::successors(Some(from), |own| self.members.get(own)?.next.ok());
            onward.take_while(|&own| self.heights(own)[0] >= self.heights(end)[0]).any(|own| own == end)
        };
        let way = self.way_round(end, end, |from, to| self.descends(from, to) && !leads_back(to));
        let over_sill =
            || self.way_round(end, end, |from, to| self.heights(to)[0] <= self.heights(from)[0] && !leads_back(to));
        if let Some(way) = way.or_else(over_sill) {
            self.lay(&way, Mouth::River);
        }
    }

    /// Gives a member its next, and adds any cells that lead there.
    fn link(&mut self, cell: Cell, visit: usize) {
        let mut onward = std::iter::successors(Some(visit), |&own| self.visits[own].next).map(|own| &self.visits[own]);
        let Some(next) = onward.find(|own| own.cell != cell || own.next.is_none()) else { return };
        let is_sound = self.members.get(&next.cell).is_some_and(|other| {
            let is_onward = self.heights(next.cell) != self.heights(cell) || self.rank(other.visit) > self.rank(visit);
            self.descends(cell, next.cell) && is_onward
        });
        let (way, end) = if next.cell == cell || !self.is_inside(next.cell) {
            (vec![cell], if next.cell == cell { next.mouth } else { Mouth::Border })
        } else if is_sound {
            (vec![cell, next.cell], Mouth::River)
        } else {
            let is_goal =
                |own: &&Visit| own.next.is_none() || !self.is_inside(own.cell) || self.members.contains_key(&own.cell);
            let goal = [next].into_iter().chain(onward).find(is_goal).unwrap_or(next);
            let end = if self.is_inside(goal.cell) && goal.next.is_none() { goal.mouth } else { Mouth::River };
            let is_open = |from: Cell, to: Cell| {
                self.descends(from, to)
                    && self.members.get(&to).is_none_or(|own| self.rank(own.visit) > self.rank(visit))
            };
            self.way_round(cell, goal.cell, is_open).map_or((vec![cell], end), |way| (way, Mouth::Border))
        };
        self.lay(&way, end);
    }

    /// For each member that has donors, the one that has the most river above it. That goes on, and the others end in it.
    fn main_donors(&self) -> BTreeMap<Cell, Cell> {
        let mut waiting: BTreeMap<Cell, usize> = BTreeMap::new();
        self.members.values().filter_map(|own| own.next.ok()).for_each(|next| *waiting.entry(next).or_default() += 1);
        let mut ready: Vec<_> = self.members.keys().filter(|cell| !waiting.contains_key(*cell)).copied().collect();
        let mut mains: BTreeMap<Cell, (f64, Cell)> = BTreeMap::new();
        while let Some(cell) = ready.pop() {
            let Member { next: Ok(next), half_width, .. } = self.members[&cell] else { continue };
            let above = mains.get(&cell).map_or(0.0, |own| own.0) + f64::from(half_width * half_width) + 1e-9;
            let main = mains.entry(next).or_insert((above, cell));
            *main = if above > main.0 { (above, cell) } else { *main };
            let left = waiting.entry(next).or_default();
            *left -= 1;
            ready.extend((*left == 0).then_some(next));
        }
        mains.into_iter().map(|(cell, (_, main))| (cell, main)).collect()
    }

    fn rivers(&self) -> Vec<River> {
        let main_donors = self.main_donors();
        let index_of = |[x, z]: Cell| {
            ((z - self.window[1].start) as usize * length(&self.window[0]) + (x - self.window[0].start) as usize) as u32
        };
        let follow = |&source: &Cell| {
            let mut line = vec![source];
            let mouth = loop {
                let own = line[line.len() - 1];
                match self.members[&own].next {
                    Ok(next) => line.push(next),
                    Err(mouth) => break mouth,
                }
                if main_donors[&line[line.len() - 1]] != own {
                    break Mouth::River;
                }
            };
            let width = |cell: &Cell| 2.0 * f64::from(self.members[cell].half_width);
            let mut widths: Vec<_> = line[..line.len() - 1].iter().map(width).collect();
            widths.push(*widths.last()?);
            Some(River { cells: line.into_iter().map(index_of).collect(), widths, mouth })
        };
        self.members.keys().filter(|cell| !main_donors.contains_key(*cell)).filter_map(follow).collect()
    }
}

impl Land {
    /// The cells of `window` are `cell_size` metres apart, and a river's are indices into it.
    pub fn rivers(&self, cell_size: [f64; 2], window: &Area, progress: Progress) -> Result<Vec<River>, Cancelled> {
        let (view, found) = (View::new(self, cell_size), Mutex::new((BTreeMap::new(), Vec::new())));
        let [xs, zs] = [0, 1].map(|axis| positions(&window[axis], cell_size[axis]));
        self.for_each_block([&xs, &zs], &view, None, progress, &|_, block, district| {
            let streams = block.listed();
            let (wet, mut found) =
                (block.wet_cells(&streams, district), found.lock().unwrap_or_else(PoisonError::into_inner));
            found.0.extend(streams.into_iter().map(|stream| (stream.nodes[0], stream)));
            found.1.extend(wet);
        })?;
        let (streams, mut wet): (_, Vec<Wet>) = found.into_inner().unwrap_or_else(PoisonError::into_inner);
        wet.sort_unstable_by_key(|own| own.cell);
        let visits = visits(&streams, &view, window);
        let mut lines = Lines { visits, wet, members: BTreeMap::new(), window, map_cell: view.map_cell() };
        for (index, visit) in lines.visits.iter().enumerate() {
            progress.check_now_and_then(index)?;
            if lines.wet(visit.cell).is_some_and(|own| !own.is_taken_in) {
                let first = Member { visit: index, half_width: 0.0, next: Err(visit.mouth) };
                let member = lines.members.entry(visit.cell).or_insert(first);
                member.visit = if visit.water <= lines.visits[member.visit].water { index } else { member.visit };
                member.half_width = member.half_width.max(visit.half_width);
            }
        }
        for (cell, member) in lines.members.clone() {
            progress.check()?;
            lines.link(cell, member.visit);
        }
        let loose: Vec<_> =
            lines.members.iter().filter(|(_, own)| matches!(own.next, Err(Mouth::River))).map(|own| *own.0).collect();
        loose.into_iter().for_each(|end| lines.mend(end));
        Ok(lines.rivers())
    }
}
