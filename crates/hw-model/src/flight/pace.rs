//! The steady state of frames that overlap.

use super::turns::Flight;
use crate::Tally;

/// The search for a pattern ends after about so many decode cycles, and at least so many frames.
const MAX_CYCLES: u64 = 1 << 23;
const MIN_FRAMES: u64 = 16;

/// How frames follow each other if each starts as early as it can: `frames` of them in every `cycles`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pace {
    /// The frames of the pattern.
    pub frames: u64,
    /// The cycles of the pattern.
    pub cycles: u64,
    /// Whether the pattern repeats. If none was found, it is just the later half of a long run.
    pub repeats: bool,
    /// The slowest decode of the pattern, or of the frames that lead up to it.
    pub slowest: Tally,
}

impl Flight<'_> {
    /// Runs frames until they repeat, by Brent's method: each is held against a marked one, and the
    /// mark moves on after 1, 2, 4, … frames.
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
            if repeats || frames == stretch && is_long {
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
