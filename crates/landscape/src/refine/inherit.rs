//! Hands the parents' streams down to their children.
//!
//! A parent goes to the child that holds it: its home. The reach to its receiver leaves by one of its own children and
//! enters by one of the receiver's. So streams that did not meet cannot meet now, and none crosses another.

use super::Level;
use super::courses::{MOST_OFFSET, headings};
use crate::law::FOOT;
use crate::nodes::{Nodes, ROOT, WAYS, way_to};
use heightmap_field::{higher, lower};

/// In children's cells, from the middle of a parent's first child.
type Place = [f32; 2];

fn home_of(parents: &Nodes, index: usize) -> (Place, [i64; 2]) {
    let place = [2.0 * parents.offset[0][index] + 0.5, 2.0 * parents.offset[1][index] + 0.5];
    (place, [i64::from(place[0] > 0.5), i64::from(place[1] > 0.5)])
}

fn settle(nodes: &mut Nodes, index: usize, place: Place, child: [i64; 2]) {
    for axis in 0..2 {
        nodes.offset[axis][index] = (place[axis] - child[axis] as f32).clamp(-MOST_OFFSET, MOST_OFFSET);
    }
}

/// The last child on a parent's side and the first on its receiver's, that are nearest to the curve between them.
fn crossing(from: Place, to: Place, bulge: Place, step: [i64; 2]) -> [[i64; 2]; 2] {
    let (mut exit, mut entry) = ([0; 2], [0; 2]);
    for axis in 0..2 {
        let other = 1 - axis;
        if step[axis] == 0 {
            let side = |column: i64| {
                let share = ((column as f32 - from[other]) / (to[other] - from[other])).clamp(0.0, 1.0);
                i64::from(
                    from[axis] + share * (to[axis] - from[axis]) + 4.0 * share * (1.0 - share) * bulge[axis] > 0.5,
                )
            };
            let last = i64::from(step[other] > 0);
            (exit[axis], entry[axis]) = (side(last), side(last + step[other]));
        } else {
            exit[axis] = i64::from(step[axis] > 0);
            entry[axis] = exit[axis] + step[axis];
        }
    }
    [exit, entry]
}

impl Level {
    /// Of a parent that is inherited.
    pub(super) fn least_catchment(&self) -> f32 {
        self.most_cells() as f32 * (self.cell * self.cell)
    }

