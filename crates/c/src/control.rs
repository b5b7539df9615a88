//! Watching and stopping a call.

use crate::pointers::{Buffer, Out, give, give_handle, given};
use crate::status::{Status, guarded};
use heightmap_engine::Control;

/// For one that may be null.
pub fn or_unwatched(control: Option<&Control>) -> Control {
    control.cloned().unwrap_or_default()
}

#[unsafe(no_mangle)]
extern "C" fn heightmap_control_new(control: Out<Option<Box<Control>>>) -> Status {
    guarded(|| give_handle("control", control, || Ok(Control::default())))
}

#[unsafe(no_mangle)]
extern "C" fn heightmap_control_free(control: Option<Box<Control>>) {
    drop(control);
}

#[unsafe(no_mangle)]
extern "C" fn heightmap_control_cancel(control: Option<&Control>) -> Status {
    guarded(|| given("control", control).map(Control::cancel))
}

#[unsafe(no_mangle)]
extern "C" fn heightmap_control_progress(control: Option<&Control>, progress: Out<f64>) -> Status {
    guarded(|| give("progress", progress, || Ok(given("control", control)?.progress())))
}

#[unsafe(no_mangle)]
unsafe extern "C" fn heightmap_control_warnings(
    control: Option<&Control>,
    buffer: Buffer,
    capacity: usize,
    size: Out<usize>,
) -> Status {
    guarded(|| {
        let own = given("control", control)?.warnings().join("\n");
        // SAFETY: the capacity is the buffer's.
        unsafe { buffer.fill_text(capacity, size, &own) }
    })
}
