//! Holds the bits that the RTL puts out for one frame against the model's.

use std::sync::Arc;

/// Which bits should come out, in order. It is the same for every frame.
pub(crate) struct WantedBits {
    /// `u` or `x`, whichever the bits are taken from.
    pub(crate) letter: char,
    /// The index of each bit in u or x.
    pub(crate) indices: Vec<usize>,
    /// Whether each bit may be left out, as frozen bits may where strobes carry an index.
    pub(crate) may_skip: Vec<bool>,
    /// For each bit, the last information bit of u that it depends on.
    pub(crate) needed_bits: Vec<Option<usize>>,
}

/// What one strobe says. `None` is X, or a negative number.
pub(crate) struct Strobe {
    /// The position of the strobe's first bit among the wanted bits.
    pub(crate) position: Option<usize>,
    pub(crate) count: Option<usize>,
    pub(crate) bus_width: usize,
}

/// The judge of the bits of one frame.
pub(crate) struct DataJudge {
    wanted: Arc<WantedBits>,
    /// How many positions there are up to the last bit that has to come out.
    needed_count: usize,
    /// The model's bits. Without them, the RTL's bits are only counted.
    expected: Option<Vec<bool>>,
    /// What has come out so far. `None` is X, or a bit that was skipped.
    seen: Vec<Option<bool>>,
    /// Whether some strobe has given a wrong bit, or bits at a wrong place.
    has_wrong_strobe: bool,
}

impl DataJudge {
    pub(crate) fn new(wanted: Arc<WantedBits>, expected: Option<Vec<bool>>) -> Self {
        Self {
            needed_count: wanted
                .may_skip
                .iter()
                .rposition(|may| !may)
                .map_or(0, |last| last + 1),
            wanted,
            expected,
            seen: Vec::new(),
            has_wrong_strobe: false,
        }
    }

    /// The position of the next bit.
    pub(crate) fn position(&self) -> usize {
        self.seen.len()
    }

    /// The position of the first bit before `end` that has to come out, and has not.
    fn first_missing(&self, end: usize) -> Option<usize> {
        (self.position()..end).find(|&position| !self.wanted.may_skip[position])
    }

    fn name(&self, position: usize) -> String {
        format!("{}{}", self.wanted.letter, self.wanted.indices[position])
    }

    fn none_missing(&self, end: usize) -> Result<(), String> {
        match self.first_missing(end) {
            Some(missing) => Err(format!(
                "{} never comes out; the RTL gave {} of {} bits before it",
                self.name(missing),
                self.position(),
                self.wanted.indices.len()
            )),
            None => Ok(()),
        }
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.position() >= self.needed_count
    }

    /// The last information bit of u that the bits since position `first` depend on.
    pub(crate) fn needed_since(&self, first: usize) -> Option<usize> {
        let needed = &self.wanted.needed_bits[first..self.position()];
        needed.iter().flatten().max().copied()
    }

    /// Says what is missing, if the frame ends now.
    pub(crate) fn end(&self) -> Result<(), String> {
        self.none_missing(self.wanted.indices.len())
    }

    /// Whether the RTL's bits are other bits than the model's, or more, or fewer.
    pub(crate) fn differs(&self) -> bool {
        self.has_wrong_strobe || !self.is_complete()
    }

    /// Whether a bit that has come out is not the model's. Only then may the arithmetic or the LLRs be at fault.
    pub(crate) fn has_wrong_bit(&self) -> bool {
        let expected = self.expected.iter().flatten();
        let mut pairs = self.seen.iter().zip(expected);
        pairs.any(|(seen, expected)| *seen == Some(!expected))
    }

    /// Takes the bits of a strobe, and says the first thing that is wrong with them.
    pub(crate) fn take(
        &mut self,
        strobe: Strobe,
        bit: impl Fn(usize) -> Option<bool>,
    ) -> Result<(), String> {
        let outcome = self.append(strobe, bit);
        self.has_wrong_strobe |= outcome.is_err();
        outcome
    }

    fn append(
        &mut self,
        strobe: Strobe,
        bit: impl Fn(usize) -> Option<bool>,
    ) -> Result<(), String> {
        let (Some(first), Some(count)) = (strobe.position, strobe.count) else {
            return Err("bits.count or bits.index is X or negative".into());
        };
        let total = self.wanted.indices.len();
        let is_past_end = first >= total && count > 0 && total > 0;
        if count > strobe.bus_width || first < self.position() || is_past_end {
            return Err(format!(
                "a strobe gives {count} bit(s) at position {first}, after {} of the frame's {total}",
                self.position()
            ));
        }

        // The bits of a strobe may reach past the end of the frame.
        let first = first.min(total);
        let count = count.min(total - first);
        let skipped = self.none_missing(first);
        self.seen.resize(first, None);
        self.seen.extend((0..count).map(bit));
        skipped?;
        (first..first + count).try_for_each(|position| self.compare(position))
    }

    fn compare(&self, position: usize) -> Result<(), String> {
        let Some(expected) = self.expected.as_ref().map(|bits| bits[position]) else {
            return Ok(());
        };
        let shown = match self.seen[position] {
            Some(bit) if bit == expected => return Ok(()),
            Some(true) => '1',
            Some(false) => '0',
            None => 'X',
        };
        Err(format!(
            "{} is {shown} in the RTL and {} in the model",
            self.name(position),
            u8::from(expected)
        ))
    }

    /// Whether the RTL's bits would have been right, had the model's been `others`.
    pub(crate) fn fits(&self, others: &[bool]) -> bool {
        let fits_at = |position: usize| match self.seen.get(position) {
            Some(Some(bit)) => *bit == others[position],
            _ => self.wanted.may_skip[position],
        };
        Some(others) != self.expected.as_deref() && (0..others.len()).all(fits_at)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Gives strobes of a position and digits to a judge that wants u1 = 1, u2 = 0 and u3 = 1, and
    /// may do without u2.
    fn judge(strobes: &[(usize, &str)]) -> Result<(), String> {
        let wanted = WantedBits {
            letter: 'u',
            indices: vec![1, 2, 3],
            may_skip: vec![false, true, false],
            needed_bits: vec![Some(1), None, Some(3)],
        };
        let mut judge = DataJudge::new(Arc::new(wanted), Some(vec![true, false, true]));
        for (position, digits) in strobes {
            let strobe = Strobe {
                position: Some(*position),
                count: Some(digits.len()),
                bus_width: 4,
            };
            judge.take(strobe, |bit| {
                digits[bit..=bit].parse::<u8>().ok().map(|digit| digit == 1)
            })?;
        }
        judge.end()
    }

    #[test]
    fn the_right_bits_pass_in_any_grouping() {
        assert_eq!(judge(&[(0, "101x")]), Ok(()));
        assert_eq!(judge(&[(0, "10"), (2, "1")]), Ok(()));
        assert_eq!(judge(&[(0, "1"), (2, "1")]), Ok(()));
    }

    #[test]
    fn wrong_unknown_missing_and_surplus_bits_fail() {
        let cases: [(&[(usize, &str)], &str); 6] = [
            (&[(0, "111")], "u2 is 1 in the RTL and 0 in the model"),
            (&[(0, "10x")], "u3 is X"),
            (&[(0, "10")], "u3 never comes out"),
            (&[(1, "01")], "u1 never comes out"),
            (&[(0, "10"), (1, "01")], "2 bit(s) at position 1, after 2"),
            (&[(0, "101"), (3, "0")], "1 bit(s) at position 3, after 3"),
        ];
        for (strobes, message) in cases {
            assert!(judge(strobes).unwrap_err().contains(message), "{message}");
        }
    }
}
