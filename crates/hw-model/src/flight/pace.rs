//! The steady state of frames that overlap.

use super::turns::Flight;
use crate::Tally;

/// The search for a pattern ends after about this many decode cycles, but not before `MIN_FRAMES` frames.
const MAX_CYCLES: u64 = 1 << 23;
const MIN_FRAMES: u64 = 16;

/// How frames follow each other if each starts as early as it can: `frames` of them in every `cycles`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pace {
    /// The number of frames in the pattern.
    pub frames: u64,
    /// The number of cycles that the pattern takes.
    pub cycles: u64,
    /// Whether the pattern repeats. If no repeat was found, the pattern is just the later half of a long run.
    pub repeats: bool,
    /// The slowest decode of the pattern, or of the frames that lead up to it.
    pub slowest: Tally,
}

impl Flight<'_> {
    /// Runs frames until their pattern repeats. This is Brent's method: the state after each frame
    /// is compared with a marked state, and the mark moves on after 1, 2, 4, … frames.
    pub fn pace(mut self) -> Pace {
        let mut slowest = self.next_turn();
        let mut marked = self.backlog.clone();
        let mut marked_offset = slowest.offset;
        let mut stretch = 1;
        let mut frames = 0;
        loop {
            let turn = self.next_turn();
            let offset = turn.offset;
            frames += 1;
            if turn.cycles > slowest.cycles {
                slowest = turn;
            }
            let repeats = self.backlog == marked;
            let is_long = frames >= MIN_FRAMES && frames * slowest.cycles.max(1) >= MAX_CYCLES / 2;
            let gives_up = frames == stretch && is_long;
            if repeats || gives_up {
                return Pace {
                    frames,
                    cycles: offset - marked_offset,
                    repeats,
                    slowest: self.tally(&slowest),
                };
            }
            if frames == stretch {
                marked.clone_from(&self.backlog);
                marked_offset = offset;
                stretch *= 2;
                frames = 0;
            }
        }
    }
}
