//! Opens a dump. Its format is told by its content.

use std::io::Read;
use std::path::{Path, PathBuf};

use files::{Result, bail};

use super::capture::{self, Analyser};
use super::changes::{Changes, Ending};
use super::signal::Declarations;
use super::{fst, ghw, vcd};

enum Body {
    Vcd(Box<vcd::Body>),
    Fst(Box<fst::Body>),
    Ghw(Box<ghw::Body>),
    Capture(Box<capture::Body>),
}

/// A dump whose declarations have been read.
pub struct Dump {
    path: PathBuf,
    body: Body,
}

/// The first bytes of a file. For a pipe there are none, since a pipe can be read only once; it must hold a
/// VCD.
fn first_bytes(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if path.is_file() {
        files::text::open(path)?.take(9).read_to_end(&mut bytes)?;
    }
    Ok(bytes)
}

impl Dump {
    /// Opens a VCD, FST or GHW file or a logic analyser's CSV, and reads its declarations.
    /// [`Dump::stream`] reads the rest.
    pub fn open(path: &Path) -> Result<(Declarations, Self)> {
        let mut declarations = Declarations::default();
        let body = Self::open_body(path, &mut declarations)
            .map_err(|error| error.within(path.display()))?;
        Ok((
            declarations,
            Self {
                path: path.into(),
                body,
            },
        ))
    }

    fn open_body(path: &Path, declared: &mut Declarations) -> Result<Body> {
        Ok(match first_bytes(path)?[..] {
            // The length of the first block follows, and its high bytes are 0.
            [fst::HEADER | fst::WRAPPER, 0, 0, ..] => {
                Body::Fst(Box::new(fst::open(path, declared)?))
            }
            [b'G', b'H', b'D', b'L', ..] => Body::Ghw(Box::new(ghw::open(path, declared)?)),
            [0x1f, 0x8b, ..] => {
                bail!("the dump is compressed; unpack it with gunzip, or convert it with vcd2fst")
            }
            [_, ..] if let Some(analyser) = Analyser::of_file(path)? => {
                declared.is_capture = true;
                Body::Capture(Box::new(capture::open(path, analyser, declared)?))
            }
            _ => Body::Vcd(Box::new(vcd::open(path, declared)?)),
        })
    }

    /// Streams the changes of the signals that are wanted.
    pub fn stream(self, changes: &mut dyn Changes) -> Result<Ending> {
        let ending = match self.body {
            Body::Vcd(body) => body.stream(changes),
            Body::Capture(body) => body.stream(changes),
            Body::Fst(body) => body.stream(changes).map(|()| Ending::Whole),
            Body::Ghw(body) => body.stream(changes).map(|()| Ending::Whole),
        };
        ending.map_err(|error| error.within(self.path.display()))
    }
}
