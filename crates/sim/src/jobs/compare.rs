//! Several designs side by side.

use std::collections::{BTreeMap, BTreeSet};

use files::bail;
use files::ron::syntax::split_list;
use hw_model::{Op, Stall};
use render::svg::{PALETTE, Svg, text_width};
use render::{cell, number};
use serde::Serialize;

use super::ber::Point;
use crate::io::render;
use crate::jobs::ber;
use crate::{Design, Document, Format, Report, Result, Source, Table};

/// The reports of several designs. The first is the baseline.
#[derive(Clone, Debug, Serialize)]
pub struct Comparison {
    designs: Vec<Entry>,
}

/// The results of one design in a comparison.
#[derive(Clone, Debug, Serialize)]
struct Entry {
    #[serde(flatten)]
    report: Report,
    /// The baseline's decode cycles divided by this design's.
    speed_up: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    error_rate: Option<Point>,
}

impl Source {
    /// One design for each scheduler in a list such as `Sc,Ssc,Custom(leaf_bits: 4)`. Each design is this
    /// config with that scheduler, and is named after the scheduler.
    pub fn with_schedulers(&self, list: &str) -> Result<Vec<Design>> {
        let variant = |scheduler| {
            let mut source = self.clone();
            source.set("scheduler", scheduler)?;
            let mut design = source.variant()?;
            design.name = String::from(scheduler);
            Ok(design)
        };
        self.design()?;
        split_list(list).into_iter().map(variant).collect()
    }
}

/// The operation or the stall that a cycle is charged to. Operations sort before stalls.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Owner {
    Work(Op),
    Stall(Stall),
}

impl Owner {
    fn name(self) -> String {
        match self {
            Self::Work(op) => op.name().into(),
            Self::Stall(cause) => format!("stall_{}", cause.name()),
        }
    }

    fn is_work(&self) -> bool {
        matches!(self, Self::Work(_))
    }
}

impl Entry {
    /// How many decode cycles each owner has.
    fn shares(&self) -> BTreeMap<Owner, u64> {
        let mut shares = BTreeMap::new();
        for (&op, &cycles) in &self.report.cycles_by_operation {
            shares.insert(Owner::Work(op), cycles);
        }
        for (&cause, &cycles) in &self.report.stalls {
            shares.insert(Owner::Stall(cause), cycles);
        }
        shares
    }
}

