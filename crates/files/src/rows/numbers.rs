//! The numbers of a file, and the rows that they stand in.

/// No file may hold more numbers than this.
pub const MAX_VALUES: usize = 1 << 25;
/// The message for a file that has more than [`MAX_VALUES`] numbers.
pub const TOO_MANY: &str = "the file has more than 2^25 numbers; split it";

/// One row of numbers: a line, a row of a matrix, or the items of one word of a memory image.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    /// The row's line in the file, from 1.
    pub line: u32,
    /// How many numbers the row has.
    pub length: u32,
    /// A number that rows between the same pair of brackets share. It is 0 outside brackets.
    pub bracket: u32,
}

/// All the numbers of a file.
#[derive(Clone, Debug, Default)]
pub struct Rows {
    /// The numbers of all the rows, one row after another.
    pub values: Vec<f64>,
    /// The length and the place of each row, in the order of `values`.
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
    /// The numbers are bits, which may be run together as in `0110`.
    Bits,
    /// The numbers are whole.
    Indices,
    /// The numbers are real, and this many make a frame.
    Frames(usize),
}
