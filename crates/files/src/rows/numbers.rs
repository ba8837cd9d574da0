//! The numbers of a file, and the rows that they stand in.

/// No file may hold more numbers than this.
pub const MAX_VALUES: usize = 1 << 25;
/// The message for a file that does.
pub const TOO_MANY: &str = "the file has more than 2^25 numbers; split it";

/// Numbers that stand together.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    /// Its line in the file, from 1.
    pub line: u32,
    /// How many numbers it has.
    pub length: u32,
    /// Rows between the same pair of brackets share a number other than 0.
    pub bracket: u32,
}

/// All the numbers of a file.
#[derive(Clone, Debug, Default)]
pub struct Rows {
    /// Row after row.
    pub values: Vec<f64>,
    /// The rows.
    pub rows: Vec<Row>,
    /// Whether any number is written with a point or an exponent, or stored as a float.
    pub has_floats: bool,
    /// What the user should know about how the file was read.
    pub notes: Vec<String>,
}

impl Rows {
    /// Every value with its line.
    pub fn each(&self) -> impl Iterator<Item = (u32, f64)> {
        let lines = self
            .rows
            .iter()
            .flat_map(|row| std::iter::repeat_n(row.line, row.length as usize));
        lines.zip(self.values.iter().copied())
    }
}

/// What the caller knows about the numbers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Expect {
    /// Digits may be run together, as in `0110`.
    Bits,
    /// Whole numbers.
    Indices,
    /// Real numbers, so many to a frame.
    Frames(usize),
}
