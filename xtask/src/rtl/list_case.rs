//! One setting of the reference list decoder, as a config and as the RTL's parameters.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Retries {
    None,
    Adaptive { first_size: u32, factor: u32 },
    Flips(u32),
}

#[derive(Clone, Debug)]
pub struct ListCase {
    pub length: u32,
    pub k: u32,
    pub pes: u32,
    pub size: u32,
    pub channel_bits: u32,
    pub internal_bits: u32,
    pub metric_bits: u32,
    pub crc_bits: u32,
    pub crc_taps: u32,
    /// Nodes of up to this stage are decided whole.
    pub node_stage: u32,
    pub max_forks: u32,
    pub max_spc_forks: u32,
    pub normalise: bool,
    pub sort_cycles: u32,
    pub resort_cycles: u32,
    pub copy_cycles: u32,
    pub update_cycles: u32,
    pub choose_cycles: u32,
    pub try_cycles: u32,
    pub restart_cycles: u32,
    pub stop_early: bool,
    pub retries: Retries,
}

impl ListCase {
    /// The decoder of the preset `nr-scl8`.
    pub fn large() -> Self {
        Self {
            length: 1024,
            k: 523,
            pes: 64,
            size: 8,
            channel_bits: 6,
            internal_bits: 8,
            metric_bits: 10,
            crc_bits: 11,
            crc_taps: 0x621,
            node_stage: 0,
            max_forks: 1,
            max_spc_forks: 1,
            normalise: false,
            sort_cycles: 1,
            resort_cycles: 0,
            copy_cycles: 0,
            update_cycles: 0,
            choose_cycles: 0,
            try_cycles: 0,
            restart_cycles: 1,
            stop_early: false,
            retries: Retries::None,
        }
    }

    fn scheduler(&self) -> String {
        if self.node_stage == 0 {
            return "Sc".into();
        }
        let most = 1 << self.node_stage;
        let rule = |kind| format!("(kind: {kind}, min_size: 2, max_size: {most}, merged: true)");
        format!(
            "Custom(nodes: [{}])",
            ["Rate0", "Rate1", "Rep", "Spc"].map(rule).join(", ")
        )
    }

    fn list(&self) -> String {
        let Self {
            size,
            metric_bits,
            normalise,
            sort_cycles,
            resort_cycles,
            copy_cycles,
            update_cycles,
            choose_cycles,
            ..
        } = self;
        let max_forks = (self.node_stage > 0).then_some(self.max_forks);
        let max_spc_forks = max_forks.and(Some(self.max_spc_forks));
        format!(
            "(size: {size}, metric_bits: {metric_bits}, max_forks: {max_forks:?}, sort_cycles: {sort_cycles},
              resort_cycles: {resort_cycles}, copy_cycles: {copy_cycles}, update_cycles: {update_cycles},
              choose_cycles: {choose_cycles}, max_spc_forks: {max_spc_forks:?}, normalise: {normalise})"
        )
    }

    pub fn config(&self) -> String {
        let Self {
            length,
            k,
            pes,
            channel_bits,
            internal_bits,
            crc_bits,
            crc_taps,
            try_cycles,
            restart_cycles,
            stop_early,
            ..
        } = self;
        let restart = format!("restart_cycles: {restart_cycles}");
        let (list, retry) = match self.retries {
            Retries::None => (self.list(), String::new()),
            Retries::Adaptive { first_size, factor } => (
                self.list(),
                format!("retry: Adaptive(first_size: {first_size}, factor: {factor}), {restart}"),
            ),
            Retries::Flips(flips) => (
                "None".into(),
                format!("retry: Flip(flips: {flips}), {restart}"),
            ),
        };
        format!(
            "(code: (length: {length}, construction: Nr(k: {k}), crc: Polynomial(bits: {crc_bits}, taps: {crc_taps})),
              pe: (count: {pes}), scheduler: {}, list: {list},
              crc_check: (try_cycles: {try_cycles}, stop_early: {stop_early}, {retry}),
              llr: Fixed(channel_bits: {channel_bits}, internal_bits: {internal_bits}, fraction_bits: 1),
              frame: (start_cycles: 1, load_width_llrs: {pes}), channel: Awgn(EbN0Db(1.5)))",
            self.scheduler()
        )
    }

    pub fn parameters(&self) -> [(&'static str, u32); 25] {
        let flips = match self.retries {
            Retries::Flips(flips) => flips,
            _ => 0,
        };
        let (is_adaptive, first_size, factor) = match self.retries {
            Retries::Adaptive { first_size, factor } => (true, first_size, factor),
            _ => (false, 1, 2),
        };
        [
            ("N", self.length),
            ("K", self.k),
            ("P", self.pes),
            ("L", self.size),
            ("QC", self.channel_bits),
            ("Q", self.internal_bits),
            ("M", self.metric_bits),
            ("CRC_BITS", self.crc_bits),
            ("CRC_TAPS", self.crc_taps),
            ("NODE_STAGE", self.node_stage),
            ("MAX_FORKS", self.max_forks),
            ("SORT_CYCLES", self.sort_cycles),
            ("RESORT_CYCLES", self.resort_cycles),
            ("COPY_CYCLES", self.copy_cycles),
            ("UPDATE_CYCLES", self.update_cycles),
            ("CHOOSE_CYCLES", self.choose_cycles),
            ("TRY_CYCLES", self.try_cycles),
            ("RESTART_CYCLES", self.restart_cycles),
            ("STOP_EARLY", self.stop_early.into()),
            ("ADAPTIVE", is_adaptive.into()),
            ("FIRST_SIZE", first_size),
            ("FACTOR", factor),
            ("MAX_SPC_FORKS", self.max_spc_forks),
            ("NORMALISE", self.normalise.into()),
            ("FLIPS", flips),
        ]
    }
}
