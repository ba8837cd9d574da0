//! Streaming readers of VCD and FST, behind one interface.

mod fst;
mod vcd;

use std::path::Path;

use serde::Serialize;
use sim::{Error, Result};

/// What a signal's values are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Kind {
    Bits,
    /// A string, or the name of a VHDL enumeration value.
    Text,
    Real,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct Signal {
    /// With its scopes, joined by dots, and without a range.
    pub(crate) name: String,
    pub(crate) width: usize,
    pub(crate) kind: Kind,
    /// The declared index of the leftmost and the rightmost bit.
    #[serde(skip)]
    pub(crate) range: (i64, i64),
    /// Aliases share an id. Ids are dense from 0.
    #[serde(skip)]
    pub(crate) id: usize,
}

impl Signal {
    /// `reference` is a name such as `state`, `state [3:0]`, `state[3:0]` or `bus [2]`.
    fn new(scopes: &[String], reference: &str, width: usize, kind: Kind, id: usize) -> Self {
        let reference = reference.trim_start_matches('\\').replace(' ', "");
        let declared = reference
            .strip_suffix(']')
            .and_then(|rest| rest.rsplit_once('['))
            .and_then(|(name, range)| {
                let (left, right) = range.split_once(':')?;
                Some((
                    name,
                    (
                        left.parse::<i32>().ok()?.into(),
                        right.parse::<i32>().ok()?.into(),
                    ),
                ))
            });
        let (name, range) = declared.unwrap_or((&reference, (width as i64 - 1, 0)));
        let range = if range.0.abs_diff(range.1) + 1 == width as u64 {
            range
        } else {
            (width as i64 - 1, 0)
        };
        let name = scopes
            .iter()
            .map(|scope| scope.trim_start_matches('\\'))
            .chain([name])
            .collect::<Vec<_>>()
            .join(".");
        Self {
            name,
            width,
            kind,
            range,
            id,
        }
    }
}

/// Takes the body of a dump.
pub(crate) trait Changes {
    /// Time moves on.
    fn time(&mut self, time: u64) -> Result<()>;
    /// A wanted signal takes a value, given as digits with the leftmost first.
    fn change(&mut self, id: usize, value: &[u8]) -> Result<(), &'static str>;
}

enum Body {
    Vcd(Box<vcd::Body>),
    Fst(Box<fst::Body>),
}

pub(crate) struct Dump {
    pub(crate) signals: Vec<Signal>,
    /// A unit of time is 10 to this power, in seconds.
    pub(crate) exponent: Option<i8>,
    body: Body,
}

impl Dump {
    /// Reads the declarations. The format is told by the content.
    pub(crate) fn open(path: &Path) -> Result<Self> {
        let mut input = files::text::open_text(path)?;
        match input.fill_buf().map_err(|error| Error::io(path, error))? {
            [0, 0, ..] | [254, 0, ..] => fst::open(path),
            [0x1f, 0x8b, ..] => Err(Error::new(
                "the dump is compressed; unpack it with gunzip, or convert it with vcd2fst",
            )),
            _ => vcd::open(path, input),
        }
        .map_err(|error| error.within(path.display()))
    }

    /// Streams the changes of the ids that are `wanted`. Returns what is wrong if the dump is cut off.
    pub(crate) fn stream(
        self,
        wanted: &[bool],
        changes: &mut impl Changes,
    ) -> Result<Option<String>> {
        match self.body {
            Body::Vcd(body) => body.stream(wanted, changes),
            Body::Fst(body) => body.stream(wanted, changes),
        }
    }
}

/// A time of the dump, in the largest unit up to ns that keeps it whole.
pub(crate) fn show_time(time: u64, exponent: Option<i8>) -> String {
    let Some(exponent @ -15..=2) = exponent else {
        return format!("#{time}");
    };
    let femtoseconds = u128::from(time) * 10u128.pow((exponent + 15) as u32);
    let (size, unit) = [(1_000_000, "ns"), (1000, "ps")]
        .into_iter()
        .find(|(size, _)| femtoseconds.is_multiple_of(*size))
        .unwrap_or((1, "fs"));
    format!("{} {unit}", femtoseconds / size)
}
