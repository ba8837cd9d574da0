//! Puts what was found together as a map.

use std::collections::BTreeMap;
use std::path::Path;

use sim::Result;
use waveform::dump::{Dump, Kind, Signal};

use super::condition::Condition;
use super::labels::LABELS;
use super::names::{FIELDS, as_expression, guess, prominence, split};
use super::samples::Samples;
use super::{frames, labels, walk};
use crate::map::MapFile;

/// The widths that an LLR on a bus of a whole frame may have.
const LLR_BITS: std::ops::RangeInclusive<u64> = 3..=16;
const MAX_LLR_BUSES: usize = 3;

#[derive(Clone, Default)]
pub(crate) struct Discovery {
    /// The fields that the signals' behaviour bears out.
    found: BTreeMap<&'static str, String>,
    /// The fields that only a signal's name suggests.
    suggested: BTreeMap<&'static str, String>,
    scope: Option<String>,
    llrs: Option<String>,
}

impl Discovery {
    /// Drafts a map from the names of `signals` alone.
    pub(crate) fn by_names(signals: &[Signal]) -> Self {
        let suggested = FIELDS
            .iter()
            .filter_map(|&(field, ..)| Some((field, guess(signals, field)?)));
        Self {
            suggested: suggested.collect(),
            ..Self::default()
        }
    }

    /// Drafts a map from what `signals` do in the dump. `stages` is log2 N, if that is known.
    pub(crate) fn new(dump: &Path, signals: &[Signal], stages: Option<u8>) -> Result<Self> {
        let samples = Samples::read(dump, signals)?;
        let mut discovery = Self::by_names(signals);
        let found = &mut discovery.found;
        found.extend(
            samples
                .clock
                .iter()
                .map(|clock| ("clock", as_expression(&clock.name))),
        );

        let mut walks = walk::find(&samples).into_iter();
        let framed = walks
            .find_map(|walk| frames::decoding(&samples, &walk).map(|decoding| (walk, decoding)));
        let mut handshake = frames::named_handshake(&samples);
        let mut busy = handshake.map(|[_, done]| {
            let pulses = Condition::flag(done, 1).stretches();
            Condition::new(String::new(), samples.edges, |edge| {
                pulses.first().is_some_and(|pulse| pulse.start == edge)
            })
        });
        let mut is_done_early = false;
        if let Some((walk, decoding)) = framed {
            let offset = walk.offset(stages);
            found.extend(labels::find(&samples, &walk, &decoding));
            found
                .extend(labels::bit_index(&samples, &walk, offset).map(|name| ("bit_index", name)));
            found.extend([
                ("decoding", decoding.text.clone()),
                ("stage", walk.stage.text(offset)),
                ("f", walk.f),
            ]);
            found.extend(walk.g.map(|g| ("g", g)));
            handshake = frames::handshake(&samples, &decoding);
            is_done_early =
                handshake.is_some_and(|[_, done]| frames::rises_within(done, &decoding));
            busy = Some(decoding);
        }
        if let Some([start, done]) = handshake {
            // The model is done an edge after its last decode cycle at the soonest.
            let done = if is_done_early {
                format!("$past({})", done.name())
            } else {
                done.name()
            };
            found.extend([("start", start.name()), ("done", done)]);
        }
        found.extend(
            busy.and_then(|busy| frames::reset(&samples, &busy))
                .map(|reset| ("reset", reset.text)),
        );

        let is_plain = found.values().all(|text| !text.contains('\\'));
        let scope = samples.clock.as_ref().map(|clock| split(clock).0);
        let shares = |scope: &&str| {
            found
                .values()
                .all(|text| text.contains(&format!("{scope}.")))
        };
        discovery.scope = scope
            .filter(|scope| is_plain && !scope.is_empty())
            .filter(shares)
            .map(String::from);
        Ok(discovery)
    }

