//! The result of an error-rate job: its file, its table and its waterfall.

use std::path::Path;

use files::write_file;
use monte_carlo::{LISTED, Limits, MAX_FRAMES, Point};
use polar_core::Channel;
use render::cell;
use serde::{Deserialize, Serialize};

use crate::io::{render, ron_text};
use crate::jobs::stamp::{Stamp, first_difference, read};
use crate::{Chart, Document, Error, Format, Plot, Result, Series, Shard, Table};

pub(crate) const BARS_NOTE: &str =
    "Bars are 95% intervals. An arrow is the bound of a point without errors.";

pub(crate) const FORMAT: &str = "polarsim-ber";

/// The points of a job. Its JSON is also the checkpoint, and the file that `merge` reads.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Results {
    #[serde(flatten)]
    pub(super) stamp: Stamp,
    /// The points of the first design in the order of the channels, then those of the second design, and so
    /// on.
    pub points: Vec<Point>,
}

/// The channel's parameter that varies along a curve, such as Eb/N0.
struct Parameter {
    name: &'static str,
    value: f64,
}

fn parameter(channel: Channel) -> Parameter {
    let (name, value) = channel.stated_parameter();
    Parameter { name, value }
}

/// Adds a shard's counts to `sum`, which lists up to `listed` failures.
fn add_shard(sum: &mut Point, part: Point, listed: u64) {
    sum.frames = sum.frames.saturating_add(part.frames);
    sum.frame_errors = sum.frame_errors.saturating_add(part.frame_errors);
    sum.bit_errors = sum.bit_errors.saturating_add(part.bit_errors);
    sum.bit_errors_squared = sum
        .bit_errors_squared
        .saturating_add(part.bit_errors_squared);
    if let Some(undetected) = part.undetected_errors {
        sum.undetected_errors = Some(undetected.saturating_add(sum.undetected_errors.unwrap_or(0)));
    }
    for (cycles, frames) in part.cycles.into_iter().flat_map(|cycles| cycles.histogram) {
        sum.cycles.get_or_insert_default().add(cycles, frames);
    }
    sum.undetected.extend(part.undetected);
    sum.undetected.sort_unstable();
    sum.failures.extend(part.failures);
    sum.failures.sort_unstable();
    sum.failures.truncate(listed as usize);
}

/// Makes the sum of all shards equal to what a single run would have counted.
///
/// The shards run past the frame at which the whole job reaches `min_errors`, so the counts are cut back to
/// that frame.
fn as_one_run(mut point: Point, min_errors: u64) -> Point {
    if point.failures.len() as u64 >= min_errors {
        let mut cut = point.without_frames();
        // Which frame took which cycles is not kept, so these stay those of all that were decoded.
        cut.cycles = point.cycles.take();
        for &(frame, bit_errors) in &point.failures[..min_errors as usize] {
            cut.fail(frame, bit_errors, LISTED);
            cut.frames = frame;
            if point.undetected.binary_search(&frame).is_ok() {
                cut.miss(frame);
            }
        }
        point = cut;
    }
    point.failures.truncate(LISTED as usize);
    let last_listed = point.failures.last().map_or(0, |(frame, _)| *frame);
    point.undetected.retain(|&frame| frame <= last_listed);
    point.complete = true;
    point.position = point.frames;
    point.estimate();
    point
}

/// Relabels a table's row for frames that are not meant for the decoder. A frame error is then a false alarm,
/// and the columns of bit errors are dropped.
fn as_false_alarms(cells: Vec<(&str, String)>) -> Vec<(&str, String)> {
    let mut renamed = Vec::new();
    for (name, value) in cells {
        let name = match name {
            "bit_errors" | "ber" | "ber_low" | "ber_high" => continue,
            "frame_errors" => "false_alarms",
            "fer" => "false_alarm_rate",
            "fer_low" => "rate_low",
            "fer_high" => "rate_high",
            _ => name,
        };
        renamed.push((name, value));
    }
    renamed
}

