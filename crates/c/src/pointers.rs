//! What C hands over. Each type here is a parameter that the header makes its caller vouch for, and cannot be made in Rust.

use crate::status::{Failure, Status};
use std::ffi::{CStr, c_char};
use std::mem::MaybeUninit;

pub fn given<T>(name: &str, pointer: Option<T>) -> Result<T, Failure> {
    pointer.ok_or_else(|| Failure::of_argument(name, "the pointer is null"))
}

/// Where a result goes.
pub type Out<'a, T> = Option<&'a mut MaybeUninit<T>>;

/// It is checked before the work is done.
pub fn give<T>(name: &str, out: Out<T>, make: impl FnOnce() -> Result<T, Failure>) -> Result<(), Failure> {
    given(name, out)?.write(make()?);
    Ok(())
}

/// The handle is null unless it is made.
pub fn give_handle<T>(
    name: &str,
    out: Out<Option<Box<T>>>,
    make: impl FnOnce() -> Result<T, Failure>,
) -> Result<(), Failure> {
    let handle = given(name, out)?.write(None);
    *handle = Some(Box::new(make()?));
    Ok(())
}

/// Null, or bytes that end in a zero.
#[repr(transparent)]
pub struct Text(*const c_char);

impl Text {
    pub fn bytes(&self) -> Option<&[u8]> {
        // SAFETY: the caller vouches for the zero, and for the bytes until its call returns.
        (!self.0.is_null()).then(|| unsafe { CStr::from_ptr(self.0) }.to_bytes())
    }

    pub fn optional(&self, name: &str) -> Result<Option<&str>, Failure> {
        self.bytes().map(str::from_utf8).transpose().map_err(|_| Failure::of_argument(name, "the text is not UTF-8"))
    }

    pub fn required(&self, name: &str) -> Result<&str, Failure> {
        given(name, self.optional(name)?)
    }
}

/// Null, or the start of the caller's memory. It need not be aligned.
#[repr(transparent)]
pub struct Buffer(*mut u8);

impl Buffer {
    /// # Safety
    /// `size` is what the caller has given with it.
    pub unsafe fn bytes(&self, name: &str, size: usize) -> Result<&[u8], Failure> {
        if size == 0 {
            return Ok(&[]);
        } else if isize::try_from(size).is_err() {
            return Err(Failure::of_argument(name, "no buffer can be that long"));
        }
        given(name, (!self.0.is_null()).then_some(()))?;
        // SAFETY: the caller vouches for that many bytes.
        Ok(unsafe { std::slice::from_raw_parts(self.0, size) })
    }

    pub fn require_room(&self, capacity: usize, needed: usize) -> Result<(), Failure> {
        given("buffer", (!self.0.is_null() || capacity == 0).then_some(()))?;
        let short = || Failure(Status::ShortBuffer, format!("the buffer has {capacity} bytes, and needs {needed}"));
        (capacity >= needed).then_some(()).ok_or_else(short)
    }

    /// # Safety
    /// `capacity` is what the caller has given with it.
    pub unsafe fn fill(self, capacity: usize, size: Out<usize>, bytes: &[u8]) -> Result<(), Failure> {
        size.into_iter().for_each(|size| _ = size.write(bytes.len()));
        self.require_room(capacity, bytes.len())?;
        if !bytes.is_empty() {
            // SAFETY: the caller vouches for `capacity` bytes, which are its own and not ours.
            unsafe { std::ptr::copy_nonoverlapping(bytes.as_ptr(), self.0, bytes.len()) };
        }
        Ok(())
    }

    /// # Safety
    /// As for [`Self::fill`].
    pub unsafe fn fill_text(self, capacity: usize, size: Out<usize>, text: &str) -> Result<(), Failure> {
        // SAFETY: our caller's promise is the same.
        unsafe { self.fill(capacity, size, &[text.as_bytes(), &[0]].concat()) }
    }
}

/// The item at an index that C has given.
pub fn nth<T>(mut items: impl ExactSizeIterator<Item = T>, index: i32) -> Result<T, Failure> {
    let count = items.len();
    let missing = || Failure::of_argument("index", format!("found {index}; there are {count}"));
    usize::try_from(index).ok().and_then(|index| items.nth(index)).ok_or_else(missing)
}
