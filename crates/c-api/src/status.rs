//! The status and the message of each call. A panic is caught here, and never reaches C.

use std::cell::RefCell;
use std::ffi::{CString, c_char, c_int};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// It worked.
pub const POLARSIM_OK: c_int = 0;
/// The RTL differs from the model.
pub const POLARSIM_MISMATCH: c_int = 1;
/// An argument or a file is wrong.
pub const POLARSIM_BAD_INPUT: c_int = 2;
/// The handle is closed, was never open, or is of the other kind.
pub const POLARSIM_BAD_HANDLE: c_int = 3;
/// A bug in polarsim.
pub const POLARSIM_BUG: c_int = 4;

thread_local! {
    static MESSAGE: RefCell<CString> = RefCell::default();
}

/// The status and the message of a call that has failed.
pub(crate) struct Failure {
    pub(crate) status: c_int,
    pub(crate) message: String,
}

impl<E: Into<sim::Error>> From<E> for Failure {
    fn from(error: E) -> Self {
        Self {
            status: POLARSIM_BAD_INPUT,
            message: error.into().to_string(),
        }
    }
}

pub(crate) type Result<T> = std::result::Result<T, Failure>;

/// Runs the body of an exported function, keeps its message for `polarsim_message`, and returns its status.
/// On success, `work` returns the lines of the message, such as warnings.
pub(crate) fn guarded(work: impl FnOnce() -> Result<Vec<String>>) -> c_int {
    let (status, message) = match catch_unwind(AssertUnwindSafe(work)) {
        Ok(Ok(notes)) => (POLARSIM_OK, notes.join("\n")),
        Ok(Err(failure)) => (failure.status, failure.message),
        Err(_) => (
            POLARSIM_BUG,
            "a bug in polarsim; stderr has its place".into(),
        ),
    };
    let message = CString::new(message.replace('\0', " ")).unwrap_or_default();
    // A C++ destructor may call after this thread's storage has gone.
    _ = MESSAGE.try_with(|kept| kept.replace(message));
    status
}

/// What this thread's last call has to say: its error, or else its warnings, or else "".
/// The text lasts until the thread's next call.
#[unsafe(no_mangle)]
pub extern "C" fn polarsim_message() -> *const c_char {
    MESSAGE
        .try_with(|kept| kept.borrow().as_ptr())
        .unwrap_or(c"".as_ptr())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_a_status() {
        assert_eq!(guarded(|| panic!("on request")), POLARSIM_BUG);
        assert!(MESSAGE.with_borrow(|kept| kept.to_bytes().starts_with(b"a bug")));
        assert_eq!(guarded(|| Ok(Vec::new())), POLARSIM_OK);
        assert!(MESSAGE.with_borrow(|kept| kept.is_empty()));
    }
}
