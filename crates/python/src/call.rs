//! How work is called from Python: errors and panics become exceptions, and Ctrl-C stops it.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::thread::Builder;
use std::time::Duration;

use pyo3::prelude::*;
use sim::{Result, Stop};

pyo3::import_exception!(polarsim.errors, Error);
pyo3::import_exception!(polarsim.errors, InternalError);

/// How often the waiting thread looks for Ctrl-C.
const POLL: Duration = Duration::from_millis(50);
/// The size of a worker's stack. It equals that of a main thread, on which the `polarsim` command does the
/// same work.
const STACK_BYTES: usize = 8 << 20;

type Outcome<T> = std::thread::Result<Result<T>>;

fn bug(panic: &(dyn Any + Send)) -> PyErr {
    let literal = panic.downcast_ref::<&str>().copied();
    let formatted = panic.downcast_ref::<String>().map(String::as_str);
    let message = literal.or(formatted).unwrap_or("a panic");
    InternalError::new_err(format!("{message}; this is a bug in polarsim"))
}

fn raised<T>(outcome: Outcome<T>) -> PyResult<T> {
    match outcome {
        Ok(Ok(value)) => Ok(value),
        Ok(Err(error)) => Err(Error::new_err(error.to_string())),
        Err(panic) => Err(bug(&*panic)),
    }
}

/// Does short work on the caller's thread, and turns an error or a panic into an exception.
pub fn here<T>(work: impl FnOnce() -> Result<T>) -> PyResult<T> {
    raised(catch_unwind(AssertUnwindSafe(work)))
}

/// Waits for a worker's outcome without holding the GIL. If a signal such as Ctrl-C causes an exception, this
/// sets `stop` and returns that exception.
fn wait<T: Send>(py: Python, stop: &Stop, outcome: Receiver<Outcome<T>>) -> PyResult<T> {
    py.detach(move || {
        loop {
            match outcome.recv_timeout(POLL) {
                Ok(outcome) => return raised(outcome),
                Err(RecvTimeoutError::Disconnected) => return Err(bug(&"the worker is gone")),
                Err(RecvTimeoutError::Timeout) => {}
            }
            if let Err(signal) = Python::attach(|py| py.check_signals()) {
                stop.raise();
                return Err(signal);
            }
        }
    })
}

/// Wraps `work` for a worker thread. Returns the closure to run, and the channel on which its outcome
/// arrives.
fn task<T: Send>(
    stop: Stop,
    work: impl FnOnce() -> Result<T> + Send,
) -> (impl FnOnce() + Send, Receiver<Outcome<T>>) {
    let (sender, receiver) = channel();
    let task = move || _ = sender.send(catch_unwind(AssertUnwindSafe(|| stop.watch(work))));
    (task, receiver)
}

/// Does work on a thread of its own. Ctrl-C returns at once, and leaves that thread to wind down.
pub fn apart<T: Send + 'static>(
    py: Python,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> PyResult<T> {
    let stop = Stop::default();
    let (task, outcome) = task(stop.clone(), work);
    Builder::new().stack_size(STACK_BYTES).spawn(task)?;
    wait(py, &stop, outcome)
}

/// Does work that borrows arrays on a thread of its own. After Ctrl-C, this returns only once the work has
/// stopped.
pub fn borrowing<T: Send>(py: Python, work: impl FnOnce() -> Result<T> + Send) -> PyResult<T> {
    let stop = Stop::default();
    let (task, outcome) = task(stop.clone(), work);
    std::thread::scope(|scope| {
        let worker = Builder::new().stack_size(STACK_BYTES);
        worker.spawn_scoped(scope, task)?;
        wait(py, &stop, outcome)
    })
}
