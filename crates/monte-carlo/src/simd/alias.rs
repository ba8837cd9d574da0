//! Exact draws from a distribution over few values, 64 frames at a time.
//!
//! Fourteen random bits pick one of 64 × 256 cells of Walker's alias table, which takes three byte
//! shuffles. Each value owns as many whole cells as its probability fills. The few cells left over
//! stand for the rest, which 64 more bits settle, so no tail is cut off.
//!
//! `rand_distr`'s alias table draws one value at a time, and would give a seed other frames.

use fearless_simd::prelude::*;
use fearless_simd::u8x64;
use polar_core::Llr;

use super::lanes::lanes;
use super::permute::{Permute, Scalar};
use super::random::{Lanes, split_mix};

const COLUMNS: usize = 64;
const HEIGHT: usize = 256;
const CELLS: usize = COLUMNS * HEIGHT;
/// The symbol of the cells that are left over.
const REST: usize = COLUMNS - 1;

/// Walker's alias table. A cell below its column's height gives the column's own symbol, and any
/// other cell gives the column's alias.
#[derive(Clone, Debug)]
pub(crate) struct AliasTable {
    heights: [u8; COLUMNS],
    aliases: [u8; COLUMNS],
    /// The value of each symbol, where that fits an `i8`.
    bytes: [u8; COLUMNS],
}

/// The symbols of 64 draws from an alias table.
pub(crate) struct Picks {
    symbols: [u8; 64],
    /// The value of each symbol that was drawn, where that fits an `i8`.
    bytes: [u8; 64],
    /// Whether any symbol is [`REST`].
    any_rest: bool,
}

/// Tells the rare draws of one position in one block from all others.
#[derive(Clone, Copy)]
pub(crate) struct RestKey {
    pub(crate) block: u64,
    pub(crate) position: u64,
}

/// A value and how likely it is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Outcome {
    pub(crate) value: f64,
    pub(crate) chance: f64,
}

/// One value among the rest. A random number draws this value if the number lies between the
/// `limit` of the entry before and the `limit` of this entry.
#[derive(Clone, Copy, Debug)]
struct RestEntry<T> {
    limit: u64,
    value: T,
}

impl AliasTable {
    /// Deals out the cells of each symbol, so that no column holds more than two.
    fn new(mut cells: [usize; COLUMNS], values: [f64; COLUMNS]) -> Self {
        let mut heights = [0; COLUMNS];
        let mut aliases = lanes(|column| column as u8);
        while let Some(tall) = cells.iter().position(|&count| count > HEIGHT)
            && let Some(short) = cells.iter().position(|&count| count < HEIGHT)
        {
            heights[short] = cells[short] as u8;
            aliases[short] = tall as u8;
            cells[tall] -= HEIGHT - cells[short];
            cells[short] = HEIGHT;
        }
        Self {
            heights,
            aliases,
            bytes: values.map(|value| value as i8 as u8),
        }
    }
}

/// Reads an alias table, with a random byte for each draw's column and another for its row.
pub(crate) trait Shuffle: Permute {
    fn pick(self, table: &AliasTable, random: &mut Lanes<8>) -> Picks;
}

impl Shuffle for Scalar {
    #[inline(never)]
    fn pick(self, table: &AliasTable, random: &mut Lanes<8>) -> Picks {
        let mut random_bytes = || {
            let mut draws = [0; 8];
            random.fill(&mut draws);
            draws.map(u64::to_le_bytes)
        };
        let columns = random_bytes();
        let rows = random_bytes();
        let cells = columns.as_flattened().iter().zip(rows.as_flattened());

        let mut symbols = [0; 64];
        let mut bytes = [0; 64];
        for (lane, (&column, &row)) in cells.enumerate() {
            let column = usize::from(column) % COLUMNS;
            let is_own = row < table.heights[column];
            symbols[lane] =
                std::hint::select_unpredictable(is_own, column as u8, table.aliases[column]);
            bytes[lane] = table.bytes[usize::from(symbols[lane]) % COLUMNS];
        }
        Picks {
            symbols,
            bytes,
            any_rest: symbols.contains(&(REST as u8)),
        }
    }
}

impl<S: Simd> Shuffle for S {
    #[inline(always)]
    fn pick(self, table: &AliasTable, random: &mut Lanes<8>) -> Picks {
        let columns = random.vector(self).to_bytes() & u8x64::splat(self, COLUMNS as u8 - 1);
        let rows = random.vector(self).to_bytes();
        let heights = u8x64::simd_from(self, table.heights).swizzle_dyn(columns);
        let aliases = u8x64::simd_from(self, table.aliases).swizzle_dyn(columns);
        let symbols = rows.simd_lt(heights).select(columns, aliases);
        let bytes = u8x64::simd_from(self, table.bytes).swizzle_dyn(symbols);
        Picks {
            symbols: symbols.into(),
            bytes: bytes.into(),
            any_rest: symbols.simd_eq(REST as u8).any_true(),
        }
    }
}

