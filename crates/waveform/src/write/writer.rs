//! What the writers of all formats have in common.

use files::Result;

/// A signal that a dump is going to record.
pub struct Variable {
    /// The signal's name within the dump's only scope.
    pub name: String,
    /// How many bits the signal has.
    pub width: usize,
}

impl Variable {
    /// The name as a dump declares it, which for a vector includes the range of its bits.
    pub(super) fn declaration(&self) -> String {
        match self.width {
            1 => self.name.clone(),
            width => format!("{} [{}:0]", self.name, width - 1),
        }
    }
}

/// Writes the body of a dump whose variables have been declared.
pub trait Writer {
    /// Moves on to a later time.
    fn time(&mut self, picoseconds: u64) -> Result<()>;

    /// Gives a new value to the variable that was declared at this index.
    /// The value is written in binary digits, the most significant first.
    fn change(&mut self, variable: usize, value: &[u8]) -> Result<()>;

    /// Ends the dump. Only then does the file appear under its name.
    fn close(self) -> Result<()>;
}
