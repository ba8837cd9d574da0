//! VCD, as IEEE 1364 defines it and as simulators bend it. It is read here, not by a library, because
//! a check must notice a dump that is cut off or damaged.

use std::collections::HashMap;
use std::io::{BufRead, Read};
use std::ops::Range;
use std::path::{Path, PathBuf};

use sim::{Error, Result};

use super::signal::Declarations;
use super::{Changes, Kind, Signal};

const BLOCK: u64 = 1 << 18;
const MAX_TOKEN: usize = 1 << 25;
const MAX_WIDTH: usize = 1 << 24;

/// The words of a stream.
struct Tokens {
    path: PathBuf,
    input: Box<dyn BufRead>,
    buffer: Vec<u8>,
    at: usize,
    /// Lines that have left the buffer.
    lines: usize,
    /// Whether the last word ran into the end of the file.
    unterminated: bool,
}

fn count_lines(bytes: &[u8]) -> usize {
    bytes
        .chunks(128)
        .map(|chunk| {
            usize::from(
                chunk
                    .iter()
                    .fold(0u8, |lines, &byte| lines + u8::from(byte == b'\n')),
            )
        })
        .sum()
}

impl Tokens {
    fn fail(&self, message: impl std::fmt::Display) -> Error {
        Error::at_line(
            &self.path,
            self.lines + count_lines(&self.buffer[..self.at]) + 1,
            message,
        )
    }

    /// Drops what lies before `at` and reads on. Says whether there was more.
    #[cold]
    fn refill(&mut self) -> Result<bool> {
        self.lines += count_lines(&self.buffer[..self.at]);
        self.buffer.drain(..std::mem::take(&mut self.at));
        if self.buffer.len() > MAX_TOKEN {
            return Err(self.fail("a word is over 32 MiB long; this is not a VCD"));
        }
        Ok(self
            .input
            .by_ref()
            .take(BLOCK)
            .read_to_end(&mut self.buffer)
            .map_err(|error| Error::io(&self.path, error))?
            > 0)
    }

    #[inline]
    fn next(&mut self) -> Result<Option<Range<usize>>> {
        loop {
            self.at += self.buffer[self.at..]
                .iter()
                .take_while(|&&byte| byte <= b' ')
                .count();
            let start = self.at;
            if let Some(length) = self.buffer[start..].iter().position(|&byte| byte <= b' ') {
                self.at += length;
                return Ok(Some(start..self.at));
            }
            if !self.refill()? {
                self.at = self.buffer.len();
                self.unterminated |= self.at > 0;
                return Ok((self.at > 0).then_some(0..self.at));
            }
        }
    }

    /// The first words before the next `$end`, or `None` if the file ends first.
    fn section(&mut self) -> Result<Option<Vec<String>>> {
        let mut words = Vec::new();
        while let Some(word) = self.next()? {
            match &self.buffer[word] {
                b"$end" => return Ok(Some(words)),
                word if words.len() < 16 => words.push(String::from_utf8_lossy(word).into_owned()),
                _ => {}
            }
        }
        Ok(None)
    }
}

/// Identifier codes to ids. Most codes are short enough for a table.
#[derive(Default)]
struct Codes {
    short: Vec<u32>,
    all: HashMap<Vec<u8>, usize>,
}

impl Codes {
    #[inline]
    fn slot(code: &[u8]) -> Option<usize> {
        (code.len() <= 3 && code.is_ascii()).then(|| {
            code.iter()
                .rfold(0, |slot, &byte| slot * 96 + usize::from(byte - b' '))
        })
    }

    fn declare(&mut self, code: &[u8]) -> usize {
        let next = self.all.len();
        let id = *self.all.entry(code.into()).or_insert(next);
        if let Some(slot) = Self::slot(code) {
            self.short.resize(self.short.len().max(slot + 1), 0);
            self.short[slot] = id as u32 + 1;
        }
        id
    }

    #[inline]
    fn id(&self, code: &[u8]) -> Option<usize> {
        match Self::slot(code) {
            Some(slot) => (*self.short.get(slot)? as usize).checked_sub(1),
            None => self.all.get(code).copied(),
        }
    }
}

pub(super) struct Body {
    tokens: Tokens,
    codes: Codes,
}

fn timescale(text: &str) -> Option<i8> {
    let unit = text.trim_start_matches(|c: char| c.is_ascii_digit());
    let zeros = ["1", "10", "100"]
        .iter()
        .position(|digits| *digits == &text[..text.len() - unit.len()])?;
    Some(
        zeros as i8
            - 3 * ["s", "ms", "us", "ns", "ps", "fs"]
                .iter()
                .position(|name| *name == unit)? as i8,
    )
}

