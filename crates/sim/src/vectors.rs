//! Test vectors for a user's testbench.

use hw_model::{Op, Phase, Program, Schedule};
use polar_core::bit_reverse;
use serde_json::json;

use crate::frames::Frame;
use crate::run::decoded;
use crate::word_format::WordFormat;
use crate::{Design, Frames, Result};
use files::bail;
use files::words::Layout;
use files::words::Packing;

const VERSION: u32 = 1;
const MAX_ITEMS: u64 = 1 << 23;
/// A program or schedule word is {offset: 24, stage: 8, decision or phase: 8, op: 8}.
const WORD_BITS: u32 = 48;

/// What to write.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct VectorOptions {
    /// Each file is written in each of these.
    pub formats: Vec<WordFormat>,
    /// The packing and order of the LLRs.
    pub llr: Packing,
    /// The packing and order of the mask and of the expected bits.
    pub bits: Packing,
    /// Whether the corner frames follow the others.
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
    (node.offset << 24 | u64::from(node.stage) << 16 | (detail as u64) << 8 | op.code() as u64)
        as i64
}

/// A word for each pass over memory. A merged decision shares the word of the operation that feeds it.
fn program(design: &Design) -> Result<Vec<i64>> {
    let mut words: Vec<i64> = Vec::new();
    for instruction in Program::new(design.code()?, design.policy()) {
        match (instruction.op, words.last_mut()) {
            (Op::Skip | Op::Store | Op::Combine, _) => {}
            (op @ Op::Decide(_), Some(last)) if instruction.merged => {
                *last |= (op.code() as i64) << 8
            }
            (op @ Op::Decide(_), _) => words.push(word(op, op.code(), instruction.node)),
            (op, _) => words.push(word(op, 0, instruction.node)),
        }
    }
    Ok(words)
}

fn schedule(design: &Design) -> Result<Vec<i64>> {
    let phase = |phase: Phase| {
        phase.stall().map_or(
            usize::from(phase == Phase::Before) + 2 * usize::from(phase == Phase::After),
            |cause| 3 + cause as usize,
        )
    };
    let cycles = Schedule::new(design.code()?, design.architecture())?;
    Ok(cycles
        .map(|activity| {
            word(
                activity.instruction.op,
                phase(activity.phase),
                activity.instruction.node,
            )
        })
        .collect())
}

/// Frames that reach the tie rule and both ends of the range.
fn corners(length: usize, (least, most): (i32, i32)) -> [(&'static str, Vec<f64>); 5] {
    let frame = |llr: &dyn Fn(usize) -> i32| (0..length).map(|i| llr(i).into()).collect();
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
    let (frozen, information, cycles) = (
        design.frozen()?,
        design.information_set()?,
        design.tally()?.total(),
    );
    let mut machine = design.machine()?;
    let given = frames
        .iter(design)?
        .map(|Frame { number, llrs, .. }| (format!("frame {number}"), llrs));
    let extra = corners(frozen.len(), fixed.channel_range())
        .into_iter()
        .filter(|_| options.corners)
        .map(|(name, llrs)| (name.into(), llrs));
    let ordered = |mut items: Vec<i64>, packing: Packing| {
        if packing.bit_reversed {
            bit_reverse(&mut items);
        }
        items
    };
    let widen = |bits: &[u8]| bits.iter().map(|&bit| i64::from(bit)).collect();
    let (mut names, mut llrs, mut bits, mut all_bits) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for (name, frame) in given.chain(extra) {
        if cycles.max((names.len() as u64 + 1) * design.length().get()) > MAX_ITEMS {
            bail!(
                "a set of vectors holds up to 2^23 LLRs and 2^23 cycles; use fewer frames or a shorter code"
            );
        }
        if options.llr.sign_magnitude && fixed.channel_range().0 < -fixed.channel_range().1 {
            bail!(
                "sign and magnitude cannot hold the most negative LLR of this format; set llr.overflow to Saturate"
            );
        }
        machine.decode(&frame, None)?;
        names.push(name);
        llrs.push(ordered(
            frame.iter().map(|&llr| llr as i64).collect(),
            options.llr,
        ));
        bits.push(widen(&decoded(design, &machine, &information)));
        all_bits.push(ordered(widen(machine.bits()), options.bits));
    }

    let mut in_order = options.bits;
    in_order.bit_reversed = false;
    let plain = Layout::new(WORD_BITS, false, Packing::default())?;
    let images = [
        (
            "llr",
            Layout::new(fixed.channel_bits().into(), true, options.llr)?,
            llrs,
        ),
        (
            "frozen",
            Layout::new(1, false, options.bits)?,
            vec![ordered(
                frozen.iter().map(|&frozen| frozen.into()).collect(),
                options.bits,
            )],
        ),
        ("bits", Layout::new(1, false, in_order)?, bits),
        ("u", Layout::new(1, false, options.bits)?, all_bits),
        ("program", plain, vec![program(design)?]),
        ("schedule", plain, vec![schedule(design)?]),
    ];
    let (mut files, mut described) = (Vec::new(), serde_json::Map::new());
    for (name, layout, frames) in &images {
        for format in &options.formats {
            files.push((
                format!("{name}.{}", format.extension()),
                layout.write(format.image(), frames)?,
            ));
        }
        let items = frames.first().map_or(0, Vec::len);
        let words = items.div_ceil(layout.packing.per_word.unwrap_or(1) as usize) * frames.len();
        let description = json!({"items_per_frame": items, "item_bits": layout.item_bits, "word_bits": layout.word_bits(), "words": words, "packing": layout.packing});
        described.insert((*name).into(), description);
    }
    let manifest = json!({
        "format": "polarsim-vectors",
        "version": VERSION,
        "length": frozen.len(),
        "information_bits": information.len(),
        "decode_cycles": cycles,
        "frames": names,
        "extensions": options.formats.iter().map(|format| format.extension()).collect::<Vec<_>>(),
        "files": described,
        "op_codes": Op::all().map(|op| (op.name().into(), op.code().into())).collect::<serde_json::Map<_, _>>(),
        "config": design.config,
    });
    files.push(("manifest.json".into(), crate::output::json(&manifest)?));
    Ok(files)
}
