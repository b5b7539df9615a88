//! The engine through its public API and its real binary.

mod command_line;
mod defaults;
mod erosion;
mod exports;
mod fault_lines;
mod formulas;
mod golden;
mod import;
mod meshes;
mod pipeline;
mod plain_fault_lines;
mod playable;
mod reader;
mod referee;
mod rivers;
mod support;
mod warnings;
mod worlds;
