//! Kits: all that one engine needs of a map, in its own sizes, axes and formats.

mod blender;
mod contents;
mod godot;
mod kit;
mod layout;
mod remade;
mod stand_ins;
mod steps;
mod unity;
mod unreal;

pub use contents::Contents;

use super::kit_names::{suffix_of, suffixes_of};
use super::{Exporter, Files, Subject};
use crate::mesh::MOST_COLOR_RULES;
use crate::parameters::{Cost, parameters};
use crate::stages::Pipeline;
use crate::{ColorRule, Error, JobError};
use heightmap_field::Grid;
use kit::Kit;
use layout::{Cut, Layout};
use std::borrow::Cow;

/// An export from a module that has `cuts` and `write`.
macro_rules! kit {
    ($(#[$attribute:meta])* $name:ident in $engine:ident) => {
        parameters! {
            $(#[$attribute])*
            pub struct $name {
                /// By default the preset's, or else like Earth.
                #[schemars(length(min = 1, max = MOST_COLOR_RULES))]
                color_rules: Option<Vec<ColorRule>> = None;
                /// From the job's other exports.
                #[serde(skip)]
                contents: Contents = Contents::default();
            }
        }

        impl Exporter for $name {
            fn suffix(&self) -> Cow<'static, str> {
                suffix_of(stringify!($engine), "txt").into()
            }

            fn color_rules(&mut self) -> Option<&mut Option<Vec<ColorRule>>> {
                Some(&mut self.color_rules)
            }

            fn contents(&mut self) -> Option<&mut Contents> {
                Some(&mut self.contents)
            }

            fn resolve(&mut self, pipeline: &Pipeline) -> Result<(), JobError> {
                layout_for(pipeline, $engine::cuts).map(drop)
            }

            fn reads_traces(&self) -> bool {
                true
            }

            fn cost(&self, pipeline: &Pipeline) -> Cost {
                let layout = layout_for(pipeline, $engine::cuts);
                layout.map(|layout| self.contents.cost(pipeline, &layout.grid) + layout.cost_of_padded()).unwrap_or_default()
            }

            fn write(&self, subject: &Subject, files: &Files) -> Result<(), Error> {
                let layout = layout_for(subject.ground.pipeline, $engine::cuts)?;
                let rules = self.color_rules.clone().unwrap_or_else(ColorRule::earth);
                Kit::make(stringify!($engine), &layout, &self.contents, &rules, (subject, files), &$engine::write)
            }

            fn remove_stale(&self, _: &Subject, files: &Files) -> Result<(), Error> {
                remove_stale(stringify!($engine), files)
            }
        }
    };
}

kit! {
    /// `.unreal.*`: heights, layers, colours, water and things for Unreal's landscape. The steps are in `.unreal.txt`.
    Unreal in unreal
}

kit! {
    /// `.unity.*`: heights, textures' weights, colours, water and things for Unity's terrains, with an editor script that makes
    /// them. The steps are in `.unity.txt`.
    Unity in unity
}

kit! {
    /// `.godot.*`: heights, textures' weights, colours, water and things for Godot 4, with a script that makes a scene with
    /// collision, or fills Terrain3D. The steps are in `.godot.txt`.
    Godot in godot
}

kit! {
    /// `.blender.*`: heights, textures' weights, colours, water and things for Blender, with a script that makes the scene. The
    /// steps are in `.blender.txt`.
    Blender in blender
}

fn layout_for(pipeline: &Pipeline, cuts: fn(&Grid) -> [Cut; 2]) -> Result<Layout, JobError> {
    pipeline.require_flat_ground()?;
    let (columns, rows) = (pipeline.grid().columns(), pipeline.grid().rows());
    if columns.min(rows) < 2 {
        return Err(JobError::new(
            "",
            format!("a terrain needs at least 2 cells a side, and the map has {columns}×{rows}"),
        ));
    }
    Layout::new(pipeline, cuts(pipeline.grid()))
}

/// Tiles are followed from the first, so that a folder of many files need not be listed. The last go first, so that the
/// rest can still be followed after a crash.
fn remove_stale(engine: &str, files: &Files) -> Result<(), Error> {
    let exists = |tile: &usize| suffixes_of(engine, Some(*tile)).any(|suffix| files.target.path(&suffix).is_file());
    let tiles = (0..(0..).take_while(exists).count()).rev().map(Some).chain([None]);
    tiles.flat_map(|tile| suffixes_of(engine, tile)).try_for_each(|suffix| files.remove_if_stale(&suffix))
}
