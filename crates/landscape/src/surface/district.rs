//! What is too large for the last level to tell, and is taken from coarser ones for several blocks together.

use super::coast::Shelter;
use super::deltas::Delta;
use super::floors::Fan;
use super::streams::Stream;
use crate::base::Land;
use crate::nodes::{Nodes, grown};
use crate::view::{Lattice, View};
use heightmap_field::Cancelled;
use heightmap_sheet::Area;

#[derive(Default)]
pub struct District {
    pub rivers: Vec<Stream>,
    pub deltas: Vec<Delta>,
    pub fans: Vec<Fan>,
    pub shelter: Option<Shelter>,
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
        let coarser = || (0..view.lattice.level).map(|level| Lattice::new(self, level));
        for lattice in coarser().filter(|own| self.widest > own.finer().widest()) {
            let nodes = nodes(lattice.level, &lattice.nodes_under(corners, view))?;
            let is_own = |catchment: f32| {
                let half_width = self.law.half_channel(catchment);
                (catchment >= view.least_catchment)
                    & (half_width > lattice.finer().widest())
                    & (half_width <= lattice.widest())
            };
            let rivers = self.streams(&nodes, lattice, view, is_own);
            district.deltas.extend(rivers.iter().filter_map(|own| Delta::of(own, &nodes, lattice, &self.rules, view)));
            district.rivers.extend(rivers);
        }
        if view.fineness > 0.0 {
            let first_within = |cell: f64| coarser().find(|own| own.cell <= cell).unwrap_or(view.lattice);
            let lattice = first_within(Fan::CELL);
            district.fans = Fan::all(self, &nodes(lattice.level, &lattice.nodes_under(corners, view))?, lattice, view);
            if self.has_sea {
                let metres = Shelter::reach_for(self.size[0].max(self.size[1]));
                let lattice = first_within(metres / 5.0);
                let reach = (metres / lattice.cell).clamp(2.0, 40.0) as usize;
                let area = grown(&lattice.nodes_under(corners, view), (reach as i64 - 8).max(0));
                district.shelter = Some(Shelter::new(&nodes(lattice.level, &area)?, lattice, &self.pools, reach));
            }
        }
        Ok(district)
    }
}
