//! Detects a file that is read in the wrong order, natural or bit-reversed. Frames in the wrong order fit the
//! code's frozen bits far worse than frames in the right order.

use polar_core::{MinSum, NodeKind, Tie, bit_reverse, decode_node};

/// The most LLRs that are examined, which is enough to tell the two orders apart.
const JUDGED_LLRS: usize = 1 << 16;
/// The fewest contradicted LLRs that can raise a warning. With fewer, chance often lets the other order fit
/// exactly.
const FEWEST_CONTRADICTIONS: usize = 6;

/// How far some frames are from the codewords that SC finds for them.
#[derive(Clone, Copy)]
struct Misfit {
    /// The summed magnitude of the LLRs that the codewords contradict, as a fraction of the sum over all
    /// LLRs.
    share: f64,
    /// How many LLRs the codewords contradict.
    llrs: usize,
}

impl Misfit {
    fn of(values: &[f64], frozen: &[bool]) -> Self {
        let mut codeword = vec![0; frozen.len()];
        let mut total = f64::MIN_POSITIVE;
        let mut contradicted = 0.0;
        let mut llrs = 0;
        for frame in values.chunks(frozen.len()) {
            decode_node(
                MinSum,
                Tie::Zero,
                NodeKind::Leaf,
                frame,
                frozen,
                &mut codeword,
            );
            for (&llr, &bit) in frame.iter().zip(&codeword) {
                // A bit that is known must not outweigh all the others.
                let magnitude = llr.abs().min(1e3);
                total += magnitude;
                if llr != 0.0 && Tie::Zero.decide(llr) != bit {
                    contradicted += magnitude;
                    llrs += 1;
                }
            }
        }
        Self {
            share: contradicted / total,
            llrs,
        }
    }

    /// Whether this misfit exceeds `other` by more than chance explains. The fewer LLRs are contradicted, the
    /// larger the factor that chance can give.
    fn is_far_worse_than(self, other: Self) -> bool {
        let factor = libm::exp(0.1 + 3.5 / (self.llrs as f64).sqrt());
        self.share > factor * other.share
    }
}

/// Whether the frames would fit far better bit-reversed.
pub(super) fn other_order_fits_better(values: &[f64], frozen: &[bool]) -> bool {
    let frames = values.chunks(frozen.len()).take(JUDGED_LLRS / frozen.len());
    let mut judged: Vec<f64> = frames.flatten().copied().collect();
    let as_read = Misfit::of(&judged, frozen);
    for frame in judged.chunks_mut(frozen.len()) {
        bit_reverse(frame);
    }
    as_read.llrs >= FEWEST_CONTRADICTIONS && as_read.is_far_worse_than(Misfit::of(&judged, frozen))
}
