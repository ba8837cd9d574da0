//! One entry of a map's `values`, bound to the signals of a dump.

use files::Result;
use sim::Design;
use waveform::expr::Expr;
use waveform::sampling::Edges;

use super::binder::Binder;
use super::bus::{Coding, Format, Raw, Signals, shifted};
use super::file::{Quantity, WrittenValues};

/// The placeholder that stands for the number of each slot of a list in turn, in an expression.
const PATH: &str = "$path";

/// What the dump shows for one entry of `values`, for one cycle of the model.
#[derive(Clone, Debug)]
pub(crate) enum Shown {
    /// The entry's `when` does not hold.
    Nothing,
    /// The entry's `when` is X.
    Unknown,
    /// The entry's `when` holds, or the entry has no `when`.
    Lanes {
        /// The lanes of each bus. There is either one bus for all paths, or one bus for each path.
        buses: Vec<Vec<Raw>>,
        /// The address of a write. It is `None` if the map gives no address, and `Some(None)` if the address
        /// is X.
        address: Option<Option<i128>>,
    },
}

/// How the lanes of an entry are read, and which of the model's values they are compared with.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reading {
    pub(crate) quantity: Quantity,
    pub(crate) format: Format,
    pub(crate) bank: u16,
    /// How many cycles later the dump shows a value than the model reports it.
    pub(crate) shift: i64,
    /// The same, for a chunk whose operands are flip-flops.
    pub(crate) shift_from_flip_flops: i64,
}

/// One entry of a map's `values`, bound to the signals of a dump.
pub(crate) struct ValueProbe {
    pub(crate) reading: Reading,
    when: Option<Expr>,
    address: Option<Expr>,
    buses: Vec<Signals>,
    /// The same entry for the chunks whose operands are flip-flops, if those have their values sooner.
    sooner: Option<Box<ValueProbe>>,
}

/// Whether an f or g that makes `stage` takes its operands from flip-flops.
pub(crate) fn reads_flip_flops(design: &Design, stage: u8) -> bool {
    stage + 1
        < design
            .architecture()
            .memory
            .lowest_in_memory(design.length())
}

/// How many cycles after a chunk's issue the PEs have `quantity`. The model reports a whole chunk at its
/// issue. `read` is the read latency of the chunk's operands.
fn latency(quantity: Quantity, design: &Design, read: u32) -> u32 {
    let architecture = design.architecture();
    match quantity {
        Quantity::OperandsA | Quantity::OperandsB | Quantity::PartialSums => read,
        Quantity::PeResults => read + architecture.pe.pipeline_cycles,
        Quantity::Writes | Quantity::Decisions | Quantity::Metrics => 0,
    }
}

/// How many lanes of `quantity` one path has. Returns `None` for decisions, which have a lane for each bit of
/// the node.
pub(crate) fn path_lanes(quantity: Quantity, design: &Design) -> Option<usize> {
    let lanes = match quantity {
        Quantity::Decisions => return None,
        Quantity::Metrics => 1,
        Quantity::Writes => design
            .architecture()
            .memory
            .word_llrs
            .unwrap_or(2 * design.pes()),
        _ => design.pes(),
    };
    Some(lanes as usize)
}

impl WrittenValues {
    /// Finds a field that does not go with the others or with the design. Returns the field's name and a
    /// message.
    fn fault(&self, design: &Design) -> Option<(&'static str, &'static str)> {
        let is_llr = !matches!(
            self.of,
            Quantity::PartialSums | Quantity::Decisions | Quantity::Metrics
        );
        if design.fixed_point().is_none() && (is_llr || self.of == Quantity::Metrics) {
            Some((
                "of",
                "values are compared in fixed point; add `llr: Fixed(...)` to the config",
            ))
        } else if self.of == Quantity::Metrics && design.architecture().list.is_none() {
            Some((
                "of",
                "only a list has metrics; add `list` to the config, or remove this",
            ))
        } else if self.of != Quantity::Writes && (self.address.is_some() || self.bank != 0) {
            Some(("of", "only Writes have an address and a bank; remove those"))
        } else if self.bank >= design.architecture().memory.banks {
            Some(("bank", "the config has no such bank; they count from 0"))
        } else if !is_llr && (self.negated || self.sign_magnitude.is_some()) {
            Some((
                "of",
                "these have no sign; remove negated and sign_magnitude",
            ))
        } else {
            None
        }
    }

