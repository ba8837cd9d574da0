//! The judge of `check`, an edge at a time.

use std::ffi::{c_char, c_int};
use std::sync::Mutex;

use rtl_check::Report;
use sim::{Document, Format};

use crate::design::DESIGNS;
use crate::handles::Handles;
use crate::pointers::{Room, items, text};
use crate::sampled::Sampled;
use crate::status::{Failure, POLARSIM_BUG, POLARSIM_MISMATCH, Result, guarded};

static SCOREBOARDS: Handles<Mutex<Sampled>> = Handles::new("scoreboard");

pub(crate) fn with(handle: c_int, work: impl FnOnce(&mut Sampled) -> Result<Vec<String>>) -> c_int {
    guarded(|| match SCOREBOARDS.get(handle)?.lock() {
        Ok(mut scoreboard) => work(&mut scoreboard),
        Err(_) => Err(Failure {
            status: POLARSIM_BUG,
            message: "a bug in polarsim has stopped this scoreboard".into(),
        }),
    })
}

fn verdict(report: &Report) -> Result<Vec<String>> {
    let message = report.render(Format::Text)?;
    if report.passed {
        return Ok(vec![message]);
    }
    Err(Failure {
        status: POLARSIM_MISMATCH,
        message,
    })
}

/// Opens a scoreboard with a map file of `polarsim check`. If `timing_only` is not 0, it is given no LLRs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polarsim_scoreboard_open(
    design: c_int,
    map: *const c_char,
    timing_only: c_int,
    scoreboard: *mut c_int,
) -> c_int {
    guarded(|| {
        // SAFETY: the caller's contract.
        let (map, room) = unsafe { (text("map", map)?, Room::new("scoreboard", scoreboard, 1)?) };
        let opened = Sampled::new(&DESIGNS.get(design)?.design, map.into(), timing_only != 0)?;
        room.fill(&[SCOREBOARDS.add(Mutex::new(opened))?])?;
        Ok(Vec::new())
    })
}

/// Frees a scoreboard. It judges nothing: see polarsim_scoreboard_finish.
#[unsafe(no_mangle)]
pub extern "C" fn polarsim_scoreboard_close(scoreboard: c_int) -> c_int {
    guarded(|| SCOREBOARDS.remove(scoreboard).map(|()| Vec::new()))
}

/// Gives the LLRs of the next frame or frames, at any time before each one's decode begins.
/// If the map has `configs`, give one frame in a call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polarsim_scoreboard_expect(
    scoreboard: c_int,
    llrs: *const f64,
    llr_count: c_int,
    form: c_int,
) -> c_int {
    with(scoreboard, |scoreboard| {
        // SAFETY: the caller's contract.
        let llrs = unsafe { items("llrs", llrs, llr_count)? };
        scoreboard.expect(llrs, form)
    })
}

/// Drops the LLRs of the frames that have not begun, as after a reset.
#[unsafe(no_mangle)]
pub extern "C" fn polarsim_scoreboard_discard(scoreboard: c_int) -> c_int {
    with(scoreboard, |scoreboard| {
        scoreboard.discard();
        Ok(Vec::new())
    })
}

/// Gives what a flip-flop would take from a signal at the coming edge: 0, 1, x or z for each bit, the leftmost
/// first. Set every signal of the map but the clock, before each edge.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polarsim_scoreboard_set(
    scoreboard: c_int,
    name: *const c_char,
    digits: *const c_char,
) -> c_int {
    with(scoreboard, |scoreboard| {
        // SAFETY: the caller's contract.
        let (name, digits) = unsafe { (text("name", name)?, text("digits", digits)?) };
        scoreboard.set(name, "", digits)?;
        Ok(Vec::new())
    })
}

/// As polarsim_scoreboard_set, with the signal's type as SystemVerilog's $typename gives it, such as "logic[0:7]".
/// If the type ends with a range of the signal's width, the map's indices follow that range, and else they
/// are [width-1:0]. Only the type that a signal is first set with counts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polarsim_scoreboard_set_typed(
    scoreboard: c_int,
    name: *const c_char,
    type_name: *const c_char,
    digits: *const c_char,
) -> c_int {
    with(scoreboard, |scoreboard| {
        // SAFETY: the caller's contract.
        let (name, type_name, digits) = unsafe {
            (
                text("name", name)?,
                text("type_name", type_name)?,
                text("digits", digits)?,
            )
        };
        scoreboard.set(name, type_name, digits)?;
        Ok(Vec::new())
    })
}

/// Judges a clock edge. From the first wrong cycle or value on it returns POLARSIM_MISMATCH, and the message is
/// that of `polarsim check`.
#[unsafe(no_mangle)]
pub extern "C" fn polarsim_scoreboard_edge(scoreboard: c_int, time_ns: f64) -> c_int {
    with(scoreboard, |scoreboard| match scoreboard.edge(time_ns)? {
        Some(report) => verdict(report),
        None => Ok(Vec::new()),
    })
}

/// `busy` becomes 1 while a frame is under way, so that it is too early to finish, and else 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polarsim_scoreboard_busy(scoreboard: c_int, busy: *mut c_int) -> c_int {
    with(scoreboard, |scoreboard| {
        // SAFETY: the caller's contract.
        let room = unsafe { Room::new("busy", busy, 1)? };
        room.fill(&[scoreboard.is_busy().into()])?;
        Ok(Vec::new())
    })
}

/// Ends the check, with its report as the message. It returns POLARSIM_OK only if a whole frame was seen, and
/// none is wrong, unfinished or still awaited.
#[unsafe(no_mangle)]
pub extern "C" fn polarsim_scoreboard_finish(scoreboard: c_int) -> c_int {
    with(scoreboard, |scoreboard| verdict(scoreboard.finish()?))
}
