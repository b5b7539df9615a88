//! How a call ends.

use heightmap_engine::{Error, JobError};
use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::panic::{AssertUnwindSafe, catch_unwind};

#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(i32)]
pub enum Status {
    Ok,
    BadJob,
    BadArgument,
    ShortBuffer,
    IoError,
    Cancelled,
    InternalError,
}

pub struct Failure(pub Status, pub String);

impl Failure {
    pub fn of_argument(name: &str, message: impl std::fmt::Display) -> Self {
        Self(Status::BadArgument, format!("{name}: {message}"))
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error {
            Error::Io { .. } => Status::IoError,
            Error::Cancelled => Status::Cancelled,
            _ => Status::BadJob,
        };
        Self(status, error.to_string())
    }
}

impl From<JobError> for Failure {
    fn from(error: JobError) -> Self {
        Error::from(error).into()
    }
}

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

/// The body of every function that can fail. No panic gets past it.
pub fn guarded(work: impl FnOnce() -> Result<(), Failure>) -> Status {
    let outcome = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let cause = panic.downcast_ref::<&str>().copied().or(panic.downcast_ref::<String>().map(String::as_str));
        Err(Failure(Status::InternalError, format!("a fault in the library: {}", cause.unwrap_or("unknown"))))
    });
    let Err(Failure(status, message)) = outcome else { return Status::Ok };
    // A thread that is ending may have lost its storage already.
    let _ = LAST_ERROR.try_with(|last| last.replace(CString::new(message.replace('\0', "\\0")).unwrap_or_default()));
    status
}

#[unsafe(no_mangle)]
extern "C" fn heightmap_last_error() -> *const c_char {
    LAST_ERROR.try_with(|last| last.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_status_and_a_message() {
        assert_eq!(guarded(|| panic!("at {}", std::hint::black_box(7))), Status::InternalError);
        assert_eq!(LAST_ERROR.take(), c"a fault in the library: at 7");
    }
}
