//! What a measurement needs of a decoder.

/// How one frame went.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Outcome {
    /// Its number, from 1.
    pub(crate) frame: u64,
    /// In its payload. A frame without an output has at least one.
    pub(crate) bit_errors: u32,
    pub(crate) crc_passed: bool,
    pub(crate) cycles: u64,
}

/// Sends, decodes and checks blocks of frames. Each thread has its own.
pub(crate) trait Kernel<'a>: Send {
    /// Appends outcomes in order: every frame's for a list or an outer code, and else only those of failures.
    fn block(&mut self, seed: u64, block: u64, outcomes: &mut Vec<Outcome>);
    fn duplicate(&self) -> Box<dyn Kernel<'a> + 'a>;
}
