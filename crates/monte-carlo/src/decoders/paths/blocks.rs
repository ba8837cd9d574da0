//! Takes a block of frames through their passes. The frames that fail the CRC go on to the next
//! pass, packed into as few rows as they need.

use hw_model::Pass;
use polar_core::{Arithmetic, Clipping, DecoderBuilder, OuterCode, Signed, encode};

use super::lane::PathLane;
use super::pass::RowPass;
use crate::decoders::kernel::{Given, Kernel, LaneKernel, NewKernel, Outcome, Recipe};
use crate::frames::{Flaws, Load, Receiver, Sender};
use crate::simd::{
    BLOCK, Isa, Permute, Reach, Row, Rows, Shuffle, Work, bit_of_lane, lanes, unpack,
};

/// The kernel for a design with a list or an outer code.
#[derive(Clone)]
struct Blocks<A: Arithmetic> {
    isa: Isa,
    systematic: bool,
    sender: Sender,
    outer: Option<OuterCode>,
    receiver: Receiver<A::Llr>,
    passes: Vec<RowPass<A>>,
    /// The channel LLRs of the block, with one lane for each frame.
    received: Rows<A::Llr, 64>,
    llrs: Rows<A::Llr, 64>,
    sums: Rows<u8, 64>,
    /// The sent bits, with one bit of each `u64` for each frame; and in `decoded` the decoded bits,
    /// with one bit for each lane. Both are x if the code is systematic, and else u.
    sent: Vec<u64>,
    decoded: Vec<u64>,
    /// For each position, 1 if it holds a payload bit, and else 0.
    is_payload: Vec<u64>,
    /// Room to transpose a caller's frames.
    spare_llrs: Vec<A::Llr>,
}

/// The frames of a block, and what is wanted of their outputs.
enum Task<'a> {
    /// Draw a block of random frames, and count their bit errors.
    Measure { seed: u64, block: u64 },
    /// Decode `frames` frames that are already in `received`, and put their bits at `positions` into `bits`.
    Read {
        frames: usize,
        positions: &'a [u32],
        bits: &'a mut [u8],
    },
}

/// Builds the kernel with the narrowest lanes that hold the design's LLRs. The list must fit in a row.
pub(crate) struct PathsBuilder<'a>(pub(crate) Recipe<'a>);

impl DecoderBuilder for PathsBuilder<'_> {
    type Decoder = NewKernel;

    fn with_floats(&self, arithmetic: impl Arithmetic<Llr = f64>) -> NewKernel {
        Blocks::boxed(arithmetic, self.0)
    }

    fn with_integers(&self, arithmetic: impl Arithmetic<Llr = i32>) -> NewKernel {
        Blocks::boxed(arithmetic, self.0)
    }

    fn with_signs(&self, arithmetic: impl Arithmetic<Llr = Signed>) -> NewKernel {
        Blocks::boxed(arithmetic, self.0)
    }

    fn with_clipped_i8(&self, arithmetic: Clipping<i8>) -> Option<NewKernel> {
        Some(Blocks::boxed(arithmetic, self.0))
    }
}

impl<A: Arithmetic<Llr: PathLane>> Blocks<A> {
    fn boxed(arithmetic: A, recipe: Recipe) -> NewKernel {
        let Recipe {
            setup,
            channel,
            isa,
        } = recipe;
        let length = setup.code.length().get() as usize;
        let mut passes = Vec::new();
        for pass in Pass::all(setup.code, &setup.core.architecture)? {
            passes.push(RowPass::new(arithmetic, setup, pass)?);
        }
        let mut is_payload = vec![0; length];
        for position in setup.code.payload_positions()? {
            is_payload[position as usize] = 1;
        }
        Ok(Box::new(Self {
            isa,
            is_payload,
            systematic: setup.systematic,
            sender: Sender::new(setup)?,
            outer: setup.code.outer().cloned(),
            receiver: Receiver::new(setup, channel)?,
            passes,
            received: Rows::new(length),
            llrs: Rows::new(2 * length),
            sums: Rows::new(length),
            sent: vec![0; length],
            decoded: vec![0; length],
            spare_llrs: Vec::new(),
        }))
    }

    /// Draws the codewords of a block, and sends them over the channel.
    #[inline(always)]
    fn send(&mut self, simd: impl Shuffle, seed: u64, block: u64) {
        self.sender.codewords(seed, block, &mut self.sent);
        self.receiver.receive(
            simd,
            seed,
            block * BLOCK,
            #[inline(always)]
            |position| unpack(self.sent[position], 0),
            self.received.get(),
        );
        if !self.systematic {
            encode(&mut self.sent);
        }
    }

    /// Copies the LLRs of each of `frames` into the lanes of its paths, and makes one pass over them.
    #[inline(always)]
    fn decode_row(&mut self, simd: impl Permute, pass: usize, frames: &[usize], attempt: u32) {
        let pass = &mut self.passes[pass];
        let frame_of_lane: Row<u8> = lanes(|lane| {
            frames
                .get(lane / pass.width)
                .map_or(0, |&frame| frame as u8)
        });
        let llrs = self.llrs.get();
        for (row, received) in llrs[self.sent.len()..].iter_mut().zip(self.received.get()) {
            *row = PathLane::moved(simd, received, &frame_of_lane, Reach::Far);
        }
        simd.apart(
            #[inline(always)]
            || pass.decode(simd, frames, attempt, llrs, self.sums.get()),
        );
        for (decoded, sums) in self.decoded.iter_mut().zip(self.sums.get()) {
            *decoded = simd.bitmask(sums);
        }
        if !self.systematic {
            encode(&mut self.decoded);
        }
    }

