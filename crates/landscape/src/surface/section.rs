//! A river's cross-section: its bed, the bar inside a bend, its banks, and the walls of a gorge.

use super::channels::{Bank, Near};
use crate::law::{depth_of, depth_within};
use crate::view::View;
use heightmap_field::{higher, lower, smoothstep};

/// What becomes of a cell near a stream.
pub struct Section {
    pub height: f32,
    /// The river's surface, if it covers the cell.
    pub water: Option<f32>,
    /// How far within the water's edge the cell is.
    pub inside: f32,
    /// How much of the ground there is rock that the river has cut through.
    pub bare_rock: f32,
}

/// How far above its water the ground lies, some way from the edge of a bank of that height and slope.
fn rounded(outside: f32, height: f32, slope: f32) -> f32 {
    height * outside * slope / (outside * outside * slope * slope + height * height).sqrt()
}

impl Near {
    /// `grain` is noise over a few metres, from about -1 to 1. Ground that `is_drowned` by a pool gets no bank.
    pub fn section(&self, ground: f32, grain: f32, is_drowned: bool, view: &View) -> Section {
        let drawn = match self.bank() {
            Some(bank) => self.drawn(&bank, ground, grain, view),
            None => Section { height: ground, water: None, inside: 0.0, bare_rock: 0.0 },
        };
        let Some(own) = self.own else {
            return Section { height: if is_drowned { lower(drawn.height, ground) } else { drawn.height }, ..drawn };
        };
        // A wide river is drawn from a coarser level than it is listed from, and the lower of the two descends as both do.
        let is_covered = drawn.water.is_some() && (self.is_taken_in() || own.half_width > view.lattice.widest());
        let water = if is_covered { lower(own.water, self.nearest.water) } else { own.water };
        let height = if self.is_taken_in() { lower(water - own.depth, drawn.height) } else { water - own.depth };
        Section { height, water: Some(water), bare_rock: 0.0, ..drawn }
    }

    fn drawn(&self, bank: &Bank, ground: f32, grain: f32, view: &View) -> Section {
        let (fineness, map_cell, half_width) = (view.fineness, view.map_cell(), bank.half_width);
        let (torrent, hard) = (smoothstep(14.0 * bank.slope - 0.2), smoothstep(0.5 + 0.9 * bank.rock));
        let shown = smoothstep(half_width / map_cell - 0.7);
        let inner = shown * smoothstep(1.3 * bank.inner - 0.1) * (1.0 - 0.7 * torrent);
        let bar = 0.62 * half_width * inner;
        let inside = self.inside - bar + fineness * grain * lower(0.3 * half_width, 1.1 * view.scale);
        if inside > 0.0 {
            let flow = self.nearest;
            let shelving = 1.0 - inner * (1.0 - lower(inside / (0.8 * half_width), 1.0));
            let depth = lower(depth_within(inside) * shelving, flow.depth);
            return Section { height: flow.water - depth, water: Some(flow.water), inside, bare_rock: 0.0 };
        }
        // On a coarse map a stream's own cells are up to half a cell from it, and the ground must come down to them.
        let outside = higher(-inside - higher(0.45 * map_cell - half_width, 0.0), 0.0);
        let (beyond_bar, depth) = (higher(outside - bar, 0.0), depth_of(half_width));
        let outer = smoothstep(0.35 - 1.2 * bank.inner);
        let height = (0.35 * view.scale + 0.45 * depth)
            * (1.0 + 0.2 * fineness * grain * view.scale / (view.scale + 0.3 * outside));
        let least = rounded(outside, 0.25 * height, 0.08)
            + rounded(beyond_bar, 0.75 * height, 0.25 + 0.9 * outer * outer + 0.3 * torrent);
        let gorge = fineness * torrent * hard * smoothstep(half_width / view.scale - 0.2);
        let cut = fineness * (0.45 + 0.4 * outer + 0.6 * torrent + 2.0 * gorge);
        let most = least + cut * beyond_bar * beyond_bar / (beyond_bar + 0.5 * map_cell + 0.1 * half_width);
        let above = ground - bank.water;
        // No more than the slope behind it gains, or the wall would stand out as a dyke.
        let wall = gorge * self.pull * lower(0.5 * higher(above, 0.0), 0.35 * outside);
        let wanted = lower(higher(above + wall, least), most);
        let bare_rock = gorge * self.pull * self.pull * smoothstep(wanted / (outside + 0.1) * 1.5 - 1.0);
        Section { height: ground + self.pull * (wanted - above), water: None, inside, bare_rock }
    }
}