pub(super) fn open(path: &Path, input: Box<dyn BufRead>) -> Result<(Declarations, Body)> {
    let mut tokens = Tokens {
        path: path.into(),
        input,
        buffer: Vec::new(),
        at: 0,
        lines: 0,
        unterminated: false,
    };
    let (mut codes, mut signals, mut scopes, mut exponent) =
        (Codes::default(), Vec::new(), Vec::new(), None);
    loop {
        let keyword: Option<Vec<u8>> = tokens.next()?.map(|word| tokens.buffer[word].to_vec());
        if keyword.as_ref().is_some_and(|keyword| keyword[0] != b'$') {
            return Err(tokens
                .fail("expected a `$` keyword of a VCD; dump as VCD or FST, or convert the file"));
        }
        let (Some(keyword), Some(words)) = (keyword, tokens.section()?) else {
            return Err(tokens.fail("the dump is cut off before $enddefinitions; simulate again"));
        };
        match (&keyword[..], &words[..]) {
            (b"$enddefinitions", _) => {
                return Ok((Declarations { signals, exponent }, Body { tokens, codes }));
            }
            (b"$timescale", _) => exponent = timescale(&words.concat()),
            (b"$scope", _) if scopes.len() < 256 => {
                scopes.push(words.get(1).cloned().unwrap_or_default())
            }
            (b"$upscope", _) => drop(scopes.pop()),
            (b"$var", [kind, width, code, reference @ ..]) if !reference.is_empty() => {
                let width = width
                    .parse()
                    .ok()
                    .filter(|&width: &usize| width <= MAX_WIDTH);
                let width =
                    width.ok_or_else(|| tokens.fail("a signal's width is a number up to 2^24"))?;
                let kind = match kind.as_str() {
                    "real" | "realtime" | "shortreal" => Kind::Real,
                    "string" => Kind::Text,
                    _ => Kind::Bits,
                };
                signals.push(Signal::new(
                    &scopes,
                    &reference.concat(),
                    width.max(1),
                    kind,
                    codes.declare(code.as_bytes()),
                ));
            }
            (b"$var" | b"$scope", _) => {
                return Err(tokens
                    .fail("this declaration is incomplete or nested too deep; simulate again"));
            }
            _ => {}
        }
    }
}

impl Body {
    pub(super) fn stream(
        self,
        wanted: &[bool],
        changes: &mut impl Changes,
    ) -> Result<Option<String>> {
        let Self { mut tokens, codes } = self;
        let (mut value, mut now, mut in_block) = (Vec::new(), 0, false);
        let cut_off =
            |tokens: &Tokens| Ok(Some(tokens.fail("the dump is cut off here").to_string()));
        while let Some(mut word) = tokens.next()? {
            value.clear();
            match &tokens.buffer[word.clone()] {
                [b'#', digits @ ..] => {
                    // Some tools write a time as 10.0.
                    let digits = digits.strip_suffix(b".0").unwrap_or(digits);
                    let digit = |time: u64, digit: &u8| {
                        time.checked_mul(10)?
                            .checked_add(char::from(*digit).to_digit(10)?.into())
                    };
                    match digits
                        .iter()
                        .try_fold(0, digit)
                        .filter(|&time| time >= now && !digits.is_empty())
                    {
                        Some(time) if time > now => {
                            now = time;
                            changes.time(time)?;
                        }
                        _ if tokens.unterminated => return cut_off(&tokens),
                        Some(_) => {}
                        None => {
                            return Err(tokens.fail(
                                "this time is no whole number, or goes backwards; simulate again",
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
                    if !in_block && keyword != b"$end" && tokens.section()?.is_none() {
                        return cut_off(&tokens);
                    }
                    continue;
                }
                [b'b' | b'B' | b'r' | b'R' | b's' | b'S', digits @ ..] => {
                    value.extend_from_slice(digits);
                    let Some(code) = tokens.next()? else {
                        return cut_off(&tokens);
                    };
                    word = code;
                }
                other => {
                    value.push(other[0]);
                    word.start += 1;
                }
            }
            let code = &tokens.buffer[word];
            // Without a line end, a code is whole only if no longer one starts with it.
            if tokens.unterminated
                && codes
                    .all
                    .keys()
                    .any(|other| other.len() > code.len() && other.starts_with(code))
            {
                return cut_off(&tokens);
            }
            let id = codes.id(code).ok_or_else(|| {
                tokens.fail("this is no change of a declared signal; the dump is damaged, so simulate again")
            })?;
            if wanted[id] {
                changes
                    .change(id, &value)
                    .map_err(|message| tokens.fail(message))?;
            }
        }
        // Some tools never close $dumpvars, but those go on to later times.
        if in_block && now == 0 {
            cut_off(&tokens)
        } else {
            Ok(None)
        }
    }
}
