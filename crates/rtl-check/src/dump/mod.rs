//! Streaming readers of VCD and FST, behind one interface.

mod changes;
mod fst;
mod signal;
mod vcd;

use std::path::Path;

use sim::{Error, Result};

pub(crate) use changes::Changes;
pub(crate) use signal::{Kind, Signal};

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
        let (declared, body) = match input.fill_buf().map_err(|error| Error::io(path, error))? {
            [0, 0, ..] | [254, 0, ..] => {
                fst::open(path).map(|(declared, body)| (declared, Body::Fst(Box::new(body))))
            }
            [0x1f, 0x8b, ..] => Err(Error::new(
                "the dump is compressed; unpack it with gunzip, or convert it with vcd2fst",
            )),
            _ => {
                vcd::open(path, input).map(|(declared, body)| (declared, Body::Vcd(Box::new(body))))
            }
        }
        .map_err(|error| error.within(path.display()))?;
        Ok(Self {
            signals: declared.signals,
            exponent: declared.exponent,
            body,
        })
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
