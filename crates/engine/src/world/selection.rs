//! Masks that are ready for any chunk of one world.

use super::lattice::Address;
use super::supply::Supply;
use crate::limits::check_map_size;
use crate::masks::{Masks, Measure, Survey};
use crate::parameters::Cost;
use crate::stages::{Ground, Wants};
use crate::{ByteSize, Error};
use heightmap_field::{Cancelled, Grid, Progress};
use std::sync::{Arc, Weak};

/// Says where on one world's ground, from 0 to 1. [`World::mask`](crate::World::mask) makes one.
#[derive(Clone, Debug)]
pub struct Mask {
    pub(super) selection: Arc<Selection>,
    pub(super) supply: Weak<Supply>,
}

#[derive(Debug)]
pub struct Selection {
    pub masks: Vec<Masks>,
    /// What they measure on the whole map, for each of its cells.
    planes: Vec<(Measure, Vec<f32>)>,
}

impl Selection {
    /// `masks` are resolved.
    pub fn new(masks: Vec<Masks>, supply: &Supply, memory_limit: ByteSize, progress: Progress) -> Result<Self, Error> {
        masks.iter().try_for_each(|mask| mask.load(progress))?;
        let Some(obstacle) = masks.iter().find_map(Masks::obstacle) else {
            return Ok(Self { masks, planes: Vec::new() });
        };
        let (map, pipeline) = (supply.map(), &supply.core.pipeline);
        let cost =
            pipeline.cost() + Cost::per_cell(map.cell_count(), 4.0, 0.0) + masks.iter().map(|own| own.cost(map)).sum();
        let fits = check_map_size(map, "use a local selector").and_then(|()| cost.check(memory_limit));
        fits.map_err(|error| obstacle.followed_by(format!("needs the whole map at once: {error}")))?;
        let canvas = match &supply.whole {
            Some(whole) => &whole.canvas,
            None => &supply.core.canvas(map, Wants::default(), progress.part(0.0))?,
        };
        let planes = Measure::planes_of(masks.iter().flat_map(Masks::measures), &canvas.field, progress.part(0.0))?;
        Ok(Self { masks, planes })
    }

    pub fn reads_traces(&self) -> bool {
        self.masks.iter().any(Masks::reads_traces)
    }

    /// All that `selections` need to know of a chunk's ground.
    pub fn survey<'a>(
        selections: &[&Self],
        ground: Ground<'a>,
        map: &Grid,
        address: &Address,
        progress: Progress,
    ) -> Result<Survey<'a>, Cancelled> {
        let masks: Vec<&Masks> = selections.iter().flat_map(|own| &own.masks).collect();
        let planes = selections.iter().flat_map(|own| &own.planes);
        let own = planes.map(|(measure, plane)| (*measure, address.pick(map, plane, [[0; 2]; 2])));
        Ok(ground.survey_nearby(&masks, progress)?.with_planes(own))
    }
}
