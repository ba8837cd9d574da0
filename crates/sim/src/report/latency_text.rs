//! Writes the latency report as text and as a table.

use std::collections::BTreeSet;
use std::fmt::{Display, Write};

use hw_model::{FrameCycles, Resources};
use render::{Table, cell, number, printable};

use super::latency::{BankUse, PaceSummary, Share};
use crate::io::render;
use crate::{Document, Format, Report, Result};

/// Text in which each line has a label and a value.
struct Lines(String);

impl Lines {
    fn add(&mut self, label: &str, value: impl Display) {
        _ = writeln!(self.0, "  {label:<15}{value}");
    }
}

impl Report {
    pub(crate) fn table(&self) -> Table {
        let mut table = Table::new(["op", "stage", "count", "work", "overhead", "stall"]);
        for share in &self.breakdown {
            table.row([
                share.op.name().to_string(),
                share.stage.to_string(),
                share.count.to_string(),
                share.work.to_string(),
                share.overhead.to_string(),
                share.stall.to_string(),
            ]);
        }
        table
    }

    /// The decode cycles, with a row for each stage and a column for each operation.
    fn matrix(&self) -> Table {
        let mut table = Table::default();
        let mut add_row = |label: String, shares: Vec<&Share>| {
            let unless_zero = |cycles: u64| cell((cycles > 0).then_some(cycles));
            let mut cells = vec![("stage", label)];
            for &op in self.cycles_by_operation.keys() {
                let own = shares.iter().filter(|share| share.op == op);
                cells.push((
                    op.name(),
                    unless_zero(own.map(|share| share.work + share.overhead).sum()),
                ));
            }
            cells.push((
                "stall",
                unless_zero(shares.iter().map(|share| share.stall).sum()),
            ));
            table.record(cells);
        };
        let stages: BTreeSet<u8> = self.breakdown.iter().map(|share| share.stage).collect();
        for stage in stages.into_iter().rev() {
            let own = self.breakdown.iter().filter(|share| share.stage == stage);
            add_row(stage.to_string(), own.collect());
        }
        add_row("all".into(), self.breakdown.iter().collect());
        table.without_empty_columns()
    }

    fn time(&self, microseconds: Option<f64>) -> String {
        match (microseconds, self.clock_mhz) {
            (Some(us), Some(mhz)) => format!(", {} µs at {mhz} MHz", number(us)),
            _ => String::new(),
        }
    }

    fn describe_pace(&self, pace: PaceSummary) -> String {
        let frames = self
            .resources
            .in_flight
            .as_ref()
            .map_or(1, |in_flight| in_flight.frames);
        let mean = match pace {
            PaceSummary {
                repeats: false,
                frames,
                ..
            } => format!(" on average over {frames} frames that do not repeat"),
            PaceSummary { frames: 2.., .. } => " on average".into(),
            _ => String::new(),
        };
        let cycles = if pace.cycles.is_multiple_of(pace.frames) {
            (pace.cycles / pace.frames).to_string()
        } else {
            number(pace.interval())
        };
        format!("{cycles} cycles{mean}, with {frames} frames in flight")
    }

