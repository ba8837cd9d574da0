//! FST, through `fst-reader`. That crate may panic on a damaged file, so every call is guarded.

use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use fst_reader::{
    FstFilter, FstHierarchyEntry, FstReader, FstSignalHandle, FstSignalValue, FstVarType,
};
use sim::{Error, Result};

use super::signal::Declarations;
use super::{Changes, Kind, Signal};

const DAMAGED: &str =
    "the FST file is cut off or damaged; let the simulation end with $finish, and run it again";

pub(super) struct Body {
    path: PathBuf,
    reader: FstReader<BufReader<File>>,
}

fn guarded<T, E>(work: impl FnOnce() -> Result<T, E>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work))
        .ok()
        .and_then(Result::ok)
        .ok_or_else(|| Error::new(DAMAGED))
}

/// Whether the blocks, each a type byte and a length, end exactly where the file does.
fn is_whole(file: &mut File) -> std::io::Result<bool> {
    let (size, mut at, mut head) = (file.metadata()?.len(), 0u64, [0; 9]);
    while at.saturating_add(9) <= size {
        file.seek(SeekFrom::Start(at))?;
        file.read_exact(&mut head)?;
        let [_, length @ ..] = head;
        at = at
            .saturating_add(u64::from_be_bytes(length).max(8))
            .saturating_add(1);
    }
    file.rewind().map(|()| at == size)
}

pub(super) fn open(path: &Path) -> Result<(Declarations, Body)> {
    let mut file = File::open(path)?;
    if !is_whole(&mut file)? {
        return Err(Error::new(DAMAGED));
    }
    let mut reader = guarded(|| FstReader::open(BufReader::new(file)))?;
    let (mut signals, mut scopes) = (Vec::new(), Vec::new());
    guarded(|| {
        reader.read_hierarchy(|entry| match entry {
            FstHierarchyEntry::Scope { name, .. } => scopes.push(name),
            FstHierarchyEntry::UpScope => drop(scopes.pop()),
            FstHierarchyEntry::Var {
                tpe,
                name,
                length,
                handle,
                ..
            } => {
                let kind = match tpe {
                    FstVarType::GenericString => Kind::Text,
                    _ if tpe.is_real() => Kind::Real,
                    _ => Kind::Bits,
                };
                signals.push(Signal::new(
                    &scopes,
                    &name,
                    length.max(1) as usize,
                    kind,
                    handle.get_index(),
                ));
            }
            _ => {}
        })
    })?;
    if signals
        .iter()
        .any(|signal| signal.id >= signals.len() || signal.width > 1 << 24)
    {
        return Err(Error::new(DAMAGED));
    }
    let exponent = Some(reader.get_header().timescale_exponent);
    Ok((
        Declarations { signals, exponent },
        Body {
            path: path.into(),
            reader,
        },
    ))
}

impl Body {
    pub(super) fn stream(
        mut self,
        wanted: &[bool],
        changes: &mut impl Changes,
    ) -> Result<Option<String>> {
        let handles = (0..wanted.len())
            .filter(|&id| wanted[id])
            .map(FstSignalHandle::from_index)
            .collect();
        let (mut now, mut failure) = (0, None);
        let mut take = |time: u64, handle: FstSignalHandle, value: FstSignalValue| {
            if time > now {
                now = time;
                changes.time(time)?;
            }
            match value {
                FstSignalValue::String(value) if wanted[handle.get_index()] => changes
                    .change(handle.get_index(), value)
                    .map_err(Error::new),
                _ => Ok(()),
            }
        };
        let filter = FstFilter::filter_signals(handles);
        let read = guarded(|| {
            self.reader.read_signals(&filter, |time, handle, value| {
                take(time, handle, value).map_err(|error| failure = Some(error))
            })
        });
        match failure {
            Some(error) => Err(error.within(self.path.display())),
            None => Ok(read
                .err()
                .map(|error| error.within(self.path.display()).to_string())),
        }
    }
}