    /// Counts the wrong payload bits of a frame whose output is in `lane`. Without a lane, the
    /// output is all zeros and counts at least one error.
    #[inline(always)]
    fn bit_errors(&self, frame: usize, lane: Option<usize>) -> u32 {
        let mut errors = 0;
        let positions = self.sent.iter().zip(&self.decoded).zip(&self.is_payload);
        let has_output = u64::from(lane.is_some());
        for ((sent, decoded), is_payload) in positions {
            // Bit 0 of each operand is this frame's, and `is_payload` masks off all other bits.
            errors += (((decoded >> lane.unwrap_or(0)) & has_output)
                ^ (sent >> bit_of_lane(frame)))
                & is_payload;
        }
        // Even frames are first segments. Their filler bit was counted above, but is no payload.
        if let (Some(filler), Some(lane), 0) = (self.sender.filler, lane, frame % 2) {
            errors -= self.decoded[filler as usize] >> lane & 1;
        }
        (errors as u32).max(lane.is_none().into())
    }

    /// Fills `bits` with the bits at `positions` of the output in `lane`, or with zeros if there is no lane.
    fn read_output(&self, lane: Option<usize>, positions: &[u32], bits: &mut [u8]) {
        for (bit, &position) in bits.iter_mut().zip(positions) {
            *bit = lane.map_or(0, |lane| {
                (self.decoded[position as usize] >> lane & 1) as u8
            });
        }
    }

    /// Chooses the output of each frame of the row.
    #[inline(always)]
    fn conclude_row(
        &self,
        pass: usize,
        frames: &[usize],
        is_retry: bool,
        task: &mut Task,
        outcomes: &mut Row<Outcome>,
    ) {
        let pass = &self.passes[pass];
        let failures = self
            .outer
            .as_ref()
            .map_or(0, |outer| outer.failures(&self.decoded));
        for (index, (&frame, &facts)) in frames.iter().zip(&pass.facts).enumerate() {
            let mut facts = facts;
            facts.is_retry = is_retry;
            let mut first_right = None;
            let mut output = None;
            if facts.stop.is_none() {
                let ranking = pass.nodes.metrics.ranking(index);
                first_right = ranking.iter().position(|lane| failures >> lane & 1 == 0);
                facts.tries = first_right.map_or(ranking.len(), |rank| rank + 1) as u64;
                output = Some(ranking[first_right.unwrap_or(0)]);
            }
            let outcome = &mut outcomes[frame];
            outcome.cycles += pass.timing.cycles(facts);
            outcome.crc_passed = first_right.is_some();
            match task {
                Task::Measure { .. } => outcome.bit_errors = self.bit_errors(frame, output),
                Task::Read {
                    positions, bits, ..
                } => self.read_output(output, positions, &mut bits[frame * positions.len()..]),
            }
        }
    }
}

/// The work of taking one block through all its passes.
struct OneBlock<'a, A: Arithmetic> {
    blocks: &'a mut Blocks<A>,
    task: Task<'a>,
}

impl<A: Arithmetic<Llr: PathLane>> Work for OneBlock<'_, A> {
    type Output = Row<Outcome>;

    #[inline(always)]
    fn run(self, simd: impl Shuffle) -> Row<Outcome> {
        let Self { blocks, mut task } = self;
        let frames = match task {
            Task::Measure { seed, block } => {
                simd.apart(
                    #[inline(always)]
                    || blocks.send(simd, seed, block),
                );
                BLOCK as usize
            }
            Task::Read { frames, .. } => frames,
        };
        let mut outcomes: Row<Outcome> = lanes(|_| Outcome::default());
        let mut failing: Vec<usize> = (0..frames).collect();
        for pass in 0..blocks.passes.len() {
            for attempt in 0..blocks.passes[pass].timing.attempts {
                for frames in failing.chunks(outcomes.len() / blocks.passes[pass].width) {
                    blocks.decode_row(simd, pass, frames, attempt);
                    let is_retry = pass > 0 || attempt > 0;
                    simd.apart(
                        #[inline(always)]
                        || blocks.conclude_row(pass, frames, is_retry, &mut task, &mut outcomes),
                    );
                }
                failing.retain(|&frame| !outcomes[frame].crc_passed);
            }
        }
        outcomes
    }
}

impl<'a, A: Arithmetic<Llr: PathLane>> Kernel<'a> for Blocks<A> {
    fn block(&mut self, seed: u64, block: u64, outcomes: &mut Vec<Outcome>) {
        let task = Task::Measure { seed, block };
        let decoded = self.isa.run(OneBlock { blocks: self, task });
        for (frame, outcome) in (block * BLOCK + 1..).zip(decoded) {
            outcomes.push(Outcome { frame, ..outcome });
        }
    }

    fn duplicate(&self) -> Box<dyn Kernel<'a> + 'a> {
        Box::new(self.clone())
    }
}

impl<A: Arithmetic<Llr: PathLane>> LaneKernel for Blocks<A> {
    fn decode_given(&mut self, given: Given) -> Flaws {
        let flaws = self.isa.run(Load {
            numbers: given.numbers,
            quantiser: given.quantiser,
            lanes: BLOCK as usize,
            rows: self.received.get().as_flattened_mut(),
            spare: &mut self.spare_llrs,
        });
        let frames = given.outcomes.len();
        let task = Task::Read {
            frames,
            positions: given.positions,
            bits: given.bits,
        };
        let decoded = self.isa.run(OneBlock { blocks: self, task });
        given.outcomes.copy_from_slice(&decoded[..frames]);
        flaws
    }

    fn duplicate_lanes(&self) -> Box<dyn LaneKernel> {
        Box::new(self.clone())
    }
}
