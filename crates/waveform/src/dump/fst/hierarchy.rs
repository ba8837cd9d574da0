//! The scopes and signals of an FST file.

use std::collections::HashMap;

use files::Result;

use super::bytes::{Bytes, damaged};
use crate::dump::{Kind, Literal, MAX_WIDTH, Signal};

const ATTRIBUTE: u8 = 252;
const ATTRIBUTE_END: u8 = 253;
const SCOPE: u8 = 254;
const SCOPE_END: u8 = 255;
/// The class and the kind of the attribute that describes an enumeration.
const ENUMERATION: [u8; 2] = [0, 7];

const INTEGER_TYPE: u8 = 1;
/// The codes of the signed types: `integer`, `int`, `shortint`, `longint` and `byte`.
const SIGNED_TYPES: [u8; 5] = [INTEGER_TYPE, 24, 25, 26, 27];
const REAL_TYPES: [u8; 4] = [3, 4, 20, 29];
const STRING_TYPE: u8 = 21;
const LAST_TYPE: u8 = 29;

/// Reads the table of an enumeration, which has the form `TYPE COUNT NAMES… VALUES…`.
fn literals(table: &str) -> Vec<Literal> {
    let tokens: Vec<&str> = table.split(' ').skip(2).collect();
    let (names, values) = tokens.split_at(tokens.len() / 2);
    let literal = |(name, digits): (&&str, &&str)| Literal {
        name: name.to_string(),
        digits: digits.to_string(),
    };
    names.iter().zip(values).map(literal).collect()
}

/// Reads the signals from the entries of the hierarchy. Each signal's id must be below `ids`.
pub(super) fn signals(mut entries: Bytes, ids: usize) -> Result<Vec<Signal>> {
    let mut signals = Vec::new();
    let mut scopes = Vec::new();
    let mut next_id = 0;
    let mut enumerations = HashMap::new();
    let mut next_literals = Vec::new();
    while !entries.is_empty() {
        match entries.byte()? {
            SCOPE => {
                let _kind = entries.byte()?;
                scopes.push(entries.text()?);
                let _component = entries.text()?;
            }
            SCOPE_END => drop(scopes.pop()),
            ATTRIBUTE => {
                let kind = [entries.byte()?, entries.byte()?];
                let text = entries.text()?;
                let number = entries.varint()?;
                // With text, the attribute defines a table. Without, it gives a table to the next signal.
                if kind == ENUMERATION && text.is_empty() {
                    next_literals = enumerations.get(&number).cloned().unwrap_or_default();
                } else if kind == ENUMERATION {
                    enumerations.insert(number, literals(&text));
                }
            }
            ATTRIBUTE_END => {}
            signal_type @ ..=LAST_TYPE => {
                let _direction = entries.byte()?;
                let name = entries.text()?;
                let width = entries.varint()?;
                let id = match entries.varint()? {
                    0 => {
                        next_id += 1;
                        next_id - 1
                    }
                    alias => alias - 1,
                };
                if id >= ids as u64 || width > MAX_WIDTH as u64 || scopes.len() > 256 {
                    return Err(damaged());
                }
                let mut signal = Signal::new(&scopes, &name, width as usize, id as usize);
                signal.signed = SIGNED_TYPES.contains(&signal_type) && width > 1;
                signal.is_truncated = signal_type == INTEGER_TYPE && width == 1;
                signal.literals = std::mem::take(&mut next_literals);
                if REAL_TYPES.contains(&signal_type) {
                    signal.kind = Kind::Real;
                } else if signal_type == STRING_TYPE {
                    signal.kind = Kind::Text;
                }
                signals.push(signal);
            }
            _ => return Err(damaged()),
        }
    }
    Ok(signals)
}
