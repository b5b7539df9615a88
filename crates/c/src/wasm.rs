//! Memory for JavaScript's arguments, which has no other way into a module.

use std::alloc::{Layout, alloc, dealloc};

fn layout(size: usize) -> Option<Layout> {
    Layout::from_size_align(size.max(1), 8).ok()
}

/// It is null if there is no room.
#[unsafe(no_mangle)]
extern "C" fn heightmap_allocate(size: usize) -> *mut u8 {
    // SAFETY: the size is not 0.
    layout(size).map_or(std::ptr::null_mut(), |layout| unsafe { alloc(layout) })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn heightmap_release(bytes: *mut u8, size: usize) {
    // SAFETY: the caller has them from `heightmap_allocate`, for this size.
    layout(size).into_iter().for_each(|layout| unsafe { dealloc(bytes, layout) });
}
