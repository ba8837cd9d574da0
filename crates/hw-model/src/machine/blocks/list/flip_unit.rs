//! The unit of SC-Flip. It notes how narrowly the first attempt makes each decision, and has each
//! later attempt take the other branch at one of them.

#[derive(Clone, Debug, Default)]
pub(crate) struct FlipUnit {
    /// Of the first attempt. Once that is over they are in order, the narrowest first.
    decisions: Vec<Decision>,
    /// The decision that this attempt inverts. The first attempt has none.
    inverted: Option<usize>,
    next: usize,
}

#[derive(Clone, Copy, Debug)]
struct Decision {
    margin: f64,
    index: usize,
}

impl FlipUnit {
    /// `attempt` counts from 0.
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

    /// The branch to take, from the cost of each.
    #[inline]
    pub(crate) fn branch(&mut self, [first, second]: [f64; 2]) -> u8 {
        let index = self.next;
        self.next += 1;
        if self.inverted.is_none() {
            let margin = (first - second).abs();
            self.decisions.push(Decision { margin, index });
        }
        u8::from((second < first) != (self.inverted == Some(index)))
    }
}