    fn usual_format(&self, design: &Design) -> (Option<u8>, Coding) {
        let fixed = design.fixed_point();
        let list = design.architecture().list.as_ref();
        let width = fixed.map(|fixed| fixed.internal_bits());
        match (
            self.of,
            self.sign_magnitude
                .or(fixed.map(|fixed| fixed.stores_signs())),
        ) {
            (Quantity::PartialSums | Quantity::Decisions, _) => (Some(1), Coding::Unsigned),
            (Quantity::Metrics, _) => (list.and_then(|list| list.metric_bits), Coding::Unsigned),
            (_, Some(true)) => (width, Coding::SignMagnitude),
            _ => (width, Coding::TwosComplement),
        }
    }
}

impl ValueProbe {
    /// Binds one entry of the map's `values`. `entry` is its index in that list.
    pub(crate) fn bind(
        binder: &mut Binder,
        entry: usize,
        written: &WrittenValues,
        design: &Design,
    ) -> Result<Self> {
        let memory = &design.architecture().memory;
        let shift_with =
            |read| i64::from(latency(written.of, design, read)) + i64::from(written.delay_cycles);
        let shift = shift_with(memory.read_latency_cycles);
        let mut probe = Self::bind_shifted(binder, entry, written, design, shift)?;
        if memory.flip_flops_below.is_some() && shift_with(0) != shift {
            let sooner = Self::bind_shifted(binder, entry, written, design, shift_with(0))?;
            probe.reading.shift_from_flip_flops = sooner.reading.shift;
            probe.sooner = Some(Box::new(sooner));
        }
        Ok(probe)
    }

    fn bind_shifted(
        binder: &mut Binder,
        entry: usize,
        written: &WrittenValues,
        design: &Design,
        shift: i64,
    ) -> Result<Self> {
        let field = |name: &str| format!("values.{entry}.{name}");
        if let Some((name, message)) = written.fault(design) {
            return Err(binder.file.error_in(&field(name), message));
        }
        let paths = design.architecture().paths();
        let bus_count = if written.value.contains(PATH) {
            paths
        } else {
            1
        };
        let own_lanes = path_lanes(written.of, design).unwrap_or(design.length().get() as usize);
        let lanes = own_lanes * paths / bus_count;
        let mut buses = Vec::new();
        for path in 0..bus_count {
            let text = written.value.replace(PATH, &path.to_string());
            buses.push(Signals::bind(binder, &field("value"), &text, shift, lanes)?);
        }

        let (usual_bits, coding) = written.usual_format(design);
        let lane_bits = if let Some(stated) = written.lane_bits {
            Some(usize::from(stated))
        } else if usual_bits == Some(1) {
            Some(1)
        } else {
            buses[0].lane_bits(usual_bits.map(usize::from), lanes)
        };
        let mut format = Format {
            lane_bits: 0,
            coding,
            is_negated: written.negated,
            is_reversed: written.msb_first,
        };
        for bus in &buses {
            format.lane_bits = bus
                .checked_lane_bits(lane_bits)
                .map_err(|message| binder.file.error_in(&field("value"), message))?;
        }
        let mut late = |name: &str, text: &Option<String>| {
            binder.optional(
                &field(name),
                &text.as_ref().map(|text| shifted(text, shift)),
            )
        };
        Ok(Self {
            reading: Reading {
                quantity: written.of,
                format,
                bank: written.bank,
                shift,
                shift_from_flip_flops: shift,
            },
            when: late("when", &written.when)?,
            address: late("address", &written.address)?,
            buses,
            sooner: None,
        })
    }

    /// The width of the entry's lanes, if they hold LLRs.
    pub(crate) fn llr_bits(&self) -> Option<u64> {
        let format = self.reading.format;
        (format.coding != Coding::Unsigned).then_some(format.lane_bits as u64)
    }

    /// What the entry shows for the cycle that this edge ends, which may be one that `reads_flip_flops`.
    pub(crate) fn observe(&self, edges: &Edges, reads_flip_flops: bool) -> Shown {
        if let Some(sooner) = self.sooner.as_ref().filter(|_| reads_flip_flops) {
            return sooner.observe(edges, false);
        }
        match self
            .when
            .as_ref()
            .map_or(Some(true), |when| when.holds(edges))
        {
            None => Shown::Unknown,
            Some(false) => Shown::Nothing,
            Some(true) => Shown::Lanes {
                buses: self
                    .buses
                    .iter()
                    .map(|bus| bus.read(edges, self.reading.format.lane_bits))
                    .collect(),
                address: self.address.as_ref().map(|address| address.value(edges)),
            },
        }
    }
}
