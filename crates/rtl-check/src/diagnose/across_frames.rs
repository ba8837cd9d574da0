//! What the other frames of a dump say about a frame that fails.

use std::collections::BTreeMap;

use super::trial::Hint;
use crate::map::Map;
use crate::report::{FrameReport, Verdict};
use crate::timeline::Course;

/// What the frames of one config have shown.
#[derive(Default)]
struct OfConfig {
    /// How many frames have the model's timing.
    well_timed: u64,
    /// The first frame that agrees in every way.
    first_sound: Option<u64>,
    /// The cycles from start to done that were not the decode's, in the first frame that showed them.
    overhead: Option<i64>,
    /// Whether another frame had another overhead.
    overhead_varies: bool,
}

/// A summary of all the frames so far, by the number of their config.
#[derive(Default)]
pub(crate) struct AcrossFrames(BTreeMap<usize, OfConfig>);

/// The frame's own cycles from start to done, apart from its decode.
fn overhead(course: &Course) -> Option<i64> {
    let plan = &course.timeline.decode;
    let planned = plan.is_exact().then_some(*plan.bounds.end());
    let others = course.decode_cycles().or(planned)? + course.queued_cycles;
    Some(course.start_to_done()? as i64 - others as i64)
}

impl AcrossFrames {
    /// Notes a frame of config number `config`, all of which was seen.
    pub(crate) fn add(&mut self, config: usize, report: &FrameReport, course: &Course) {
        let own = self.0.entry(config).or_default();
        if report.timing == Verdict::Pass {
            own.well_timed += 1;
            if !report.has_failed() {
                own.first_sound.get_or_insert(report.frame);
            }
        }
        if let Some(overhead) = overhead(course) {
            own.overhead_varies |= *own.overhead.get_or_insert(overhead) != overhead;
        }
    }

    /// The text of a hint, with a warning if its setting would break frames that agree now.
    pub(crate) fn with_warning(&self, hint: &Hint) -> String {
        let changed = hint
            .changed_configs
            .iter()
            .filter_map(|config| self.0.get(config));
        match changed.map(|own| own.well_timed).sum() {
            0u64 => hint.text.clone(),
            frames => format!(
                "{}; but that would break the timing of {frames} frame(s) that pass now",
                hint.text
            ),
        }
    }

    /// The hint for frames of `config` whose overheads differ, so that no field of the config can fit them all.
    pub(crate) fn varying_overhead(&self, config: usize, map: &Map) -> Option<String> {
        if !self.0.get(&config)?.overhead_varies {
            return None;
        }
        let mut hint = String::from(
            "the cycles around the decode differ from frame to frame, so no fixed cost explains them",
        );
        if !map.waiting.is_mapped() {
            hint += ". If the decoder waits for its neighbours, map `waiting`";
        }
        if map.gate.is_none() {
            hint += ". If it has a clock enable, map `enable`";
        }
        Some(hint)
    }

    /// The hint for a frame that is decoded in another way than a sound frame of the same `config`.
    pub(crate) fn other_code(&self, config: usize, frame: u64) -> Option<String> {
        let sound = self.0.get(&config)?.first_sound?;
        Some(format!(
            "frame {sound} passes with the same config. If frame {frame} has another code, even just another K, \
             give it a config of its own with `configs` in the map, or with --frame-config"
        ))
    }
}
