//! Rivers and lakes as JSON.

use super::{Exporter, Files, Subject};
use crate::masks::Traced;
use crate::parameters::{Cost, parameters};
use crate::stages::{Pipeline, Rivers};
use crate::{Error, JobError};
use heightmap_field::Grid;
use heightmap_water::{Mouth, Waterways};
use serde::{Serialize, Serializer};
use std::borrow::Cow;

parameters! {
    /// `.rivers.json`: each river's cells from source to mouth, and each lake's cells and level. Without a `landscape`,
    /// `erode` or `rivers` stage they are those of the ground as it is, by the defaults of `rivers`. After `landscape` it has
    /// places in the world too, with the water's height and depth, and the lakes' outlines.
    pub struct RiverList {}
}

#[derive(Serialize)]
struct Listing<'a> {
    rivers: Vec<River<'a>>,
    lakes: Vec<Lake<'a>>,
}

#[derive(Serialize)]
struct River<'a> {
    cells: Cells<'a>,
    widths: Vec<f32>,
    mouth: &'static str,
    #[serde(flatten)]
    course: Option<Course>,
}

#[derive(Serialize)]
struct Course {
    points: Vec<(f64, f32, f64)>,
    depths: Vec<f32>,
}

#[derive(Serialize)]
struct Lake<'a> {
    level: f32,
    cells: Cells<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    outlines: Option<Vec<Vec<[f64; 2]>>>,
}

/// Cell indices and the map's width, written as `[x, y]` pairs.
struct Cells<'a>(&'a [u32], u32);

impl Serialize for Cells<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.iter().map(|cell| [cell % self.1, cell / self.1]))
    }
}

impl Exporter for RiverList {
    fn suffix(&self) -> Cow<'static, str> {
        ".rivers.json".into()
    }

    fn resolve(&mut self, pipeline: &Pipeline) -> Result<(), JobError> {
        pipeline.require_flat_ground()
    }

    fn cost(&self, pipeline: &Pipeline) -> Cost {
        let last = pipeline.stages().iter().rposition(|stage| stage.name() == "rivers" || stage.source().is_some());
        // Those of `rivers` are traced again if a later stage may have changed the ground.
        let has_rivers = last
            .is_some_and(|last| last + 1 == pipeline.stages().len() || pipeline.stages()[last].source().is_some())
            && !pipeline.is_playable();
        // Those of `landscape` are read from its nodes, which are made again.
        let sampling = pipeline.cost().nanoseconds - pipeline.cost_of_preparing().nanoseconds;
        Cost::per_cell(pipeline.grid().cell_count(), if has_rivers { 0.0 } else { 28.0 }, 100.0)
            + Cost { bytes: 0.0, nanoseconds: if pipeline.traced() == Traced::Streams { sampling } else { 0.0 } }
    }

    fn write(&self, &Subject { ground, .. }: &Subject, files: &Files) -> Result<(), Error> {
        let (field, columns) = (ground.field(), ground.field().columns as u32);
        let waterways = match &ground.canvas.water {
            Some(water) => water.listed(field, files.progress)?,
            None => Cow::Owned(Waterways::find_through_ponds(field, Rivers::default().rules(field), files.progress)?),
        };
        let (Grid { x, z }, surface) = (ground.grid, ground.canvas.water.as_ref().and_then(|own| own.known_surface()));
        // A bed that has water over it may have pools and sills.
        let climbs = |two: &[u32]| {
            field.heights[two[1] as usize] > surface.map_or(field.heights[two[0] as usize], |own| own[two[1] as usize])
        };
        let count = waterways.rivers.iter().filter(|river| river.cells.windows(2).any(climbs)).count();
        let source = ground.pipeline.stages().iter().rfind(|stage| stage.source().is_some());
        if let Some(source) =
            source.filter(|_| count > 0 && ground.canvas.water.as_ref().is_some_and(|own| own.is_drawn()))
        {
            let source = source.name();
            files.progress.warn(format!(
                "{count} of the rivers of {source} climb, since a later stage has changed their beds; give that the mask \
                 {{\"sediment\": [0, 0]}}, or end the pipeline with the stage rivers"
            ));
        }
        let course = |cells: &[u32], surface: &[f32]| {
            let point = |&cell: &u32| {
                (x.position((cell % columns).into()), surface[cell as usize], z.position((cell / columns).into()))
            };
            let depth = |&cell: &u32| (surface[cell as usize] - field.heights[cell as usize]).max(0.0);
            Course { points: cells.iter().map(point).collect(), depths: cells.iter().map(depth).collect() }
        };
        let rivers = waterways.rivers.iter().map(|river| River {
            cells: Cells(&river.cells, columns),
            widths: river.widths.iter().map(|&width| width as f32).collect(),
            course: surface.map(|surface| course(&river.cells, surface)),
            mouth: match river.mouth {
                Mouth::Sea => "sea",
                Mouth::Lake => "lake",
                Mouth::River => "river",
                Mouth::Border => "border",
            },
        });
        let in_world =
            |ring: Vec<[f64; 2]>| ring.into_iter().map(|[column, row]| [x.position(column), z.position(row)]).collect();
        let lakes = waterways.lakes.iter().map(|lake| Lake {
            level: lake.level,
            cells: Cells(&lake.cells, columns),
            outlines: surface.map(|_| lake.outlines(field).into_iter().map(in_world).collect()),
        });
        files.stream(|writer| {
            Ok(serde_json::to_writer(writer, &Listing { rivers: rivers.collect(), lakes: lakes.collect() })?)
        })
    }
}
