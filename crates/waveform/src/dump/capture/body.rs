//! Turns the samples of a capture into value changes.

use files::Result;

use super::probe::Probe;
use super::samples::{Next, Samples};
use super::spreadsheet::Signs;
use super::table::Table;
use crate::dump::{Changes, Ending, Time};

/// The samples of a capture, which have not been read yet.
pub(in crate::dump) struct Body {
    pub(super) table: Table,
    pub(super) samples: Box<dyn Samples>,
    pub(super) probes: Vec<Probe>,
    /// The id of the clock that is added to the capture.
    pub(super) clock_id: usize,
}

impl Body {
    pub(in crate::dump) fn stream(mut self, changes: &mut dyn Changes) -> Result<Ending> {
        let half_tick = Time::ticks(1).0 / 2;
        let mut last_values = vec![Vec::new(); self.probes.len()];
        let mut spreadsheet = Signs::default();
        let mut tick = 0;
        loop {
            let (row, unseen_ticks) = match self.samples.next(&mut self.table)? {
                Next::Sample { row, unseen_ticks } => (row, unseen_ticks),
                Next::End(ending) => return Ok(ending),
            };
            changes.time(Time::ticks(tick))?;
            if unseen_ticks > 0 {
                changes.switch(false);
                tick += unseen_ticks;
                changes.time(Time::ticks(tick))?;
                changes.switch(true);
            }
            for (probe, last_value) in self.probes.iter().zip(&mut last_values) {
                let is_wanted = changes.wants(probe.signal.id);
                spreadsheet.look(&self.table, &row, probe, is_wanted)?;
                if !is_wanted {
                    continue;
                }
                let value = probe.value(&self.table, &row)?;
                if value != *last_value {
                    changes.change(probe.signal.id, &value)?;
                    *last_value = value;
                }
            }
            if changes.wants(self.clock_id) {
                changes.change(self.clock_id, b"0")?;
                changes.time(Time(Time::ticks(tick).0 + half_tick))?;
                changes.change(self.clock_id, b"1")?;
            }
            tick += 1;
        }
    }
}
