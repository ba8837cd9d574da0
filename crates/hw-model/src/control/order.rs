//! What the controller tells the data path.

use polar_core::Node;

use crate::timing::{Piece, Place};
use crate::{Access, Activity, Instruction};

/// LLRs that move between one word and a register.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Transfer {
    /// The node that the LLRs belong to.
    pub(crate) node: Node,
    pub(crate) piece: Piece,
    /// Whether the transfer takes a port of the bank.
    pub(crate) uses_port: bool,
}

impl Transfer {
    /// The access to a bank that the transfer makes, if it takes a port.
    pub(crate) fn access(&self, write: bool) -> Option<Access> {
        match self.piece.place {
            Place::Word { bank, address } if self.uses_port => Some(Access {
                bank,
                address,
                write,
            }),
            Place::Word { .. } | Place::Register => None,
        }
    }
}

/// An order to the data path. Orders before the first `Cycle` take no time.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Order {
    /// A cycle begins.
    Cycle(Activity),
    /// LLRs go from memory into the operand register.
    Read(Transfer),
    /// The PEs or a node unit take `count` pairs from the operand register, from pair `first`.
    Take {
        instruction: Instruction,
        first: u32,
        count: u32,
    },
    /// The oldest results of the PEs go into memory.
    Write(Transfer),
    /// The first `bits` partial sums of a node are now in their memory.
    WriteSums { node: Node, bits: u64 },
    /// An instruction that makes no LLRs takes effect.
    Complete(Instruction),
}
