//! The result of an error-rate job: its file, its table and its waterfall.

use std::path::Path;

use polar_core::{Awgn, Bec, Bsc, Channel};
use serde::{Deserialize, Serialize};

use crate::files::write_file;
use crate::output::{render, ron_text};
use crate::stamp::{Stamp, first_difference, read};
use crate::{Document, Error, Format, Plot, Result, Series, Shard, Table};
use monte_carlo::{LISTED, Limits, MAX_FRAMES, Point};

pub(crate) const FORMAT: &str = "polarsim-ber";

/// The points of a job. Its JSON is also the checkpoint, and the file that `merge` reads.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Results {
    #[serde(flatten)]
    pub(super) stamp: Stamp,
    /// By design, then by channel.
    pub points: Vec<Point>,
}

/// The name and value of what varies along a curve.
fn parameter(channel: Channel) -> (&'static str, f64) {
    match channel {
        Channel::Awgn(Awgn::EbN0Db(db)) => ("ebn0_db", db),
        Channel::Awgn(Awgn::EsN0Db(db)) => ("esn0_db", db),
        Channel::Awgn(Awgn::Sigma(sigma)) => ("sigma", sigma),
        Channel::Bsc(Bsc::Crossover(p)) => ("crossover", p),
        Channel::Bec(Bec::Erasure(e)) => ("erasure", e),
        Channel::Awgn(Awgn::BinaryInputCapacity(c) | Awgn::GaussianInputCapacity(c))
        | Channel::Bsc(Bsc::Capacity(c))
        | Channel::Bec(Bec::Capacity(c)) => ("capacity", c),
        _ => ("channel", 0.0),
    }
}

impl Results {
    pub(super) fn save(&self, path: &Path) -> Result<()> {
        write_file(path, &self.render(Format::Json)?)
    }

    /// The stored results, if they are of the same job as these fresh ones.
    pub(super) fn resume(self, path: &Path) -> Result<Self> {
        let stored: Self = read(path)?;
        let sane = stored.points.len() == self.points.len()
            && stored
                .points
                .iter()
                .all(|point| point.position.max(point.frames) <= MAX_FRAMES);
        let others = [
            (stored.stamp.shard != self.stamp.shard, ".shard"),
            (!sane, ".points"),
        ];
        match first_difference(&self.stamp.job, &stored.stamp.job).or(others
            .iter()
            .find(|other| other.0)
            .map(|other| other.1.into()))
        {
            None => Ok(stored),
            Some(field) => {
                let message = format!(
                    "this checkpoint is of another job: `{}` differs; name another file, or delete it",
                    field.trim_start_matches('.')
                );
                Err(Error::new(message).within(path.display()))
            }
        }
    }

    pub(crate) fn merge(paths: &[&Path]) -> Result<Self> {
        let first: Self = read(paths[0])?;
        let limits: Limits = serde_json::from_value(first.stamp.job["limits"].clone())
            .map_err(|error| Error::new(error).within(paths[0].display()))?;
        let blank = |point: &Point| Point::new(&point.name, point.channel, point.information_bits);
        let mut points: Vec<Point> = first.points.iter().map(blank).collect();
        for path in paths {
            let part: Self = read(path)?;
            if part.points.len() != points.len() || part.points.iter().any(|point| !point.complete)
            {
                let message = format!(
                    "shard {} is unfinished; run it again with this checkpoint",
                    String::from(part.stamp.shard)
                );
                return Err(Error::new(message).within(path.display()));
            }
            for (sum, point) in points.iter_mut().zip(part.points) {
                sum.frame_errors = sum.frame_errors.saturating_add(point.frame_errors);
                sum.bit_errors = sum.bit_errors.saturating_add(point.bit_errors);
                sum.bit_errors_squared = sum
                    .bit_errors_squared
                    .saturating_add(point.bit_errors_squared);
                sum.frames = sum.frames.saturating_add(point.frames);
                sum.failures.extend(point.failures);
                sum.failures.sort_unstable();
                sum.failures
                    .truncate(first.stamp.shard.share().listed(&limits) as usize);
            }
        }
        for point in &mut points {
            // The shards ran past the frame at which the whole has enough errors; cut back to it.
            if let Some(failures) = point
                .failures
                .get(..limits.min_errors.try_into().unwrap_or(usize::MAX))
            {
                let mut cut = blank(point);
                for &(frame, bit_errors) in failures {
                    cut.fail(frame, bit_errors, LISTED);
                }
                cut.frames = failures.last().map_or(0, |failure| failure.0);
                *point = cut;
            }
            point.failures.truncate(LISTED as usize);
            (point.complete, point.position) = (true, point.frames);
            point.estimate();
        }
        let mut stamp = first.stamp;
        stamp.shard = Shard::default();
        Ok(Self { stamp, points })
    }

    fn axis(&self) -> &'static str {
        self.points
            .first()
            .map_or("channel", |point| parameter(point.channel).0)
    }

    fn table(&self, for_people: bool) -> Table {
        let columns = "frames frame_errors bit_errors fer fer_low fer_high ber ber_low ber_high first_failure";
        let mut table = Table::new(
            ["design", self.axis()]
                .into_iter()
                .chain(columns.split(' ')),
        );
        for point in &self.points {
            let mut rates = [
                point.fer,
                point.fer_low,
                point.fer_high,
                point.ber,
                point.ber_low,
                point.ber_high,
            ]
            .map(|rate| format!("{rate:.3e}"));
            if for_people && point.upper_bound {
                (rates[0], rates[3]) = (format!("<{}", rates[2]), format!("<{}", rates[5]));
            }
            let counts =
                [point.frames, point.frame_errors, point.bit_errors].map(|count| count.to_string());
            let failure = point
                .failures
                .first()
                .map_or(String::new(), |failure| failure.0.to_string());
            table.row(
                [point.name.clone(), parameter(point.channel).1.to_string()]
                    .into_iter()
                    .chain(counts)
                    .chain(rates)
                    .chain([failure]),
            );
        }
        table
    }

    fn plot(&self) -> Plot {
        let label = if self.axis() == "ebn0_db" {
            "Eb/N0 (dB)"
        } else {
            self.axis()
        };
        let mut plot = Plot::new("Frame error rate", label, "FER");
        let channels = self.stamp.job["channels"]
            .as_array()
            .map_or(1, Vec::len)
            .max(1);
        for curve in self.points.chunks(channels) {
            let x = |point: &Point| parameter(point.channel).1;
            let mut series = Series::new(
                &curve[0].name,
                curve.iter().map(|point| (x(point), point.fer)).collect(),
            );
            series.bars = curve
                .iter()
                .map(|point| (x(point), point.fer_low, point.fer_high))
                .collect();
            plot.series.push(series);
        }
        (plot.log[1], plot.note) = (
            Some(10.0),
            "Bars are 95% intervals. An arrow is the upper bound of a point without errors.".into(),
        );
        plot
    }
}

impl Document for Results {
    fn render(&self, format: Format) -> Result<String> {
        match format {
            Format::Svg => Ok(self.plot().svg()),
            Format::Text => {
                let replay = self.points.iter().rfind(|point| !point.failures.is_empty()).map_or(String::new(), |point| {
                    let (channel, seed) = (ron_text(&point.channel), &self.stamp.job["limits"]["seed"]);
                    format!("\nreplay a failure: polarsim run CONFIG --set 'channel={channel}' --seed {seed} --first-frame {}\n", point.failures[0].0)
                });
                Ok(self.table(true).text() + &replay)
            }
            _ => render(self, || self.table(format == Format::Markdown), format),
        }
    }
}
