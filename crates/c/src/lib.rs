//! The functions of `include/heightmap.h`, which documents them, and what their callers must promise.
//!
//! A pointer to one value arrives as an `Option` of a reference or a box, so only text and buffers need `unsafe`. That is all in
//! `pointers`.

mod chunk;
mod control;
mod files;
mod job;
mod pointers;
mod status;
mod threads;
#[cfg(target_family = "wasm")]
mod wasm;
mod world;

use std::ffi::c_char;

#[unsafe(no_mangle)]
extern "C" fn heightmap_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
