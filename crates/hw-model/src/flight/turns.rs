//! Frames one after the other. An older frame never waits for a younger one, so each is sequenced
//! whole, against the PEs that those before it have taken.

use std::collections::VecDeque;
use std::sync::Arc;

use polar_core::{Code, Invalid};

use crate::timing::{Observer, Plan, Rules, Sequencer, fixed_part};
use crate::{Architecture, FrameCycles, InFlight, Instruction, Program, Tally};

/// The most decode cycles of a frame that is interleaved. Longer frames would take too long to sequence.
const MAX_INTERLEAVED_CYCLES: u64 = 1 << 22;

/// The place of one frame among those that overlap it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Turn {
    /// The clock cycles before the frame's decode. Cycle c of the decode is cycle `offset` + c of the clock.
    pub offset: u64,
    /// The context that holds the frame, from 0. Frames take the contexts in turn.
    pub context: u64,
    /// The number of cycles of the frame's decode.
    pub cycles: u64,
    pub(crate) pes_taken: Arc<[u64]>,
}

impl Turn {
    /// The PE that takes the first pair of a chunk in this cycle of the decode. Older frames have
    /// the PEs below it.
    pub fn first_pe(&self, cycle: u64) -> u64 {
        let index = (cycle as usize).wrapping_sub(1);
        self.pes_taken.get(index).copied().unwrap_or(0)
    }
}

/// The PEs and contexts that the frames so far keep from the next frame. Cycles count from the
/// start of the newest decode.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Backlog {
    /// How many PEs are taken in each cycle.
    pes_taken: VecDeque<u64>,
    /// For each context in use, from the oldest: the cycles until it can begin another decode.
    busy_cycles: VecDeque<u64>,
}

impl Backlog {
    fn advance(&mut self, cycles: u64) {
        let gone = self.pes_taken.len().min(cycles as usize);
        self.pes_taken.drain(..gone);
        for busy in &mut self.busy_cycles {
            *busy = busy.saturating_sub(cycles);
        }
    }
}

impl Observer for Backlog {
    fn use_pes(&mut self, cycle: i64, pes: u64) {
        let cycles = self.pes_taken.len().max(cycle as usize);
        self.pes_taken.resize(cycles, 0);
        self.pes_taken[cycle as usize - 1] += pes;
    }
}

/// The frames of a decoder that holds several at once.
#[derive(Clone, Debug)]
pub struct Flight<'a> {
    in_flight: InFlight,
    rules: Rules,
    program: Program<'a>,
    /// The cycles of a frame that has the decoder to itself.
    alone: FrameCycles,
    pub(super) backlog: Backlog,
    frames_begun: u64,
    /// The clock cycles before the decode of the newest frame.
    offset: u64,
}

impl<'a> Flight<'a> {
    /// The decoder before its first frame, or `None` if it takes one frame at a time.
    pub fn new(code: &'a Code, architecture: &Architecture) -> Result<Option<Self>, Invalid> {
        let Some(in_flight) = architecture.in_flight else {
            return Ok(None);
        };
        let length = code.length();
        let decode = fixed_part(code, architecture)?.total();
        let flight = Self {
            in_flight,
            rules: Rules::new(architecture, length)?,
            program: Program::new(code, &architecture.policy(length)?),
            alone: architecture
                .frame
                .cycles(length.get(), code.information_bits(), decode),
            backlog: Backlog::default(),
            frames_begun: 0,
            offset: 0,
        };
        match in_flight {
            InFlight::Unrolled { interval_cycles } => flight.fit_into(interval_cycles.into())?,
            InFlight::Interleaved { .. } => {
                let message =
                    "frames of up to 2^22 cycles are interleaved; use a shorter code, or more PEs";
                Invalid::unless(decode <= MAX_INTERLEAVED_CYCLES, "in_flight", message)?;
                let message = "the two segments of a frame are not interleaved; describe one segment with `Nr`";
                Invalid::unless(code.segments() == 1, "in_flight", message)?;
            }
        }
        Ok(Some(flight))
    }

