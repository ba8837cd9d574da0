//! Ways to choose the frozen bits. Each file adds constructors to [`Code`](crate::Code).

mod nr;
mod ranking;
mod threshold;

pub use nr::{Link, RateMatching, RateMatchingMode};
pub use threshold::Bound;
pub(crate) use threshold::Thresholds;

use crate::{BlockLength, Invalid};

const CHANNEL: &str = "code.construction.channel";

pub(crate) fn check_k(length: BlockLength, k: u64) -> Result<(), Invalid> {
    let message = format!(
        "K = {k} is more than N = {}; lower k or raise the length",
        length.get()
    );
    Invalid::unless(k <= length.get(), "code.construction.k", message)
}
