//! C's pointers as Rust's values. Each function here needs the contract at the top of `lib.rs`.

use std::ffi::{CStr, c_char, c_int};

use files::bail;

use crate::status::Result;

fn check<T>(name: &str, pointer: *const T) -> Result<()> {
    if pointer.is_null() || !pointer.is_aligned() {
        bail!("`{name}` is a null or misaligned pointer; give it room or a value");
    }
    Ok(())
}

pub(crate) unsafe fn text<'a>(name: &str, pointer: *const c_char) -> Result<&'a str> {
    check(name, pointer)?;
    // SAFETY: it is not null, so the string ends with a zero.
    match unsafe { CStr::from_ptr(pointer) }.to_str() {
        Ok(text) => Ok(text),
        Err(_) => bail!("`{name}` is not UTF-8; convert it"),
    }
}

pub(crate) unsafe fn items<'a, T>(name: &str, pointer: *const T, count: c_int) -> Result<&'a [T]> {
    check(name, pointer)?;
    if count < 1 {
        bail!("`{name}` has a count of {count}; give at least one frame");
    }
    // SAFETY: it is not null, so it leads to `count` items.
    Ok(unsafe { std::slice::from_raw_parts(pointer, count as usize) })
}

/// The caller's memory for a result, which may be uninitialised. The pointer is checked before the work, and
/// the result is written after the work.
pub(crate) struct Room<T> {
    name: &'static str,
    pointer: *mut T,
    count: c_int,
}

impl<T: Copy> Room<T> {
    pub(crate) unsafe fn new(name: &'static str, pointer: *mut T, count: c_int) -> Result<Self> {
        check(name, pointer)?;
        Ok(Self {
            name,
            pointer,
            count,
        })
    }

    pub(crate) fn fill(self, values: &[T]) -> Result<()> {
        if usize::try_from(self.count) != Ok(values.len()) {
            bail!(
                "`{}` has a count of {}, and the result has {}; give exactly that",
                self.name,
                self.count,
                values.len()
            );
        }
        // SAFETY: `new` was promised room for `count` items, and `values` is the library's own.
        unsafe { self.pointer.copy_from(values.as_ptr(), values.len()) };
        Ok(())
    }
}
