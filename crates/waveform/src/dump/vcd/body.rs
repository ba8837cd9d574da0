//! The value changes of a VCD.

use files::Result;

use super::codes::Codes;
use super::tokens::Tokens;
use crate::dump::{Changes, Ending, Time};

/// The value changes of a VCD, which have not been read yet.
pub(in crate::dump) struct Body {
    pub(super) tokens: Tokens,
    pub(super) codes: Codes,
}

fn cut_off(tokens: &Tokens) -> Result<Ending> {
    Ok(Ending::CutOff(
        tokens.fail("the dump is cut off here").to_string(),
    ))
}

impl Body {
    pub(in crate::dump) fn stream(self, changes: &mut dyn Changes) -> Result<Ending> {
        let Self { mut tokens, codes } = self;
        let mut value = Vec::new();
        let mut now = None;
        let mut in_block = false;
        while let Some(mut token) = tokens.next()? {
            value.clear();
            match &tokens.buffer[token.clone()] {
                [b'#', digits @ ..] => {
                    match Time::parse(digits) {
                        Some(time) if Some(time) > now => {
                            now = Some(time);
                            changes.time(time)?;
                        }
                        _ if tokens.unterminated => return cut_off(&tokens),
                        Some(time) if Some(time) == now => {}
                        _ => {
                            return Err(tokens.fail(
                                "this time is no number, or goes backwards; simulate again",
                            ));
                        }
                    }
                    continue;
                }
                keyword @ [b'$', ..] => {
                    in_block = matches!(
                        keyword,
                        b"$dumpvars" | b"$dumpall" | b"$dumpon" | b"$dumpoff"
                    );
                    match keyword {
                        b"$dumpoff" => changes.switch(false),
                        b"$dumpon" => changes.switch(true),
                        b"$dumpvars" | b"$dumpall" | b"$end" => {}
                        _ => {
                            if tokens.section()?.is_none() {
                                return cut_off(&tokens);
                            }
                        }
                    }
                    continue;
                }
                // PyMTL writes `b0b1`.
                [b'b', b'0', b'b', digits @ ..]
                | [b'b' | b'B' | b'r' | b'R' | b's' | b'S', digits @ ..] => {
                    value.extend_from_slice(digits);
                    let Some(code) = tokens.next()? else {
                        return cut_off(&tokens);
                    };
                    token = code;
                }
                scalar => {
                    value.push(scalar[0]);
                    token.start += 1;
                }
            }
            let code = &tokens.buffer[token];
            // Without a line end, a code is whole only if no longer one starts with it.
            if tokens.unterminated && codes.has_longer(code) {
                return cut_off(&tokens);
            }
            let Some(id) = codes.id(code) else {
                return Err(tokens.fail("this is no change of a declared signal; the dump is damaged, so simulate again"));
            };
            if changes.wants(id) {
                changes
                    .change(id, &value)
                    .map_err(|error| tokens.fail(error))?;
            }
        }
        // Some tools never close `$dumpvars`, but those go on to later times.
        if in_block && now <= Some(Time::default()) {
            cut_off(&tokens)
        } else {
            Ok(Ending::Whole)
        }
    }
}
