//! A report as text and as JSON.

use std::fmt;

use files::bail;
use sim::{Document, Format, Result, Table};

use super::content::{Divergence, FrameReport, Mismatch, Report, Verdict};

/// How many frames are listed whatever their verdict. Of the later frames, only those that fail are listed.
const FIRST_FRAMES: usize = 10;
const MAX_FRAMES: usize = 20;
const MAX_GAPS: usize = 5;

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NotChecked => "not checked",
            Self::Pass => "pass",
            Self::Fail => "FAIL",
        })
    }
}

impl Mismatch {
    fn around_table(&self, marked_cycle: u64) -> String {
        let mut table = Table::new(["", "cycle", "time", "model", "RTL"]);
        for row in &self.around {
            let mark = if row.cycle == marked_cycle { ">" } else { "" };
            table.row([
                mark,
                &row.cycle.to_string(),
                &row.time,
                &row.expected,
                &row.seen,
            ]);
        }
        table.text()
    }

    fn share_table(&self) -> String {
        let mut table = Table::new(["op", "stage", "model", "RTL", "difference"]);
        for share in &self.cycles {
            let difference = match share.rtl as i64 - share.model as i64 {
                0 => String::new(),
                difference => format!("{difference:+}"),
            };
            table.row([
                share.op.name().into(),
                share.stage.map_or(String::new(), |stage| stage.to_string()),
                share.model.to_string(),
                share.rtl.to_string(),
                difference,
            ]);
        }
        table.text()
    }

    /// The tables and the hints. `first` is the first difference of all, which has been told already.
    fn text(&self, first: &Divergence) -> String {
        let mut text = String::new();
        if let Some(error) = self.decode_error.as_deref() {
            if error != first {
                text += &format!(
                    "the decode of frame {} first differs in {error}\n",
                    self.frame
                );
            }
            text += &format!("\n{}\n", self.around_table(error.cycle));
        }
        if !self.cycles.is_empty() {
            text += &format!("cycles of frame {} by operation and stage\n", self.frame);
            text += &format!("{}\n", self.share_table());
        }
        for hint in &self.hints {
            text += &format!("hint: {hint}\n");
        }
        text
    }
}

impl Report {
    fn first_error<E>(&self, error: fn(&FrameReport) -> Option<&E>) -> Option<(u64, &E)> {
        self.frames
            .iter()
            .find_map(|frame| Some((frame.frame, error(frame)?)))
    }

    fn summary(&self) -> String {
        let has_fault = !self.problems.is_empty() || self.timing.max(self.data) == Verdict::Fail;
        let verdict = match (self.passed, has_fault) {
            (true, _) => Verdict::Pass.to_string(),
            (false, true) => Verdict::Fail.to_string(),
            (false, false) => "INCOMPLETE, since only the bounds could be checked".into(),
        };
        let title = format!("{} against {}", self.dump, self.name).replace(char::is_control, " ");
        let mut text = format!("{title}: {verdict}\n");
        text += &format!("  timing: {}\n", self.timing);
        text += &format!("  data:   {}\n", self.data);
        if self.values_checked > 0 {
            text += &format!("  values: {} compared\n", self.values_checked);
        }
        for problem in &self.problems {
            text += &format!("  problem: {problem}\n");
        }
        for gap in self.gaps.iter().take(MAX_GAPS) {
            text += &format!("  not seen: {gap}\n");
        }
        if let more @ 1.. = self.gap_count.saturating_sub(MAX_GAPS as u64) {
            text += &format!("  not seen: {more} more gap(s)\n");
        }
        if self.frames_reset > 0 {
            text += &format!(
                "  not checked: the rest of {} frame(s) that a reset cut short\n",
                self.frames_reset
            );
        }
        for what in &self.not_checked {
            text += &format!("  not checked: {what}\n");
        }
        text + &self.freedoms()
    }

    /// What was not judged. Signals that have the same freedom share a line.
    fn freedoms(&self) -> String {
        let mut lines: Vec<(&str, Vec<&str>)> = Vec::new();
        for freedom in &self.not_judged {
            match lines.iter_mut().find(|(what, _)| *what == freedom.what) {
                Some((_, signals)) => signals.push(&freedom.signal),
                None => lines.push((&freedom.what, vec![&freedom.signal])),
            }
        }
        let mut text = String::new();
        for (what, signals) in lines {
            text += &format!("  not judged: {}: {what}\n", signals.join(", "));
        }
        text
    }

    fn frame_table(&self) -> String {
        let count = |count: Option<u64>| count.map_or("-".into(), |count| count.to_string());
        let (first, later) = self.frames.split_at(self.frames.len().min(FIRST_FRAMES));
        let listed = first
            .iter()
            .chain(later.iter().filter(|frame| frame.has_failed()));
        let has_waited = self.frames.iter().any(|frame| frame.waiting_cycles > 0);
        let mut headings = vec!["frame", "RTL cycles", "model cycles", "start to done"];
        headings.extend(has_waited.then_some("waiting"));
        headings.extend(["timing", "data"]);
        let mut table = Table::new(headings);
        for frame in listed.take(MAX_FRAMES) {
            let expected = match frame.least_cycles {
                Some(least) => format!("{least} to {}", frame.expected_cycles),
                None => frame.expected_cycles.to_string(),
            };
            let mut row = vec![
                frame.frame.to_string(),
                count(frame.measured_cycles),
                expected,
                count(frame.measured_start_to_done),
            ];
            row.extend(has_waited.then(|| frame.waiting_cycles.to_string()));
            row.extend([frame.timing.to_string(), frame.data.to_string()]);
            table.row(row);
        }
        table.text()
    }

    pub(super) fn text(&self) -> String {
        let mut text = self.summary();
        if !self.frames.is_empty() {
            text += &format!(
                "\n{}{} frame(s) checked\n",
                self.frame_table(),
                self.frames.len()
            );
        }
        if let Some((frame, error)) = self.first_error(|frame| frame.timing_error.as_deref()) {
            text += &format!("\ntiming first differs in frame {frame}, {error}\n");
            if let Some(mismatch) = &self.mismatch {
                text += &mismatch.text(error);
            }
        }
        if let Some((frame, wrong)) = self.first_error(|frame| frame.value_error.as_deref()) {
            text += &format!("\na value first differs in frame {frame}, {wrong}\n");
        }
        if let Some((frame, error)) = self.first_error(|frame| frame.data_error.as_deref()) {
            text += &format!("\ndata first differs in frame {frame}, {error}\n");
        }
        if let Some(hint) = &self.data_hint {
            text += &format!("hint: {hint}\n");
        }
        text
    }
}

impl Document for Report {
    fn render(&self, format: Format) -> Result<String> {
        match format {
            Format::Text => Ok(self.text()),
            Format::Json => Ok(serde_json::to_string_pretty(self)? + "\n"),
            _ => bail!(
                "a check is reported as text or json; --junit and --trace write its other forms"
            ),
        }
    }
}
