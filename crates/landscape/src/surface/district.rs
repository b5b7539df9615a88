//! What is too large for the last level to tell, and is taken from coarser ones for several blocks together.

use super::deltas::Delta;
use super::streams::Stream;
use crate::base::Land;
use crate::nodes::Nodes;
use crate::view::{Lattice, View};
use heightmap_field::Cancelled;
use heightmap_sheet::Area;

#[derive(Default)]
pub struct District {
    pub rivers: Vec<Stream>,
    pub deltas: Vec<Delta>,
}

impl Land {
    /// For the ground between two corners. `nodes` gives those of a level on an area.
    pub(crate) fn district(
        &self,
        corners: [[f64; 2]; 2],
        view: &View,
        nodes: &dyn Fn(u32, &Area) -> Result<Nodes, Cancelled>,
    ) -> Result<District, Cancelled> {
        let mut district = District::default();
        for lattice in (0..view.lattice.level).map(|level| Lattice::new(self, level)) {
            if self.widest > lattice.finer().widest() {
                let nodes = nodes(lattice.level, &lattice.nodes_under(corners, view))?;
                let is_own = |catchment: f32| {
                    let half_width = self.law.half_channel(catchment);
                    (catchment >= view.least_catchment)
                        & (half_width > lattice.finer().widest())
                        & (half_width <= lattice.widest())
                };
                let rivers = self.streams(&nodes, lattice, view, is_own);
                district.deltas.extend(
                    rivers.iter().filter_map(|own| Delta::of(own, &nodes, lattice, &self.rules, view.map_cell())),
                );
                district.rivers.extend(rivers);
            }
        }
        Ok(district)
    }
}
