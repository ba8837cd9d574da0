//! Reads GHW through `wellen`. That crate reads the whole file into memory, and may
//! panic on a damaged one, so every call is guarded.

use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use files::{Error, Result};
use wellen::viewers::{HeaderResult, read_body, read_header};
use wellen::{Hierarchy, LoadOptions, SignalRef, SignalValueRef, Var, VarType};

use super::survey::{damaged, survey};
use crate::dump::{Changes, Declarations, Kind, Literal, MAX_WIDTH, Signal, Time, Timescale};

fn guarded<T, E>(work: impl FnOnce() -> Result<T, E>) -> Result<T> {
    match catch_unwind(AssertUnwindSafe(work)) {
        Ok(Ok(value)) => Ok(value),
        _ => Err(damaged()),
    }
}

/// The value changes of a GHW file, which have not been read yet.
pub(crate) struct Body {
    header: HeaderResult<Cursor<Vec<u8>>>,
    /// The handle that `wellen` has for each signal, indexed by the signal's id.
    references: Vec<SignalRef>,
}

fn signal(variable: &Var, hierarchy: &Hierarchy, id: usize) -> Result<Signal> {
    let width = variable.length(hierarchy).unwrap_or(1) as usize;
    if width > MAX_WIDTH {
        return Err(damaged());
    }
    let mut reference = variable.full_name(hierarchy).replace(".[", "[");
    if let Some(index) = variable.index() {
        reference += &format!("[{}:{}]", index.msb(), index.lsb());
    }
    let mut signal = Signal::new(&[], &reference, width, id);
    signal.signed = variable.var_type() == VarType::Integer;
    if variable.is_real(hierarchy) {
        signal.kind = Kind::Real;
    } else if variable.is_string(hierarchy) {
        signal.kind = Kind::Text;
    }
    if let Some((_, table)) = variable.enum_type(hierarchy) {
        signal.literals = table
            .into_iter()
            .map(|(digits, name)| Literal {
                name: name.into(),
                digits: digits.into(),
            })
            .collect();
    }
    Ok(signal)
}

pub(crate) fn open(path: &Path, declared: &mut Declarations) -> Result<Body> {
    let bytes = files::text::read_bytes(path)?;
    survey(&bytes)?;
    let header = guarded(|| read_header(Cursor::new(bytes), &LoadOptions::default()))?;
    let hierarchy = &header.hierarchy;
    let mut references = Vec::new();
    guarded(|| {
        references = hierarchy
            .all_vars()
            .map(|variable| hierarchy[variable].signal_ref())
            .collect();
        references.sort_unstable();
        references.dedup();
        for variable in hierarchy.all_vars().map(|variable| &hierarchy[variable]) {
            let id = references.partition_point(|&other| other < variable.signal_ref());
            declared.signals.push(signal(variable, hierarchy, id)?);
        }
        Ok::<(), Error>(())
    })?;
    const FEMTOSECONDS: i8 = -15;
    declared.timescale = Timescale(Some(FEMTOSECONDS));
    Ok(Body { header, references })
}

fn spelt(value: SignalValueRef) -> String {
    match value {
        SignalValueRef::BitVec(bits) => bits.bit_string(),
        SignalValueRef::String(text) => text.into(),
        SignalValueRef::Real(number) => number.to_string(),
        SignalValueRef::Event => "1".into(),
    }
}

struct Change {
    time: u64,
    id: usize,
    value: String,
}

impl Body {
    /// Returns the changes of the wanted signals in order of time, and the dump's last time.
    fn read(self, changes: &dyn Changes) -> wellen::Result<(Vec<Change>, u64)> {
        let HeaderResult {
            hierarchy, body, ..
        } = self.header;
        let mut body = read_body(body, &hierarchy, None)?;
        let mut all = Vec::new();
        for (id, &reference) in self
            .references
            .iter()
            .enumerate()
            .filter(|(id, _)| changes.wants(*id))
        {
            let loaded = body.source.load_signals(&[reference], &hierarchy, false);
            for signal in loaded
                .iter()
                .filter(|signal| signal.signal_ref() == reference)
            {
                for (time_index, value) in signal.iter_changes() {
                    all.push(Change {
                        time: body.time_table[time_index as usize],
                        id,
                        value: spelt(value),
                    });
                }
            }
        }
        all.sort_by_key(|change| change.time);
        Ok((all, body.time_table.last().copied().unwrap_or(0)))
    }

    pub(crate) fn stream(self, changes: &mut dyn Changes) -> Result<()> {
        let (all, end_time) = guarded(|| self.read(changes))?;
        for same_time in all.chunk_by(|a, b| a.time == b.time) {
            changes.time(Time::ticks(same_time[0].time))?;
            for change in same_time {
                changes.change(change.id, change.value.as_bytes())?;
            }
        }
        if all.last().is_none_or(|last| last.time < end_time) {
            changes.time(Time::ticks(end_time))?;
        }
        Ok(())
    }
}
