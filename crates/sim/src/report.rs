//! The latency report of one design.

use std::collections::BTreeMap;
use std::fmt::Write;

use hw_model::{FrameCycles, Op, Phase, Resources, Scheduler, Stall, Tally};
use polar_core::RateMatchingMode;
use serde::Serialize;

use crate::design::Walks;
use crate::output::{render, ron_text};
use crate::{Design, Document, Format, Result, Table};
use render::{number, printable};

/// What a frame costs, and where its cycles go.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The design's name.
    pub name: String,
    pub(crate) code: CodeSummary,
    pub(crate) scheduler: String,
    llr: String,
    /// The cycles of a frame.
    pub cycles: FrameCycles,
    /// The decode cycles with unlimited PEs and memory bandwidth.
    pub critical_path_cycles: u64,
    clock_mhz: Option<f64>,
    decode_us: Option<f64>,
    pub(crate) total_us: Option<f64>,
    /// Information bits per second in the steady state, given a clock.
    pub throughput_mbps: Option<f64>,
    pub(crate) throughput_bits_per_cycle: Option<f64>,
    /// Pairs of LLRs taken by a PE, over P × decode cycles.
    pub utilisation: f64,
    /// Cycles of work and controller overhead. With the stalls they sum to the decode.
    pub(crate) cycles_by_operation: BTreeMap<Op, u64>,
    pub(crate) stalls: BTreeMap<Stall, u64>,
    breakdown: Vec<Share>,
    /// PEs and memory.
    pub resources: Resources,
    accesses: Vec<BankUse>,
}

#[derive(Clone, Debug, Serialize)]
pub(crate) struct CodeSummary {
    pub(crate) length: u64,
    pub(crate) information_bits: u64,
    systematic: bool,
    transmitted_bits: u64,
    rate_matching: Option<RateMatchingMode>,
}

#[derive(Clone, Debug, Serialize)]
struct Share {
    op: Op,
    stage: u8,
    count: u64,
    work: u64,
    overhead: u64,
    stall: u64,
}

#[derive(Clone, Debug, Serialize)]
struct BankUse {
    bank: String,
    reads: u64,
    writes: u64,
}

impl CodeSummary {
    pub(crate) fn new(design: &Design, information_bits: u64) -> Self {
        let (length, matching) = (design.length().get(), design.rate_matching());
        Self {
            length,
            information_bits,
            systematic: design.is_systematic(),
            transmitted_bits: matching.map_or(length, |matching| matching.transmitted_bits),
            rate_matching: matching.map(|matching| matching.mode),
        }
    }
}

impl std::fmt::Display for CodeSummary {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "N = {}, K = {}", self.length, self.information_bits)?;
        if let Some(mode) = self.rate_matching {
            write!(
                f,
                ", E = {} by {}",
                self.transmitted_bits,
                format!("{mode:?}").to_lowercase()
            )?;
        }
        f.write_str(if self.systematic { ", systematic" } else { "" })
    }
}

/// The scheduler as a config names it, without the parts that are left alone.
pub(crate) fn scheduler_name(scheduler: &Scheduler) -> String {
    let text = ron_text(scheduler);
    let Some(parts) = text
        .strip_prefix("Custom(")
        .and_then(|rest| rest.strip_suffix(')'))
    else {
        return text;
    };
    let parts = files::ron::syntax::split_list(parts)
        .into_iter()
        .filter(|part| !part.ends_with(": None"));
    let parts: Vec<_> = parts
        .map(|part| {
            if part.starts_with("nodes") {
                "nodes: […]"
            } else {
                part
            }
        })
        .collect();
    format!("Custom({})", parts.join(", "))
}