impl Results {
    pub(super) fn save(&self, path: &Path) -> Result<()> {
        Ok(write_file(path, &self.render(Format::Json)?)?)
    }

    /// Reads the checkpoint at `path`, and refuses it unless it is of the same job and shard as `self`.
    pub(super) fn resume(self, path: &Path) -> Result<Self> {
        let stored: Self = read(path)?;
        let is_in_range = |point: &Point| point.position.max(point.frames) <= MAX_FRAMES;
        let field = if let Some(field) = first_difference(&self.stamp.job, &stored.stamp.job) {
            field
        } else if stored.stamp.shard != self.stamp.shard {
            "shard".into()
        } else if stored.points.len() != self.points.len() || !stored.points.iter().all(is_in_range)
        {
            "points".into()
        } else {
            return Ok(stored);
        };
        let message = format!(
            "this checkpoint is of another job: `{field}` differs; name another file, or delete it"
        );
        Err(Error::new(message).within(path.display()))
    }

    pub(crate) fn merge(paths: &[&Path]) -> Result<Self> {
        let first: Self = read(paths[0])?;
        let limits: Limits = serde_json::from_value(first.stamp.job["limits"].clone())
            .map_err(|error| Error::new(error).within(paths[0].display()))?;
        let listed = first.stamp.shard.share().listed(&limits);
        let mut sums: Vec<Point> = first.points.iter().map(Point::without_frames).collect();
        for path in paths {
            let part: Self = read(path)?;
            if part.points.len() != sums.len() || part.points.iter().any(|point| !point.complete) {
                let shard = String::from(part.stamp.shard);
                let message =
                    format!("shard {shard} is unfinished; run it again with this checkpoint");
                return Err(Error::new(message).within(path.display()));
            }
            for (sum, point) in sums.iter_mut().zip(part.points) {
                add_shard(sum, point, listed);
            }
        }
        let mut stamp = first.stamp;
        stamp.shard = Shard::default();
        let points = sums
            .into_iter()
            .map(|sum| as_one_run(sum, limits.min_errors));
        Ok(Self {
            stamp,
            points: points.collect(),
        })
    }

