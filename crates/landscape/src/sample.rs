//! The finished ground, at the positions that a map asks for, block by block.

use crate::base::Land;
use crate::nodes::{Nodes, count_of};
use crate::surface::{Block, District};
use crate::view::{View, level_for};
use heightmap_field::{Cache, Cancelled, Progress, Sample};
use heightmap_sheet::Area;
use rayon::prelude::*;
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

/// A block has at most this many nodes and positions a side.
const BLOCK: usize = 256;
const MOST_POSITIONS: usize = 512;
/// The blocks of a district, this many a side, take their parents together.
const DISTRICT: usize = 4;
/// For the levels before the last, where the caller has no cache.
const BYTES_OF_OWN_CACHE: usize = 16 << 20;
/// About what sampling takes besides its result: that cache, two districts' parents, and the blocks of a few threads.
pub const BYTES_AT_WORK: usize = 96 << 20;

/// What a map needs. Positions are in metres from the first cell of the ground that was given.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    /// They must not fall.
    pub xs: &'a [f64],
    /// They must not fall.
    pub zs: &'a [f64],
    /// Of the whole map's cells, along x and z. It decides how fine the ground is, and which streams are shown.
    pub cell_size: [f64; 2],
    /// Whether to give `wear`, `sediment`, `flow`, `bare_rock` and `water_distance`.
    pub wants_traces: bool,
    /// Whether to give `water` and `lakes`.
    pub wants_water: bool,
    /// Whether to give `surface`.
    pub wants_surface: bool,
    /// For this land alone. It saves making the levels again for places nearby.
    pub cache: Option<&'a Cache>,
}

type Taker<'a> = dyn Fn([&Range<usize>; 2], &Block, &District) + Sync + 'a;

/// About how many nodes of all levels are made for a window of `size` cells.
pub fn work_for(size: [usize; 2], cell_size: [f64; 2], base_cell: f64) -> f64 {
    let last = level_for(base_cell, cell_size);
    let of_level = |level: u32| {
        let cell = base_cell / (1_u64 << level) as f64;
        [0, 1].map(|axis| 1.3 * size[axis] as f64 * cell_size[axis] / cell + 300.0).iter().product::<f64>()
    };
    (1..=last).map(of_level).sum()
}

/// Runs of positions that each fit in a block.
fn runs(positions: &[f64], cell: f64) -> Vec<Range<usize>> {
    let extent = positions[positions.len() - 1] - positions[0];
    let blocks = (extent / (BLOCK as f64 * cell)).max(positions.len() as f64 / MOST_POSITIONS as f64).ceil();
    let (mut runs, mut first) = (Vec::new(), 0);
    while first < positions.len() {
        let count = positions[first..]
            .partition_point(|&own| own <= positions[first] + extent / blocks)
            .clamp(1, 2 * MOST_POSITIONS);
        runs.push(first..first + count);
        first += count;
    }
    runs
}