fn breakdown(tally: &Tally) -> Vec<Share> {
    let share = |(op, stage, count)| {
        (
            (op, std::cmp::Reverse(stage)),
            Share {
                op,
                stage,
                count,
                work: 0,
                overhead: 0,
                stall: 0,
            },
        )
    };
    let mut shares: BTreeMap<_, _> = tally.instructions().map(share).collect();
    for (op, stage, phase, cycles) in tally.cycles() {
        shares
            .entry((op, std::cmp::Reverse(stage)))
            .and_modify(|share| match phase {
                Phase::Work => share.work += cycles,
                Phase::Before | Phase::After => share.overhead += cycles,
                _ => share.stall += cycles,
            });
    }
    shares
        .into_values()
        .filter(|share| share.work + share.overhead + share.stall > 0)
        .collect()
}

impl Report {
    /// Counts a frame without data.
    pub fn new(design: &Design) -> Result<Self> {
        Self::with(design, &Walks::default())
    }

    pub(crate) fn with(design: &Design, walks: &Walks) -> Result<Self> {
        let architecture = design.architecture();
        let (tally, k) = (
            design.tally_on(architecture, walks)?,
            design.information_bits(walks)?,
        );
        let cycles = architecture
            .frame
            .cycles(design.length().get(), k, tally.total());
        let (mut cycles_by_operation, mut stalls, mut banks) =
            (BTreeMap::new(), BTreeMap::new(), BTreeMap::new());
        for (op, _, phase, count) in tally.cycles() {
            *phase.stall().map_or_else(
                || cycles_by_operation.entry(op).or_default(),
                |cause| stalls.entry(cause).or_default(),
            ) += count;
        }
        for (bank, write, count) in tally.accesses() {
            banks.entry(bank).or_insert([0; 2])[usize::from(write)] = count;
        }
        let clock_mhz = design.config.clock_mhz;
        let per_cycle = (cycles.interval > 0).then(|| k as f64 / cycles.interval as f64);
        Ok(Self {
            name: design.name().into(),
            code: CodeSummary::new(design, k),
            scheduler: scheduler_name(&architecture.scheduler),
            llr: ron_text(&design.config.llr),
            cycles,
            critical_path_cycles: design.tally_on(&architecture.unlimited(), walks)?.total(),
            clock_mhz,
            decode_us: clock_mhz.map(|mhz| cycles.decode as f64 / mhz),
            total_us: clock_mhz.map(|mhz| cycles.total as f64 / mhz),
            throughput_mbps: clock_mhz.zip(per_cycle).map(|(mhz, bits)| mhz * bits),
            throughput_bits_per_cycle: per_cycle,
            utilisation: tally.pe_operations() as f64
                / design.pes() as f64
                / cycles.decode.max(1) as f64,
            cycles_by_operation,
            stalls,
            breakdown: breakdown(&tally),
            resources: Resources::new(architecture, design.length(), design.config.llr)?,
            accesses: banks
                .into_iter()
                .map(|(bank, [reads, writes])| BankUse {
                    bank: bank.to_string(),
                    reads,
                    writes,
                })
                .collect(),
        })
    }

    pub(crate) fn table(&self) -> Table {
        let mut table = Table::new(["op", "stage", "count", "work", "overhead", "stall"]);
        for Share {
            op,
            stage,
            count,
            work,
            overhead,
            stall,
        } in &self.breakdown
        {
            table.row(
                [op.name().into()]
                    .into_iter()
                    .chain([&u64::from(*stage), count, work, overhead, stall].map(u64::to_string)),
            );
        }
        table
    }

    /// Stages down and operations across.
    fn matrix(&self) -> Table {
        let ops = || self.cycles_by_operation.keys();
        let mut table = Table::new(
            ["stage"]
                .into_iter()
                .chain(ops().map(|op| op.name()))
                .chain(["stall"]),
        );
        let cell = |cycles: u64| {
            if cycles == 0 {
                String::new()
            } else {
                cycles.to_string()
            }
        };
        let stages: std::collections::BTreeSet<u8> =
            self.breakdown.iter().map(|share| share.stage).collect();
        for stage in stages.into_iter().rev().map(Some).chain([None]) {
            let shares = || {
                self.breakdown
                    .iter()
                    .filter(|share| stage.is_none_or(|stage| share.stage == stage))
            };
            let by_op = ops().map(|op| {
                shares()
                    .filter(|share| share.op == *op)
                    .map(|share| share.work + share.overhead)
                    .sum()
            });
            let cells = by_op
                .chain([shares().map(|share| share.stall).sum()])
                .map(cell);
            table.row(
                [stage.map_or("all".into(), |stage| stage.to_string())]
                    .into_iter()
                    .chain(cells),
            );
        }
        table.without_empty_columns()
    }

