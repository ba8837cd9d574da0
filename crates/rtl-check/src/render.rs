//! A report as text, JSON, JUnit XML and a page.

use std::fmt::Write;
use std::path::Path;

use sim::trace::{Filter, Page, Window};
use sim::{Design, Document, Error, Format, Frames, RandomFrames, Result, Table, escape_markup};

use crate::report::{Divergence, Mismatch};
use crate::{FrameReport, Options, Report, Verdict};

impl std::fmt::Display for Verdict {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(["not checked", "pass", "FAIL"][*self as usize])
    }
}

impl std::fmt::Display for Divergence {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "cycle {} ({}): {}", self.cycle, self.time, self.message)
    }
}

impl Mismatch {
    fn text(&self, cycle: u64) -> String {
        let mut text = String::new();
        if !self.around.is_empty() {
            let mut around = Table::new(["", "cycle", "time", "model", "RTL"]);
            for row in &self.around {
                around.row([
                    if row.cycle == cycle { ">" } else { "" },
                    &row.cycle.to_string(),
                    &row.time,
                    &row.expected,
                    &row.seen,
                ]);
            }
            let mut shares = Table::new(["op", "stage", "model", "RTL", "difference"]);
            for share in &self.cycles {
                let difference = if share.rtl == share.model {
                    String::new()
                } else {
                    format!("{:+}", share.rtl as i64 - share.model as i64)
                };
                shares.row([
                    share.op.name().into(),
                    share.stage.map_or(String::new(), |stage| stage.to_string()),
                    share.model.to_string(),
                    share.rtl.to_string(),
                    difference,
                ]);
            }
            text = format!(
                "\n{}\ncycles of frame {} by operation and stage\n{}\n",
                around.text(),
                self.frame,
                shares.text()
            );
        }
        self.hints
            .iter()
            .for_each(|hint| _ = writeln!(text, "hint: {hint}"));
        text
    }
}

impl Report {
    fn first_error(
        &self,
        error: fn(&FrameReport) -> Option<&Divergence>,
    ) -> Option<(u64, &Divergence)> {
        self.frames
            .iter()
            .find_map(|frame| Some((frame.frame, error(frame)?)))
    }

    fn text(&self) -> String {
        const SHOWN: usize = 20;
        let verdict = if self.passed {
            Verdict::Pass
        } else {
            Verdict::Fail
        };
        let title = format!("{} against {}", self.dump, self.name).replace(char::is_control, " ");
        let mut text = format!(
            "{title}: {verdict}\n  timing: {}\n  data:   {}\n",
            self.timing, self.data
        );
        self.problems
            .iter()
            .for_each(|problem| _ = writeln!(text, "  problem: {problem}"));
        self.not_checked
            .iter()
            .for_each(|what| _ = writeln!(text, "  not checked: {what}"));
        if !self.frames.is_empty() {
            let mut table = Table::new([
                "frame",
                "RTL cycles",
                "model cycles",
                "start to done",
                "timing",
                "data",
            ]);
            let shown = self.frames.iter().enumerate().filter(|(i, frame)| {
                *i < SHOWN / 2 || frame.timing.max(frame.data) == Verdict::Fail
            });
            for (_, frame) in shown.take(SHOWN) {
                let count =
                    |count: Option<u64>| count.map_or("-".into(), |count| count.to_string());
                let counts = [
                    Some(frame.frame),
                    frame.measured_cycles,
                    Some(frame.expected_cycles),
                    frame.measured_start_to_done,
                ];
                table.row(
                    counts
                        .map(count)
                        .into_iter()
                        .chain([frame.timing.to_string(), frame.data.to_string()]),
                );
            }
            _ = writeln!(
                text,
                "\n{}{} frame(s) checked",
                table.text(),
                self.frames.len()
            );
        }
        if let Some((frame, error)) = self.first_error(|frame| frame.timing_error.as_deref()) {
            _ = writeln!(text, "\ntiming first differs in frame {frame}, {error}");
            text.extend(
                self.mismatch
                    .iter()
                    .map(|mismatch| mismatch.text(error.cycle)),
            );
        }
        if let Some((frame, error)) = self.first_error(|frame| frame.data_error.as_deref()) {
            _ = writeln!(text, "\ndata first differs in frame {frame}, {error}");
            text += "hint: check llr (widths, overflow, halve_g), tie, the LLR file's sign and order, and `bits` in the map\n";
        }
        text
    }

