//! Ways to choose the frozen bits. Each file adds constructors to [`Code`].

mod nr;
mod nr_chain;
mod ranking;
mod threshold;

pub use nr::Link;

use crate::code::Shape;
use crate::{BlockLength, Code, Invalid};

const CHANNEL: &str = "code.construction.channel";

fn check_k(length: BlockLength, k: u64) -> Result<(), Invalid> {
    let message = format!(
        "K = {k} is more than N = {}; lower k or raise the length",
        length.get()
    );
    Invalid::unless(k <= length.get(), "code.construction.k", message)
}

impl Code {
    /// The code whose last `k` bits carry information. It takes no memory, so it stands in for any
    /// (N, K) code where only N and K matter.
    pub fn last_bits(length: BlockLength, k: u64) -> Result<Self, Invalid> {
        check_k(length, k)?;
        Ok(Self::new(length, Shape::Leading(length.get() - k)))
    }
}
