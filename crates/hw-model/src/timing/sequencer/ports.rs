//! Which ports of the banks are taken.

use crate::Bank;
use crate::config::MAX_BANKS;

/// A set of banks of the channel memory and the LLR memory.
#[derive(Clone, Debug, Default)]
pub(super) struct BankSet([u64; 2 * MAX_BANKS as usize / 64]);

impl BankSet {
    pub(super) fn insert(&mut self, bank: Bank) {
        self.0[bank.index() / 64] |= 1 << (bank.index() % 64);
    }

    pub(super) fn contains(&self, bank: Bank) -> bool {
        let bit = 1 << (bank.index() % 64);
        self.0[bank.index() / 64] & bit != 0
    }
}

/// A write that takes a port of `bank` in `cycle`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Booking {
    cycle: i64,
    bank: Bank,
}

/// Writes that are still to happen, oldest first.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Bookings(Vec<Booking>);

impl Bookings {
    pub(super) fn book(&mut self, cycle: i64, bank: Bank) {
        self.0.push(Booking { cycle, bank });
    }

    pub(super) fn has(&self, cycle: i64, bank: Bank) -> bool {
        let first = self.0.partition_point(|booking| booking.cycle < cycle);
        let mut in_cycle = self.0[first..]
            .iter()
            .take_while(|booking| booking.cycle == cycle);
        in_cycle.any(|booking| booking.bank == bank)
    }

    /// The cycle of the newest write.
    pub(super) fn last_cycle(&self) -> Option<i64> {
        self.0.last().map(|booking| booking.cycle)
    }

    pub(super) fn forget_before(&mut self, cycle: i64) {
        self.0.retain(|booking| booking.cycle >= cycle);
    }

    /// Renumbers the cycles, so that `origin` becomes cycle 0.
    pub(crate) fn rebase(&mut self, origin: i64) {
        for booking in &mut self.0 {
            booking.cycle -= origin;
        }
    }
}
