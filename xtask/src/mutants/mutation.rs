//! Every way in which the survey damages a table.

use std::ops::{Range, RangeInclusive};

use super::dump::{Column, Level, Phase, Row, Shown, Signal, Table};
use super::oracle::Spans;

/// Phases are moved by each number of cycles up to this one, and by a few longer distances.
const NEAR_CYCLES: isize = 4;

/// What is done to some phases of some frames.
#[derive(Clone, Copy, Debug)]
pub enum Action {
    Drop,
    /// They come so many cycles later, over whatever is there.
    Move(isize),
    /// They come again so many cycles later, over whatever is there.
    Repeat(isize),
}

/// One change to a table. Rows and frames count from 0.
#[derive(Clone, Debug)]
pub enum Mutation {
    FlipDigit {
        column: Column,
        row: usize,
        digit: u32,
    },
    UnknownDigit {
        column: Column,
        row: usize,
        digit: u32,
    },
    UnknownValue {
        column: Column,
        row: usize,
    },
    /// The value changes places with that of the next row, so that each moves by a cycle.
    SwapValues {
        column: Column,
        row: usize,
    },
    /// The signal is a cycle late, or a cycle early, throughout the dump.
    ShiftSignal {
        column: Column,
        is_late: bool,
    },
    DropCycle {
        row: usize,
    },
    RepeatCycle {
        row: usize,
    },
    SwapCycles {
        row: usize,
    },
    /// The dump does not show this row.
    HideCycle {
        row: usize,
        shown: Shown,
    },
    /// Extra cycles hide before this row, so that the count of those that are shown stays right.
    AddHiddenCycles {
        row: usize,
        shown: Shown,
    },
    /// The file ends before this row, at the end of a line or within one.
    Cut {
        row: usize,
        is_torn: bool,
    },
    Phases {
        frames: Range<usize>,
        phases: RangeInclusive<Phase>,
        action: Action,
    },
}

/// The digits that are changed in a row. Those of a wide bus take turns, but its ends are changed in every row.
fn digits_to_change(width: u32, row: usize) -> Vec<u32> {
    let mut digits = vec![0, row as u32 % width, width - 1];
    digits.dedup();
    digits
}

fn of_signals(table: &Table, mutations: &mut Vec<Mutation>) {
    for &column in &table.columns {
        for row in 0..table.rows.len() {
            for digit in digits_to_change(column.width, row) {
                mutations.push(Mutation::FlipDigit { column, row, digit });
            }
            mutations.push(Mutation::UnknownValue { column, row });
            let digit = row as u32 % column.width;
            mutations.push(Mutation::UnknownDigit { column, row, digit });
            if row + 1 < table.rows.len() {
                mutations.push(Mutation::SwapValues { column, row });
            }
        }
        for is_late in [false, true] {
            mutations.push(Mutation::ShiftSignal { column, is_late });
        }
    }
}

fn of_cycles(table: &Table, mutations: &mut Vec<Mutation>) {
    for row in 0..table.rows.len() {
        mutations.push(Mutation::DropCycle { row });
        mutations.push(Mutation::RepeatCycle { row });
        if row + 1 < table.rows.len() {
            mutations.push(Mutation::SwapCycles { row });
        }
        for shown in [Shown::SwitchedOff, Shown::ClockUnknown] {
            mutations.push(Mutation::HideCycle { row, shown });
            mutations.push(Mutation::AddHiddenCycles { row, shown });
        }
        for is_torn in [false, true] {
            mutations.push(Mutation::Cut { row, is_torn });
        }
    }
}

/// The distances by which phases are moved. The longer ones take a phase from one end of another to either end.
fn distances(spans: &[Spans]) -> Vec<isize> {
    let first_frame = &spans[0].phases;
    let start = first_frame[0].1.start as isize;
    let mut distances: Vec<isize> = (1..=NEAR_CYCLES).collect();
    for (_, rows) in first_frame {
        let length = rows.len() as isize;
        distances.extend([length / 2, length, length + 1]);
        distances.extend([rows.start as isize - start, rows.end as isize - start]);
    }
    distances.retain(|&distance| distance > 0);
    distances.sort_unstable();
    distances.dedup();
    distances
        .iter()
        .flat_map(|&distance| [-distance, distance])
        .collect()
}

fn of_phases(spans: &[Spans], mutations: &mut Vec<Mutation>) {
    let mut actions = vec![Action::Drop];
    for distance in distances(spans) {
        actions.extend([Action::Move(distance), Action::Repeat(distance)]);
    }
    for frame in 0..spans.len() {
        // A frame is changed alone, and together with all later frames.
        for frames in [frame..frame + 1, frame..spans.len()] {
            for first in Phase::ALL {
                for last in Phase::ALL.into_iter().filter(|&last| last >= first) {
                    mutations.extend(actions.iter().map(|&action| Mutation::Phases {
                        frames: frames.clone(),
                        phases: first..=last,
                        action,
                    }));
                }
            }
        }
    }
}

