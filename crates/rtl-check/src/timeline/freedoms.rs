//! What a mapped signal may do without failing the check.

use serde::Serialize;
use sim::Design;

use super::course::Course;
use super::expected::Port;
use crate::judge::Class;
use crate::map::{Map, MapFile};

/// One thing about one mapped signal that the check leaves free.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
pub(crate) struct NotJudged {
    /// The field of the map.
    pub(crate) signal: String,
    pub(crate) what: String,
}

impl NotJudged {
    pub(crate) fn new(signal: &str, what: impl Into<String>) -> Self {
        Self {
            signal: signal.into(),
            what: what.into(),
        }
    }
}

/// What the signals of a map are free to do in any frame. `has_llrs` is whether the LLRs are known.
pub(crate) fn of_map(written: &MapFile, design: &Design, has_llrs: bool) -> Vec<NotJudged> {
    let mut all = Vec::new();
    let mut add = |signal: &str, is_mapped: bool, what: &str| {
        if is_mapped {
            all.push(NotJudged::new(signal, what));
        }
    };
    let architecture = design.architecture();
    let has_start = written.start.is_some();

    let inputs = "when it holds; the edges that it takes away are not looked at";
    add("enable", written.enable.is_some(), inputs);
    add("reset", written.reset.is_some(), inputs);

    let idle = "how long the decoder is idle between frames";
    add("start", has_start, idle);
    add("decoding", !has_start, idle);
    let has_levels = has_start && !architecture.is_unrolled();
    add("start", has_levels, "how long it stays high");
    add("done", has_levels, "how long it stays high");
    add("done", has_start, "its level before the first frame");
    let has_decoding = written.decoding.is_some();
    add(
        "decoding",
        has_decoding,
        "whether it is known before the first frame",
    );
    add(
        "waiting",
        written.waiting.is_some(),
        "when it holds; it is looked at only while a frame is loaded or unloaded, and no word passes",
    );

    for (class, condition) in written.conditions() {
        let is_beside = class == Class::PartialSums && architecture.partial_sums.overlapped;
        let what = if is_beside {
            "outside the decode"
        } else {
            "outside the decode, where an earlier condition holds, and while its operation waits"
        };
        add(class.name(), condition.is_some(), what);
    }
    add(
        "stage",
        written.stage.is_some(),
        "outside the cycles of f and g",
    );
    add(
        "bit_index",
        written.bit_index.is_some(),
        "outside the cycles of f, g and mapped decisions",
    );

    let off_strobe = "while its strobe is low, and past the end of the frame";
    add("llrs.value", written.llrs.is_some(), off_strobe);
    if let Some(bits) = &written.bits {
        let what = if has_llrs {
            off_strobe
        } else {
            "at any edge, since no LLRs are known"
        };
        add("bits.value", true, what);
        add("bits.count", bits.count.is_some(), off_strobe);
        add("bits.index", bits.index.is_some(), off_strobe);
    }
    for entry in 0..written.values.len() {
        add(
            &format!("values.{entry}"),
            true,
            "in the lanes and cycles in which the model has no such value",
        );
    }
    for (entry, config) in written.configs.iter().enumerate() {
        add(
            &format!("configs.{entry}.when"),
            config.when.is_some(),
            "except as a frame chooses its config",
        );
    }
    all
}

impl Course<'_> {
    /// How free the strobes were in this frame. `ports` is the map that has the LLRs and the bits.
    pub(crate) fn freedoms(&self, ports: &Map) -> Vec<NotJudged> {
        let mut all = Vec::new();
        if ports.llrs.is_some() {
            all.extend(
                self.freedom_of_llrs()
                    .map(|what| NotJudged::new("llrs.strobe", what)),
            );
        }
        if ports.waiting.is_shared {
            let what =
                "which port it holds for, so a wait on one port excuses a pause on the other";
            all.push(NotJudged::new("waiting", what));
        }
        if ports.bits.is_some() {
            all.push(NotJudged::new("bits.strobe", self.freedom_of_bits()));
        }
        all
    }

    fn freedom_of_llrs(&self) -> Option<String> {
        let around = self.timeline.around;
        if self.loading.port != Port::Seen || !self.has_start() {
            return Some(
                "when the LLRs come in, as long as all are in by the first decode cycle".into(),
            );
        }
        let latest = around.start + around.setup;
        (latest > 0)
            .then(|| format!("when loading begins, from 0 to {latest} cycle(s) after start"))
    }

    fn freedom_of_bits(&self) -> String {
        if self.unloading.port == Port::Seen {
            let latest = self.timeline.around.finish + 1;
            format!("when unloading begins, after 0 to {latest} idle cycle(s) behind the decode")
        } else if self.timeline.has_bits_by_done {
            "when the bits come out, between their decision and done".into()
        } else {
            "when the bits come out, once they are decided; they may even come after done".into()
        }
    }
}