/// A distribution over few values, in the form from which it is drawn.
#[derive(Clone, Debug)]
pub(crate) struct Discrete<T> {
    table: AliasTable,
    /// The value of each symbol, unless the table's bytes hold them all.
    values: Option<[T; COLUMNS]>,
    rest_cells: usize,
    /// The values that the left-over cells stand for. Their limits are cumulative, with the least
    /// likely value first so that it keeps its precision.
    rest: Vec<RestEntry<T>>,
}

impl<T: Llr + From<i8>> Discrete<T> {
    pub(crate) fn new(mut outcomes: Vec<Outcome>) -> Self {
        // From here on a chance is counted in cells, and is what its whole cells leave over.
        for outcome in &mut outcomes {
            outcome.chance *= CELLS as f64;
        }
        outcomes.sort_by(|a, b| b.chance.total_cmp(&a.chance));
        let mut values = [0.0; COLUMNS];
        let mut cells = [0; COLUMNS];
        let mut rest_cells = CELLS;
        for (symbol, outcome) in outcomes.iter_mut().take(REST).enumerate() {
            values[symbol] = outcome.value;
            cells[symbol] = rest_cells.min(outcome.chance as usize);
            outcome.chance -= cells[symbol] as f64;
            rest_cells -= cells[symbol];
        }
        cells[REST] = rest_cells;

        outcomes.sort_by(|a, b| a.chance.total_cmp(&b.chance));
        let total: f64 = outcomes.iter().map(|outcome| outcome.chance).sum();
        let mut so_far = 0.0;
        let mut rest = Vec::new();
        for outcome in outcomes {
            so_far += outcome.chance;
            rest.push(RestEntry {
                limit: (so_far / total * u64::MAX as f64) as u64,
                value: T::from_f64(outcome.value),
            });
        }

        let all_are_bytes = values.iter().all(|&value| f64::from(value as i8) == value);
        Self {
            table: AliasTable::new(cells, values),
            values: (!all_are_bytes).then(|| values.map(T::from_f64)),
            rest_cells,
            rest,
        }
    }

    /// The probability that a draw takes the slow path.
    pub(crate) fn rest_probability(&self) -> f64 {
        self.rest_cells as f64 / CELLS as f64
    }

    /// Draws a value for each frame of a block, and returns the `L` values from lane `first` on. A
    /// frame's value does not depend on which lanes are asked for.
    #[inline(always)]
    pub(crate) fn draw<const L: usize>(
        &self,
        shuffle: impl Shuffle,
        random: &mut Lanes<8>,
        key: RestKey,
        first: usize,
    ) -> [T; L] {
        let Picks {
            symbols,
            bytes,
            any_rest,
        } = shuffle.pick(&self.table, random);
        let first = first.min(64 - L);
        let row = match &self.values {
            // For `i8` lanes the compiler drops the other arm, which keeps the row in a register.
            Some(values) if size_of::<T>() > 1 => lanes(
                #[inline(always)]
                |lane| values[usize::from(symbols[first + lane]) % COLUMNS],
            ),
            _ => lanes(
                #[inline(always)]
                |lane| T::from(bytes[first + lane] as i8),
            ),
        };
        if any_rest {
            self.settle(row, symbols, key, first)
        } else {
            row
        }
    }

    #[cold]
    /// Draws the value of each lane whose symbol is [`REST`]. This is the slow path.
    #[inline(never)]
    fn settle<const L: usize>(
        &self,
        mut row: [T; L],
        symbols: [u8; 64],
        key: RestKey,
        first: usize,
    ) -> [T; L] {
        for (group, eight) in symbols.as_chunks().0.iter().enumerate() {
            // Adding 1 carries into bit 6 of the bytes that are 63, and of no others.
            let mut marks =
                (u64::from_le_bytes(*eight) + 0x0101_0101_0101_0101) & 0x4040_4040_4040_4040;
            while marks != 0 {
                let lane = 8 * group + marks.trailing_zeros() as usize / 8;
                if let Some(value) = row.get_mut(lane.wrapping_sub(first)) {
                    let draw = split_mix(key.block, 64 * key.position + lane as u64);
                    let entry = self.rest.partition_point(|entry| entry.limit <= draw);
                    *value = self.rest[entry.min(self.rest.len() - 1)].value;
                }
                marks &= marks - 1;
            }
        }
        row
    }

    /// The probability of the wanted values, counted from the tables as a draw reads them.
    #[cfg(test)]
    pub(crate) fn probability(&self, wanted: impl Fn(T) -> bool) -> f64 {
        let mut start = 0;
        let mut of_rest = 0.0;
        for entry in &self.rest {
            if wanted(entry.value) {
                of_rest += (entry.limit - start) as f64 / u64::MAX as f64;
            }
            start = entry.limit;
        }
        let mut cells = 0.0;
        for column in 0..COLUMNS {
            for row in 0..HEIGHT {
                let is_own = row < self.table.heights[column].into();
                let symbol = if is_own {
                    column
                } else {
                    self.table.aliases[column].into()
                };
                if symbol == REST {
                    cells += of_rest;
                } else if wanted(T::from(self.table.bytes[symbol] as i8)) {
                    cells += 1.0;
                }
            }
        }
        cells / CELLS as f64
    }
}
