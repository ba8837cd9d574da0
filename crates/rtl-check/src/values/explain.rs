//! Tries a frame's values again under other settings, to find one that explains them all.

use std::sync::Arc;

use hw_model::Turn;
use polar_core::bit_reverse;
use sim::Design;

use super::compare::Comparer;
use super::wrong::WrongValue;
use crate::map::{Coding, Reading, Shown};

/// The most cycles by which a bus is tried earlier and later.
const MAX_DELAY: i64 = 3;

/// Everything that the entries showed during one frame, so that the frame can be compared again.
#[derive(Clone)]
pub(crate) struct Recording {
    pub(super) llrs: Arc<[f64]>,
    pub(super) turn: Turn,
    pub(super) readings: Vec<Reading>,
    /// What the dump showed, indexed by cycle and then by entry.
    pub(super) cycles: Vec<Vec<Shown>>,
}

/// Lists the single changes that can be made to a design's arithmetic, each as a path and a value for
/// `--set`.
pub(crate) fn other_arithmetic(design: &Design) -> Vec<(&'static str, String)> {
    let choices: [(&str, &[&str]); 4] = [
        (
            "llr.overflow",
            &[
                "Saturate",
                "SaturateTwosComplement",
                "Wrap",
                "SaturateMagnitudes",
            ],
        ),
        ("tie", &["Zero", "One"]),
        (
            "llr.halve_g",
            &["Off", "Floor", "TowardZero", "AwayFromZero"],
        ),
        (
            "llr.sign_magnitude",
            &[
                "Off",
                "Pes(First)",
                "Pes(Second)",
                "Leaves(First)",
                "Leaves(Second)",
                "Below(1, Positive)",
                "Below(1, First)",
                "Below(1, Second)",
            ],
        ),
    ];
    let mut settings = Vec::new();
    for (path, values) in choices {
        settings.extend(values.iter().map(|value| (path, value.to_string())));
    }
    let bits = design
        .fixed_point()
        .map_or(0, |fixed| fixed.internal_bits());
    settings.extend((2..=bits + 4).map(|bits| ("llr.internal_bits", bits.to_string())));
    settings.extend((2..=bits + 4).map(|bits| ("llr.node_sum_bits", bits.to_string())));
    if design.architecture().list.is_some() {
        settings.extend((2..=20).map(|bits| ("list.metric_bits", bits.to_string())));
        let choices = [
            ("list.normalise", ["true", "false"]),
            ("list.sorter", ["Stable", "Bitonic"]),
            ("list.slots", ["Sorted", "InPlace"]),
        ];
        for (path, values) in choices {
            settings.extend(values.map(|value| (path, value.to_string())));
        }
    }
    settings
}

impl Recording {
    /// Whether `design` gives every recorded value, and takes exactly the recorded cycles. `entry` is the
    /// entry that was wrong, and must still show at least one value.
    fn fits(&self, design: &Design, entry: usize) -> bool {
        let Ok(mut machine) = design.machine() else {
            return false;
        };
        machine.take_turn(&self.turn);
        let mut comparer = Comparer::new(design, self.turn.clone(), self.readings.clone());
        let mut is_running = machine.load(&self.llrs).is_ok();
        for shown in &self.cycles {
            if !is_running || comparer.wrong.is_some() {
                return false;
            }
            comparer.shown.clone_from(shown);
            is_running = machine.tick(Some(&mut comparer)) == Ok(true);
            comparer.end_cycle();
        }
        !is_running && comparer.wrong.is_none() && comparer.coverage[entry].judged > 0
    }

    fn with_llrs(&self, negates: bool, reverses: bool) -> Self {
        let mut llrs: Vec<f64> = self
            .llrs
            .iter()
            .map(|&llr| if negates { 0.0 - llr } else { llr })
            .collect();
        if reverses {
            bit_reverse(&mut llrs);
        }
        Self {
            llrs: llrs.into(),
            ..self.clone()
        }
    }

    fn with_entry(&self, entry: usize, change: impl Fn(&mut Reading)) -> Self {
        let mut changed = self.clone();
        change(&mut changed.readings[entry]);
        changed
    }

    fn with_delay(&self, entry: usize, cycles: i64) -> Self {
        let mut delayed = self.clone();
        for (cycle, shown) in delayed.cycles.iter_mut().enumerate() {
            let later = cycle
                .checked_add_signed(cycles as isize)
                .and_then(|cycle| self.cycles.get(cycle));
            shown[entry] = later.map_or(Shown::Nothing, |later| later[entry].clone());
        }
        delayed
    }

    /// Describes the first other way of reading the dump under which every value agrees.
    fn other_reading(&self, design: &Design, entry: usize) -> Option<String> {
        let fits = |recording: Self| recording.fits(design, entry);
        let of_llrs = [
            (
                true,
                false,
                "with the opposite sign",
                "`negated`, or --llr-negated",
            ),
            (
                false,
                true,
                "in bit-reversed order",
                "`bit_reversed`, or --llr-bit-reversed",
            ),
            (
                true,
                true,
                "negated and in bit-reversed order",
                "`negated` and `bit_reversed`, or their options",
            ),
        ];
        for (negates, reverses, how, mend) in of_llrs {
            if fits(self.with_llrs(negates, reverses)) {
                return Some(format!(
                    "with the input LLRs {how}: in `llrs`, add or drop {mend}"
                ));
            }
        }
        let with_field = |name: &str| {
            Some(format!(
                "with the other `{name}` in values.{entry} of the map"
            ))
        };
        if fits(self.with_entry(entry, |reading| reading.format.is_reversed ^= true)) {
            return with_field("msb_first");
        }
        let other_coding = match self.readings[entry].format.coding {
            Coding::Unsigned => None,
            Coding::TwosComplement => Some(Coding::SignMagnitude),
            Coding::SignMagnitude => Some(Coding::TwosComplement),
        };
        if let Some(coding) = other_coding {
            if fits(self.with_entry(entry, |reading| reading.format.coding = coding)) {
                return with_field("sign_magnitude");
            }
            if fits(self.with_entry(entry, |reading| reading.format.is_negated ^= true)) {
                return with_field("negated");
            }
        }
        let mut delays = (1..=MAX_DELAY).flat_map(|cycles| [cycles, -cycles]);
        let delay = delays.find(|&cycles| fits(self.with_delay(entry, cycles)))?;
        Some(format!(
            "with {delay:+} on `delay_cycles` in values.{entry} of the map"
        ))
    }

    /// Names a single change that would make every value of the frame right, or says that there is none.
    pub(crate) fn explain(&self, design: &Design, wrong: &WrongValue) -> String {
        let mut settings = Vec::new();
        for (path, value) in other_arithmetic(design) {
            if design
                .with(path, &value)
                .is_ok_and(|other| self.fits(&other, wrong.entry))
            {
                settings.push(format!("--set '{path}={value}'"));
            }
        }
        let found = match settings.len() {
            0 => self.other_reading(design, wrong.entry),
            count => Some(format!("with {}", settings[..count.min(3)].join(", or "))),
        };
        match found {
            Some(found) => format!("every value of this frame agrees {found}"),
            None => "no other arithmetic, and no other reading of the dump, explains every value of this frame".into(),
        }
    }
}
