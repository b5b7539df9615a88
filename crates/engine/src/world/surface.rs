//! The ground between the cells of level 0: two triangles for each square, as in a mesh.

use super::chunk::normal_of_cell;
use super::lattice::{Address, BLOCK_SIZE};
use super::supply::Part;
use crate::mesh::normalized;
use crate::{Control, Error, JobError, World};
use heightmap_field::{Axis, Grid, HeightField};
use std::sync::Arc;

/// What [`World::water_at`] finds.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Water {
    /// What it is.
    pub kind: WaterKind,
    /// The height of its surface.
    pub surface: f32,
    /// From there to the ground. Only the rivers of `landscape` have one; the others lie on their beds.
    pub depth: f32,
}

/// A kind of [`Water`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum WaterKind {
    Sea,
    Lake,
    River,
}

/// A world position in columns and rows. That of a cell is exactly whole.
pub fn cell_at(map: &Grid, [x, z]: [f64; 2]) -> Result<[f64; 2], JobError> {
    let along = |axis: Axis, position: f64| {
        let (cell, last) = (axis.cell_of_map_at(position), (axis.cell_count - 1) as f64);
        (axis.origin..=axis.position(last)).contains(&position).then(|| cell.clamp(0.0, last))
    };
    along(map.x, x).zip(along(map.z, z)).map(Into::into).ok_or_else(|| {
        let [across, down] = [map.x, map.z].map(|own| format!("from {} to {}", own.origin, own.origin + own.extent()));
        JobError::new("place", format!("found {x}, {z}, which is off the map; allowed: x {across} and z {down}"))
    })
}

/// The column and row of the chunk that holds a cell. A border belongs to the chunk after it, if there is one.
pub fn chunk_of(map: &Grid, cell: [f64; 2], gaps: usize) -> [i64; 2] {
    [(cell[0], map.x), (cell[1], map.z)]
        .map(|(cell, axis)| ((cell as usize).min(axis.cell_count.saturating_sub(2)) / gaps) as i64)
}

pub fn block_of(map: &Grid, cell: [f64; 2]) -> [i64; 2] {
    chunk_of(map, cell, BLOCK_SIZE - 1)
}

/// Looks at one place after another, and holds on to the last block.
pub struct Walker<'a> {
    world: &'a World,
    control: Option<&'a Control>,
    last: Option<([i64; 2], Arc<Part>)>,
}

impl<'a> Walker<'a> {
    pub fn new(world: &'a World, control: Option<&'a Control>) -> Self {
        Self { world, control, last: None }
    }

    /// `cell` lies on the map.
    pub fn spot(&mut self, cell: [f64; 2]) -> Result<Spot<'_>, Error> {
        let supply = &self.world.opened.supply;
        let block = block_of(supply.map(), cell);
        let (_, part) = match self.last.take() {
            Some(last) if last.0 == block => self.last.insert(last),
            _ => {
                self.control.map_or(Ok(()), Control::check)?;
                let address = Address::new(supply.map(), block, BLOCK_SIZE, 0)?;
                let part = match supply.known_part(&address) {
                    Some(part) => part,
                    None => self.world.work(&self.control.cloned().unwrap_or_default(), move |world, progress| {
                        Ok(world.supply.part(&address, false, progress.part(0.0))?)
                    })?,
                };
                self.last.insert((block, part))
            }
        };
        let cell = [0, 1].map(|axis| cell[axis] - (block[axis] * (BLOCK_SIZE as i64 - 1)) as f64);
        Ok(Spot { part, cell })
    }
}

/// A place in a block, in its own cells.
pub struct Spot<'a> {
    part: &'a Part,
    cell: [f64; 2],
}

impl Spot<'_> {
    pub fn height(&self) -> f32 {
        let [left, top] = self.part.patch.place(0, 0);
        self.part.patch.field.interpolate(self.cell[0] + left as f64, self.cell[1] + top as f64)
    }

    /// Blended from those of the triangle's corners.
    pub fn normal(&self) -> [f32; 3] {
        let (patch, mut sum) = (&self.part.patch, [0.0; 3]);
        for ([column, row], share) in HeightField::corners_about(self.cell) {
            let normal = normal_of_cell(patch, patch.place(column, row));
            if share == 1.0 {
                return normal;
            }
            sum = [0, 1, 2].map(|axis| sum[axis] + share * normal[axis]);
        }
        normalized(sum)
    }

    pub fn water(&self, sea_level: f32) -> Option<Water> {
        let (Part { coverage, lake_levels, surface, patch, .. }, height) = (self.part, self.height());
        let cells = || {
            HeightField::corners_about(self.cell).map(|([column, row], share)| (row * patch.size()[0] + column, share))
        };
        let lake = cells().filter_map(|(cell, _)| lake_levels.get(cell).copied()).fold(f32::NEG_INFINITY, f32::max);
        let cover: f32 = cells().filter_map(|(cell, share)| Some(share * f32::from(*coverage.get(cell)?))).sum();
        // Between the wet corners, and level from them to the bank.
        let wet = cells().filter_map(|(cell, share)| Some((*surface.get(cell).filter(|own| own.is_finite())?, share)));
        let (sum, shares) = wet.fold((0.0, 0.0), |(sum, shares), (own, share)| {
            (sum + f64::from(own) * f64::from(share), shares + f64::from(share))
        });
        let river = if shares > 0.0 { (sum / shares) as f32 } else { f32::NEG_INFINITY };
        let (kind, surface) = if height <= lake {
            (WaterKind::Lake, lake)
        } else if height < river && river > sea_level {
            (WaterKind::River, river)
        } else if height <= sea_level {
            (WaterKind::Sea, sea_level)
        } else if cover > 127.5 && lake.is_infinite() && surface.is_empty() {
            (WaterKind::River, height)
        } else {
            return None;
        };
        Some(Water { kind, surface, depth: surface - height })
    }
}