    fn add_timing(&self, lines: &mut Lines) {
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
        } = self.cycles;
        lines.add(
            "latency",
            format!("{decode} cycles to decode{}", self.time(self.decode_us)),
        );
        if let Some(least) = self.least_cycles.filter(|least| least.decode != decode) {
            lines.add(
                "",
                format!(
                    "that is the worst case, as is all below; the least is {}",
                    least.decode
                ),
            );
        }
        if total != decode {
            lines.add(
                "start to done",
                format!("{total} cycles{}", self.time(self.total_us)),
            );
            let parts = format!(
                "{start} start + {load} load + {setup} set-up + {decode} decode + \
                 {unload} unload + {finish} finish"
            );
            lines.add("", parts);
        }
        match self.pace {
            Some(pace) => lines.add("frame interval", self.describe_pace(pace)),
            None if total != decode => lines.add("frame interval", format!("{interval} cycles")),
            None => {}
        }
        if let Some(bits) = self.throughput_bits_per_cycle {
            let counted = self.code.payload_bits.map_or("information", |_| "payload");
            let rate = cell(
                self.throughput_mbps
                    .map(|mbps| format!("{} Mb/s, ", number(mbps))),
            );
            lines.add(
                "throughput",
                format!("{rate}{} {counted} bits a cycle", number(bits)),
            );
        }
        let critical = self.critical_path_cycles;
        let ratio = decode.max(1) as f64 / critical.max(1) as f64;
        lines.add(
            "critical path",
            format!(
                "{critical} cycles with unlimited PEs; this design takes {ratio:.2} times that"
            ),
        );
        let percent = 100.0 * self.utilisation;
        let capacity = match &self.resources.in_flight {
            Some(in_flight) => format!("{} PEs × frame interval", in_flight.pes),
            None => "P × decode cycles".into(),
        };
        lines.add(
            "utilisation",
            format!("{percent:.1}% (PE operations over {capacity})"),
        );
        for rule in &self.rules {
            let name = printable(&rule.name);
            let effect = match rule.count {
                0 => "matches nothing".into(),
                count => format!("{count} operation(s), with {} cycle(s)", rule.cycles),
            };
            lines.add("cost rule", format!("{name}: {effect}"));
        }
    }

    fn add_storage(&self, lines: &mut Lines) {
        let Resources {
            channel_words,
            channel_bits,
            llr_bits,
            llr_words,
            word_llrs,
            rom_bits,
            memory_bits,
            partial_sum_bits,
            alignment_bits,
            recompute_bits,
            llr_flip_flop_bits,
            ..
        } = self.resources;
        if channel_words == 0 {
            lines.add("registers", format!("{memory_bits} bits: {channel_bits} for the channel and {llr_bits} for other LLRs"));
        } else {
            let memory = format!(
                "{memory_bits} bits: {channel_words} channel + {llr_words} LLR words of \
             {word_llrs} LLRs, {rom_bits} bits of ROM"
            );
            lines.add("memory", memory);
        }
        if let Some(list) = &self.resources.list {
            let of_list = format!(
                "{} bits of paths, {} of metrics and {} of pointers",
                list.path_bits, list.metric_bits, list.pointer_bits
            );
            lines.add("", of_list);
        }
        if llr_flip_flop_bits > 0 {
            lines.add(
                "flip-flops",
                format!("{llr_flip_flop_bits} of the memory's bits, for LLRs"),
            );
        }
        lines.add("partial sums", format!("{partial_sum_bits} bits"));
        if alignment_bits > 0 {
            lines.add("alignment", format!("{alignment_bits} bits"));
        }
        if recompute_bits > 0 {
            lines.add("recomputing", format!("{recompute_bits} bits of registers"));
        }
        for BankUse {
            bank,
            reads,
            writes,
        } in &self.accesses
        {
            lines.add(
                &format!("bank {bank}"),
                format!("{reads} reads, {writes} writes"),
            );
        }
    }

    pub(crate) fn text(&self) -> String {
        let name = printable(&self.name);
        let pes = self.resources.pes;
        let paths = cell(
            self.resources
                .list
                .as_ref()
                .map(|list| format!("L = {}, ", list.paths)),
        );
        let mut lines = Lines(format!(
            "{name}: {}, {paths}P = {pes}, {}\n",
            self.code, self.scheduler
        ));
        self.add_timing(&mut lines);
        self.add_storage(&mut lines);
        if !self.stalls.is_empty() {
            let stalls: Vec<String> = self
                .stalls
                .iter()
                .map(|(cause, cycles)| format!("{cycles} {}", cause.name()))
                .collect();
            lines.add("stalls", stalls.join(", "));
        }
        let mut text = lines.0;
        if self.cycles.decode > 0 {
            text += "\ncycles by stage and operation\n";
            for row in self.matrix().text().lines() {
                _ = writeln!(text, "  {row}");
            }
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
