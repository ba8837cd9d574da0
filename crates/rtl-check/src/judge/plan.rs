//! A frame's cycles as the model has them.

use std::ops::RangeInclusive;
use std::sync::Arc;

use files::bail;
use hw_model::{Activity, Event, Flight, InFlight, Listener, Machine, Schedule, Turn};
use sim::{Design, Result};

use super::cycle::Expected;

const MAX_CYCLES: u64 = 1 << 25;

/// The cycles that the model expects of one frame.
pub(crate) struct Plan {
    /// Each cycle of the decode. The list is empty if only the bounds are known.
    pub(crate) cycles: Vec<Expected>,
    /// The least and the most cycles of the decode.
    pub(crate) bounds: RangeInclusive<u64>,
    /// The cycles from start to done that are not part of the decode.
    pub(crate) overhead: u64,
}

impl Plan {
    pub(crate) fn is_exact(&self) -> bool {
        self.cycles.len() as u64 == *self.bounds.end()
    }
}

/// Gathers the owners of a frame's cycles.
struct Owners {
    first_bit: u64,
    cycles: Vec<Expected>,
}

impl Owners {
    fn push(&mut self, activity: Activity) {
        self.cycles.push(Expected::new(activity, self.first_bit));
    }

    fn take_plan(&mut self, overhead: u64) -> Arc<Plan> {
        let count = self.cycles.len() as u64;
        Arc::new(Plan {
            cycles: std::mem::take(&mut self.cycles),
            bounds: count..=count,
            overhead,
        })
    }
}

impl Listener for Owners {
    fn event(&mut self, event: Event<'_>) {
        if let Event::Cycle { activity, .. } = event {
            self.push(activity);
        }
    }
}

/// Makes the plan of each frame of one design.
pub(crate) struct Planner<'a> {
    /// The plan of a frame whose LLRs are not known.
    general: Arc<Plan>,
    /// The machine that finds a frame's own cycles. It exists only if the cycles depend on the LLRs.
    machine: Option<Machine<'a>>,
    owners: Owners,
    design: &'a Design,
    /// The frames in flight, if they share the PEs.
    interleaved: Option<Flight<'a>>,
}

impl<'a> Planner<'a> {
    pub(crate) fn new(design: &'a Design) -> Result<Self> {
        let code = design.code()?;
        let architecture = design.architecture();
        let most = design.tally()?.total();
        if most > MAX_CYCLES {
            bail!("a frame of over 2^25 cycles is not checked; use a shorter code");
        }
        let overhead = architecture
            .frame
            .cycles(design.length().get(), code.information_bits(), 0)
            .total;
        let mut owners = Owners {
            first_bit: Expected::first_bit(code, architecture),
            cycles: Vec::new(),
        };

        let mut machine = None;
        let general = if architecture.depends_on_data() {
            machine = Some(design.machine()?);
            Arc::new(Plan {
                cycles: Vec::new(),
                bounds: design.least_cycles()?..=most,
                overhead,
            })
        } else if architecture.crc_check.try_cycles > 0 {
            // The one try is in no schedule, and any frame shows it.
            design
                .machine()?
                .decode(&vec![0.0; design.length().listed()?], Some(&mut owners))?;
            owners.take_plan(overhead)
        } else {
            Schedule::new(code, architecture)?.for_each(|activity| owners.push(activity));
            owners.take_plan(overhead)
        };
        let is_interleaved = matches!(architecture.in_flight, Some(InFlight::Interleaved { .. }));
        Ok(Self {
            design,
            interleaved: design.flight()?.filter(|_| is_interleaved),
            general,
            machine,
            owners,
        })
    }

    pub(crate) fn plan(&mut self, llrs: Option<&[f64]>) -> Result<Arc<Plan>> {
        let (Some(machine), Some(llrs)) = (&mut self.machine, llrs) else {
            return Ok(self.general.clone());
        };
        machine.decode(llrs, Some(&mut self.owners))?;
        Ok(self.owners.take_plan(self.general.overhead))
    }

    /// The plan and the turn of the next frame, whose first decode cycle ends at `edge`. It is
    /// `None` unless frames share the PEs.
    pub(crate) fn plan_in_turn(&mut self, edge: u64) -> Result<Option<(Arc<Plan>, Turn)>> {
        let Some(flight) = &mut self.interleaved else {
            return Ok(None);
        };
        let turn = flight.turn_at(edge);
        for activity in Schedule::in_turn(self.design.code()?, self.design.architecture(), &turn)? {
            self.owners.push(activity);
        }
        Ok(Some((self.owners.take_plan(self.general.overhead), turn)))
    }

    /// Forgets the frames so far, so that they take no PEs from a later frame.
    pub(crate) fn forget(&mut self) {
        if let Some(flight) = &mut self.interleaved {
            flight.reset();
        }
    }
}
