//! The actions that concern all paths at once: decisions, forks, and the choice of the output.

use polar_core::{Arithmetic, Node, NodeKind, encode};

use super::state::{Datapath, Hold, OpenNode};
use crate::machine::blocks::NodeLlrs;

/// The path that is chosen at the end of a pass, and how many paths were tried to find it.
struct Choice {
    slot: usize,
    tries: u64,
    crc_is_right: bool,
}

impl<A: Arithmetic> Datapath<A> {
    /// Which place of the check register a parity-check bit takes its value from.
    #[inline(always)]
    fn parity_place(&self, node: Node) -> Option<u32> {
        self.outer.as_ref()?.parity_place(node)
    }

    #[inline(always)]
    pub(super) fn decide(&mut self, kind: NodeKind, node: Node, resorts: bool) {
        if self.list_units.is_some() {
            return self.decide_by_forks(kind, node, resorts);
        }
        match self.parity_place(node) {
            Some(place) => {
                self.node_units.output[0] = (self.paths.slots[0].checks >> place & 1) as u8
            }
            None => {
                let frozen = &self.frozen[node.range()];
                self.node_units.decide(kind, frozen, &mut self.overflows);
            }
        }
        self.take_bits(node, 0);
    }

    /// Turns a slot's codeword into its bits of u, and adds those to its check register.
    #[inline(always)]
    fn take_bits(&mut self, node: Node, slot: usize) {
        let codeword = &self.node_units.output[slot << node.stage..][..1 << node.stage];
        let bits = &mut self.bits[node.range()];
        if let [bit] = bits {
            *bit = codeword[0];
        } else {
            bits.copy_from_slice(codeword);
            encode(bits);
        }
        if let Some(outer) = &self.outer {
            for (column, &bit) in outer.columns(node).iter().zip(&*bits) {
                self.paths.slots[slot].checks ^= column * u64::from(bit);
            }
        }
    }

    fn decide_by_forks(&mut self, kind: NodeKind, node: Node, resorts: bool) {
        let parity_place = self.parity_place(node);
        let Some(units) = &mut self.list_units else {
            return;
        };
        let size = node.size() as usize;
        let llrs = NodeLlrs {
            cells: &self.node_units.input,
            stride: self.node_units.stride,
            size,
        };
        let codewords = &mut self.node_units.output[..size * self.banks.len()];
        units.log.clear();
        units.resort_is_due = resorts;
        let origins = match parity_place {
            Some(place) => units.known(
                llrs,
                |slot| (self.paths.slots[slot].checks >> place & 1) as u8,
                codewords,
            ),
            None => units.decide(
                kind,
                llrs,
                &self.frozen[node.range()],
                codewords,
                &mut self.overflows,
            ),
        };
        self.open_node = OpenNode {
            decision: Some((kind, node)),
            forks_made: if self.sorts { 0 } else { units.log.len() },
            first_origin: origins[0].into(),
        };

        self.close_node_if_done();
    }

    /// The open node's next fork takes effect.
    pub(super) fn fork(&mut self) {
        let Some(units) = &self.list_units else {
            return;
        };
        let fork = units.log.get(self.open_node.forks_made);
        self.paths.follow(fork.survivors);
        self.hold = Hold::of(fork.copies);
        self.open_node.forks_made += 1;
        self.close_node_if_done();
    }

    /// The open node, if all its forks have taken effect.
    pub(super) fn finished_node(&self) -> Option<(NodeKind, Node)> {
        let is_done = self.open_node.forks_made == self.list_units.as_ref()?.log.len();
        self.open_node.decision.filter(|_| is_done)
    }

    fn close_node_if_done(&mut self) {
        let Some((_, node)) = self.finished_node() else {
            return;
        };
        // Slot 0 comes last, so that its bits stay for a listener.
        let slots = if self.outer.is_some() {
            self.banks.len()
        } else {
            1
        };
        for slot in (0..slots).rev() {
            self.take_bits(node, slot);
        }
    }

    /// Whether a slot's path agrees with the CRC, as far as `decided` bits can show.
    fn agrees_with_crc(&self, slot: usize, decided: u64) -> bool {
        self.outer
            .as_ref()
            .is_none_or(|outer| self.paths.slots[slot].checks & outer.settled(decided) == 0)
    }

    fn ranking(&self) -> Vec<usize> {
        self.list_units
            .as_ref()
            .map_or(vec![0], |units| units.metrics.ranking())
    }

    pub(super) fn stop_if_hopeless(&mut self, decided: u64) {
        self.has_stopped = !self
            .ranking()
            .into_iter()
            .any(|slot| self.agrees_with_crc(slot, decided));
    }

    fn choice(&self) -> Choice {
        let ranking = self.ranking();
        let first_right = ranking
            .iter()
            .position(|&slot| self.agrees_with_crc(slot, u64::MAX));
        Choice {
            slot: ranking[first_right.unwrap_or(0)],
            tries: first_right.map_or(ranking.len(), |rank| rank + 1) as u64,
            crc_is_right: first_right.is_some(),
        }
    }

    pub(super) fn try_paths(&mut self) {
        self.hold = Hold::of(self.choice().tries);
    }

    /// Puts out the best path, or zeros if the pass has stopped. Returns whether the output has the
    /// right CRC.
    pub(super) fn conclude(&mut self) -> bool {
        if self.has_stopped {
            self.partial_sums.store_zeros(self.root(), 0);
            self.bits.fill(0);
            return false;
        }
        let choice = self.choice();
        self.output = choice.slot;
        if self.sorts {
            let codeword = self.partial_sums.get(self.root(), choice.slot);
            self.bits.copy_from_slice(codeword);
            encode(&mut self.bits);
        }
        choice.crc_is_right
    }
}
