//! Compares the events of one cycle of the machine with what the dump shows for that cycle.

use hw_model::{Access, Activity, Bank, Event, Listener, Turn, Values};
use polar_core::Node;
use sim::Design;

use super::wrong::{Number, Operands, WrongValue};
use crate::map::{Coding, Quantity, Reading, Shown, path_lanes, reads_flip_flops};

/// How many of the model's values an entry has shown (`judged`), and how many it has not (`unseen`).
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Coverage {
    pub(crate) judged: u64,
    pub(crate) unseen: u64,
}

/// Values that the model has side by side.
struct Row<'a> {
    quantity: Quantity,
    first_lane: usize,
    values: &'a [f64],
    /// The bank and the address that the values are written to, if they are a write.
    access: Option<Access>,
    name: &'a dyn Fn(usize) -> String,
    operands: &'a dyn Fn(usize) -> Option<Operands>,
}

/// Listens to the machine through one frame, and keeps the first value in which the dump differs.
pub(super) struct Comparer<'a> {
    design: &'a Design,
    turn: Turn,
    pub(super) readings: Vec<Reading>,
    pub(super) coverage: Vec<Coverage>,
    pub(super) wrong: Option<WrongValue>,
    /// What each entry shows in the cycle that is being compared.
    pub(super) shown: Vec<Shown>,
    cycle: u64,
    owner: Option<Activity>,
    slot: usize,
    metrics: Vec<f64>,
}

impl<'a> Comparer<'a> {
    pub(super) fn new(design: &'a Design, turn: Turn, readings: Vec<Reading>) -> Self {
        Self {
            design,
            turn,
            coverage: vec![Coverage::default(); readings.len()],
            readings,
            wrong: None,
            shown: Vec::new(),
            cycle: 0,
            owner: None,
            slot: 0,
            metrics: vec![0.0],
        }
    }

    /// Compares the metrics as they are at the end of the cycle. A metric keeps its value, so any cycle may
    /// show it.
    pub(super) fn end_cycle(&mut self) {
        for slot in 0..self.metrics.len() {
            let metric = self.metrics[slot];
            if metric.is_finite() {
                self.slot = slot;
                self.compare(&Row {
                    quantity: Quantity::Metrics,
                    first_lane: 0,
                    values: &[metric],
                    access: None,
                    name: &|_| format!("the metric of slot {slot}"),
                    operands: &|_| None,
                });
            }
        }
        self.slot = 0;
    }

    fn compare(&mut self, row: &Row) {
        for entry in 0..self.readings.len() {
            let reading = self.readings[entry];
            let is_own_bank = row
                .access
                .is_none_or(|access| access.bank == Bank::Llr(reading.bank));
            if self.wrong.is_none()
                && self.cycle > 0
                && reading.quantity == row.quantity
                && is_own_bank
            {
                self.wrong = self.first_wrong(entry, row);
            }
        }
    }

    fn first_wrong(&mut self, entry: usize, row: &Row) -> Option<WrongValue> {
        let (buses, address) = match &self.shown[entry] {
            Shown::Lanes { buses, address } => (buses, *address),
            Shown::Unknown => return Some(self.wrong_number(entry, row, "`when`", 1.0, None)),
            Shown::Nothing => {
                if row.quantity != Quantity::Metrics {
                    self.coverage[entry].unseen += row.values.len() as u64;
                }
                return None;
            }
        };
        if let (Some(access), Some(address)) = (row.access, address)
            && address != Some(access.address.into())
        {
            let seen = address.map(|address| address as f64);
            return Some(self.wrong_number(entry, row, "the address", access.address as f64, seen));
        }

        let own_lanes = path_lanes(row.quantity, self.design).unwrap_or(row.values.len());
        let (bus, skipped) = match &buses[..] {
            [shared] => (shared, self.slot * own_lanes),
            _ => (&buses[self.slot], 0),
        };
        let format = self.readings[entry].format;
        let stores_signs = self
            .design
            .fixed_point()
            .is_some_and(|fixed| fixed.stores_signs());
        let has_minus_zero = stores_signs && format.coding == Coding::SignMagnitude;
        let first = skipped + row.first_lane;
        let shown = bus.len().saturating_sub(first).min(row.values.len());
        self.coverage[entry].judged += shown as u64;
        self.coverage[entry].unseen += (row.values.len() - shown) as u64;
        for (place, &expected) in row.values[..shown].iter().enumerate() {
            let seen = format.number(bus, first + place);
            let signs_differ = has_minus_zero
                && seen.map(f64::is_sign_negative) != Some(expected.is_sign_negative());
            if seen != Some(expected) || signs_differ {
                return Some(
                    self.wrong_lane(entry, row, place, seen)
                        .described(self.op()),
                );
            }
        }
        None
    }

