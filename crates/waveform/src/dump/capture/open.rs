//! Tells a capture from other dumps, and declares its signals.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::io::Read;
use std::path::Path;

use files::Result;

use super::body::Body;
use super::probe::{Probe, split_bit};
use super::samples::Samples;
use super::signal_tap::{SignalTap, TIME_UNIT};
use super::table::Table;
use super::vivado::{IN_BUFFER, Vivado};
use crate::dump::{Declarations, Signal};

/// The name of the clock that is added to a capture.
const CLOCK: &str = "capture_clock";

/// The logic analyser that has written a capture.
#[derive(Clone, Copy)]
pub(in crate::dump) enum Analyser {
    Vivado,
    SignalTap,
}

impl Analyser {
    /// The analyser whose words are near the start of a file, or `None` if the file is no capture.
    pub(in crate::dump) fn of_file(path: &Path) -> Result<Option<Self>> {
        const BYTES_SEARCHED: u64 = 4096;
        let mut start = Vec::new();
        files::text::open_text(path)?
            .take(BYTES_SEARCHED)
            .read_to_end(&mut start)?;
        let start = String::from_utf8_lossy(&start).to_lowercase();
        // A VCD starts with a keyword, and may have any words in a comment.
        if start.trim_start().starts_with('$') {
            return Ok(None);
        }
        if start.contains(&IN_BUFFER.to_lowercase()) {
            return Ok(Some(Self::Vivado));
        }
        let is_signal_tap = start.contains("groups:") || start.contains(TIME_UNIT);
        Ok(is_signal_tap.then_some(Self::SignalTap))
    }
}

/// Puts the single bits of each vector together, with the highest first. A map joins bits in the order of
/// their declarations, and the order of a capture's columns says nothing about a vector's direction.
fn gather_bits(probes: Vec<Probe>) -> Vec<Probe> {
    let mut first_places = HashMap::new();
    let mut keyed = Vec::new();
    for (place, probe) in probes.into_iter().enumerate() {
        let key = match split_bit(&probe.signal.name) {
            Some((vector, index)) => {
                let first_place = first_places.entry(vector.to_string()).or_insert(place);
                (*first_place, Reverse(index))
            }
            None => (place, Reverse(0)),
        };
        keyed.push((key, probe));
    }
    keyed.sort_by_key(|(key, _)| *key);
    keyed.into_iter().map(|(_, probe)| probe).collect()
}

pub(in crate::dump) fn open(
    path: &Path,
    analyser: Analyser,
    declared: &mut Declarations,
) -> Result<Body> {
    let mut table = Table::open(path)?;
    let mut own_clock = None;
    let (samples, probes): (Box<dyn Samples>, _) = match analyser {
        Analyser::Vivado => {
            let (vivado, probes) = Vivado::open(&mut table)?;
            (Box::new(vivado), probes)
        }
        Analyser::SignalTap => {
            let (signal_tap, probes) = SignalTap::open(&mut table)?;
            own_clock = signal_tap.clock_name(&table)?;
            (Box::new(signal_tap), probes)
        }
    };
    let mut probes = gather_bits(probes);

    let mut clock = own_clock.unwrap_or(CLOCK.into());
    while probes.iter().any(|probe| probe.signal.name == clock) {
        clock.push('_');
    }
    let clock_id = 0;
    declared.signals.push(Signal::new(&[], &clock, 1, clock_id));
    for probe in &mut probes {
        probe.signal.id = declared.signals.len();
        declared.signals.push(probe.signal.clone());
    }
    Ok(Body {
        table,
        samples,
        probes,
        clock_id,
    })
}
