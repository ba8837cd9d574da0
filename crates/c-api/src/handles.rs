//! Handles are numbers that are never used twice, so a stale one is always known.

use std::collections::BTreeMap;
use std::ffi::c_int;
use std::sync::atomic::{AtomicI32, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use files::bail;

use crate::status::{Failure, POLARSIM_BAD_HANDLE, Result};

/// The last handle that was given out. Designs and scoreboards share this count, so their handles never
/// clash.
static LAST: AtomicI32 = AtomicI32::new(0);

/// The open objects of one kind, such as designs, by their handles.
pub(crate) struct Handles<T> {
    kind: &'static str,
    open: Mutex<BTreeMap<c_int, Arc<T>>>,
}

impl<T> Handles<T> {
    pub(crate) const fn new(kind: &'static str) -> Self {
        Self {
            kind,
            open: Mutex::new(BTreeMap::new()),
        }
    }

    fn all(&self) -> MutexGuard<'_, BTreeMap<c_int, Arc<T>>> {
        self.open.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn unknown(&self, handle: c_int) -> Failure {
        Failure {
            status: POLARSIM_BAD_HANDLE,
            message: format!(
                "{handle} is no open {0}; give the handle from polarsim_{0}_open, before it is closed",
                self.kind
            ),
        }
    }

    pub(crate) fn add(&self, value: T) -> Result<c_int> {
        let next = |last: c_int| last.checked_add(1);
        let Ok(last) = LAST.fetch_update(Ordering::Relaxed, Ordering::Relaxed, next) else {
            bail!("all 2^31 handles have been used; keep one open for longer");
        };
        self.all().insert(last + 1, Arc::new(value));
        Ok(last + 1)
    }

    pub(crate) fn get(&self, handle: c_int) -> Result<Arc<T>> {
        let value = self.all().get(&handle).cloned();
        value.ok_or_else(|| self.unknown(handle))
    }

    pub(crate) fn remove(&self, handle: c_int) -> Result<()> {
        let value = self.all().remove(&handle);
        value.map(drop).ok_or_else(|| self.unknown(handle))
    }
}
