//! What a caller's LLRs mean.

use std::ffi::c_int;

use files::bail;
use sim::files::LlrScale;
use sim::{Llrs, Numbers};

use crate::status::Result;

/// A `form` of LLRs: whole numbers, as the channel memory holds them. In floating point it is as REAL.
pub const POLARSIM_QUANTISED: c_int = 0;
/// A `form` of LLRs: real numbers, which the config's quantiser rounds.
pub const POLARSIM_REAL: c_int = 1;
/// Add it to a `form` if a frame is the E LLRs in the order sent, before rate recovery.
pub const POLARSIM_RECEIVED: c_int = 2;

pub(crate) fn in_form(numbers: &[f64], form: c_int) -> Result<Llrs<'_>> {
    let mut llrs = Llrs::new(Numbers::F64(numbers));
    llrs.received = form & POLARSIM_RECEIVED != 0;
    llrs.scale = Some(match form & !POLARSIM_RECEIVED {
        POLARSIM_QUANTISED => LlrScale::Quantised,
        POLARSIM_REAL => LlrScale::Real,
        _ => bail!(
            "{form} is no form of LLRs; give POLARSIM_QUANTISED or POLARSIM_REAL, with POLARSIM_RECEIVED or not"
        ),
    });
    Ok(llrs)
}
