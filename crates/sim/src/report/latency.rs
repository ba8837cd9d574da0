//! The latency report of one design.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use files::ron::syntax::split_list;
use hw_model::{
    CostRule, Flight, FrameCycles, Op, Pace, Phase, Resources, Scheduler, Stall, Tally,
};
use polar_core::RateMatchingMode;
use serde::Serialize;

use crate::design::CountCache;
use crate::io::ron_text;
use crate::{Design, Result};

/// What a frame costs, and where its cycles go.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The design's name.
    pub name: String,
    pub(crate) code: CodeSummary,
    pub(crate) scheduler: String,
    pub(crate) llr: String,
    /// The cycles of a frame, in the worst case.
    pub cycles: FrameCycles,
    /// The cycles of a frame in the best case. They are given for a list decoder, and wherever frames can
    /// differ in their cycles.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub least_cycles: Option<FrameCycles>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) pace: Option<PaceSummary>,
    /// The decode cycles with unlimited PEs and memory bandwidth.
    pub critical_path_cycles: u64,
    pub(crate) clock_mhz: Option<f64>,
    pub(crate) decode_us: Option<f64>,
    pub(crate) total_us: Option<f64>,
    /// The payload's throughput in Mb/s, in the worst steady state, if the config gives a clock rate.
    pub throughput_mbps: Option<f64>,
    pub(crate) throughput_bits_per_cycle: Option<f64>,
    /// The fraction of the PEs' capacity that is used.
    ///
    /// This is the number of pairs of LLRs that PEs take, divided by P × decode cycles. Where frames overlap,
    /// the divisor is all PEs × the frame interval.
    pub utilisation: f64,
    /// The cycles of each operation, counting work and overhead. These cycles and the stalls add up to the
    /// decode.
    pub(crate) cycles_by_operation: BTreeMap<Op, u64>,
    pub(crate) stalls: BTreeMap<Stall, u64>,
    pub(crate) breakdown: Vec<Share>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub(crate) rules: Vec<RuleUse>,
    /// The PEs and the memory that the core needs.
    pub resources: Resources,
    pub(crate) accesses: Vec<BankUse>,
}

/// The rate at which overlapping frames are decoded: `frames` frames in every `cycles` cycles.
#[derive(Clone, Copy, Debug, Serialize)]
pub(crate) struct PaceSummary {
    pub(crate) frames: u64,
    pub(crate) cycles: u64,
    /// Whether this pattern repeats exactly. If not, the figures are taken from a long run.
    pub(crate) repeats: bool,
}

impl PaceSummary {
    pub(crate) fn interval(self) -> f64 {
        self.cycles as f64 / self.frames as f64
    }
}

/// The sizes and options of a code, as a report shows them.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct CodeSummary {
    pub(crate) length: u64,
    pub(crate) information_bits: u64,
    /// The payload's size A, if it differs from K.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) payload_bits: Option<u64>,
    systematic: bool,
    transmitted_bits: u64,
    /// The number of segments, if there is more than one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) segments: Option<u64>,
    rate_matching: Option<RateMatchingMode>,
}

/// The cycles that the `count` instructions of one operation at one stage take in a frame.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Share {
    pub(crate) op: Op,
    pub(crate) stage: u8,
    pub(crate) count: u64,
    pub(crate) work: u64,
    pub(crate) overhead: u64,
    pub(crate) stall: u64,
}

/// How many instructions of a frame get their costs from one rule, and their cycles of work and overhead.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct RuleUse {
    pub(crate) name: String,
    pub(crate) count: u64,
    pub(crate) cycles: u64,
}

/// How often one bank of memory is read and written in a frame.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct BankUse {
    pub(crate) bank: String,
    pub(crate) reads: u64,
    pub(crate) writes: u64,
}

impl CodeSummary {
    pub(crate) fn new(design: &Design, information_bits: u64) -> Self {
        let length = design.length().get();
        let matching = design.rate_matching();
        Self {
            length,
            information_bits,
            payload_bits: Some(design.payload_bits(information_bits))
                .filter(|&bits| bits != information_bits),
            systematic: design.is_systematic(),
            transmitted_bits: design.transmitted_bits(),
            segments: Some(design.segments()).filter(|&segments| segments > 1),
            rate_matching: matching.map(|matching| matching.mode),
        }
    }
}

impl std::fmt::Display for CodeSummary {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if let Some(segments) = self.segments {
            write!(f, "{segments} segments of ")?;
        }
        write!(f, "N = {}, K = {}", self.length, self.information_bits)?;
        if let Some(payload_bits) = self.payload_bits {
            write!(f, " with a payload of {payload_bits}")?;
        }
        if let Some(mode) = self.rate_matching {
            write!(f, ", E = {} by {}", self.transmitted_bits, mode.name())?;
        }
        f.write_str(if self.systematic { ", systematic" } else { "" })
    }
}

/// The scheduler as a config writes it. Fields that are not set are left out, and a list of nodes is cut
/// short.
pub(crate) fn scheduler_name(scheduler: &Scheduler) -> String {
    let text = ron_text(scheduler);
    let Some(fields) = text.strip_prefix("Custom(") else {
        return text;
    };
    let mut parts = Vec::new();
    for field in split_list(fields.strip_suffix(')').unwrap_or(fields)) {
        if field.ends_with(": None") {
            continue;
        }
        parts.push(if field.starts_with("nodes") {
            "nodes: […]"
        } else if field.starts_with("add_nodes") {
            "add_nodes: […]"
        } else {
            field
        });
    }
    format!("Custom({})", parts.join(", "))
}

