//! Several designs side by side.

use std::collections::BTreeSet;

use serde::Serialize;

use crate::ber::{self, Point};
use crate::output::render;
use crate::{Design, Document, Format, Report, Result, Source, Table};
use files::bail;
use files::ron::syntax::split_list;
use render::number;
use render::svg::{PALETTE, Svg, text_width};

/// The reports of several designs. The first is the baseline.
#[derive(Clone, Debug, Serialize)]
pub struct Comparison {
    designs: Vec<Entry>,
}

#[derive(Clone, Debug, Serialize)]
struct Entry {
    #[serde(flatten)]
    report: Report,
    speed_up: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error_rate: Option<Point>,
}

impl Source {
    /// This config under each scheduler of a list such as `Sc,Ssc,Custom(leaf_bits: 4)`, named by it.
    pub fn with_schedulers(&self, list: &str) -> Result<Vec<Design>> {
        let variant = |scheduler| {
            let mut source = self.clone();
            source.set("scheduler", scheduler)?;
            let mut design = source.variant()?;
            design.config.name = Some(String::from(scheduler));
            Ok(design)
        };
        self.design()?;
        split_list(list).into_iter().map(variant).collect()
    }
}

impl Entry {
    /// The decode cycles by owner.
    fn parts(&self) -> impl Iterator<Item = (String, u64)> {
        let work = self
            .report
            .cycles_by_operation
            .iter()
            .map(|(op, &cycles)| (op.name().into(), cycles));
        work.chain(
            self.report
                .stalls
                .iter()
                .map(|(cause, &cycles)| (format!("stall_{}", cause.name()), cycles)),
        )
    }
}

impl Comparison {
    /// Compares `designs`, with their error rates at one point if `error_rate` is given.
    pub fn new(
        designs: &[Design],
        error_rate: Option<(polar_core::Channel, ber::Limits)>,
    ) -> Result<Self> {
        if designs.is_empty() {
            bail!("there is nothing to compare; name at least one config or scheduler");
        }
        let mut entries: Vec<Entry> = Vec::new();
        for design in designs {
            let report = Report::new(design)?;
            let baseline = entries
                .first()
                .map_or(&report, |first| &first.report)
                .cycles
                .decode;
            let speed_up =
                (report.cycles.decode > 0).then(|| baseline as f64 / report.cycles.decode as f64);
            let error_rate = error_rate
                .map(|(channel, limits)| ber::measure(design, channel, limits))
                .transpose()?;
            entries.push(Entry {
                report,
                speed_up,
                error_rate,
            });
        }
        Ok(Self { designs: entries })
    }

    /// Every owner that any design has, work first.
    fn owners(&self) -> Vec<String> {
        let reports = || self.designs.iter().map(|entry| &entry.report);
        let ops: BTreeSet<_> = reports()
            .flat_map(|report| report.cycles_by_operation.keys())
            .collect();
        let stalls: BTreeSet<_> = reports().flat_map(|report| report.stalls.keys()).collect();
        ops.iter()
            .map(|op| op.name().into())
            .chain(stalls.iter().map(|cause| format!("stall_{}", cause.name())))
            .collect()
    }

    fn table(&self, with_work: bool) -> Table {
        let owners: Vec<_> = self
            .owners()
            .into_iter()
            .filter(|owner| with_work || owner.starts_with("stall"))
            .collect();
        let columns = "design cycles speed_up critical_path start_to_done interval throughput_mbps bits_per_cycle \
                       utilisation pes memory_bits fer fer_high";
        let mut table = Table::new(
            columns
                .split_whitespace()
                .chain(owners.iter().map(String::as_str)),
        );
        let framed = self
            .designs
            .iter()
            .any(|entry| entry.report.cycles.total != entry.report.cycles.decode);
        for entry in &self.designs {
            let (report, optional) = (&entry.report, |value: Option<f64>| {
                value.map_or(String::new(), number)
            });
            let if_framed = |cycles: u64| {
                if framed {
                    cycles.to_string()
                } else {
                    String::new()
                }
            };
            let cells = [
                report.name.clone(),
                report.cycles.decode.to_string(),
                entry
                    .speed_up
                    .map_or(String::new(), |ratio| format!("{ratio:.2}")),
                report.critical_path_cycles.to_string(),
                if_framed(report.cycles.total),
                if_framed(report.cycles.interval),
                optional(report.throughput_mbps),
                optional(report.throughput_bits_per_cycle),
                format!("{:.3}", report.utilisation),
                report.resources.pes.to_string(),
                report.resources.memory_bits.to_string(),
                optional(entry.error_rate.as_ref().map(|point| point.fer)),
                optional(entry.error_rate.as_ref().map(|point| point.fer_high)),
            ];
            let cycles = |owner: &String| {
                entry
                    .parts()
                    .find(|part| part.0 == *owner)
                    .map_or(0, |part| part.1)
                    .to_string()
            };
            table.row(cells.into_iter().chain(owners.iter().map(cycles)));
        }
        table.without_empty_columns()
    }

    fn svg(&self) -> String {
        let owners = self.owners();
        // Stalls are greys, and later operations are pale repeats of the palette.
        let colour = |owner: &String| {
            let index = owners.iter().position(|other| other == owner).unwrap_or(0);
            let work = owners
                .iter()
                .filter(|owner| !owner.starts_with("stall"))
                .count();
            match index.checked_sub(work) {
                Some(stall) => format!("#{0:02x}{0:02x}{0:02x}", 0x30 + 0x1c * (stall * 3 % 7)),
                None => format!(
                    "{}{}",
                    [&PALETTE[..6], &PALETTE[7..]].concat()[index % 7],
                    ["", "88", "44"][index / 7 % 3]
                ),
            }
        };
        let left = 24.0
            + self
                .designs
                .iter()
                .map(|entry| text_width(&entry.report.name))
                .fold(0.0, f64::max);
        let scale = 560.0
            / self
                .designs
                .iter()
                .map(|entry| entry.report.cycles.decode)
                .max()
                .unwrap_or(0)
                .max(1) as f64;
        let mut svg = Svg::default();
        svg.title((left, 18.0), "Decode cycles by owner");
        let mut y = 40.0;
        for entry in &self.designs {
            svg.text((left - 8.0, y + 11.0), "end", &entry.report.name);
            let mut x = left;
            for (owner, cycles) in entry.parts() {
                svg.rect(
                    (x, y),
                    (cycles as f64 * scale, 22.0),
                    &colour(&owner),
                    "none",
                );
                x += cycles as f64 * scale;
            }
            svg.text(
                (x + 6.0, y + 11.0),
                "start",
                &entry.report.cycles.decode.to_string(),
            );
            y += 30.0;
        }
        for (i, owner) in owners.iter().enumerate() {
            let (x, y) = (
                left + 160.0 * (i % 4) as f64,
                y + 10.0 + 20.0 * (i / 4) as f64,
            );
            svg.rect((x, y), (12.0, 12.0), &colour(owner), "none");
            svg.text((x + 17.0, y + 6.0), "start", owner);
        }
        svg.finish(
            left + 680.0,
            y + 20.0 + 20.0 * owners.len().div_ceil(4) as f64,
        )
    }
}

impl Document for Comparison {
    fn render(&self, format: Format) -> Result<String> {
        match format {
            Format::Svg => Ok(self.svg()),
            Format::Text => Ok(self.table(true).transposed().text()),
            _ => render(self, || self.table(format == Format::Csv), format),
        }
    }
}