/// The colour of each owner. Stalls are greys. Operations take the palette without its grey, and repeat it in
/// paler shades once it is used up.
fn colours(owners: &BTreeSet<Owner>) -> BTreeMap<Owner, String> {
    let hues = [&PALETTE[..6], &PALETTE[7..]].concat();
    let operations = owners.iter().filter(|owner| owner.is_work()).count();
    let mut colours = BTreeMap::new();
    for (index, &owner) in owners.iter().enumerate() {
        let colour = match index.checked_sub(operations) {
            Some(stall) => format!("#{0:02x}{0:02x}{0:02x}", 0x30 + 0x1c * (stall * 3 % 7)),
            None => {
                let opacity = ["", "88", "44"][index / hues.len() % 3];
                format!("{}{opacity}", hues[index % hues.len()])
            }
        };
        colours.insert(owner, colour);
    }
    colours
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
            let cycles = report.cycles.decode;
            let baseline = entries
                .first()
                .map_or(cycles, |first| first.report.cycles.decode);
            entries.push(Entry {
                report,
                speed_up: (cycles > 0).then(|| baseline as f64 / cycles as f64),
                error_rate: match error_rate {
                    Some((channel, limits)) => Some(ber::measure(design, channel, limits)?),
                    None => None,
                },
            });
        }
        Ok(Self { designs: entries })
    }

    /// Every owner that has cycles in any of the designs.
    fn owners(&self) -> BTreeSet<Owner> {
        self.designs
            .iter()
            .flat_map(|entry| entry.shares().into_keys())
            .collect()
    }

    /// The table with a row for each design. Markdown has no room for a column for each operation, so of the
    /// owners it shows only the stalls.
    fn table(&self, format: Format) -> Table {
        let mut owners = self.owners();
        owners.retain(|owner| format != Format::Markdown || !owner.is_work());
        let has_overhead = |entry: &Entry| {
            let cycles = entry.report.cycles;
            cycles.total != cycles.decode || cycles.interval != cycles.decode
        };
        let any_overhead = self.designs.iter().any(has_overhead);
        let mut table = Table::default();
        for entry in &self.designs {
            let report = &entry.report;
            let error_rate = entry.error_rate.as_ref();
            let differing_least = report.least_cycles.filter(|least| *least != report.cycles);
            let measured_cycles = error_rate.and_then(|point| point.cycles.as_ref());
            let figures = [
                ("design", report.name.clone()),
                ("cycles", report.cycles.decode.to_string()),
                (
                    "least_cycles",
                    cell(differing_least.map(|least| least.decode)),
                ),
                (
                    "mean_cycles",
                    cell(measured_cycles.map(|cycles| number(cycles.mean))),
                ),
                (
                    "speed_up",
                    cell(entry.speed_up.map(|ratio| format!("{ratio:.2}"))),
                ),
                ("critical_path", report.critical_path_cycles.to_string()),
                (
                    "start_to_done",
                    cell(any_overhead.then_some(report.cycles.total)),
                ),
                (
                    "interval",
                    cell(any_overhead.then_some(report.cycles.interval)),
                ),
                ("throughput_mbps", cell(report.throughput_mbps.map(number))),
                (
                    "bits_per_cycle",
                    cell(report.throughput_bits_per_cycle.map(number)),
                ),
                ("utilisation", format!("{:.3}", report.utilisation)),
                ("pes", report.resources.pes.to_string()),
                (
                    "paths",
                    cell(report.resources.list.as_ref().map(|list| list.paths)),
                ),
                ("memory_bits", report.resources.memory_bits.to_string()),
                ("fer", cell(error_rate.map(|point| number(point.fer)))),
                (
                    "fer_high",
                    cell(error_rate.map(|point| number(point.fer_high))),
                ),
            ];
            let mut cells = Vec::from(figures.map(|(name, value)| (name.to_string(), value)));
            let shares = entry.shares();
            for owner in &owners {
                cells.push((owner.name(), shares.get(owner).unwrap_or(&0).to_string()));
            }
            table.record(cells);
        }
        table.without_empty_columns()
    }

    fn svg(&self) -> String {
        const LEGEND_COLUMNS: usize = 4;
        let colours = colours(&self.owners());
        let reports = || self.designs.iter().map(|entry| &entry.report);
        let widest_name = reports()
            .map(|report| text_width(&report.name))
            .fold(0.0, f64::max);
        let left = 24.0 + widest_name;
        let longest = reports()
            .map(|report| report.cycles.decode)
            .fold(1, u64::max);
        let scale = 560.0 / longest as f64;

        let mut svg = Svg::default();
        svg.title((left, 18.0), "Decode cycles by owner");
        let mut y = 40.0;
        for entry in &self.designs {
            svg.text((left - 8.0, y + 11.0), "end", &entry.report.name);
            let mut x = left;
            for (owner, cycles) in entry.shares() {
                let width = cycles as f64 * scale;
                svg.rect((x, y), (width, 22.0), &colours[&owner], "none");
                x += width;
            }
            svg.text(
                (x + 6.0, y + 11.0),
                "start",
                &entry.report.cycles.decode.to_string(),
            );
            y += 30.0;
        }
        for (index, (owner, colour)) in colours.iter().enumerate() {
            let x = left + 160.0 * (index % LEGEND_COLUMNS) as f64;
            let y = y + 10.0 + 20.0 * (index / LEGEND_COLUMNS) as f64;
            svg.rect((x, y), (12.0, 12.0), colour, "none");
            svg.text((x + 17.0, y + 6.0), "start", &owner.name());
        }
        let legend_rows = colours.len().div_ceil(LEGEND_COLUMNS);
        svg.finish(left + 680.0, y + 20.0 + 20.0 * legend_rows as f64)
    }
}

impl Document for Comparison {
    fn render(&self, format: Format) -> Result<String> {
        match format {
            Format::Svg => Ok(self.svg()),
            Format::Text => Ok(self.table(format).transposed().text()),
            _ => render(self, || self.table(format), format),
        }
    }
}