    /// JUnit XML: a test for the dump as a whole, and one for each frame's timing and data.
    pub fn junit(&self) -> String {
        let mut cases = vec![(
            "dump".to_string(),
            if self.problems.is_empty() {
                Verdict::Pass
            } else {
                Verdict::Fail
            },
            self.problems.join("; "),
        )];
        for frame in &self.frames {
            for (what, verdict, error) in [
                ("timing", frame.timing, &frame.timing_error),
                ("data", frame.data, &frame.data_error),
            ] {
                cases.push((
                    format!("frame {} {what}", frame.frame),
                    verdict,
                    error.as_ref().map_or(String::new(), ToString::to_string),
                ));
            }
        }
        let (name, count) = (escape_markup(&self.name), |wanted| {
            cases.iter().filter(|case| case.1 == wanted).count()
        });
        let mut xml = format!(
            "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n<testsuite name=\"{name}\" tests=\"{}\" failures=\"{}\" errors=\"0\" skipped=\"{}\">\n",
            cases.len(),
            count(Verdict::Fail),
            count(Verdict::NotChecked)
        );
        for (case, verdict, message) in &cases {
            let body = [
                String::from("<skipped/>"),
                String::new(),
                format!("<failure message=\"{}\"/>", escape_markup(message)),
            ];
            _ = writeln!(
                xml,
                "  <testcase classname=\"{name}\" name=\"{case}\">{}</testcase>",
                body[*verdict as usize]
            );
        }
        xml + &format!(
            "  <system-out>{}</system-out>\n</testsuite>\n</testsuites>\n",
            escape_markup(&self.text())
        )
    }

    /// Writes a page with the model above the RTL, which opens at the first divergence.
    pub fn write_page(&self, path: &Path, design: &Design, options: &Options) -> Result<()> {
        let first_frame = self.frames.first().map_or(1, |frame| frame.frame);
        let (shown, seen) = self
            .shown
            .as_ref()
            .map_or((first_frame, &[][..]), |(frame, seen)| (*frame, seen));
        let error = self
            .frames
            .iter()
            .find(|frame| frame.frame == shown)
            .and_then(|frame| frame.timing_error.as_ref().or(frame.data_error.as_ref()));
        let focus = error.map_or(1, |error| error.cycle.max(1));
        let first = focus.saturating_sub(Page::MAX_CYCLES / 4).max(1);
        let window = Window::new(first, first + Page::MAX_CYCLES / 2 - 1);
        let mut filter = Filter::default();
        filter.cycles = Some(window.clone());
        let llrs = options
            .llr_index(shown)
            .and_then(|index| options.llrs.as_ref()?.part(index, 1));

        let mut page = Page::new(path)?;
        let origin = if llrs.is_some() {
            ""
        } else {
            " The model's values are of a random frame."
        };
        page.add_run(
            design,
            &llrs.map_or(Frames::Random(RandomFrames::default()), Frames::File),
            &filter,
        )?;
        let cycles = (1..).zip(seen).filter(|(cycle, _)| window.contains(*cycle));
        let staged = |seen: &crate::timing::Seen| {
            seen.stage
                .filter(|_| seen.class <= crate::timing::Class::G)?
                .try_into()
                .ok()
        };
        page.add_observed(
            &format!("RTL, frame {shown}"),
            cycles.map(|(cycle, seen)| (cycle, seen.class.name(), staged(seen))),
        )?;
        page.focus(
            focus,
            &(error.map_or(format!("Frame {shown} agrees."), |error| {
                format!("Frame {shown} first differs in {error}.")
            }) + origin),
        )?;
        page.commit()
    }
}

impl Document for Report {
    fn render(&self, format: Format) -> Result<String> {
        match format {
            Format::Text => Ok(self.text()),
            Format::Json => Ok(serde_json::to_string_pretty(self)? + "\n"),
            _ => Err(Error::new(
                "a check is reported as text or json; --junit and --trace write its other forms",
            )),
        }
    }
}
