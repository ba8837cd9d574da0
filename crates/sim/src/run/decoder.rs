//! Decodes many frames from memory, bit-true and without events.

use std::sync::Mutex;

use files::{Stop, bail};
use hw_model::Machine;
use monte_carlo::{BlockDecoder, Flaws, Isa, Numbers, Quantiser};

use super::frame_result::decoded;
use super::llr_file::{Llrs, Meaning, note_on_saturation, refuse_nan};
use crate::{Design, Result};

/// The outcome of decoding some frames, apart from their bits.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Decoded {
    /// Whether each frame has the right CRC, or `None` if the code has no CRC.
    pub crc_passed: Option<Vec<bool>>,
    /// The cycles of each frame, or `None` if frames overlap and so wait for each other.
    pub cycles: Option<Vec<u64>>,
    /// Warnings about how the LLRs were interpreted.
    pub notes: Vec<String>,
}

/// The decoder of a design, on the SIMD path. It gives the bits and the cycles of the stepped machine.
pub struct Decoder {
    design: Design,
    /// The positions of the information bits in u.
    information: Vec<u32>,
    /// The SIMD decoder. It is `None` for a list, or for a code that is too long for SIMD lanes.
    lanes: Option<BlockDecoder>,
    /// The cycles of every segment, in a design for which the SIMD decoder does not count them.
    constant_cycles: Option<u64>,
}

/// The outcome of decoding one segment.
#[derive(Clone, Copy, Default)]
struct Segment {
    crc_passed: bool,
    cycles: u64,
}

/// Some whole frames, and room for their results.
struct Block<'a> {
    llrs: Llrs<'a>,
    bits: &'a mut [u8],
    segments: &'a mut [Segment],
}

/// The decoder that one thread uses: its own copy of the SIMD decoder, or else a machine.
enum Engine<'a> {
    Lanes(BlockDecoder),
    Stepped(Box<Machine<'a>>),
}

impl Decoder {
    /// Builds the decoder for the fastest instruction set that the CPU has.
    pub fn new(design: &Design) -> Result<Self> {
        Self::build(design, None)
    }

    /// Builds the decoder for one of [`Isa::available`]. The choice never changes a result.
    pub fn with_isa(design: &Design, isa: Isa) -> Result<Self> {
        if !Isa::available().contains(&isa) {
            bail!("this CPU has no {isa:?}; leave the instruction set out");
        }
        Self::build(design, Some(isa))
    }

    fn build(design: &Design, isa: Option<Isa>) -> Result<Self> {
        let information = design.information_set()?;
        let setup = design.setup()?;
        let mut constant_cycles = None;
        if !setup.has_paths_or_checks() {
            constant_cycles = Some(design.tally()?.total());
        }
        Ok(Self {
            design: design.clone(),
            information,
            lanes: BlockDecoder::new(setup, isa)?,
            constant_cycles,
        })
    }

    /// The number of information bits in a frame, which is K for each segment.
    pub fn frame_bits(&self) -> usize {
        self.information.len() * self.design.segments() as usize
    }

    /// For each bit of the payload in order, its index among the frame's information bits.
    pub fn payload_places(&self) -> Result<Vec<usize>> {
        let payload = self.design.payload_set()?;
        let mut places = Vec::new();
        for segment in 0..self.design.segments() as usize {
            for position in &payload {
                let place = self.information.partition_point(|other| other < position);
                places.push(segment * self.information.len() + place);
            }
        }
        Ok(places.split_off(self.design.code()?.filler_bits() as usize))
    }

    /// Decodes `llrs`, and fills `bits` with [`Self::frame_bits`] bits for each frame.
    ///
    /// The work runs on up to `threads` threads, or by default on every core of the CPU.
    pub fn decode(&self, llrs: Llrs, bits: &mut [u8], threads: Option<usize>) -> Result<Decoded> {
        let meaning = llrs.meaning(&self.design)?;
        let wanted = meaning.frames * self.frame_bits();
        if bits.len() != wanted {
            bail!(
                "there is room for {} bits, and {} frame(s) decode to {wanted}",
                bits.len(),
                meaning.frames
            );
        }
        if threads.is_some_and(|threads| !(1..=1024).contains(&threads)) {
            bail!("use 1 to 1024 threads");
        }
        // Rate recovery marks known bits with NaN, and so cannot tell the caller's from them.
        if llrs.received {
            refuse_nan(llrs.numbers, meaning.frame_llrs)?;
        }

        let mut segments =
            vec![Segment::default(); meaning.frames * self.design.segments() as usize];
        let blocks = self.blocks(
            &meaning,
            Block {
                llrs,
                bits,
                segments: &mut segments,
            },
        );
        let flaws = self.decode_blocks(&meaning, blocks, threads)?;
        if flaws.has_nan {
            refuse_nan(llrs.numbers, meaning.frame_llrs)?;
        }

        let mut decoded = self.joined(&segments)?;
        let total = segments.len() * self.design.length().get() as usize;
        decoded.notes = meaning.notes;
        decoded.notes.extend(note_on_saturation(
            flaws.saturated,
            total,
            self.design.fixed_point(),
        ));
        Ok(decoded)
    }

