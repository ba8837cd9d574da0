//! Test vectors for a user's testbench.

use files::bail;
use files::words::{Layout, Packing};
use hw_model::{Event, Listener, Op, Phase, Program};
use polar_core::bit_reverse;
use serde_json::{Map, Value, json};

use super::frame_result::decoded;
use crate::io::WordFormat;
use crate::{Design, Frames, Result};

const VERSION: u32 = 1;
const MAX_ITEMS: u64 = 1 << 23;
/// The width of a word of the program or the schedule. From the high bits down, its fields are {offset: 24,
/// stage: 8, decision or phase: 8, op: 8}.
const WORD_BITS: u32 = 48;

/// The choices of what a set of test vectors holds, and how its files are written.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct VectorOptions {
    /// The formats to write. Every file is written once in each format.
    pub formats: Vec<WordFormat>,
    /// The packing and order of the LLRs.
    pub llr: Packing,
    /// The packing and order of the mask and of the expected bits.
    pub bits: Packing,
    /// Whether to add the five corner frames, which reach the tie rule and both ends of the LLRs' range.
    pub corners: bool,
}

impl Default for VectorOptions {
    fn default() -> Self {
        Self {
            formats: WordFormat::ALL.to_vec(),
            llr: Packing::default(),
            bits: Packing::default(),
            corners: true,
        }
    }
}

fn word(op: Op, detail: usize, node: polar_core::Node) -> i64 {
    let offset_field = node.offset << 24;
    let stage_field = u64::from(node.stage) << 16;
    let detail_field = (detail as u64) << 8;
    let op_field = op.code() as u64;
    (offset_field | stage_field | detail_field | op_field) as i64
}

/// The program as words, with one word for each scan. A merged decision shares the word of the operation that
/// feeds it.
fn program(design: &Design) -> Result<Vec<i64>> {
    let mut words: Vec<i64> = Vec::new();
    for instruction in Program::new(design.code()?, design.policy()) {
        match (instruction.op, words.last_mut()) {
            (op @ Op::Decide(_), Some(last)) if instruction.merged => {
                *last |= (op.code() as i64) << 8
            }
            (op @ Op::Decide(_), _) => words.push(word(op, op.code(), instruction.node)),
            (op, _) if op.uses_pes() || op == Op::Select => {
                words.push(word(op, 0, instruction.node))
            }
            _ => {}
        }
    }
    Ok(words)
}

fn phase_code(phase: Phase) -> usize {
    match phase {
        Phase::Work => 0,
        Phase::Before => 1,
        Phase::After => 2,
        _ => 3 + phase.stall().map_or(0, |cause| cause as usize),
    }
}

/// A listener that collects the schedule, as one word for each cycle of a frame.
#[derive(Default)]
struct ScheduleWords(Vec<i64>);

impl Listener for ScheduleWords {
    fn event(&mut self, event: Event<'_>) {
        if let Event::Cycle { activity, .. } = event {
            let instruction = activity.instruction;
            self.0.push(word(
                instruction.op,
                phase_code(activity.phase),
                instruction.node,
            ));
        }
    }
}

