//! Limits on a list and on retries, and what they need of the code and the arithmetic.

use polar_core::{BlockLength, Code, FixedPoint, Invalid, LlrFormat, NodeKind};

use super::ranges::{MAX_CYCLES, idle, table, within};
use crate::config::list::MAX_PATHS;
use crate::{Architecture, Decision, List, OutputTies, Retry, Slots, Sorting};

/// The greatest width of a metric. Up to this width, a double holds any metric exactly.
const MAX_METRIC_BITS: u64 = 52;
const MAX_FLIPS: u64 = 10_000;

impl List {
    fn validate(&self, decision: Decision) -> Result<(), Invalid> {
        let &Self {
            size,
            metric_bits,
            sorter,
            slots,
            output_ties,
            ref sort_cycles,
            ref resort_cycles,
            ref copy_cycles,
            ref update_cycles,
            ref choose_cycles,
            // These may have any value.
            normalise: _,
            max_forks: _,
            max_spc_forks: _,
        } = self;
        within("list.size", u64::from(size), 1..=MAX_PATHS as u64)?;
        within(
            "list.metric_bits",
            metric_bits.map(u64::from),
            1..=MAX_METRIC_BITS,
        )?;
        table("list.sort_cycles", sort_cycles, 0)?;
        table("list.resort_cycles", resort_cycles, 0)?;
        table("list.copy_cycles", copy_cycles, 0)?;
        table("list.update_cycles", update_cycles, 0)?;
        table("list.choose_cycles", choose_cycles, 0)?;

        let message = format!(
            "a bitonic network sorts a power of two, and L is {}; use another size",
            size
        );
        let has_network = sorter == Sorting::Bitonic || output_ties == OutputTies::Bitonic;
        Invalid::unless(!has_network || size.is_power_of_two(), "list.size", message)?;
        let keeps_order = slots == Slots::Sorted && sorter == Sorting::Stable;
        Invalid::unless(
            resort_cycles.is_zero() || keeps_order,
            "list.resort_cycles",
            "a pruned sorter relies on its paths being in order; use `slots: Sorted` and `sorter: Stable`",
        )?;

        Invalid::unless(
            !decision.shares_g() || self.cycles(sort_cycles) > 0,
            "list.sort_cycles",
            "a sort cannot share a cycle with a g that needs its survivors; give it a cycle, or use \
             `controller.decision: Free`",
        )
    }
}

impl Architecture {
    pub(super) fn validate_paths(&self, length: BlockLength) -> Result<(), Invalid> {
        let check = &self.crc_check;
        if self.list.is_some() || !check.is_default() {
            let message = "a list or a CRC check is counted up to N = 2^24; lower the length";
            Invalid::unless(length.listed().is_ok(), "code.length", message)?;
        }
        if let Some(list) = &self.list {
            list.validate(self.controller.decision)?;
        }
        within(
            "crc_check.try_cycles",
            u64::from(check.try_cycles),
            0..=MAX_CYCLES,
        )?;
        within(
            "crc_check.restart_cycles",
            u64::from(check.restart_cycles),
            0..=MAX_CYCLES,
        )?;
        match (check.retry, &self.list) {
            (None, _) => Ok(()),
            (Some(Retry::Adaptive { .. }), None) => Err(Invalid::new(
                "crc_check.retry",
                "an adaptive decoder needs its largest list; add `list: (size: 8)`",
            )),
            (Some(Retry::Adaptive { first_size, factor }), Some(list)) => {
                within(
                    "crc_check.retry.first_size",
                    u64::from(first_size),
                    1..=list.size.into(),
                )?;
                within(
                    "crc_check.retry.factor",
                    u64::from(factor),
                    2..=MAX_PATHS as u64,
                )?;
                let mut lists = self.passes().into_iter().filter_map(|pass| pass.list);
                lists.try_for_each(|list| list.validate(self.controller.decision))
            }
            (Some(Retry::Flip { flips }), list) => {
                let message = "flips are for one path; remove `list`, or use Adaptive";
                Invalid::unless(list.is_none(), "crc_check.retry", message)?;
                let message = "flips are chosen from a whole first pass; remove this, or the flips";
                Invalid::unless(!check.stop_early, "crc_check.stop_early", message)?;
                within("crc_check.retry.flips", u64::from(flips), 1..=MAX_FLIPS)
            }
        }
    }

    /// Does what [`Self::validate`] does, and also refuses a `crc_check` that `code` cannot serve.
    pub fn validate_for(&self, code: &Code) -> Result<(), Invalid> {
        self.validate(code.length())?;
        self.validate_crc_check(code)
    }

    /// Refuses a `crc_check` that needs a CRC, or more information bits, than `code` has.
    pub(crate) fn validate_crc_check(&self, code: &Code) -> Result<(), Invalid> {
        let check = &self.crc_check;
        let field = match check.retry {
            Some(_) => "crc_check.retry",
            None => "crc_check",
        };
        let has_crc = code.outer().is_some_and(|outer| outer.has_crc());
        let message = "this needs a CRC; add `crc: Crc11` or another to `code`";
        Invalid::unless(has_crc || check.is_default(), field, message)?;
        match check.retry {
            Some(Retry::Flip { flips }) => within(
                "crc_check.retry.flips",
                u64::from(flips),
                1..=code.information_bits(),
            ),
            Some(Retry::Adaptive { .. }) | None => Ok(()),
        }
    }

    /// Refuses what cannot decode in the format `llr`, although its cycles could be counted. That is a pattern
    /// with too many codewords, a width of node sums that no unit has, and a width of the metrics unless the
    /// format is fixed point.
    pub fn validate_with(&self, llr: LlrFormat) -> Result<(), Invalid> {
        self.scheduler.validate_patterns()?;
        let has_sum_bits = llr
            .fixed_point()?
            .and_then(FixedPoint::node_sum_bits)
            .is_some();
        let has_sums = |pass: &Self| {
            pass.list.is_none() && !matches!(pass.crc_check.retry, Some(Retry::Flip { .. }))
        };
        Invalid::unless(
            !has_sum_bits || self.passes().iter().any(has_sums),
            "llr.node_sum_bits",
            "with a list or flips, a node adds up metrics and not LLRs; remove this",
        )?;
        let saturates = self
            .list
            .as_ref()
            .is_some_and(|list| list.metric_bits.is_some());
        Invalid::unless(
            !saturates || llr.fixed_point()?.is_some(),
            "list.metric_bits",
            "a metric has a width only in fixed point; add `llr: Fixed(...)`, or remove this",
        )
    }

    pub(super) fn refuse_idle_paths(&self) -> Result<(), Invalid> {
        if self.crc_check.restart_cycles > 0 && self.crc_check.retry.is_none() {
            return idle("crc_check.restart_cycles", "`retry`");
        }
        let Some(list) = &self.list else {
            return Ok(());
        };
        let rules = self.scheduler.policy()?.pruning.rules;
        let has_other_than =
            |kinds: &[NodeKind]| rules.iter().any(|rule| !kinds.contains(&rule.kind));
        if list.max_forks.is_some() && !has_other_than(&[NodeKind::Rate0, NodeKind::Rep]) {
            return idle("list.max_forks", "a scheduler that has Rate1 or Spc nodes");
        }
        if list.max_spc_forks.is_some()
            && !has_other_than(&[NodeKind::Rate0, NodeKind::Rep, NodeKind::Rate1])
        {
            return idle("list.max_spc_forks", "a scheduler that has Spc nodes");
        }
        Ok(())
    }
}
