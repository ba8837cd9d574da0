//! What a table shows of all that the manual says `check` judges. It uses nothing of `check`.

use super::table::{Row, Shown};

#[derive(Clone, Copy, PartialEq)]
enum Class {
    F,
    G,
    Decide,
}

#[derive(Clone, Copy, PartialEq)]
struct Work {
    class: Class,
    /// `None` is X, or a stage that is not judged.
    stage: Option<u64>,
    bit_index: Option<u64>,
}

#[derive(Default)]
pub struct Frame {
    start: usize,
    start_to_done: Option<usize>,
    /// `None` for an idle cycle.
    cycles: Vec<Option<Work>>,
    last_cycle: usize,
    /// All of u; `None` where no bit came out.
    bits: Vec<Option<bool>>,
}

/// The outer `None` is an X that matters.
fn work(row: &Row) -> Option<Option<Work>> {
    let issue = row.is_high("issue");
    let mut conditions = vec![
        (Class::F, row.is_high("is_g").map(|is_g| !is_g)),
        (Class::G, row.is_high("is_g")),
    ];
    if row.values.contains_key("is_pass") {
        conditions[0].1 = row.number("op").map(|op| op == 0);
        conditions.push((Class::Decide, row.is_high("is_pass")));
    }
    for (class, holds) in conditions {
        if issue == Some(false) || holds == Some(false) {
            continue;
        }
        issue.and(holds)?;
        let stage = row.number("stage").filter(|_| class != Class::Decide);
        return Some(Some(Work {
            class,
            stage,
            bit_index: row.number("bit_index"),
        }));
    }
    Some(None)
}

fn take_bits(row: &Row, bits: &mut Vec<Option<bool>>) -> Option<()> {
    let has_index = row.values.contains_key("bits_count");
    let first = if has_index {
        row.number("bits_index")? as usize
    } else {
        bits.len()
    };
    let count = if has_index {
        row.number("bits_count")? as usize
    } else {
        1
    };
    let digits = &row.values["bits"];
    if first < bits.len() || first > 1 << 16 || count > digits.len() {
        return None;
    }
    bits.resize(first, None);
    bits.extend(
        digits
            .iter()
            .rev()
            .take(count)
            .map(|&digit| (digit != b'x').then_some(digit == b'1')),
    );
    Some(())
}

/// `None` if the rows are no clean run of frames.
pub fn frames(rows: &[Row]) -> Option<Vec<Frame>> {
    let mut frames: Vec<Frame> = Vec::new();
    let mut was_starting = false;
    for (index, row) in rows.iter().enumerate() {
        let is_within_frame = frames
            .last()
            .is_some_and(|frame| frame.start_to_done.is_none());
        if row.shown != Shown::Yes || row.is_high("reset") != Some(false) {
            if is_within_frame {
                return None;
            }
            continue;
        }
        let is_starting = row.is_high("start") == Some(true);
        if is_within_frame && row.is_high("done")? {
            let frame = frames.last_mut()?;
            frame.start_to_done = Some(index - frame.start);
        }
        if is_starting && !was_starting {
            frames.push(Frame {
                start: index,
                ..Frame::default()
            });
        }
        was_starting = is_starting;
        let Some(frame) = frames.last_mut() else {
            continue;
        };
        if row.is_high("decoding")? {
            if !frame.cycles.is_empty() && frame.last_cycle + 1 != index {
                return None;
            }
            frame.cycles.push(work(row)?);
            frame.last_cycle = index;
        }
        if row.is_high("bits_valid") == Some(true) {
            take_bits(row, &mut frame.bits)?;
        }
    }
    Some(frames)
}

impl Frame {
    /// Whether it shows the same as `sound`.
    pub fn equals(&self, sound: &Self, frozen: &[bool]) -> bool {
        // In a stall, the operation that waits may be shown.
        let cycle_agrees = |index: usize| {
            let class = |work: &Work| work.class;
            let waiting = sound.cycles[index..].iter().flatten().next().map(class);
            self.cycles[index] == sound.cycles[index]
                || sound.cycles[index].is_none()
                    && self.cycles[index].as_ref().map(class) == waiting
        };
        // A frozen bit that does not come out is 0.
        let bit = |frame: &Self, index: usize| {
            let seen = frame.bits.get(index).copied().flatten();
            seen.or(frozen[index].then_some(false))
        };
        self.start_to_done == sound.start_to_done
            && self.cycles.len() == sound.cycles.len()
            && (0..sound.cycles.len()).all(cycle_agrees)
            && (0..frozen.len()).all(|index| bit(self, index) == bit(sound, index))
    }
}