    pub(super) fn inherit(&self, parents: &Nodes, nodes: &mut Nodes) {
        let (columns, least) = (parents.columns(), self.least_catchment());
        let streams = parents.streams(|way, catchment| (catchment >= least) | (way == ROOT));
        let headings = headings(parents, self.least_river());
        let floorless = self.law.too_small_for(0.5 * FOOT);
        let mut entries = Vec::with_capacity(streams.len());
        for index in streams {
            let first = 4 * index - 2 * (index % columns);
            let at = |child: [i64; 2]| first.wrapping_add_signed((child[1] * 2 * columns as i64 + child[0]) as isize);
            let (way, catchment, water) = (parents.receiver[index], parents.catchment[index], parents.water[index]);
            let (from, home) = home_of(parents, index);
            (nodes.catchment[at(home)], nodes.water[at(home)]) = (higher(catchment, least), water);
            settle(nodes, at(home), from, home);
            if way == ROOT {
                // However the coast frays, a sea keeps its deepest place.
                nodes.ceiling[at(home)] = lower(nodes.ceiling[at(home)], parents.ceiling[index]);
                continue;
            }
            let (receiver, step) = (parents.toward(index, way), WAYS[usize::from(way)]);
            let (to, end) = home_of(parents, receiver);
            let (to, end) =
                ([0, 1].map(|axis| to[axis] + 2.0 * step[axis] as f32), [0, 1].map(|axis| end[axis] + 2 * step[axis]));
            let reach = [to[0] - from[0], to[1] - from[1]];
            let square = reach[0] * reach[0] + reach[1] * reach[1];
            // A river keeps its heading through each parent (a Hermite curve), or the corners there would stay.
            let (start, finish) =
                (headings[index], if headings[index] == [0.0; 2] { [0.0; 2] } else { headings[receiver] });
            let turns = [start, finish].map(|own| (own[1] * reach[0] - own[0] * reach[1]) / (square + 1e-6).sqrt());
            let bulge = |share: f32| {
                let aside = 1.3 * share * (1.0 - share) * ((1.0 - share) * turns[0] - share * turns[1]);
                [-reach[1] * aside, reach[0] * aside]
            };
            let [exit, entry] = crossing(from, to, bulge(0.5), step);
            let share_at = |child: [i64; 2]| {
                let along = (child[0] as f32 - from[0]) * reach[0] + (child[1] as f32 - from[1]) * reach[1];
                (along / square).clamp(0.1, 0.9)
            };
            let (leaving, arriving) = (share_at(exit), higher(share_at(entry), share_at(exit)));
            let profile = if parents.catchment[receiver] > floorless || parents.floor[receiver] > 0.5 * FOOT {
                Profile::new(self, parents, index, receiver, square.sqrt() * self.cell)
            } else {
                Profile { top: water, bottom: parents.water[receiver], level: 0.0 }
            };
            let place = |share: f32| [0, 1].map(|axis| from[axis] + share * reach[axis] + bulge(share)[axis]);
            let way_between = |from: [i64; 2], to: [i64; 2]| way_to([to[0] - from[0], to[1] - from[1]]);
            let mut left_at = water;
            if exit != home {
                left_at = profile.water_at(leaving);
                nodes.receiver[at(home)] = way_between(home, exit);
                (nodes.catchment[at(exit)], nodes.water[at(exit)]) = (catchment, left_at);
                settle(nodes, at(exit), place(leaving), exit);
            }
            nodes.receiver[at(exit)] = way_between(exit, entry);
            if entry != end {
                let water = lower(profile.water_at(arriving), left_at);
                entries.push((at(entry), entry, way_between(entry, end), place(arriving), catchment, water));
            }
        }
        // An entry that is also the receiver's exit is as low and as large already. Of two entries the larger leads.
        let is_exit: Vec<_> = entries.iter().map(|entry| nodes.catchment[entry.0] > 0.0).collect();
        for ((index, child, way, place, catchment, water), is_exit) in entries.into_iter().zip(is_exit) {
            if !is_exit {
                nodes.water[index] = lower(nodes.water[index], water);
                if catchment > nodes.catchment[index] {
                    (nodes.catchment[index], nodes.receiver[index]) = (catchment, way);
                    settle(nodes, index, place, child);
                }
            }
        }
    }
}

/// How a reach falls. Where it crosses the floor of a larger stream it is nearly level.
struct Profile {
    top: f32,
    bottom: f32,
    /// The share of it that is on the floor.
    level: f32,
}

impl Profile {
    fn new(of: &Level, parents: &Nodes, from: usize, to: usize, length: f32) -> Self {
        let own = |index: usize| parents.half_floor(index, &of.law);
        let (upper, lower_end) = (higher(own(from), parents.floor[from]), higher(own(to), parents.floor[to]));
        let is_tributary = parents.catchment[from] < 0.3 * parents.catchment[to] || own(from) < 0.6 * lower_end;
        let level = if is_tributary { (lower_end - higher(upper, 0.5 * FOOT)) / length } else { 0.0 };
        // The rest must not get steeper than its rock stands.
        let most_fall = length * of.law.repose(parents.rock[from], parents.catchment[from]);
        let spare = lower(1.0 - (parents.water[from] - parents.water[to]) / most_fall, 0.7);
        let is_buried = upper > FOOT;
        Self {
            top: parents.water[from],
            bottom: parents.water[to],
            level: if is_buried { 0.0 } else { higher(lower(level, spare), 0.0) },
        }
    }

    fn water_at(&self, share: f32) -> f32 {
        let rest = 1.0 - share;
        let left = higher((rest - self.level) / (1.0 - self.level), 0.15 * rest);
        lower(self.bottom + left * (self.top - self.bottom), self.top)
    }
}