    fn axis(&self) -> &'static str {
        self.points
            .first()
            .map_or("channel", |point| parameter(point.channel).name)
    }

    fn are_false_alarms(&self) -> bool {
        self.points
            .iter()
            .all(|point| point.false_alarm_rate.is_some())
    }

    /// The table with a row for each point. In text and Markdown, a rate without errors is shown as its upper
    /// bound.
    fn table(&self, format: Format) -> Table {
        let is_for_people = matches!(format, Format::Text | Format::Markdown);
        let rate = |rate: f64| format!("{rate:.3e}");
        let has_crc = self
            .points
            .iter()
            .any(|point| point.undetected_errors.is_some());
        let has_cycles = self.points.iter().any(|point| point.cycles.is_some());
        let has_savings = self
            .points
            .iter()
            .filter_map(|point| point.cycles.as_ref())
            .any(|cycles| cycles.saved.is_some());
        let are_false_alarms = self.are_false_alarms();
        let mut table = Table::default();
        for point in &self.points {
            let estimate = |value, high| {
                if is_for_people && point.upper_bound {
                    format!("<{}", rate(high))
                } else {
                    rate(value)
                }
            };
            let first_failure = point.failures.first().map(|(frame, _)| frame);
            let mut cells = vec![
                ("design", point.name.clone()),
                (self.axis(), parameter(point.channel).value.to_string()),
                ("frames", point.frames.to_string()),
                ("frame_errors", point.frame_errors.to_string()),
                ("bit_errors", point.bit_errors.to_string()),
                ("fer", estimate(point.fer, point.fer_high)),
                ("fer_low", rate(point.fer_low)),
                ("fer_high", rate(point.fer_high)),
                ("ber", estimate(point.ber, point.ber_high)),
                ("ber_low", rate(point.ber_low)),
                ("ber_high", rate(point.ber_high)),
                ("first_failure", cell(first_failure)),
            ];
            if are_false_alarms {
                cells = as_false_alarms(cells);
            } else if has_crc {
                cells.push(("undetected", cell(point.undetected_errors)));
            }
            if has_cycles {
                let cycles = point.cycles.as_ref();
                cells.extend([
                    (
                        "mean_cycles",
                        cell(cycles.map(|cycles| format!("{:.1}", cycles.mean))),
                    ),
                    ("p99_cycles", cell(cycles.map(|cycles| cycles.p99))),
                    ("worst_cycles", cell(cycles.map(|cycles| cycles.worst))),
                ]);
            }
            if has_savings {
                let saved = point.cycles.as_ref().and_then(|cycles| cycles.saved);
                cells.push((
                    "saved_cycles",
                    cell(saved.map(|saved| format!("{saved:.1}"))),
                ));
            }
            table.record(cells);
        }
        table
    }

    fn axis_label(&self) -> &'static str {
        match self.axis() {
            "ebn0_db" => "Eb/N0 (dB)",
            "esn0_db" => "Es/N0 (dB)",
            "sigma" => "noise σ",
            "crossover" => "crossover probability",
            "erasure" => "erasure probability",
            other => other,
        }
    }

    /// The points, as one slice for each design.
    fn curves(&self) -> impl Iterator<Item = &[Point]> {
        let channels = self.stamp.job["channels"].as_array().map_or(1, Vec::len);
        self.points.chunks(channels.max(1))
    }

    /// A plot of the mean, 99th percentile and worst cycles of each design that has a list or a CRC.
    pub fn cycles_plot(&self) -> Plot {
        let mut plot = Plot::new("Decode cycles", self.axis_label(), "cycles");
        for curve in self.curves() {
            let mut series = ["mean", "99%", "worst"]
                .map(|what| Series::new(format!("{}, {what}", curve[0].name), Vec::new()));
            for point in curve {
                let Some(cycles) = &point.cycles else {
                    continue;
                };
                for (series, y) in
                    series
                        .iter_mut()
                        .zip([cycles.mean, cycles.p99 as f64, cycles.worst as f64])
                {
                    series.points.push((parameter(point.channel).value, y));
                }
            }
            plot.series.extend(
                series
                    .into_iter()
                    .filter(|series| !series.points.is_empty()),
            );
        }
        plot
    }

    fn waterfall(&self) -> Plot {
        let mut plot = if self.are_false_alarms() {
            Plot::new("False alarms", self.axis_label(), "false-alarm rate")
        } else {
            Plot::new("Frame error rate", self.axis_label(), "FER")
        };
        plot.log = [None, Some(10.0)];
        plot.note = BARS_NOTE.into();
        for curve in self.curves() {
            let mut series = Series::new(&curve[0].name, Vec::new());
            for point in curve {
                let x = parameter(point.channel).value;
                series.points.push((x, point.fer));
                series.bars.push((x, point.fer_low, point.fer_high));
            }
            plot.series.push(series);
        }
        plot
    }

    /// The command that shows a failing frame, if there is one.
    fn replay(&self) -> Option<String> {
        let point = self
            .points
            .iter()
            .rfind(|point| !point.failures.is_empty())?;
        let channel = ron_text(&point.channel);
        let seed = &self.stamp.job["limits"]["seed"];
        let (frame, _) = point.failures[0];
        Some(format!(
            "\nreplay a failure: polarsim run CONFIG --set 'channel={channel}' --seed {seed} \
             --first-frame {frame}\n"
        ))
    }
}

impl Document for Results {
    fn render(&self, format: Format) -> Result<String> {
        match format {
            Format::Svg => Ok(self.waterfall().svg()),
            Format::Text => Ok(self.table(format).text() + &self.replay().unwrap_or_default()),
            _ => render(self, || self.table(format), format),
        }
    }

    fn plot(&self, chart: Chart) -> Result<Plot> {
        let plot = self.cycles_plot();
        if chart != Chart::Cycles || plot.series.is_empty() {
            return Err(chart.missing());
        }
        Ok(plot)
    }
}