    /// Cuts `all` into the blocks that a thread takes at a time.
    fn blocks<'a>(&self, meaning: &Meaning, all: Block<'a>) -> Vec<Block<'a>> {
        let frame_segments = self.design.segments() as usize;
        let block_segments = match self.lanes {
            Some(_) => BlockDecoder::FRAMES,
            None => frame_segments,
        };
        let mut blocks = Vec::new();
        let mut later_bits = all.bits;
        let mut first_llr = 0;
        for segments in all.segments.chunks_mut(block_segments) {
            let end_llr = first_llr + segments.len() / frame_segments * meaning.frame_llrs;
            let mut llrs = all.llrs;
            llrs.numbers = all.llrs.numbers.part(first_llr..end_llr);
            first_llr = end_llr;
            let (bits, rest) = later_bits.split_at_mut(segments.len() * self.information.len());
            later_bits = rest;
            blocks.push(Block {
                llrs,
                bits,
                segments,
            });
        }
        blocks
    }

    fn decode_blocks(
        &self,
        meaning: &Meaning,
        blocks: Vec<Block>,
        threads: Option<usize>,
    ) -> Result<Flaws> {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        let helper_count = match blocks.len() {
            0 | 1 => 0,
            count => threads.unwrap_or_else(cores).min(count) - 1,
        };
        let queue = Mutex::new(blocks.into_iter());
        let next_block = || queue.lock().ok()?.next();
        let work = || -> Result<Flaws> {
            let mut engine = match &self.lanes {
                Some(lanes) => Engine::Lanes(lanes.clone()),
                None => Engine::Stepped(Box::new(self.design.machine()?)),
            };
            let mut flaws = Flaws::default();
            while let Some(block) = next_block() {
                Stop::check()?;
                flaws.add(self.decode_block(&mut engine, meaning, block)?);
            }
            Ok(flaws)
        };

        let stop = Stop::watched();
        std::thread::scope(|scope| {
            let mut helpers = Vec::new();
            for _ in 0..helper_count {
                helpers.push(scope.spawn(|| stop.watch(work)));
            }
            let mut flaws = work()?;
            for helper in helpers {
                match helper.join() {
                    Ok(theirs) => flaws.add(theirs?),
                    Err(panic) => std::panic::resume_unwind(panic),
                }
            }
            Ok(flaws)
        })
    }

    fn decode_block(&self, engine: &mut Engine, meaning: &Meaning, block: Block) -> Result<Flaws> {
        let design = &self.design;
        match engine {
            Engine::Lanes(lanes) => {
                let flaws = if block.llrs.received {
                    let (llrs, saturated) = meaning.quantised(design, block.llrs)?;
                    let unchanged = Quantiser::new(1.0, design.fixed_point());
                    lanes.decode(Numbers::F64(&llrs), unchanged, block.bits);
                    Flaws {
                        saturated,
                        has_nan: false,
                    }
                } else {
                    lanes.decode(block.llrs.numbers, meaning.quantiser(design), block.bits)
                };
                for (index, segment) in block.segments.iter_mut().enumerate() {
                    segment.crc_passed = lanes.crc_passed(index);
                    segment.cycles = self.constant_cycles.unwrap_or(lanes.cycles(index));
                }
                Ok(flaws)
            }
            Engine::Stepped(machine) => {
                let (llrs, saturated) = meaning.quantised(design, block.llrs)?;
                let k = self.information.len();
                for (index, llrs) in llrs.chunks(design.length().get() as usize).enumerate() {
                    block.segments[index].cycles = machine.decode(llrs, None)?;
                    block.segments[index].crc_passed = machine.crc_passed() == Some(true);
                    block.bits[index * k..][..k].copy_from_slice(&decoded(
                        design,
                        machine,
                        &self.information,
                    ));
                }
                let has_nan = block.llrs.numbers.reals().any(f64::is_nan);
                Ok(Flaws { saturated, has_nan })
            }
        }
    }

    /// Joins the outcomes of segments into the outcomes of whole frames.
    fn joined(&self, segments: &[Segment]) -> Result<Decoded> {
        let mut crc_passed = Vec::new();
        let mut cycles = Vec::new();
        for frame in segments.chunks(self.design.segments() as usize) {
            crc_passed.push(frame.iter().all(|segment| segment.crc_passed));
            cycles.push(frame.iter().map(|segment| segment.cycles).sum());
        }
        let has_crc = self
            .design
            .code()?
            .outer()
            .is_some_and(|outer| outer.has_crc());
        let is_alone = self.design.architecture().in_flight.is_none();
        Ok(Decoded {
            crc_passed: has_crc.then_some(crc_passed),
            cycles: is_alone.then_some(cycles),
            notes: Vec::new(),
        })
    }
}
