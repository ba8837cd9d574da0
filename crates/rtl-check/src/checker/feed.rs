//! What gives a check its edges.

use waveform::expr::ShownBy;

/// Where the edges come from. The judges are the same for both sources, which differ in where LLRs
/// come from and in what a reset means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Feed {
    Dump,
    /// A running testbench, which may cut a frame short with a reset.
    Testbench {
        gives_llrs: bool,
    },
}

impl Feed {
    pub(crate) fn gives_llrs(self) -> bool {
        self == Self::Testbench { gives_llrs: true }
    }

    /// Why a frame is unfinished when no more edges come.
    pub(crate) fn early_end(self) -> &'static str {
        match self {
            Self::Dump => "the dump ends before the frame does",
            Self::Testbench { .. } => "the testbench ends before the frame does",
        }
    }

    pub(crate) fn shown_by(self) -> ShownBy {
        match self {
            Self::Dump => ShownBy::Dump,
            Self::Testbench { .. } => ShownBy::Testbench,
        }
    }
}
