//! What a measurement needs to know of a design.

use hw_model::{Core, Policy};
use polar_core::{Code, Invalid};

/// A code and its decoder.
#[derive(Clone, Copy, Debug)]
pub struct Setup<'a> {
    /// The code that is decoded.
    pub code: &'a Code,
    /// Whether the information bits are read from the codeword instead of from u.
    pub systematic: bool,
    /// The hardware that decodes.
    pub core: &'a Core,
    /// The scheduler's policy, which says which nodes are decided whole.
    pub policy: &'a Policy,
    /// What is sent over the channel.
    pub sent: Sent<'a>,
}

/// What the decoder listens to. With anything but its own frames, an error is a frame whose CRC is right.
#[derive(Clone, Copy, Debug)]
pub enum Sent<'a> {
    /// Frames of the decoder's own code.
    Own,
    /// Frames of a code that differs only in its CRC.
    Other(&'a Code),
    /// Nothing is sent, so the decoder gets the noise alone.
    Nothing,
}

impl Setup<'_> {
    /// Whether the design has a list or an outer code, so that its results count more than errors.
    pub fn has_paths_or_checks(&self) -> bool {
        self.core.architecture.list.is_some() || self.code.outer().is_some()
    }

    /// Whether the frames are meant for the decoder.
    pub fn is_addressed(&self) -> bool {
        matches!(self.sent, Sent::Own)
    }

    /// The indices of the information bits.
    pub fn information_set(&self) -> Result<Vec<u32>, Invalid> {
        let mut indices = Vec::new();
        for (index, frozen) in (0..).zip(self.code.frozen()?) {
            if !frozen {
                indices.push(index);
            }
        }
        Ok(indices)
    }
}
