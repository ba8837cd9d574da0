//! Stopping long work from another thread.

use std::cell::RefCell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::{Error, Result};

thread_local! {
    static WATCHED: RefCell<Stop> = RefCell::default();
}

/// A request to stop. Work that watches the request ends with an error soon after the request is raised.
#[derive(Clone, Debug, Default)]
pub struct Stop(Arc<AtomicBool>);

/// A guard that puts back the request that the thread watched before, even after a panic.
struct Earlier(Stop);

impl Drop for Earlier {
    fn drop(&mut self) {
        WATCHED.set(self.0.clone());
    }
}

impl Stop {
    /// Asks the work to stop.
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Runs `work` on this thread, and lets this request stop it.
    pub fn watch<T>(&self, work: impl FnOnce() -> T) -> T {
        let _earlier = Earlier(WATCHED.replace(self.clone()));
        work()
    }

    /// The request that this thread watches, so that it can be handed on to helper threads.
    pub fn watched() -> Self {
        WATCHED.with_borrow(Clone::clone)
    }

    /// Fails if the request that this thread watches has been raised.
    pub fn check() -> Result<()> {
        if WATCHED.with_borrow(|stop| stop.0.load(Ordering::Relaxed)) {
            return Err(Error::new("the work was asked to stop"));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_work_that_watches_a_raised_request_stops() {
        let stop = Stop::default();
        assert!(stop.watch(Stop::check).is_ok());
        stop.raise();
        assert!(stop.watch(Stop::check).is_err());
        assert!(stop.watch(|| Stop::watched().watch(Stop::check)).is_err());
        assert!(Stop::check().is_ok());
    }
}
