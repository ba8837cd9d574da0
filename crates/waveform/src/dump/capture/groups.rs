//! The signals of a Signal Tap capture. Above its header, the file lists each bus as a *group*, with the
//! bus's bits and its radix:
//!
//! ```text
//! stage[1..0] =, stage[1], stage[0],  unsigned decimal
//! ```

use std::collections::{HashMap, HashSet};

use files::Result;

use super::probe::{Number, Probe, Source, signal, split_bit, split_range};
use super::radix::Radix;
use super::table::{Row, Table};
use crate::dump::Indices;

/// A bus, or any bits that the user has grouped.
pub(super) struct Group {
    /// The headings of the bits, with the leftmost first.
    bits: Vec<String>,
    radix: String,
}

impl Group {
    /// The heading and the group that a row describes, or `None` if the row is something else.
    pub(super) fn of_row(row: &Row) -> Option<(String, Self)> {
        let heading = row.cell(0).strip_suffix('=')?.trim();
        let mut bits: Vec<String> = row.cells().skip(1).map(String::from).collect();
        let radix = bits.pop()?;
        (!bits.is_empty()).then(|| (heading.into(), Self { bits, radix }))
    }

    /// Whether the group's bits are those of the range in its `heading`, in either direction. If they run
    /// against the range, they are turned round.
    fn align_with(&mut self, heading: &str) -> bool {
        let Some((name, indices)) = split_range(heading) else {
            return false;
        };
        let mut positions = Vec::new();
        for bit in &self.bits {
            match split_bit(bit) {
                Some((vector, index)) if vector == name => {
                    positions.push(indices.position(index.into()));
                }
                _ => return false,
            }
        }
        let from_the_right = 0..indices.width() as i64;
        if positions.iter().copied().eq(from_the_right.clone()) {
            self.bits.reverse();
            return true;
        }
        positions.into_iter().rev().eq(from_the_right)
    }

    /// The bits are read from their own columns where the file has those, so that any radix will do.
    fn source(&self, column: usize, columns: &HashMap<&str, usize>) -> Source {
        let column_of = |bit: &String| columns.get(bit.as_str()).copied();
        let Some(columns) = self.bits.iter().map(column_of).collect() else {
            return Source::in_radix(column, &self.radix);
        };
        // A signed bus may be shown by its sign and magnitude, so it cannot be held against its bits.
        let radix = Radix::named(&self.radix).filter(|radix| *radix != Radix::Signed);
        Source::Bits {
            columns,
            whole: radix.map(|radix| Number { column, radix }),
        }
    }
}

/// The probes that `header` names, without the column of any `clock`. The bits of a bus are left out too,
/// since a map can select them from the bus.
pub(super) fn probes(
    table: &Table,
    header: &Row,
    mut groups: HashMap<String, Group>,
    clock: Option<usize>,
) -> Result<Vec<Probe>> {
    // A node that is in two groups has two columns, of which the first is read.
    let mut columns = HashMap::new();
    for (column, heading) in header.cells().enumerate() {
        columns.entry(heading).or_insert(column);
    }
    let mut bits_of_buses = HashSet::new();
    for (heading, group) in &mut groups {
        if columns.contains_key(heading.as_str()) && group.align_with(heading) {
            bits_of_buses.extend(group.bits.clone());
        }
    }

    let mut probes = Vec::new();
    for (column, heading) in header.cells().enumerate().skip(1) {
        if columns[heading] != column || bits_of_buses.contains(heading) || Some(column) == clock {
            continue;
        }
        let group = groups.get(heading);
        let width = group.map_or(1, |group| group.bits.len());
        let mut signal = signal(table, header, column, width)?;
        let source = match group {
            Some(group) => {
                // A group keeps its heading if the user adds bits to it, or takes some away.
                if signal.width != width {
                    signal.width = width;
                    signal.indices = Indices::plain(width);
                }
                group.source(column, &columns)
            }
            None if signal.width == 1 => Source::bit(column),
            None => Source::Unreadable {
                column,
                reason: "has no radix, since it is not listed under `Groups:`; export the capture \
                         again, and keep the lines above its header"
                    .into(),
            },
        };
        probes.push(Probe { signal, source });
    }
    Ok(probes)
}
