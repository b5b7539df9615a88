//! Files in memory.

use crate::pointers::{Buffer, Out, Text, give, give_handle, given, nth};
use crate::status::{Failure, Status, guarded};
use std::collections::BTreeMap;
use std::sync::Arc;

pub type Files = BTreeMap<String, Arc<[u8]>>;

#[unsafe(no_mangle)]
extern "C" fn heightmap_files_new(files: Out<Option<Box<Files>>>) -> Status {
    guarded(|| give_handle("files", files, || Ok(Files::new())))
}

#[unsafe(no_mangle)]
extern "C" fn heightmap_files_free(files: Option<Box<Files>>) {
    drop(files);
}

#[unsafe(no_mangle)]
unsafe extern "C" fn heightmap_files_add(files: Option<&mut Files>, name: Text, bytes: Buffer, size: usize) -> Status {
    guarded(|| {
        // SAFETY: the size is the buffer's.
        let bytes = unsafe { bytes.bytes("bytes", size) }?;
        given("files", files)?.insert(name.required("name")?.into(), bytes.into());
        Ok(())
    })
}

#[unsafe(no_mangle)]
extern "C" fn heightmap_files_count(files: Option<&Files>, count: Out<i32>) -> Status {
    guarded(|| give("count", count, || Ok(given("files", files)?.len() as i32)))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn heightmap_files_name(
    files: Option<&Files>,
    index: i32,
    buffer: Buffer,
    capacity: usize,
    size: Out<usize>,
) -> Status {
    guarded(|| {
        let own = nth(given("files", files)?.keys(), index)?;
        // SAFETY: the capacity is the buffer's.
        unsafe { buffer.fill_text(capacity, size, own) }
    })
}

#[unsafe(no_mangle)]
unsafe extern "C" fn heightmap_files_read(
    files: Option<&Files>,
    name: Text,
    buffer: Buffer,
    capacity: usize,
    size: Out<usize>,
) -> Status {
    guarded(|| {
        let name = name.required("name")?;
        let missing = || Failure::of_argument("name", format!("there is no file {name:?}"));
        let own = given("files", files)?.get(name).ok_or_else(missing)?;
        // SAFETY: the capacity is the buffer's.
        unsafe { buffer.fill(capacity, size, own) }
    })
}
