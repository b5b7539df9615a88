//! Makes the nodes of a level from its parent's.
//!
//! # Why any part can be made alone
//!
//! The streams and fields of a node come from parents within [`INHERITED_RIM`] of its own cells. After that there are
//! only passes that read a node's eight neighbours, a fixed number of them, and each shrinks one [`Span`]. So nothing
//! beyond [`Level::margin`] can reach a node, and [`Level::refine`] asserts that the span has lost no more than that.
//!
//! # Why every node drains
//!
//! A parent is inherited if it drains [`Level::least_cells`] cells, and below that a catchment grows by a cell with each
//! step. So every parent is within `least_cells - 1` steps of an inherited one, and every child within twice that and
//! one. That many rounds reach them all (`slopes`), and leave each above a neighbour, to which it drains (`drain`).

mod banks;
mod courses;
mod drain;
mod fields;
mod floors;
mod inherit;
mod skin;
mod slopes;

pub use courses::straighten;
pub use drain::receiver_among;
pub use floors::FAR;
pub use skin::fall_at;

use crate::law::{Law, by_cell};
use crate::nodes::{Nodes, grown};
use crate::pools::Pools;
use crate::rules::Rules;
use floors::spread_floors;
use heightmap_sheet::{Area, Span};
use slopes::Slopes;

/// In children. A parent is moved by its donor's reach, which those on the edge cannot give: 2 parents, and then by the
/// reaches about its receiver: 4. Its children take the headings of its neighbours: 6 parents, or 12 children. Those are
/// moved in turn: 13. Then each round of grading reads 1 further. The floors need only 16, for they spread 2 from a reach
/// that is 1 long, and the fields 5.
const INHERITED_RIM: usize = 13 + courses::ROUNDS_OF_GRADING;

/// What one level does.
#[derive(Clone, Debug)]
pub struct Level {
    /// The base is 0.
    pub number: u32,
    pub cell: f32,
    pub law: Law,
    pub rules: Rules,
    /// A parent that drains this many of its own cells is inherited.
    least_cells: usize,
    /// How often the slopes are built and drained before the last time, so that valleys can gather water.
    rehearsals: usize,
}

impl Level {
    pub fn new(number: u32, cell: f32, law: Law, rules: &Rules) -> Self {
        // Large valleys need room to branch. On small cells there are only rills, which join the nearest stream.
        let (least_cells, rehearsals) = if cell > 100.0 {
            (4, 1)
        } else if cell > 20.0 {
            (3, 1)
        } else {
            (2, 0)
        };
        Self { number, cell, law, rules: rules.clone(), least_cells, rehearsals }
    }

    fn by_cell(&self, table: &[(f32, f32)]) -> f32 {
        by_cell(self.cell, table)
    }

    fn rounds_of_building(&self) -> usize {
        2 * self.least_cells - 1
    }

    /// A catchment is counted up to this many cells, which no inherited one has less than.
    fn most_cells(&self) -> usize {
        4 * self.least_cells
    }

    fn passes(&self) -> usize {
        let rehearsal = self.rounds_of_building() + 1 + self.rounds_of_building();
        let last = self.rounds_of_building() + 1 + (self.most_cells() - 1);
        let keeping = if self.rules.keeps_ground() { skin::PASSES_OF_KEEPING } else { 0 };
        keeping + Slopes::PASSES + self.rehearsals * rehearsal + last + skin::PASSES
    }

    /// How far from a node, in cells, is anything that it depends on.
    pub fn margin(&self) -> usize {
        INHERITED_RIM + self.passes()
    }

    /// The parents that an area needs.
    pub fn parents_of(&self, area: &Area) -> Area {
        grown(area, self.margin() as i64).map(|range| range.start.div_euclid(2)..(range.end + 1).div_euclid(2))
    }

    /// The children are right from [`Self::margin`] within their edge.
    pub fn refine(&self, mut parents: Nodes, pools: &Pools) -> Nodes {
        self.bend(&mut parents);
        let sea_level = pools.levels[0];
        let pools = pools.over(&parents.area.clone().map(|range| 2 * range.start..2 * range.end), self.number);
        let noises = self.noises(&parents);
        let mut nodes = self.fields(&parents, &pools, &noises);
        self.inherit(&parents, &mut nodes);
        straighten(&mut nodes, 0.0, self.least_river());
        spread_floors(&mut nodes, self.cell, &self.law);
        self.grade(&mut nodes);

        let mut span = Span::whole(nodes.columns(), nodes.count());
        let slopes = Slopes::new(self, &nodes, &pools, &mut span);
        let mut cells = vec![2; nodes.count()];
        for _ in 0..self.rehearsals {
            let built = slopes.build(&nodes, &cells, &mut span);
            let receivers = self.route(&nodes, &built.water, &slopes, &mut span);
            cells = drain::count_cells(&receivers, self.rounds_of_building(), &mut span);
        }
        let built = slopes.build(&nodes, &cells, &mut span);
        let receivers = self.route(&nodes, &built.water, &slopes, &mut span);
        let cells = drain::count_cells(&receivers, self.most_cells() - 1, &mut span);
        self.adopt(&mut nodes, &built.water, &receivers, &cells, span);
        let mut ground = self.skin(&nodes, &built.ground, &noises, &mut span);
        if self.rules.keeps_ground() {
            self.keep_shapes(&nodes, &mut ground, &mut span);
        }
        let wanted = slopes.meet_shores(&mut nodes, &ground, &pools, sea_level, span);
        self.settle(&mut nodes, &wanted, &mut span);
        assert_eq!(
            span.count + 2 * self.passes() * (nodes.columns() + 1),
            nodes.count(),
            "the margin counts every pass"
        );
        nodes
    }
}