    /// A message that says what the map lacks for a fit, if it lacks anything.
    pub(crate) fn missing(&self) -> Option<&'static str> {
        if !self.found.contains_key("clock") {
            Some("no clock was found")
        } else if !self.found.contains_key("decoding") && !self.found.contains_key("start") {
            Some("no signals were found that walk a tree, or that start and end a frame")
        } else {
            None
        }
    }

    /// Smaller and smaller versions of this map, each without more of the least certain fields.
    pub(crate) fn retreats(&self) -> Vec<Self> {
        let mut all = vec![self.clone()];
        for fields in [&["start", "done", "bit_index"][..], &LABELS] {
            let mut smaller = all[all.len() - 1].clone();
            smaller.found.retain(|field, _| !fields.contains(field));
            if smaller.found != all[all.len() - 1].found && smaller.missing().is_none() {
                all.push(smaller);
            }
        }
        all.split_off(1)
    }

    pub(crate) fn with_llrs(&self, llrs: Option<String>) -> Self {
        Self {
            llrs,
            ..self.clone()
        }
    }

    /// Removes the map's scope from the front of each name in `expression`.
    fn shorten(&self, expression: &str) -> String {
        let Some(scope) = &self.scope else {
            return expression.into();
        };
        let prefix = format!("{scope}.");
        let tokens = expression.split_inclusive([' ', '(', '!']);
        let is_escaped = expression.contains('\\');
        tokens
            .map(|token| {
                token
                    .strip_prefix(&prefix)
                    .filter(|_| !is_escaped)
                    .unwrap_or(token)
            })
            .collect()
    }

    pub(crate) fn text(&self) -> String {
        let mut text = String::from(
            "// Found from what the signals do. A line that is switched off, or marked, is only a guess from their names.\n",
        );
        text += "(\n    version: 1,\n";
        text.extend(
            self.scope
                .iter()
                .map(|scope| format!("    scope: {scope:?},\n")),
        );
        for (field, meaning, _) in FIELDS {
            let is_needed =
                field == "clock" || field == "decoding" && !self.found.contains_key("start");
            let is_of_list = LABELS[2..].contains(&field);
            text += &match (self.found.get(field), self.suggested.get(field)) {
                (Some(found), _) => format!("    {field}: {:?},  // {meaning}\n", self.shorten(found)),
                (_, Some(guess)) if is_needed => format!("    {field}: {:?},  // a guess: {meaning}\n", self.shorten(guess)),
                _ if field == "clock" => "    // clock: \"\",  // or, for a dump without one, the time between two samples:\n    // period_ns: 10.0,\n".into(),
                _ if is_of_list => String::new(),
                (_, guess) => format!("    // {field}: {:?},  // {meaning}\n", self.shorten(guess.map_or("", |guess| guess))),
            };
        }
        text.extend(self.llrs.iter().map(|llrs| format!("    llrs: {llrs},\n")));
        text += "    // bits: (strobe: \"\", value: \"\", content: Information),  // or All, Codeword\n";
        text + ")\n"
    }
}

/// The `llrs` that a map may have: each bus that could hold a whole frame, at start or as the decode begins.
pub(crate) fn llr_ports(dump: &Path, map: &MapFile, length: u64) -> Result<Vec<String>> {
    let mut buses = Dump::open(dump)?.0.signals;
    buses.retain(|bus| {
        let width = bus.width as u64;
        bus.kind == Kind::Bits
            && width.is_multiple_of(length)
            && LLR_BITS.contains(&(width / length))
    });
    buses.sort_by_key(|bus| (!bus.name.to_lowercase().contains("llr"), prominence(bus)));
    let mut ports = Vec::new();
    for bus in buses.iter().take(MAX_LLR_BUSES) {
        for strobe in map.start.iter().chain(&map.decoding) {
            ports.push(format!(
                "(strobe: {:?}, value: {:?})",
                format!("$rose({strobe})"),
                as_expression(&bus.name)
            ));
        }
    }
    Ok(ports)
}