    pub(crate) fn text(&self) -> String {
        let Self {
            cycles, resources, ..
        } = self;
        let mut text = format!(
            "{}: {}, P = {}, {}\n",
            printable(&self.name),
            self.code,
            resources.pes,
            self.scheduler
        );
        let mut line = |label: &str, value: String| _ = writeln!(text, "  {label:<15}{value}");
        let time = |us: Option<f64>| {
            us.zip(self.clock_mhz).map_or(String::new(), |(us, mhz)| {
                format!(", {} µs at {mhz} MHz", number(us))
            })
        };
        line(
            "latency",
            format!("{} cycles to decode{}", cycles.decode, time(self.decode_us)),
        );
        if cycles.total != cycles.decode {
            let FrameCycles {
                start,
                load,
                setup,
                decode,
                unload,
                finish,
                total,
                interval,
                ..
            } = *cycles;
            line(
                "start to done",
                format!("{total} cycles{}", time(self.total_us)),
            );
            line(
                "",
                format!(
                    "{start} start + {load} load + {setup} set-up + {decode} decode + {unload} unload + {finish} finish"
                ),
            );
            line("frame interval", format!("{interval} cycles"));
        }
        if let Some(bits) = self.throughput_bits_per_cycle {
            let rate = self
                .throughput_mbps
                .map_or(String::new(), |mbps| format!("{} Mb/s, ", number(mbps)));
            line(
                "throughput",
                format!("{rate}{} information bits a cycle", number(bits)),
            );
        }
        let ratio = cycles.decode.max(1) as f64 / self.critical_path_cycles.max(1) as f64;
        line(
            "critical path",
            format!(
                "{} cycles with unlimited PEs; this design takes {ratio:.2} times that",
                self.critical_path_cycles
            ),
        );
        line(
            "utilisation",
            format!(
                "{:.1}% (PE operations over P × decode cycles)",
                100.0 * self.utilisation
            ),
        );
        let Resources {
            channel_words,
            llr_words,
            word_llrs,
            rom_bits,
            memory_bits,
            partial_sum_bits,
            ..
        } = resources;
        line(
            "memory",
            format!(
                "{memory_bits} bits: {channel_words} channel + {llr_words} LLR words of {word_llrs} LLRs, {rom_bits} bits of ROM"
            ),
        );
        line("partial sums", format!("{partial_sum_bits} bits"));
        if resources.alignment_bits > 0 {
            line("alignment", format!("{} bits", resources.alignment_bits));
        }
        for BankUse {
            bank,
            reads,
            writes,
        } in &self.accesses
        {
            line(
                &format!("bank {bank}"),
                format!("{reads} reads, {writes} writes"),
            );
        }
        if !self.stalls.is_empty() {
            line(
                "stalls",
                self.stalls
                    .iter()
                    .map(|(cause, cycles)| format!("{cycles} {}", cause.name()))
                    .collect::<Vec<_>>()
                    .join(", "),
            );
        }
        if cycles.decode > 0 {
            text += "\ncycles by stage and operation\n";
            self.matrix()
                .text()
                .lines()
                .for_each(|row| _ = writeln!(text, "  {row}"));
        }
        text
    }
}

impl Document for Report {
    fn render(&self, format: Format) -> Result<String> {
        if format == Format::Text {
            Ok(self.text())
        } else {
            render(self, || self.table(), format)
        }
    }
}