/// Frames that reach the tie rule and both ends of the range.
fn corners(length: usize, least: i32, most: i32) -> [(&'static str, Vec<f64>); 5] {
    let frame = |llr: &dyn Fn(usize) -> i32| (0..length).map(|i| llr(i).into()).collect();
    // Released vectors have just these frames, so this is no job for a random generator.
    let scrambled = |i: usize| (i as u64 + 1).pow(2).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 40;
    [
        ("all-zero", frame(&|_| 0)),
        ("ties", frame(&|i| (scrambled(i) % 3) as i32 - 1)),
        ("most-positive", frame(&|_| most)),
        ("most-negative", frame(&|_| least)),
        (
            "saturation",
            frame(&|i| if scrambled(i) % 4 == 0 { least } else { most }),
        ),
    ]
}

/// The files of a set of vectors, as names and contents. The manifest comes last.
pub fn vectors(
    design: &Design,
    frames: &Frames,
    options: &VectorOptions,
) -> Result<Vec<(String, String)>> {
    let Some(fixed) = design.fixed_point() else {
        bail!(
            "vectors are fixed point; add `llr: Fixed(channel_bits: 6, internal_bits: 8)` to the config"
        );
    };
    let (least, most) = fixed.channel_range();
    if options.llr.sign_magnitude && least < -most {
        bail!(
            "sign and magnitude cannot hold the most negative LLR of this format; set llr.overflow to Saturate"
        );
    }
    let frozen = design.frozen()?;
    let information = design.information_set()?;
    let cycles = design.tally()?.total();

    let given = frames
        .iter(design)?
        .map(|frame| (format!("frame {}", frame.number), frame.llrs));
    let mut extra = Vec::new();
    if options.corners {
        extra.extend(corners(frozen.len(), least, most).map(|(name, llrs)| (name.into(), llrs)));
    }

    let frame_count = frames.count(design) + extra.len() as u64;
    let cycles_vary = design.architecture().depends_on_data();
    let schedules = if cycles_vary { frame_count } else { 1 };
    let total_cycles = cycles.saturating_mul(schedules);
    let total_llrs = frame_count * design.length().get();
    if total_cycles > MAX_ITEMS || total_llrs > MAX_ITEMS {
        bail!(
            "a set of vectors holds up to 2^23 LLRs and 2^23 cycles; use fewer frames or a shorter code"
        );
    }

    let mut in_order = options.bits;
    in_order.bit_reversed = false;
    let mut llr = Image::new(
        "llr",
        Layout::signed(fixed.channel_bits().into(), options.llr)?,
    );
    let mut mask = Image::new("frozen", Layout::unsigned(1, options.bits)?);
    let mut bits = Image::new("bits", Layout::unsigned(1, in_order)?);
    let mut all_bits = Image::new("u", Layout::unsigned(1, options.bits)?);
    let instruction_words = Layout::unsigned(WORD_BITS, Packing::default())?;
    let mut schedule_image = Image::new("schedule", instruction_words);
    let mut outcomes = Vec::new();
    let mut names = Vec::new();
    let mut machine = design.machine()?;
    for (name, llrs) in given.chain(extra) {
        names.push(name);

        if cycles_vary || schedule_image.frames.is_empty() {
            let mut words = ScheduleWords::default();
            machine.decode(&llrs, Some(&mut words))?;
            schedule_image.add(words.0);
        } else {
            machine.decode(&llrs, None)?;
        }
        outcomes.push(json!({
            "cycles": machine.cycle(),
            "crc_passed": machine.crc_passed(),
            "metrics": crate::trace::Value::metrics(machine.metrics()),
        }));
        llr.add(llrs.iter().map(|&llr| llr as i32));
        bits.add(decoded(design, &machine, &information));
        all_bits.add(machine.bits().iter().copied());
    }
    mask.add(frozen.iter().copied());
    let mut program_image = Image::new("program", instruction_words);
    program_image.add(program(design)?);

    let mut files = Vec::new();
    let mut described = Map::new();
    for image in [llr, mask, bits, all_bits, program_image, schedule_image] {
        for format in &options.formats {
            let text = image.layout.write(format.image(), &image.frames)?;
            files.push((format!("{}.{}", image.name, format.extension()), text));
        }
        described.insert(image.name.into(), image.description());
    }
    let extensions: Vec<_> = options
        .formats
        .iter()
        .map(|format| format.extension())
        .collect();
    let op_codes: Map<_, _> = Op::all()
        .map(|op| (op.name().into(), op.code().into()))
        .collect();
    let mut manifest = json!({
        "format": "polarsim-vectors",
        "version": VERSION,
        "length": frozen.len(),
        "information_bits": information.len(),
        "decode_cycles": cycles,
        "frames": names,
        "extensions": extensions,
        "files": described,
        "op_codes": op_codes,
        "config": design.config(),
    });
    if design.setup()?.has_paths_or_checks() {
        manifest["outcomes"] = outcomes.into();
    }
    files.push(("manifest.json".into(), crate::io::json(&manifest)?));
    Ok(files)
}

/// The content of one memory image, before it is written in any format.
struct Image {
    name: &'static str,
    layout: Layout,
    frames: Vec<Vec<i64>>,
}

impl Image {
    fn new(name: &'static str, layout: Layout) -> Self {
        Self {
            name,
            layout,
            frames: Vec::new(),
        }
    }

    /// Adds a frame that is in natural order.
    fn add(&mut self, items: impl IntoIterator<Item = impl Into<i64>>) {
        let mut items: Vec<i64> = items.into_iter().map(Into::into).collect();
        if self.layout.packing.bit_reversed {
            bit_reverse(&mut items);
        }
        self.frames.push(items);
    }

    fn description(&self) -> Value {
        let items = self.frames.iter().map(Vec::len).max().unwrap_or(0);
        let words = |frame: &Vec<i64>| frame.len().div_ceil(self.layout.per_word());
        json!({
            "items_per_frame": items,
            "item_bits": self.layout.item_bits,
            "word_bits": self.layout.word_bits(),
            "words": self.frames.iter().map(words).sum::<usize>(),
            "packing": self.layout.packing,
        })
    }
}
