//! The map with which `check` reads the model's own waveform.

use hw_model::{InFlight, Op, Unload};

use super::frames::Ports;
use super::sink::SCOPE;
use crate::{Design, Result};

/// A map as it is being written.
struct MapText {
    text: String,
    /// What stands before the name of each signal of a context.
    prefix: &'static str,
}

impl MapText {
    fn line(&mut self, line: &str) {
        self.text += &format!("    {line},\n");
    }

    /// Maps each of `fields` to the signal that has its name.
    fn signals(&mut self, fields: &[&str]) {
        for field in fields {
            self.line(&format!("{field}: \"{}{field}\"", self.prefix));
        }
    }

    fn ports(&mut self, ports: Ports) {
        let prefix = self.prefix;
        if let Some(bus) = ports.llrs {
            self.line(&format!(
                "llrs: (strobe: \"{prefix}load\", value: \"{prefix}llrs\", lane_bits: {}, sign_magnitude: false)",
                bus.lane_bits
            ));
        }
        let content = match ports.unload {
            Unload::Information => "Information",
            Unload::All => "All",
        };
        self.line(&format!(
            "bits: (strobe: \"{prefix}unload\", value: \"{prefix}bits\", content: {content})"
        ));
    }

    fn operations(&mut self, design: &Design) {
        self.signals(&["decoding", "f", "g", "decide", "partial_sums"]);
        if design.architecture().list.is_some() {
            self.signals(&["sort", "copy"]);
        }
        // These have no signal of their own.
        for op in [Op::Update, Op::Choose, Op::Crc, Op::Restart] {
            self.line(&format!(
                "{}: \"{}op == {}\"",
                op.name(),
                self.prefix,
                op.code()
            ));
        }
        self.signals(&["stage", "bit_index"]);
    }

    fn values(&mut self, design: &Design) -> Result<()> {
        let prefix = self.prefix;
        let architecture = design.architecture();
        let mut entries = String::new();
        if design
            .tally()?
            .instructions()
            .any(|(op, _, count)| op.uses_pes() && count > 0)
        {
            // The waveform shows a chunk's results in the cycle of its issue.
            let read = architecture.memory.read_latency_cycles;
            let delay = -i64::from(read + architecture.pe.pipeline_cycles);
            let mut value = format!("{prefix}pe$lane");
            let lowest_in_memory = architecture.memory.lowest_in_memory(design.length());
            if read > 0 && lowest_in_memory > 1 {
                // A chunk that reads flip-flops has no read latency, so that delay is too long for it.
                let from_flip_flops = format!("(f || g) && stage + 1 < {lowest_in_memory}");
                value = format!(
                    "$future({from_flip_flops}, {read}) ? $future({value}, {read}) : {value}"
                );
            }
            entries += &format!(
                "        (of: PeResults, value: \"{value}\", sign_magnitude: false, delay_cycles: {delay}),\n"
            );
        }
        if architecture.list.is_some() {
            entries +=
                &format!("        (of: Metrics, value: \"{prefix}metric$path\", lane_bits: 64),\n");
        }
        self.line(&format!("values: [\n{entries}    ]"));
        Ok(())
    }
}

/// The map of a waveform of `design` that shows `ports`.
pub(crate) fn map_of(design: &Design, ports: Ports) -> Result<String> {
    let architecture = design.architecture();
    let is_interleaved = matches!(architecture.in_flight, Some(InFlight::Interleaved { .. }));
    let mut map = MapText {
        text: "// How `polarsim check` reads the model's own waveform.\n(\n".into(),
        prefix: if is_interleaved {
            "context$context_"
        } else {
            ""
        },
    };
    map.line("version: 1");
    map.line(&format!("scope: \"{SCOPE}\""));
    map.line("clock: \"clk\"");
    map.signals(&["start", "done"]);
    map.ports(ports);

    // An unrolled decoder does all its operations at once, and a decode of no cycles has none.
    if !architecture.is_unrolled() && design.tally()?.total() > 0 {
        map.operations(design);
        if design.fixed_point().is_some() {
            map.values(design)?;
        }
    }
    Ok(map.text + ")\n")
}
