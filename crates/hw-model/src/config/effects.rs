//! What each field of an architecture can do to the timing, as far as the shortcuts need to know.
//!
//! A shortcut that overlooks a field gives a wrong count. So each function here names every field that it
//! might concern, without `..`, and a new field does not compile until it has been given a place.

use polar_core::BlockLength;

use crate::{Architecture, CrcCheck, List, Memory, NodeUnit, PartialSums, PeArray, Ports};

impl Architecture {
    /// Whether no instruction can delay another, so that the latency is a plain sum of costs.
    pub(crate) fn is_additive(&self, length: BlockLength) -> bool {
        let Self {
            pe,
            memory,
            partial_sums,
            node_units,
            controller,
            // These choose the instructions and their costs. They make no instruction wait for another.
            scheduler: _,
            list: _,
            crc_check: _,
            // These act outside the decode of one frame by itself.
            frame: _,
            in_flight: _,
        } = self;
        let PeArray {
            count: _,
            pipeline_cycles,
        } = pe;
        // A rule may look at an instruction's place and at the one before it, which a sum does not know.
        controller.rules.is_empty()
            && *pipeline_cycles == 0
            && memory.delays_nothing(self.pes(length))
            && partial_sums.is_default()
            && node_units.each().all(|(_, unit)| unit.delays_nothing())
    }

    /// Whether frames can differ in their cycles.
    pub fn depends_on_data(&self) -> bool {
        let CrcCheck {
            try_cycles,
            stop_early,
            retry,
            // A restart is charged only for a retry.
            restart_cycles: _,
        } = self.crc_check;
        if stop_early || retry.is_some() {
            return true;
        }
        let Some(list) = &self.list else {
            return false;
        };
        let List {
            size,
            copy_cycles,
            // The program fixes how often these are charged.
            sort_cycles: _,
            resort_cycles: _,
            update_cycles: _,
            choose_cycles: _,
            max_forks: _,
            max_spc_forks: _,
            // These take no cycle.
            metric_bits: _,
            normalise: _,
            sorter: _,
            slots: _,
            output_ties: _,
        } = list;
        // A list of one path makes no copy, and always one try.
        *size > 1 && (list.cycles(copy_cycles) > 0 || try_cycles > 0)
    }

    /// The same decoder for one frame, with no limit on PEs or on memory bandwidth.
    /// Its latency is the critical path.
    pub fn unlimited(&self) -> Self {
        let mut unlimited = self.clone();
        let Self {
            pe: PeArray {
                count,
                pipeline_cycles: _,
            },
            memory:
                Memory {
                    ports,
                    word_llrs,
                    banks: _,
                    read_latency_cycles: _,
                    write_latency_cycles: _,
                    bypass: _,
                    recompute: _,
                    on_demand: _,
                    flip_flops_below: _,
                },
            partial_sums:
                PartialSums {
                    ports: sums_ports,
                    read_latency_cycles: _,
                    overlapped: _,
                },
            node_units,
            in_flight,
            scheduler: _,
            controller: _,
            frame: _,
            list: _,
            crc_check: _,
        } = &mut unlimited;
        *count = None;
        *ports = Ports::Dual;
        *word_llrs = None;
        *sums_ports = None;
        *in_flight = None;
        for unit in node_units.each_mut() {
            unit.width_llrs = None;
        }
        unlimited
    }

    /// The same decoder without the hazards that can make more PEs slower. It never takes longer than this
    /// one, and more PEs never slow it down. So it gives a lower bound to a search for the least P.
    pub fn without_hazards(&self) -> Self {
        Self {
            pe: PeArray {
                count: self.pe.count,
                pipeline_cycles: 0,
            },
            memory: Memory {
                banks: self.memory.banks,
                recompute: self.memory.recompute.clone(),
                on_demand: self.memory.on_demand.clone(),
                flip_flops_below: self.memory.flip_flops_below,
                ports: Ports::Dual,
                word_llrs: None,
                read_latency_cycles: 0,
                write_latency_cycles: 0,
                bypass: true,
            },
            partial_sums: PartialSums {
                overlapped: self.partial_sums.overlapped,
                read_latency_cycles: 0,
                ports: None,
            },
            scheduler: self.scheduler.clone(),
            node_units: self.node_units.clone(),
            controller: self.controller.clone(),
            frame: self.frame.clone(),
            in_flight: self.in_flight,
            list: self.list.clone(),
            crc_check: self.crc_check.clone(),
        }
    }
}

impl Memory {
    /// Whether a chunk for `pes` PEs can always be read in the cycle after the chunk before it.
    fn delays_nothing(&self, pes: u64) -> bool {
        let Self {
            // With two ports and a whole row in a word, one bank is enough.
            banks: _,
            ports,
            word_llrs,
            read_latency_cycles,
            write_latency_cycles,
            bypass,
            recompute,
            // This changes the order of the instructions, as a scheduler does.
            on_demand: _,
            // Flip-flops are as fast as the memory that delays nothing.
            flip_flops_below: _,
        } = self;
        *ports == Ports::Dual
            && word_llrs.is_none_or(|llrs| llrs == 2 * pes)
            && *read_latency_cycles == 0
            && *write_latency_cycles == 0
            && *bypass
            && recompute.is_none()
    }
}

impl NodeUnit {
    /// Whether the unit's bits are ready as soon as it has taken its last chunk.
    fn delays_nothing(&self) -> bool {
        let Self {
            // These are the instruction's own cost.
            width_llrs: _,
            chunk_cycles: _,
            latency_cycles,
        } = self;
        latency_cycles.is_zero()
    }
}
