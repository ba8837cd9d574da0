//! Questions about stored traces: what happens in a cycle, and where two traces part.

use std::collections::BTreeSet;
use std::fmt::Write;

use files::bail;
use hw_model::{Op, Phase, Stall};
use serde::Serialize;

use super::record::{Paths, Value, span};
use super::sent_path::Sent;
use super::{Cycle, Filter, Reader};
use crate::io::json;
use crate::{Document, Format, Result};

fn list(values: &[Value]) -> String {
    let shown: Vec<String> = values.iter().take(16).map(Value::to_string).collect();
    shown.join(" ") + if values.len() > 16 { " …" } else { "" }
}

fn describe_paths(paths: &Paths) -> String {
    let slots: Vec<String> = (0..paths.metrics.len())
        .map(|slot| paths.slot(slot).unwrap_or("-".into()))
        .collect();
    let slots = slots.join(" ");
    if paths.parents.is_empty() {
        return format!("  The metrics become {slots}.\n");
    }
    format!(
        "  The survivors, as parent:branch=metric, are {slots}; {} of them are copies.\n",
        paths.copies
    )
}

fn describe_cycle(cycle: &Cycle) -> String {
    let name = |op: Op, node: polar_core::Node| {
        format!("{} at stage {} ({})", op.name(), node.stage, span(node))
    };
    let owner = name(cycle.op, cycle.node);
    let clock = render::cell(cycle.clock.map(|clock| format!(" (clock {clock})")));
    let mut text = format!("Frame {}, cycle {}{clock}: ", cycle.frame, cycle.cycle);
    _ = match (cycle.phase, cycle.phase.stall()) {
        (Phase::Before, _) => writeln!(text, "the controller prepares {owner}."),
        (Phase::After, _) => writeln!(text, "the controller winds up {owner}."),
        (_, None) => writeln!(text, "{owner} works on chunk {}.", cycle.chunk),
        (phase, Some(cause)) => {
            let what = if matches!(phase, Phase::WaitBits(_)) {
                "the bits decided after"
            } else {
                "the LLRs of"
            };
            let resource = if cause == Stall::PesTaken {
                "the PEs"
            } else {
                "a memory port"
            };
            let target = cycle.waits_for.map_or(resource.into(), |from| {
                format!(
                    "{what} {}, issued in cycle {}",
                    name(from.op, from.node),
                    from.cycle
                )
            });
            writeln!(
                text,
                "a stall ({}). {owner} waits for {target}: {}.",
                cause.name(),
                cause.reason()
            )
        }
    };
    if let Some(pes) = &cycle.pes {
        let forwarded = if pes.bypassed {
            ", forwarded by the bypass register"
        } else {
            ""
        };
        _ = writeln!(
            text,
            "  {} PE(s) compute from α_{}^{} on{forwarded}:",
            pes.busy, cycle.node.stage, pes.index
        );
        _ = writeln!(
            text,
            "    a       {}\n    b       {}",
            list(&pes.a),
            list(&pes.b)
        );
        if !pes.sums.is_empty() {
            _ = writeln!(text, "    sums    {:.64}", pes.sums);
        }
        _ = writeln!(text, "    results {}", list(&pes.results));
    }
    if let Some(rule) = &cycle.rule {
        _ = writeln!(
            text,
            "  The rule \"{}\" sets its costs.",
            render::printable(rule)
        );
    }
    if cycle.sums_beside {
        text += "  The partial-sum unit works meanwhile.\n";
    }
    for access in &cycle.accesses {
        _ = writeln!(
            text,
            "  Word {} of bank {} is {}.",
            access.address,
            access.bank,
            if access.write { "written" } else { "read" }
        );
    }
    for paths in &cycle.paths {
        text += &describe_paths(paths);
        match paths.sent {
            Some(Sent::Slot(slot)) => text += &format!("  The sent word is in slot {slot}.\n"),
            Some(Sent::Lost) => text += "  The sent word is lost here.\n",
            None => {}
        }
    }
    for bits in &cycle.decided {
        _ = writeln!(
            text,
            "  {} is decided as {:.64} ({}), from {}.",
            span(bits.node),
            bits.bits,
            bits.op.name(),
            list(&bits.llrs)
        );
    }
    for bits in &cycle.partial_sums {
        _ = writeln!(
            text,
            "  The partial sums of {} become {:.64}.",
            span(bits.node),
            bits.bits
        );
    }
    text
}

