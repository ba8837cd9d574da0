//! Exact draws from a distribution over few values, 64 frames at a time.
//!
//! Fourteen random bits pick one of 64 × 256 cells of Walker's alias table, which takes three byte
//! shuffles. Each value owns as many whole cells as its probability fills. The few cells left over
//! stand for the rest, which 64 more bits settle, so no tail is cut off.

use fearless_simd::{prelude::*, u8x64};
use polar_core::Llr;

use crate::lanes::lanes;
use crate::random::{Lanes, split_mix};

const COLUMNS: usize = 64;
const HEIGHT: usize = 256;
const CELLS: usize = COLUMNS * HEIGHT;
/// The symbol of the cells that are left over.
const REST: usize = COLUMNS - 1;

/// Below its height a column gives its own symbol, and from there on its alias.
#[derive(Clone, Debug)]
pub(crate) struct AliasTable {
    heights: [u8; COLUMNS],
    aliases: [u8; COLUMNS],
    /// The value of each symbol, where that fits an `i8`.
    bytes: [u8; COLUMNS],
}

/// 64 draws: their symbols, their bytes, and whether any is [`REST`].
type Picks = ([u8; 64], [u8; 64], bool);

/// Reads an alias table, with a random byte for each draw's column and another for its row.
pub(crate) trait Shuffle: Copy {
    fn pick(self, table: &AliasTable, random: &mut Lanes<8>) -> Picks;
}

/// A shuffle without special instructions.
#[derive(Clone, Copy)]
pub(crate) struct Scalar;

impl Shuffle for Scalar {
    #[inline(never)]
    fn pick(self, table: &AliasTable, random: &mut Lanes<8>) -> Picks {
        let (mut columns, mut rows) = ([0; 8], [0; 8]);
        random.fill(&mut columns);
        random.fill(&mut rows);
        let (columns, rows) = (columns.map(u64::to_le_bytes), rows.map(u64::to_le_bytes));
        let (mut symbols, mut bytes) = ([0; 64], [0; 64]);
        for (lane, (column, row)) in columns
            .as_flattened()
            .iter()
            .zip(rows.as_flattened())
            .enumerate()
        {
            let column = usize::from(*column) % COLUMNS;
            symbols[lane] = std::hint::select_unpredictable(
                *row < table.heights[column],
                column as u8,
                table.aliases[column],
            );
            bytes[lane] = table.bytes[usize::from(symbols[lane]) % COLUMNS];
        }
        (symbols, bytes, symbols.contains(&(REST as u8)))
    }
}