    /// Refuses an interval that is too short. No unit of an unrolled decoder may still work on one
    /// frame when the next comes.
    fn fit_into(&self, interval: u64) -> Result<(), Invalid> {
        let mut longest = (self.alone.load, "loading".to_string());
        if self.alone.unload > longest.0 {
            longest = (self.alone.unload, "unloading".into());
        }
        let mut busiest = Busiest::default();
        Sequencer::run(&self.rules, self.program.clone(), &mut busiest);
        if let Some(Instruction { op, node, .. }) = busiest.instruction
            && busiest.cycles > longest.0
        {
            longest = (
                busiest.cycles,
                format!("{} at stage {}", op.name(), node.stage),
            );
        }
        let (cycles, what) = longest;
        let message = format!(
            "{what} takes {cycles} cycles of each frame; use an interval of at least that, or make it wider"
        );
        Invalid::unless(cycles <= interval, "in_flight.interval_cycles", message)
    }

    /// The cycles of a frame that has the decoder to itself.
    pub fn alone(&self) -> FrameCycles {
        self.alone
    }

    /// The most frames that are in flight at once.
    pub fn frames(&self) -> u64 {
        match self.in_flight {
            InFlight::Unrolled { interval_cycles } => {
                self.alone.total.div_ceil(interval_cycles.into()).max(1)
            }
            InFlight::Interleaved { frames, .. } => frames.into(),
        }
    }

    /// The fewest cycles from the start of one frame to the start of the next.
    pub fn least_gap(&self) -> u64 {
        match self.in_flight {
            InFlight::Unrolled { interval_cycles } => interval_cycles.into(),
            InFlight::Interleaved { .. } => self.alone.load.max(1),
        }
    }

    /// Schedules the next frame, which starts as soon as the frame before it is loaded and its
    /// context is free.
    pub fn next_turn(&mut self) -> Turn {
        let busy = &self.backlog.busy_cycles;
        let gap = match busy.front() {
            _ if self.frames_begun == 0 => 0,
            Some(&cycles) if busy.len() as u64 == self.frames() => cycles.max(self.least_gap()),
            _ => self.least_gap(),
        };
        self.turn_at(self.offset + gap)
    }

    /// Schedules the next frame, whose decode begins after `offset` cycles of the clock, but not
    /// before the decode of an earlier frame begins.
    pub fn turn_at(&mut self, offset: u64) -> Turn {
        self.backlog.advance(offset.saturating_sub(self.offset));
        self.offset = offset.max(self.offset);
        let mut turn = Turn {
            offset: self.offset,
            context: self.frames_begun % self.frames(),
            cycles: self.alone.decode,
            pes_taken: self.backlog.pes_taken.iter().copied().collect(),
        };
        self.frames_begun += 1;
        if let InFlight::Interleaved { frames, .. } = self.in_flight {
            turn.cycles = Sequencer::run(
                &self.rules_of(&turn),
                self.program.clone(),
                &mut self.backlog,
            );
            let busy = &mut self.backlog.busy_cycles;
            busy.push_back(self.alone.total - self.alone.decode + turn.cycles);
            if busy.len() > frames as usize {
                busy.pop_front();
            }
        }
        turn
    }

    /// Drops the frames that are in flight, as a reset does.
    pub fn reset(&mut self) {
        self.backlog = Backlog::default();
    }

    fn rules_of(&self, turn: &Turn) -> Rules {
        Rules {
            pes_taken: turn.pes_taken.clone(),
            ..self.rules.clone()
        }
    }

    pub(super) fn tally(&self, turn: &Turn) -> Tally {
        let mut tally = Tally::default();
        Sequencer::run(&self.rules_of(turn), self.program.clone(), &mut tally);
        tally
    }
}

/// Finds the first of the instructions that have the most cycles of work.
#[derive(Default)]
struct Busiest {
    instruction: Option<Instruction>,
    cycles: u64,
}

impl Observer for Busiest {
    fn count(&mut self, instruction: Instruction, plan: &Plan) {
        let cycles = plan.chunks * plan.chunk_cycles;
        if cycles > self.cycles {
            self.instruction = Some(instruction);
            self.cycles = cycles;
        }
    }
}