/// The next cycle that the filter keeps.
fn next_kept(reader: &mut Reader, filter: &Filter) -> Result<Option<Cycle>> {
    while let Some(cycle) = reader.next_cycle(|_, _| Ok(()))? {
        if filter.keeps(&cycle) {
            return Ok(Some(cycle));
        }
    }
    Ok(None)
}

/// The keys in which two records differ.
fn differing_fields([first, second]: &[Option<Cycle>; 2]) -> Result<Vec<String>> {
    let first = serde_json::to_value(first)?;
    let second = serde_json::to_value(second)?;
    let mut fields = BTreeSet::new();
    for record in [&first, &second]
        .into_iter()
        .filter_map(|record| record.as_object())
    {
        fields.extend(
            record
                .keys()
                .filter(|key| first[key] != second[key])
                .cloned(),
        );
    }
    Ok(fields.into_iter().collect())
}

/// One cycle of a trace, explained in prose.
#[derive(Clone, Debug, Serialize)]
pub struct Explanation {
    explanation: String,
    cycle: Cycle,
}

impl Explanation {
    /// Explains the first cycle that `filter` keeps. After that cycle only the trace's end is checked, so
    /// that a cut-off trace is noticed.
    pub fn new(mut reader: Reader, filter: &Filter) -> Result<Self> {
        let frame_cycles = reader.header().frame_cycles;
        let could_exist = filter
            .cycles
            .as_ref()
            .is_none_or(|cycles| cycles.count(&(1..=frame_cycles)) > 0);
        let found = if could_exist {
            next_kept(&mut reader, filter)?
        } else {
            None
        };
        let Some(cycle) = found else {
            bail!("the trace has no such cycle; a frame has cycles 1 to {frame_cycles}");
        };
        reader.skip_to_end()?;
        Ok(Self {
            explanation: describe_cycle(&cycle),
            cycle,
        })
    }
}

/// The first difference between two traces.
#[derive(Clone, Debug, Serialize)]
pub struct Difference {
    equal: bool,
    equal_cycles: u64,
    /// The names of the fields in which the first unequal records differ.
    fields: Vec<String>,
    cycles: [Option<Cycle>; 2],
}

/// Removes the place of the sent path from a record. That place is not part of what the decoder does, and a
/// run from a file of the same LLRs does not know it.
fn without_sent_path(mut cycle: Cycle) -> Cycle {
    for paths in &mut cycle.paths {
        paths.sent = None;
    }
    cycle
}

impl Difference {
    /// Compares the cycles that `filter` keeps.
    pub fn new(mut readers: [Reader; 2], filter: &Filter) -> Result<Self> {
        let mut equal_cycles = 0;
        let cycles = loop {
            let cycles = [
                next_kept(&mut readers[0], filter)?.map(without_sent_path),
                next_kept(&mut readers[1], filter)?.map(without_sent_path),
            ];
            if cycles[0] != cycles[1] || cycles[0].is_none() {
                break cycles;
            }
            equal_cycles += 1;
        };
        for (reader, cycle) in readers.into_iter().zip(&cycles) {
            if cycle.is_some() {
                reader.skip_to_end()?;
            }
        }
        let fields = differing_fields(&cycles)?;
        Ok(Self {
            equal: fields.is_empty(),
            equal_cycles,
            fields,
            cycles,
        })
    }

    /// Whether the traces agree on every cycle that was compared.
    pub fn is_empty(&self) -> bool {
        self.equal
    }
}

fn text_or_json(value: &impl Serialize, text: String, format: Format) -> Result<String> {
    match format {
        Format::Text => Ok(text),
        Format::Json => json(value),
        _ => bail!("this result is text or json"),
    }
}

impl Document for Explanation {
    fn render(&self, format: Format) -> Result<String> {
        text_or_json(self, self.explanation.clone(), format)
    }
}

impl Document for Difference {
    fn render(&self, format: Format) -> Result<String> {
        let [a, b] = self.cycles.each_ref().map(|cycle| {
            cycle
                .as_ref()
                .map_or("It has ended.\n".into(), describe_cycle)
        });
        let text = match self.equal {
            true => format!("The traces agree on all {} cycles.\n", self.equal_cycles),
            false => format!(
                "The traces differ after {} equal cycles, in: {}.\n\nFirst trace. {a}\nSecond trace. {b}",
                self.equal_cycles,
                self.fields.join(", ")
            ),
        };
        text_or_json(self, text, format)
    }
}