impl<S: Simd> Shuffle for S {
    #[inline(always)]
    fn pick(self, table: &AliasTable, random: &mut Lanes<8>) -> Picks {
        let columns = random.vector(self).to_bytes() & u8x64::splat(self, COLUMNS as u8 - 1);
        let own = random
            .vector(self)
            .to_bytes()
            .simd_lt(u8x64::simd_from(self, table.heights).swizzle_dyn(columns));
        let symbols = own.select(
            columns,
            u8x64::simd_from(self, table.aliases).swizzle_dyn(columns),
        );
        let bytes = u8x64::simd_from(self, table.bytes).swizzle_dyn(symbols);
        (
            symbols.into(),
            bytes.into(),
            symbols.simd_eq(REST as u8).any_true(),
        )
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Discrete<T> {
    table: AliasTable,
    /// The value of each symbol, unless the table's bytes hold them all.
    values: Option<[T; COLUMNS]>,
    rest_cells: usize,
    /// Cumulative, the least likely first so that it keeps its precision.
    rest: Vec<(u64, T)>,
}

impl<T: Llr + From<i8>> Discrete<T> {
    /// From values and their probabilities.
    pub(crate) fn new(outcomes: &[(f64, f64)]) -> Self {
        let mut shares: Vec<(f64, f64)> = outcomes
            .iter()
            .map(|&(value, chance)| (value, chance * CELLS as f64))
            .collect();
        shares.sort_by(|a, b| b.1.total_cmp(&a.1));
        let (mut values, mut cells, mut rest_cells) = ([0.0; COLUMNS], [0; COLUMNS], CELLS);
        for (symbol, (value, share)) in shares.iter_mut().take(REST).enumerate() {
            (values[symbol], cells[symbol]) = (*value, rest_cells.min(*share as usize));
            (*share, rest_cells) = (*share - cells[symbol] as f64, rest_cells - cells[symbol]);
        }
        cells[REST] = rest_cells;

        let (mut heights, mut aliases) = ([0; COLUMNS], lanes(|column| column as u8));
        while let Some(tall) = cells.iter().position(|&count| count > HEIGHT)
            && let Some(short) = cells.iter().position(|&count| count < HEIGHT)
        {
            (heights[short], aliases[short]) = (cells[short] as u8, tall as u8);
            (cells[tall], cells[short]) = (cells[tall] + cells[short] - HEIGHT, HEIGHT);
        }

        shares.sort_by(|a, b| a.1.total_cmp(&b.1));
        let (total, mut sum) = (shares.iter().map(|outcome| outcome.1).sum::<f64>(), 0.0);
        let cumulative = |(value, share)| {
            sum += share;
            ((sum / total * u64::MAX as f64) as u64, T::from_f64(value))
        };
        let table = AliasTable {
            heights,
            aliases,
            bytes: values.map(|value| value as i8 as u8),
        };
        let values = values
            .iter()
            .any(|&value| f64::from(value as i8) != value)
            .then(|| values.map(T::from_f64));
        Self {
            table,
            values,
            rest_cells,
            rest: shares.into_iter().map(cumulative).collect(),
        }
    }

    /// How often a draw takes the slow path.
    pub(crate) fn rest_probability(&self) -> f64 {
        self.rest_cells as f64 / CELLS as f64
    }

    /// Draws for a block's frames, and returns `L` from lane `first`. `key` is the block's and the
    /// position's, so a frame's value does not depend on which lanes are asked for.
    #[inline(always)]
    pub(crate) fn draw<const L: usize>(
        &self,
        shuffle: impl Shuffle,
        random: &mut Lanes<8>,
        key: (u64, u64),
        first: usize,
    ) -> [T; L] {
        let (symbols, bytes, any_rest) = shuffle.pick(&self.table, random);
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
    #[inline(never)]
    fn settle<const L: usize>(
        &self,
        mut row: [T; L],
        symbols: [u8; 64],
        (key, position): (u64, u64),
        first: usize,
    ) -> [T; L] {
        for (group, eight) in symbols.as_chunks().0.iter().enumerate() {
            // Adding 1 carries into bit 6 of the bytes that are 63, and of no others.
            let mut marks =
                (u64::from_le_bytes(*eight) + 0x0101_0101_0101_0101) & 0x4040_4040_4040_4040;
            while marks != 0 {
                let lane = 8 * group + marks.trailing_zeros() as usize / 8;
                if let Some(value) = row.get_mut(lane.wrapping_sub(first)) {
                    let word = split_mix(key, 64 * position + lane as u64);
                    *value = self.rest[self
                        .rest
                        .partition_point(|&(limit, _)| limit <= word)
                        .min(self.rest.len() - 1)]
                    .1;
                }
                marks &= marks - 1;
            }
        }
        row
    }

    /// The probability of the wanted values, counted from the tables as a draw reads them.
    #[cfg(test)]
    pub(crate) fn probability(&self, wanted: impl Fn(T) -> bool) -> f64 {
        let starts = [0]
            .into_iter()
            .chain(self.rest.iter().map(|outcome| outcome.0));
        let widths = self
            .rest
            .iter()
            .zip(starts)
            .filter(|((_, value), _)| wanted(*value))
            .map(|((end, _), start)| (end - start) as f64);
        let of_rest = widths.sum::<f64>() / u64::MAX as f64;
        let symbol = |cell: usize| {
            if cell / COLUMNS < self.table.heights[cell % COLUMNS].into() {
                cell % COLUMNS
            } else {
                self.table.aliases[cell % COLUMNS].into()
            }
        };
        let cells = (0..CELLS).map(symbol).map(|symbol| {
            if symbol == REST {
                of_rest
            } else {
                wanted(T::from(self.table.bytes[symbol] as i8)).into()
            }
        });
        cells.sum::<f64>() / CELLS as f64
    }
}
