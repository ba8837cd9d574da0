//! The cycles of a frame's decode as the model has them.

use std::ops::RangeInclusive;
use std::sync::{Arc, OnceLock};

use files::bail;
use hw_model::{Activity, Event, Flight, InFlight, Listener, Machine, Phase, Schedule, Turn};
use sim::{Design, Result};

use super::cycle::Expected;

const MAX_CYCLES: u64 = 1 << 25;

/// The cycles that the model expects of one frame.
pub(crate) struct Plan {
    /// Each cycle of the decode. The list is empty if only the bounds are known.
    pub(crate) cycles: Vec<Expected>,
    /// The least and the most cycles of the decode.
    pub(crate) bounds: RangeInclusive<u64>,
    /// N, the number of bits of u.
    length: usize,
    /// The result of `first_cycle_of` for each bit, once that is needed.
    first_cycles: OnceLock<Vec<u32>>,
}

impl Plan {
    fn new(cycles: Vec<Expected>, bounds: RangeInclusive<u64>, length: usize) -> Arc<Self> {
        Arc::new(Self {
            cycles,
            bounds,
            length,
            first_cycles: OnceLock::new(),
        })
    }

    pub(crate) fn is_exact(&self) -> bool {
        self.cycles.len() as u64 == *self.bounds.end()
    }

    /// The cycle in which the PEs begin on the smallest node that holds `bit` of u. No decoder with this plan
    /// can know the bit any sooner.
    pub(crate) fn first_cycle_of(&self, bit: usize) -> u64 {
        self.first_cycles.get_or_init(|| self.find_first_cycles())[bit].into()
    }

    fn find_first_cycles(&self) -> Vec<u32> {
        let mut first_cycles = vec![1; self.length];
        let mut lowest_stages = vec![u8::MAX; self.length];
        for (cycle, expected) in (1..).zip(&self.cycles) {
            let first_bit = expected.node_bit as usize;
            let is_work_of_pes = expected.phase == Phase::Work && expected.op.uses_pes();
            // The walk reaches a node before any node within it, so its first bit tells whether it is new.
            if is_work_of_pes && expected.stage < lowest_stages[first_bit] {
                let bits = first_bit..first_bit + (1 << expected.stage);
                first_cycles[bits.clone()].fill(cycle);
                lowest_stages[bits].fill(expected.stage);
            }
        }
        first_cycles
    }
}

/// Gathers the owners of a frame's cycles.
struct Owners {
    length: usize,
    first_bit: u64,
    cycles: Vec<Expected>,
}

impl Owners {
    fn push(&mut self, activity: Activity) {
        self.cycles.push(Expected::new(activity, self.first_bit));
    }

    fn take_plan(&mut self) -> Arc<Plan> {
        let count = self.cycles.len() as u64;
        Plan::new(std::mem::take(&mut self.cycles), count..=count, self.length)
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
        let length = design.length().listed()?;
        let mut owners = Owners {
            length,
            first_bit: Expected::first_bit(code, architecture),
            cycles: Vec::new(),
        };

        let mut machine = None;
        let general = if architecture.depends_on_data() {
            machine = Some(design.machine()?);
            Plan::new(Vec::new(), design.least_cycles()?..=most, length)
        } else if architecture.crc_check.try_cycles > 0 {
            // The one try is in no schedule, and any frame shows it.
            design
                .machine()?
                .decode(&vec![0.0; length], Some(&mut owners))?;
            owners.take_plan()
        } else {
            Schedule::new(code, architecture)?.for_each(|activity| owners.push(activity));
            owners.take_plan()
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
        Ok(self.owners.take_plan())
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
        Ok(Some((self.owners.take_plan(), turn)))
    }

    /// Forgets the frames so far, so that they take no PEs from a later frame.
    pub(crate) fn forget(&mut self) {
        if let Some(flight) = &mut self.interleaved {
            flight.reset();
        }
    }
}
