//! The declarations of a VCD.

use std::path::Path;

use files::Result;

use super::body::Body;
use super::codes::Codes;
use super::tokens::Tokens;
use crate::dump::{Declarations, Kind, MAX_WIDTH, Signal, Timescale};

const MAX_SCOPES: usize = 256;
const CUT_OFF: &str = "the dump is cut off before $enddefinitions; simulate again";

/// The signal of a `$var`, from its type, width, code and name.
fn variable(
    fields: &[String],
    scopes: &[String],
    codes: &mut Codes,
) -> Result<Signal, &'static str> {
    let [kind, width, code, name, indices @ ..] = fields else {
        return Err("this declaration is incomplete; simulate again");
    };
    let Ok(width @ ..=MAX_WIDTH) = width.parse() else {
        return Err("a signal's width is a number up to 2^24");
    };
    let reference = name.clone() + &indices.concat();
    let mut signal = Signal::new(scopes, &reference, width, codes.declare(code.as_bytes()));
    match kind.as_str() {
        "real" | "realtime" | "shortreal" | "real_parameter" => signal.kind = Kind::Real,
        "string" => signal.kind = Kind::Text,
        "integer" | "int" | "shortint" | "longint" | "byte" => signal.signed = width > 1,
        _ => {}
    }
    Ok(signal)
}

pub(in crate::dump) fn open(path: &Path, declared: &mut Declarations) -> Result<Body> {
    let mut tokens = Tokens::open(path)?;
    let mut codes = Codes::default();
    let mut scopes = Vec::new();
    loop {
        let Some(token) = tokens.next()? else {
            return Err(tokens.fail(CUT_OFF));
        };
        let keyword = tokens.buffer[token.clone()].to_vec();
        // Migen goes on to the body without `$enddefinitions`.
        let opens_body = keyword == b"$dumpvars" || keyword[0] == b'#';
        if opens_body && !declared.signals.is_empty() {
            tokens.unread(token);
            return Ok(Body { tokens, codes });
        }
        if keyword[0] != b'$' {
            return Err(tokens.fail(
                "expected a `$` keyword of a VCD; dump as VCD, FST or GHW, give the CSV file of \
                 Vivado's ILA or of Signal Tap with its header, or convert the file",
            ));
        }
        let Some(fields) = tokens.section()? else {
            return Err(tokens.fail(CUT_OFF));
        };
        match &keyword[..] {
            b"$enddefinitions" => return Ok(Body { tokens, codes }),
            b"$timescale" => declared.timescale = Timescale::parse(&fields.concat()),
            b"$scope" if scopes.len() == MAX_SCOPES => {
                return Err(tokens.fail("this scope is nested too deep; simulate again"));
            }
            b"$scope" => scopes.push(fields.get(1..).unwrap_or_default().concat()),
            b"$upscope" => drop(scopes.pop()),
            b"$var" => declared.signals.push(
                variable(&fields, &scopes, &mut codes).map_err(|message| tokens.fail(message))?,
            ),
            _ => {}
        }
    }
}