/// The share of each operation at each stage, sorted by operation and then from the root down.
fn breakdown(tally: &Tally) -> Vec<Share> {
    let mut shares = BTreeMap::new();
    for (op, stage, count) in tally.instructions() {
        shares.insert(
            (op, Reverse(stage)),
            Share {
                op,
                stage,
                count,
                work: 0,
                overhead: 0,
                stall: 0,
            },
        );
    }
    for (op, stage, phase, cycles) in tally.cycles() {
        let Some(share) = shares.get_mut(&(op, Reverse(stage))) else {
            continue;
        };
        match phase {
            Phase::Work => share.work += cycles,
            Phase::Before | Phase::After => share.overhead += cycles,
            _ => share.stall += cycles,
        }
    }
    shares.retain(|_, share| share.work + share.overhead + share.stall > 0);
    shares.into_values().collect()
}

fn rule_uses(rules: &[CostRule], tally: &Tally) -> Vec<RuleUse> {
    let mut uses = Vec::new();
    for (index, rule) in (0..).zip(rules) {
        uses.push(RuleUse {
            name: rule.label(index.into()),
            count: tally.rule_matches(index),
            cycles: tally.rule_cycles(index),
        });
    }
    uses
}

fn bank_uses(tally: &Tally) -> Vec<BankUse> {
    let mut banks = BTreeMap::new();
    for (bank, is_write, count) in tally.accesses() {
        let used = banks.entry(bank).or_insert_with(|| BankUse {
            bank: bank.to_string(),
            reads: 0,
            writes: 0,
        });
        if is_write {
            used.writes = count;
        } else {
            used.reads = count;
        }
    }
    banks.into_values().collect()
}

impl Report {
    /// Makes the report by counting a frame's cycles, without decoding any LLRs.
    pub fn new(design: &Design) -> Result<Self> {
        Self::with(design, &CountCache::default())
    }

    pub(crate) fn with(design: &Design, cache: &CountCache) -> Result<Self> {
        let architecture = design.architecture();
        let segments = design.segments();
        let (of_segment, pace) = match design.flight()?.map(Flight::pace) {
            Some(Pace {
                slowest,
                frames,
                cycles,
                repeats,
                ..
            }) => (
                slowest,
                Some(PaceSummary {
                    frames,
                    cycles,
                    repeats,
                }),
            ),
            None => (design.tally_on(architecture, cache)?, None),
        };
        let tally = of_segment.times(segments);
        let k = design.information_bits(cache)?;
        let around = |decode| {
            let mut cycles = architecture.frame.cycles(design.length().get(), k, decode);
            if let Some(pace) = pace {
                cycles.interval = pace.cycles.div_ceil(pace.frames);
            }
            cycles.times(segments)
        };
        let cycles = around(of_segment.total());
        let mut least_cycles = architecture.list.is_some().then_some(cycles);
        if architecture.depends_on_data() || pace.is_some() {
            least_cycles = Some(around(design.least_cycles()?));
        }
        let mut cycles_by_operation = BTreeMap::new();
        let mut stalls = BTreeMap::new();
        for (op, _, phase, count) in tally.cycles() {
            match phase.stall() {
                Some(cause) => *stalls.entry(cause).or_default() += count,
                None => *cycles_by_operation.entry(op).or_default() += count,
            }
        }
        let clock_mhz = design.core().clock_mhz;
        let interval = pace.map_or(cycles.interval as f64, |pace| {
            segments as f64 * pace.interval()
        });
        let per_cycle = (interval > 0.0).then(|| design.payload_bits(k) as f64 / interval);
        let resources = match pace {
            Some(_) => Resources::for_code(architecture, design.code()?, design.core().llr)?,
            None => Resources::new(architecture, design.length(), design.core().llr)?,
        };
        let pe_operations = tally.pe_operations() as f64;
        let utilisation = match &resources.in_flight {
            Some(in_flight) => pe_operations / in_flight.pes.max(1) as f64 / interval,
            None => pe_operations / design.pes() as f64 / cycles.decode.max(1) as f64,
        };
        Ok(Self {
            name: design.name().into(),
            code: CodeSummary::new(design, k),
            scheduler: scheduler_name(&architecture.scheduler),
            llr: ron_text(&design.core().llr),
            cycles,
            least_cycles,
            pace,
            critical_path_cycles: segments
                * design.tally_on(&architecture.unlimited(), cache)?.total(),
            clock_mhz,
            decode_us: clock_mhz.map(|mhz| cycles.decode as f64 / mhz),
            total_us: clock_mhz.map(|mhz| cycles.total as f64 / mhz),
            throughput_mbps: clock_mhz.zip(per_cycle).map(|(mhz, bits)| mhz * bits),
            throughput_bits_per_cycle: per_cycle,
            utilisation,
            cycles_by_operation,
            stalls,
            breakdown: breakdown(&tally),
            rules: rule_uses(&architecture.controller.rules, &tally),
            accesses: if resources.channel_words > 0 {
                bank_uses(&tally)
            } else {
                Vec::new()
            },
            resources,
        })
    }
}