impl Land {
    /// Calls `take` with each block's columns and rows, the block itself and its district, in any order.
    pub(crate) fn for_each_block(
        &self,
        [xs, zs]: [&[f64]; 2],
        view: &View,
        cache: Option<&Cache>,
        progress: Progress,
        take: &Taker,
    ) -> Result<(), Cancelled> {
        let lattice = view.lattice;
        let (across, down, own_cache) =
            (runs(xs, lattice.cell), runs(zs, lattice.cell), Cache::new(BYTES_OF_OWN_CACHE));
        let corners = |columns: &[Range<usize>], rows: &[Range<usize>]| {
            let last = |runs: &[Range<usize>]| runs[runs.len() - 1].end - 1;
            [[xs[columns[0].start], zs[rows[0].start]], [xs[last(columns)], zs[last(rows)]]]
        };
        let under = |columns: &[Range<usize>], rows: &[Range<usize>]| lattice.nodes_under(corners(columns, rows), view);
        // The last level is used up block by block, unless so little of it is needed that it is worth keeping.
        let is_kept = lattice.level == 0 || (cache.is_some() && count_of(&under(&across, &down)) <= 2 * BLOCK * BLOCK);
        let (level, cache, idle) = (self.level(lattice.level), cache.unwrap_or(&own_cache), progress.part(0.0));
        // Positions may be far apart, and then all that lies between them is not to be made.
        let districts = |runs: &[Range<usize>], positions: &[f64]| {
            let of = |run: &Range<usize>| {
                ((positions[run.start] - positions[0]) / ((DISTRICT * BLOCK) as f64 * lattice.cell)) as i64
            };
            runs.chunk_by(|one, next| of(one) == of(next)).map(<[_]>::to_vec).collect::<Vec<_>>()
        };
        let prepare = |[columns, rows]: [&Vec<Range<usize>>; 2]| {
            let area = under(columns, rows);
            let (number, area) =
                if is_kept { (lattice.level, area) } else { (lattice.level - 1, level.parents_of(&area)) };
            let known = self.nodes(number, &area, cache, idle)?;
            let nodes = |own: u32, wanted: &Area| match own == number && known.covers(wanted) {
                true => Ok(known.part(wanted)),
                false => self.nodes(own, wanted, cache, idle),
            };
            let district = self.district(corners(columns, rows), view, &nodes)?;
            Ok((known, district))
        };
        let finish = |[columns, rows]: [&Vec<Range<usize>>; 2], (known, district): (Nodes, District)| {
            let blocks: Vec<_> =
                rows.iter().flat_map(|rows| columns.iter().map(move |columns| [columns, rows])).collect();
            blocks.into_par_iter().with_max_len(1).try_for_each(|block| {
                let area = under(std::slice::from_ref(block[0]), std::slice::from_ref(block[1]));
                let made = (!is_kept).then(|| level.refine(known.part(&level.parents_of(&area)), &self.pools));
                let nodes = made.as_ref().unwrap_or(&known).part(&area);
                take(block, &Block::new(self, &nodes, view, [&xs[block[0].clone()], &zs[block[1].clone()]]), &district);
                progress.advance(1.0 / (across.len() * down.len()) as f64)
            })
        };
        let (columns, rows) = (districts(&across, xs), districts(&down, zs));
        let mut waiting = rows.iter().flat_map(|rows| columns.iter().map(move |columns| [columns, rows]));
        let mut next = || waiting.next().map(|own| Ok((own, prepare(own)?))).transpose();
        let mut ready = next()?;
        while let Some((own, prepared)) = ready {
            // The coarser levels have too few pieces for all threads, so they are made beside the district before.
            let (after, finished) = rayon::join(&mut next, || finish(own, prepared));
            ready = finished.and(after)?;
        }
        Ok(())
    }

    /// A position's values do not depend on which others are asked for. The ground ends a little beyond the map.
    pub fn sample(&self, request: &Request, progress: Progress) -> Result<Sample, Cancelled> {
        let (view, area) = (View::new(self, request.cell_size), &self.base.area);
        let view = if request.wants_traces { view.with_sight() } else { view };
        let [xs, zs] = [(request.xs, &area[0]), (request.zs, &area[1])].map(|(own, bounds)| {
            own.iter()
                .map(|own| own.clamp(bounds.start as f64 * self.cell, bounds.end as f64 * self.cell))
                .collect::<Vec<_>>()
        });
        let count = |is_wanted: bool| if is_wanted { xs.len() * zs.len() } else { 0 };
        let (traces, lake_levels) = (|| vec![0.0; count(request.wants_traces)], self.pools.levels[1..].to_vec());
        let whole = Mutex::new(Sample {
            heights: vec![0.0; count(true)],
            wear: traces(),
            sediment: traces(),
            flow: traces(),
            bare_rock: traces(),
            water_distance: traces(),
            surface: vec![0.0; count(request.wants_surface)],
            water: vec![0; count(request.wants_water)],
            lakes: vec![0; count(request.wants_water && !lake_levels.is_empty())],
            lake_levels,
        });
        self.for_each_block([&xs, &zs], &view, request.cache, progress, &|[columns, rows], block, district| {
            let part = block.sample(district, request.wants_traces);
            whole.lock().unwrap_or_else(PoisonError::into_inner).paste(&part, [columns, rows], xs.len());
        })?;
        Ok(whole.into_inner().unwrap_or_else(PoisonError::into_inner))
    }
}
