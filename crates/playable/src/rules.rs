//! What a map must be like, and whether it can be.

use crate::frame::{Cell, Frame, Symmetry, least_distance};
use heightmap_field::{LAND, LAYER_NAMES};

/// The most starts that a map can have.
pub const MOST_PLAYERS: usize = 8;
/// How far a layer's share may be from the one asked for.
pub const SHARE_TOLERANCE: f64 = 0.03;

/// The promises that a map is to keep. Lengths are in cells.
#[derive(Clone, Debug)]
pub struct Rules {
    /// Of Water, Land, PineMountain and RockMountain. They add up to 1.
    pub layer_shares: [f64; 4],
    /// The fewest cells that a patch of a layer may have.
    pub min_patch: usize,
    /// There is a start for each.
    pub players: usize,
    /// The starts' cells, if they are not to be chosen.
    pub starts: Option<Vec<Cell>>,
    /// Of the level disc about each start.
    pub start_radius: usize,
    /// Of the ways between the starts.
    pub path_width: usize,
    /// The most that neighbours on Land may differ, in bytes.
    pub max_step: u8,
    /// Only for two or four players.
    pub symmetry: Symmetry,
    /// Of the search for starts, and of the roughness of what is cleared.
    pub seed: u64,
}

/// Why rules cannot all hold.
#[derive(Clone, Debug)]
pub struct Conflict {
    /// The field of [`Rules`] that is most to blame.
    pub key: &'static str,
    /// What is wrong, and what to change.
    pub message: String,
}

fn require(holds: bool, key: &'static str, message: impl FnOnce() -> String) -> Result<(), Conflict> {
    if holds { Ok(()) } else { Err(Conflict { key, message: message() }) }
}

impl Rules {
    /// The defaults for a map of this size.
    pub fn for_size(columns: usize, rows: usize) -> Self {
        let side = columns.min(rows);
        Self {
            layer_shares: [0.18, 0.58, 0.19, 0.05],
            min_patch: 12,
            players: 4,
            starts: None,
            start_radius: (side / 16).max(1),
            path_width: (side / 40).max(3),
            max_step: 5,
            symmetry: Symmetry::None,
            seed: 0,
        }
    }

    /// Finds what no map of any size could mend.
    pub fn check_alone(&self) -> Result<(), Conflict> {
        let (players, sum) = (self.players, self.layer_shares.iter().sum::<f64>());
        require(players <= MOST_PLAYERS, "players", || format!("found {players}; the limit is {MOST_PLAYERS}"))?;
        let are_shares = (sum - 1.0).abs() <= 0.0101 && self.layer_shares.iter().all(|&share| share >= 0.0);
        require(are_shares, "layer_shares", || {
            format!("they add up to {sum:.3}; allowed: four shares that add up to 1")
        })?;
        let fixed = self.starts.as_ref().map_or(players, Vec::len);
        require(fixed == players, "players", || {
            format!("found {players}, but starts has {fixed}; leave it out, or make them agree")
        })?;
        require(self.symmetry == Symmetry::None || [2, 4].contains(&players), "symmetry", || {
            format!("it needs two or four players, and there are {players}; change players, or use \"none\"")
        })
    }

    /// Finds what no terrain of this size could mend.
    pub fn check(&self, columns: usize, rows: usize) -> Result<(), Conflict> {
        self.check_alone()?;
        self.check_shape(columns, rows)?;
        self.check_room(columns, rows)?;
        self.starts.as_ref().map_or(Ok(()), |starts| self.check_starts(starts, self.frame(columns, rows)))
    }

    pub(crate) fn check_shape(&self, columns: usize, rows: usize) -> Result<(), Conflict> {
        require(self.symmetry != Symmetry::Rotate || self.players == 2 || columns == rows, "symmetry", || {
            format!("a quarter turn needs a square map, and this is {columns}×{rows}; use \"mirror\", or two players")
        })
    }

    fn check_room(&self, columns: usize, rows: usize) -> Result<(), Conflict> {
        let (side, cells) = (columns.min(rows), (columns * rows) as f64);
        require(self.way_reach() < side.div_ceil(2), "path_width", || {
            format!(
                "a way {} cells wide does not fit on {columns}×{rows}; lower it, or use a larger map",
                self.path_width
            )
        })?;
        require(self.players == 0 || self.start_radius < side.div_ceil(2), "start_radius", || {
            format!(
                "a disc of radius {} does not fit on {columns}×{rows}; lower it, or use a larger map",
                self.start_radius
            )
        })?;
        // A start's disc, and a way about it.
        let needed = self.players * (2 * (self.start_radius + self.path_width)).pow(2);
        let land = (self.layer_shares[usize::from(LAND)] * cells) as usize;
        require(needed <= land, "players", || {
            format!(
                "{} need {needed} cells of Land, and {columns}×{rows} has {land}; use fewer players, a larger map, a \
                 lower start_radius or path_width, or more Land in layer_shares",
                self.players
            )
        })?;
        for (name, share) in LAYER_NAMES.into_iter().zip(self.layer_shares) {
            require(share <= SHARE_TOLERANCE || share * cells >= self.min_patch as f64, "min_patch", || {
                format!(
                    "found {}, but all {name} is only {:.0} cells; lower it, use a larger map, or change layer_shares",
                    self.min_patch,
                    share * cells
                )
            })?;
        }
        Ok(())
    }

    fn check_starts(&self, starts: &[Cell], frame: Frame) -> Result<(), Conflict> {
        for &start in starts {
            let inside = frame.inside(start, self.start_margin());
            require(start == inside, "starts", || {
                format!(
                    "{start:?} leaves no room on the map for start_radius and path_width; the nearest that does is {inside:?}"
                )
            })?;
            for image in frame.images(start) {
                require(starts.contains(&image), "starts", || {
                    format!("with this symmetry, a start at {start:?} needs one at {image:?}")
                })?;
            }
        }
        let (closest, needed) = (least_distance(starts), 2 * self.start_radius + 1);
        require(closest >= needed as f32, "starts", || {
            format!("two are {closest:.1} cells apart, and their discs need {needed}; move one, or lower start_radius")
        })?;
        let is_one_set = |start: &Cell| frame.images(starts[0]).any(|image| image == *start);
        require(frame.order == 1 || starts.iter().all(is_one_set), "starts", || {
            "with symmetry, no start can lie on an axis or at the centre; move them off it".into()
        })
    }

    pub(crate) fn frame(&self, columns: usize, rows: usize) -> Frame {
        Frame::new([columns, rows], self.symmetry, self.players)
    }

    /// From the middle cell of a way to its edge. An even width gains a cell.
    pub(crate) fn way_reach(&self) -> usize {
        self.path_width / 2
    }

    /// From a start to the border, at least.
    pub(crate) fn start_margin(&self) -> usize {
        self.start_radius.max(self.way_reach())
    }

    /// The cells within this distance of a start are level. It allows for any way of drawing the disc.
    pub(crate) fn level_radius(&self) -> f32 {
        self.start_radius as f32 + 0.99
    }
}