    fn op(&self) -> &'static str {
        self.owner.map_or("", |owner| owner.instruction.op.name())
    }

    fn wrong_lane(&self, entry: usize, row: &Row, place: usize, seen: Option<f64>) -> WrongValue {
        let reading = self.readings[entry];
        let shift = match self.owner {
            Some(owner) if reads_flip_flops(self.design, owner.instruction.node.stage) => {
                reading.shift_from_flip_flops
            }
            _ => reading.shift,
        };
        WrongValue {
            cycle: self.cycle,
            seen_cycle: self.cycle as i64 + shift,
            time: String::new(),
            entry,
            of: row.quantity,
            index: if row.quantity == Quantity::Metrics {
                self.slot
            } else {
                row.first_lane + place
            },
            path: self.design.architecture().list.as_ref().map(|_| self.slot),
            name: (row.name)(place),
            operands: (row.operands)(place),
            expected: Number(row.values[place]),
            seen: seen.map(Number),
            message: String::new(),
        }
    }

    /// Reports that something which goes with a row is wrong, such as its address. `what` names that thing.
    fn wrong_number(
        &self,
        entry: usize,
        row: &Row,
        what: &str,
        expected: f64,
        seen: Option<f64>,
    ) -> WrongValue {
        let wrong = WrongValue {
            name: format!("{what} for {}", (row.name)(0)),
            operands: None,
            expected: Number(expected),
            ..self.wrong_lane(entry, row, 0, seen)
        };
        wrong.described("")
    }

    fn chunk(&mut self, index: u64, [a, b]: [Vec<f64>; 2], sums: &[u8], results: &[f64]) {
        let stage = self.owner.map_or(0, |owner| owner.instruction.node.stage);
        let first_lane = self.turn.first_pe(self.cycle) as usize;
        let result = |place: usize| {
            format!(
                "α_{stage}^{} in PE {}",
                index + place as u64,
                first_lane + place
            )
        };
        let sum_values: Vec<f64> = sums.iter().map(|&sum| sum.into()).collect();
        let inputs = [
            (Quantity::OperandsA, "operand a", &a),
            (Quantity::OperandsB, "operand b", &b),
            (Quantity::PartialSums, "the partial sum", &sum_values),
        ];
        for (quantity, what, values) in inputs.into_iter().filter(|(.., values)| !values.is_empty())
        {
            self.compare(&Row {
                quantity,
                first_lane,
                values,
                access: None,
                name: &|place| format!("{what} of {}", result(place)),
                operands: &|_| None,
            });
        }
        let operands = |place: usize| {
            Some(Operands {
                a: Number(a[place]),
                b: Number(b[place]),
                partial_sum: sums.get(place).copied(),
            })
        };
        self.compare(&Row {
            quantity: Quantity::PeResults,
            first_lane,
            values: results,
            access: None,
            name: &result,
            operands: &operands,
        });
    }

    fn write(&mut self, access: Access, node: Node, lane: u64, llrs: &[f64]) {
        let name = |place: usize| {
            format!(
                "the LLR of stage {} in lane {} of word {}",
                node.stage,
                lane + place as u64,
                access.address
            )
        };
        self.compare(&Row {
            quantity: Quantity::Writes,
            first_lane: lane as usize,
            values: llrs,
            access: Some(access),
            name: &name,
            operands: &|_| None,
        });
    }

    fn decision(&mut self, node: Node, bits: &[u8]) {
        let values: Vec<f64> = bits.iter().map(|&bit| bit.into()).collect();
        let name = |place: usize| format!("u{}", node.offset + place as u64);
        self.compare(&Row {
            quantity: Quantity::Decisions,
            first_lane: 0,
            values: &values,
            access: None,
            name: &name,
            operands: &|_| None,
        });
    }
}

impl Listener for Comparer<'_> {
    fn event(&mut self, event: Event<'_>) {
        match event {
            Event::Cycle { cycle, activity } => {
                self.cycle = cycle;
                self.owner = Some(activity);
            }
            Event::Slot(slot) => self.slot = slot,
            Event::Compute {
                index,
                operands,
                sums,
                results,
                ..
            } => self.chunk(index, operands.map(Values::to_vec), sums, &results.to_vec()),
            Event::Written {
                access,
                node,
                lane,
                llrs,
                ..
            } => self.write(access, node, lane, &llrs.to_vec()),
            Event::Decided {
                instruction, bits, ..
            } => self.decision(instruction.node, bits),
            Event::Paths { metrics, .. } => self.metrics = metrics.into(),
            _ => {}
        }
    }

    fn hears_all_slots(&self) -> bool {
        true
    }
}