/// Does `action` to the signals of `phases` in `frames`. A signal is low where its phase has left.
fn change_phases(
    table: &Table,
    frames: &[Spans],
    phases: &RangeInclusive<Phase>,
    action: Action,
) -> Table {
    let mut cells = Vec::new();
    for frame in frames {
        for (phase, rows) in frame
            .phases
            .iter()
            .filter(|(phase, _)| phases.contains(phase))
        {
            for (place, column) in table.columns.iter().enumerate() {
                if column.context == frame.context && column.signal.phase() == Some(*phase) {
                    cells.extend(rows.clone().map(|row| (row, place)));
                }
            }
        }
    }
    let mut mutant = table.clone();
    if let Action::Drop | Action::Move(_) = action {
        for &(row, place) in &cells {
            mutant.rows[row].levels[place] = Level::LOW;
        }
    }
    if let Action::Move(distance) | Action::Repeat(distance) = action {
        for &(row, place) in &cells {
            let target = row.checked_add_signed(distance);
            if let Some(target) = target.and_then(|target| mutant.rows.get_mut(target)) {
                target.levels[place] = table.rows[row].levels[place];
            }
        }
    }
    mutant
}

impl Mutation {
    /// Every mutation of a table whose frames lie at `spans`. Some change nothing, and some give the same mutant.
    pub fn all(table: &Table, spans: &[Spans]) -> Vec<Self> {
        let mut mutations = Vec::new();
        of_signals(table, &mut mutations);
        of_cycles(table, &mut mutations);
        of_phases(spans, &mut mutations);
        mutations
    }

    /// The column that the mutation changes, if it changes only one.
    fn column(&self) -> Option<Column> {
        match *self {
            Self::FlipDigit { column, .. }
            | Self::UnknownDigit { column, .. }
            | Self::UnknownValue { column, .. }
            | Self::SwapValues { column, .. }
            | Self::ShiftSignal { column, .. } => Some(column),
            _ => None,
        }
    }

    /// The signal that the mutation changes, if it changes only one.
    pub fn signal(&self) -> Option<Signal> {
        self.column().map(|column| column.signal)
    }

    /// The mutant of `table`.
    pub fn apply(&self, table: &Table, spans: &[Spans]) -> Table {
        let mut mutant = table.clone();
        let rows = &mut mutant.rows;
        let place = |column: Column| {
            let place = table.find(column.signal, column.context);
            place.expect("a mutation is applied to the table that it was made for")
        };
        match *self {
            Self::FlipDigit { column, row, digit } => {
                let level = &mut rows[row].levels[place(column)];
                level.ones ^= 1 << digit;
                level.unknown &= !(1 << digit);
            }
            Self::UnknownDigit { column, row, digit } => {
                let level = &mut rows[row].levels[place(column)];
                level.ones &= !(1 << digit);
                level.unknown |= 1 << digit;
            }
            Self::UnknownValue { column, row } => {
                rows[row].levels[place(column)] = Level::all_unknown(column.width);
            }
            Self::SwapValues { column, row } => {
                let place = place(column);
                rows[row].levels[place] = table.rows[row + 1].levels[place];
                rows[row + 1].levels[place] = table.rows[row].levels[place];
            }
            Self::ShiftSignal { column, is_late } => {
                let place = place(column);
                for later in 1..rows.len() {
                    let (from, to) = if is_late {
                        (later - 1, later)
                    } else {
                        (later, later - 1)
                    };
                    rows[to].levels[place] = table.rows[from].levels[place];
                }
            }
            Self::DropCycle { row } => drop(rows.remove(row)),
            Self::RepeatCycle { row } => rows.insert(row, table.rows[row].clone()),
            Self::SwapCycles { row } => rows.swap(row, row + 1),
            Self::HideCycle { row, shown } => rows[row].shown = shown,
            Self::AddHiddenCycles { row, shown } => {
                let hidden = Row {
                    shown,
                    ..table.rows[row].clone()
                };
                rows.splice(row..row, [hidden.clone(), hidden]);
            }
            Self::Cut { row, is_torn } => {
                rows.truncate(row);
                mutant.is_torn = is_torn;
            }
            Self::Phases {
                ref frames,
                ref phases,
                action,
            } => {
                return change_phases(table, &spans[frames.clone()], phases, action);
            }
        }
        mutant
    }
}
