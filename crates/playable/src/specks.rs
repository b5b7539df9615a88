//! Removes patches that are too small.

use crate::frame::Frame;
use crate::patches::Patches;
use heightmap_field::{Cancelled, LAND, Progress, WATER};

/// A patch that goes only makes its neighbours larger, so one pass for each layer is enough.
pub fn remove_specks(layers: &mut [u8], min_patch: usize, frame: Frame, progress: Progress) -> Result<(), Cancelled> {
    for layer in [LAND + 2, LAND + 1, WATER, LAND] {
        let patches = Patches::of(layers, layer, frame);
        dissolve(layers, &patches, |patch| patches.sizes[patch] < min_patch, frame);
        progress.check()?;
    }
    Ok(())
}

/// Gives each patch that `goes` to the layer that most of its edge touches. A patch and its images choose alike.
pub fn dissolve(layers: &mut [u8], patches: &Patches, goes: impl Fn(usize) -> bool, frame: Frame) {
    let runs = || patches.runs.iter().filter(|run| goes(run.patch));
    let mut contacts = vec![[0u32; 4]; patches.sizes.len()];
    for run in runs() {
        for index in run.cells.clone() {
            for other in frame.beside(frame.cell(index)).filter(|&other| layers[other] != layers[index]) {
                contacts[run.patch][usize::from(layers[other])] += 1;
            }
        }
    }
    for run in runs() {
        let contacts = contacts[run.patch];
        if let Some(layer) = (0..4).filter(|&layer| contacts[layer] > 0).max_by_key(|&layer| contacts[layer]) {
            layers[run.cells.clone()].fill(layer as u8);
        }
    }
}
