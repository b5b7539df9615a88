//! The engine through its public API and its real binary.

mod bridges;
mod climate;
mod command_line;
mod defaults;
mod engines;
mod erode;
mod erosion;
mod exports;
mod fault_lines;
mod flat_sea;
mod formulas;
mod fresh_water;
mod glb;
mod golden;
mod groups;
mod import;
mod kits;
mod landscape;
mod masks;
mod meshes;
#[cfg(target_os = "linux")]
mod on_linux;
#[cfg(windows)]
mod on_windows;
mod open_worlds;
mod pipeline;
mod plain_fault_lines;
mod playable;
#[cfg(target_os = "linux")]
mod random_jobs;
#[cfg(target_os = "linux")]
mod random_keys;
mod reader;
mod referee;
mod rivers;
mod roads;
mod scatter;
mod scenes;
mod scripts;
mod selectors;
mod sheets;
mod support;
mod surfaces;
mod textures;
mod underfoot;
mod warnings;
mod worlds;
