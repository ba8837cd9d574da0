//! The forks of one node. A node is worked out as it is decided, and its forks then wait here for
//! the cycles that the sorter takes.

/// The outcome of each fork of the node that is being decided.
#[derive(Clone, Debug)]
pub(crate) struct ForkLog {
    paths: usize,
    /// The survivor in each slot, for each fork in turn. `metrics` is laid out alike.
    survivors: Vec<u8>,
    metrics: Vec<f64>,
    copies: Vec<u64>,
}

/// What one fork leaves in each slot.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Fork<'a> {
    /// The survivor in each slot, as 2p + b for branch b of the path that was in slot p.
    pub(crate) survivors: &'a [u8],
    pub(crate) metrics: &'a [f64],
    pub(crate) copies: u64,
}

impl ForkLog {
    pub(crate) fn new(paths: usize) -> Self {
        Self {
            paths,
            survivors: Vec::new(),
            metrics: Vec::new(),
            copies: Vec::new(),
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.copies.len()
    }

    pub(crate) fn clear(&mut self) {
        self.survivors.clear();
        self.metrics.clear();
        self.copies.clear();
    }

    pub(crate) fn push(&mut self, fork: Fork) {
        self.survivors.extend_from_slice(fork.survivors);
        self.metrics.extend_from_slice(fork.metrics);
        self.copies.push(fork.copies);
    }

    pub(crate) fn get(&self, index: usize) -> Fork<'_> {
        let row = index * self.paths..(index + 1) * self.paths;
        Fork {
            survivors: &self.survivors[row.clone()],
            metrics: &self.metrics[row],
            copies: self.copies[index],
        }
    }
}
