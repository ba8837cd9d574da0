//! The ports of the banks. Each serves one access a cycle.

use crate::{Access, Fault, Memory, Ports};

/// The last cycle in which each port of a bank was used. A single port counts as the read port.
#[derive(Clone, Copy, Debug, Default)]
struct LastUse {
    read: u64,
    write: u64,
}

/// The monitor's record of when the ports of each bank were used.
#[derive(Debug)]
pub(super) struct BankPorts {
    has_write_port: bool,
    /// The last use of each bank of both memories, indexed by `Bank::index`.
    banks: Vec<LastUse>,
}

impl BankPorts {
    pub(super) fn new(memory: &Memory) -> Self {
        Self {
            has_write_port: memory.ports == Ports::Dual,
            banks: vec![LastUse::default(); 2 * usize::from(memory.banks)],
        }
    }

    pub(super) fn serve(&mut self, access: Access, cycle: u64) -> Result<(), Fault> {
        let Some(bank) = self.banks.get_mut(access.bank.index()) else {
            return Err(Fault::NoSuchWord(cycle, access.bank, access.address));
        };
        let port = if access.write && self.has_write_port {
            &mut bank.write
        } else {
            &mut bank.read
        };
        if *port == cycle {
            return Err(Fault::PortsExceeded(cycle, access.bank));
        }
        *port = cycle;
        Ok(())
    }
}
