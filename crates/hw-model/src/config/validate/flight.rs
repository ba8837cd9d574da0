//! What cannot go with several frames in flight.

use polar_core::{BlockLength, Invalid};

use super::ranges::{MAX_CYCLES, within};
use crate::{Architecture, InFlight, Op, Ports};

const MAX_FRAMES: u64 = 16;
const MAX_LOG2: u8 = 20;

impl Architecture {
    pub(super) fn validate_flight(&self, length: BlockLength) -> Result<(), Invalid> {
        match self.in_flight {
            None => return Ok(()),
            Some(InFlight::Interleaved { frames, .. }) => {
                within("in_flight.frames", u64::from(frames), 2..=MAX_FRAMES)?;
                let memory = &self.memory;
                let message = "frames that share the PEs must all reach them with the same read latency; \
                               remove this, or memory.read_latency_cycles";
                let has_one_latency =
                    memory.flip_flops_below.is_none() || memory.read_latency_cycles == 0;
                Invalid::unless(has_one_latency, "memory.flip_flops_below", message)?;
            }
            Some(InFlight::Unrolled { interval_cycles }) => {
                within(
                    "in_flight.interval_cycles",
                    u64::from(interval_cycles),
                    1..=MAX_CYCLES,
                )?;
                self.refuse_memories()?;
            }
        }
        let message = "frames in flight are counted up to N = 2^20; lower the length";
        Invalid::unless(length.log2() <= MAX_LOG2, "code.length", message)?;
        let message = "each frame in flight has its own channel memory already; remove this";
        Invalid::unless(
            !self.frame.double_buffered,
            "frame.double_buffered",
            message,
        )?;

        let message = "this holds the whole decoder still, or ends a frame early, which is not modelled with \
                       several frames in flight; remove this, or `in_flight`";
        Invalid::unless(self.hold_cycles(Op::Copy) == 0, "list.copy_cycles", message)?;
        Invalid::unless(self.crc_check.is_default(), "crc_check", message)
    }

    fn refuse_memories(&self) -> Result<(), Invalid> {
        let memory = &self.memory;
        let message =
            "an unrolled decoder has registers in place of memories; remove this, or `in_flight`";
        Invalid::unless(memory.banks == 1, "memory.banks", message)?;
        Invalid::unless(memory.ports == Ports::Dual, "memory.ports", message)?;
        Invalid::unless(memory.word_llrs.is_none(), "memory.word_llrs", message)?;
        Invalid::unless(memory.recompute.is_none(), "memory.recompute", message)?;
        Invalid::unless(memory.on_demand.is_empty(), "memory.on_demand", message)?;
        let has_no_flip_flops = memory.flip_flops_below.is_none();
        Invalid::unless(has_no_flip_flops, "memory.flip_flops_below", message)?;
        Invalid::unless(self.partial_sums.is_default(), "partial_sums", message)
    }
}
