//! The engine through its public API and its real binary.

mod command_line;
mod defaults;
mod erode;
mod erosion;
mod exports;
mod fault_lines;
mod formulas;
mod golden;
mod groups;
mod import;
mod masks;
mod meshes;
mod pipeline;
mod plain_fault_lines;
mod playable;
mod reader;
mod referee;
mod rivers;
mod roads;
mod scripts;
mod selectors;
mod support;
mod textures;
mod warnings;
mod worlds;
