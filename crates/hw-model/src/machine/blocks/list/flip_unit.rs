//! The unit of SC-Flip. It notes how narrowly the first attempt makes each decision, and has each
//! later attempt take the other branch at one of them.

/// Chooses the branch at each fork of a flip decoder.
#[derive(Clone, Debug, Default)]
pub(crate) struct FlipUnit {
    /// The decisions of the first attempt. Once that attempt is over they are sorted, the narrowest first.
    decisions: Vec<Decision>,
    /// The decision that this attempt inverts. The first attempt has none.
    inverted: Option<usize>,
    next: usize,
}

/// One decision of the first attempt: how far apart the costs of its branches were, and its number
/// in the pass.
#[derive(Clone, Copy, Debug)]
struct Decision {
    margin: f64,
    index: usize,
}

impl FlipUnit {
    /// Starts an attempt, which is counted from 0.
    pub(crate) fn begin(&mut self, attempt: u32) {
        self.next = 0;
        self.inverted = None;
        let Some(flip) = attempt.checked_sub(1) else {
            return self.decisions.clear();
        };
        if flip == 0 {
            self.decisions.sort_by(|a, b| a.margin.total_cmp(&b.margin));
        }
        self.inverted = Some(self.decisions[flip as usize].index);
    }

    /// Chooses the branch of the next fork, from the cost of each branch.
    #[inline]
    pub(crate) fn branch(&mut self, [first, second]: [f64; 2]) -> u8 {
        let index = self.next;
        self.next += 1;
        if self.inverted.is_none() {
            let margin = (first - second).abs();
            self.decisions.push(Decision { margin, index });
        }
        let cheaper = u8::from(second < first);
        if self.inverted == Some(index) {
            1 - cheaper
        } else {
            cheaper
        }
    }
}
