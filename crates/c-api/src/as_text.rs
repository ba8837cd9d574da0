//! LLRs and bits as text, for SystemVerilog, whose arrays of open length reach C only with the simulator's
//! help.

use std::cell::RefCell;
use std::ffi::{CString, c_char, c_int};

use files::{bail, quoted};

use crate::design::DESIGNS;
use crate::llrs::in_form;
use crate::pointers::{Room, text};
use crate::scoreboard::with;
use crate::status::{Result, guarded};

thread_local! {
    static DIGITS: RefCell<CString> = RefCell::default();
}

fn numbers(text: &str) -> Result<Vec<f64>> {
    let mut numbers = Vec::new();
    for token in text.split_whitespace() {
        match token.parse() {
            Ok(number) => numbers.push(number),
            Err(_) => bail!(
                "{} is no LLR; give numbers with spaces between",
                quoted(token)
            ),
        }
    }
    if numbers.is_empty() {
        bail!("`llrs` is empty; give at least one frame");
    }
    Ok(numbers)
}

/// Sets an output string to "", and returns the room for its real value. A simulator copies an output string
/// even after an error, so the string must be valid from the start.
unsafe fn empty_text(
    name: &'static str,
    pointer: *mut *const c_char,
) -> Result<Room<*const c_char>> {
    // SAFETY: the caller's contract.
    let room = || unsafe { Room::new(name, pointer, 1) };
    room()?.fill(&[c"".as_ptr()])?;
    room()
}

fn give_digits(room: Room<*const c_char>, bits: &[u8]) -> Result<()> {
    let digits: Vec<u8> = bits.iter().map(|bit| b'0' + bit).collect();
    DIGITS.set(CString::new(digits).unwrap_or_default());
    room.fill(&[DIGITS.with_borrow(|digits| digits.as_ptr())])
}

/// As polarsim_encode, on strings of 0 and 1. The result lasts until the thread's next call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polarsim_encode_text(
    design: c_int,
    payload: *const c_char,
    transmitted: *mut *const c_char,
) -> c_int {
    guarded(|| {
        // SAFETY: the caller's contract.
        let (room, payload) = unsafe {
            (
                empty_text("transmitted", transmitted)?,
                text("payload", payload)?,
            )
        };
        if payload.is_empty() {
            bail!("`payload` is empty; give at least one frame");
        }
        let bits: Vec<u8> = payload.bytes().map(|digit| digit ^ b'0').collect();
        give_digits(room, &DESIGNS.get(design)?.design.encode(&bits)?)?;
        Ok(Vec::new())
    })
}

/// As polarsim_decode, from numbers with spaces between to a string of 0 and 1. The result lasts until the
/// thread's next call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polarsim_decode_text(
    design: c_int,
    llrs: *const c_char,
    form: c_int,
    bits: *mut *const c_char,
) -> c_int {
    guarded(|| {
        // SAFETY: the caller's contract.
        let (room, llrs) = unsafe { (empty_text("bits", bits)?, text("llrs", llrs)?) };
        let (bits, decoded) = DESIGNS
            .get(design)?
            .decode(in_form(&numbers(llrs)?, form)?)?;
        give_digits(room, &bits)?;
        Ok(decoded.notes)
    })
}

/// As polarsim_scoreboard_expect, from numbers with spaces between.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn polarsim_scoreboard_expect_text(
    scoreboard: c_int,
    llrs: *const c_char,
    form: c_int,
) -> c_int {
    with(scoreboard, |scoreboard| {
        // SAFETY: the caller's contract.
        let llrs = unsafe { text("llrs", llrs)? };
        scoreboard.expect(&numbers(llrs)?, form)
    })
}
