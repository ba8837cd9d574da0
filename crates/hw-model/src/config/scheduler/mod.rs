//! Schedulers. Each is a [`Policy`]; a named one is a short file that fills one in.

mod fast_ssc;
mod policy;
mod precomputation;
mod ssc;
mod two_bit;

use polar_core::{Invalid, NodeKind, NodeRule};
pub use policy::Policy;
use serde::{Deserialize, Serialize};

/// How the tree is pruned and walked.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub enum Scheduler {
    /// Successive cancellation: the whole tree, a bit at a time.
    #[default]
    Sc,
    /// Simplified SC: Rate-0 and Rate-1 nodes are leaves.
    Ssc,
    /// Fast-SSC of Sarkis et al.
    FastSsc,
    /// SC that decides both bits of a pair in one cycle.
    TwoBit,
    /// SC that computes f and both candidates of g in one scan.
    Precomputation,
    /// A named scheduler with some of its parts replaced.
    #[non_exhaustive]
    Custom {
        /// The scheduler that gives the parts which are not replaced. The default is `Sc`.
        #[serde(default)]
        base: Box<Scheduler>,
        /// The kinds of node that are decided whole.
        #[serde(default)]
        nodes: Option<Vec<NodeRule>>,
        /// More kinds of node, which take only the nodes that the others would split.
        #[serde(default, skip_serializing_if = "Vec::is_empty")]
        add_nodes: Vec<NodeRule>,
        /// Whether Rate-0 nodes get no LLRs.
        #[serde(default)]
        skip_rate0: Option<bool>,
        /// How many bits a leaf decides at once.
        #[serde(default)]
        leaf_bits: Option<u64>,
        /// Whether a leaf of several bits is decided on the PEs' outputs, without a cycle of its own.
        #[serde(default)]
        merge_leaf: Option<bool>,
        /// Whether decoding starts at the first information bit.
        #[serde(default)]
        skip_leading_frozen: Option<bool>,
        /// Whether f and both candidates of g are computed in one scan.
        #[serde(default)]
        precompute: Option<bool>,
    },
}

impl Scheduler {
    /// The same scheduler with one more rule, as by `add_nodes`.
    pub fn with_node(&self, rule: NodeRule) -> Self {
        Self::Custom {
            base: Box::new(self.clone()),
            nodes: None,
            add_nodes: vec![rule],
            skip_rate0: None,
            leaf_bits: None,
            merge_leaf: None,
            skip_leading_frozen: None,
            precompute: None,
        }
    }

    /// Refuses a pattern that has too many codewords to be searched.
    pub(crate) fn validate_patterns(&self) -> Result<(), Invalid> {
        let Self::Custom {
            base,
            nodes,
            add_nodes,
            ..
        } = self
        else {
            return Ok(());
        };
        let lists = [
            ("nodes", nodes.as_deref().unwrap_or_default()),
            ("add_nodes", add_nodes),
        ];
        for (list, rules) in lists {
            for (index, rule) in rules.iter().enumerate() {
                if let Some(message) = rule.too_many_codewords() {
                    return Err(Invalid::new(format!("scheduler.{list}.{index}"), message));
                }
            }
        }
        base.validate_patterns()
    }

    /// A warning if `nodes` seems meant as `add_nodes`. That is so if it takes away the base's Rate-0 and
    /// Rate-1 nodes, which every pruned decoder has.
    pub fn warning(&self) -> Option<String> {
        let Self::Custom {
            base,
            nodes: Some(nodes),
            add_nodes,
            ..
        } = self
        else {
            return None;
        };
        let is_uniform = |rule: &NodeRule| matches!(rule.kind, NodeKind::Rate0 | NodeKind::Rate1);
        let base_has_them = base.policy().ok()?.pruning.rules.iter().any(is_uniform);
        let keeps_them = nodes.iter().chain(add_nodes).any(is_uniform);
        let loses_them = base_has_them && !nodes.is_empty() && !keeps_them;
        loses_them.then(|| {
            "scheduler.nodes replaces all the rules of the base, so Rate-0 and Rate-1 nodes are now split; \
             to keep the base's rules, write add_nodes"
                .into()
        })
    }

    /// The scheduler's checked policy, for unlimited PEs. See also
    /// [`Architecture::policy`](crate::Architecture::policy).
    pub fn policy(&self) -> Result<Policy, Invalid> {
        Ok(match self {
            Self::Sc => Policy::default(),
            Self::Ssc => ssc::policy(),
            Self::FastSsc => fast_ssc::policy(),
            Self::TwoBit => two_bit::policy(),
            Self::Precomputation => precomputation::policy(),
            Self::Custom {
                base,
                nodes,
                add_nodes,
                skip_rate0,
                leaf_bits,
                merge_leaf,
                skip_leading_frozen,
                precompute,
            } => {
                let mut policy = base.policy()?;
                policy.precompute = precompute.unwrap_or(policy.precompute);
                let pruning = &mut policy.pruning;
                let leaf_bits = leaf_bits.unwrap_or(1 << pruning.leaf_stage);
                let message = format!("{leaf_bits} is not a power of two; use 1, 2, 4 and so on");
                Invalid::unless(leaf_bits.is_power_of_two(), "scheduler.leaf_bits", message)?;
                pruning.leaf_stage = leaf_bits.ilog2() as u8;
                pruning.merge_leaf = merge_leaf.unwrap_or(pruning.merge_leaf);
                pruning.skip_rate0 = skip_rate0.unwrap_or(pruning.skip_rate0);
                pruning.skip_leading_frozen =
                    skip_leading_frozen.unwrap_or(pruning.skip_leading_frozen);
                if let Some(nodes) = nodes {
                    pruning.rules = nodes.clone();
                    pruning.validate()?;
                }
                if !add_nodes.is_empty() {
                    pruning.add(add_nodes)?;
                }
                let has_rate0 = pruning
                    .rules
                    .iter()
                    .any(|rule| rule.kind == NodeKind::Rate0);
                Invalid::unless(
                    *skip_rate0 != Some(true) || has_rate0,
                    "scheduler.skip_rate0",
                    "this has no effect without `(kind: Rate0)` in nodes; add that, or remove this",
                )?;
                Invalid::unless(
                    *merge_leaf != Some(true) || leaf_bits > 1,
                    "scheduler.merge_leaf",
                    "this has no effect on a leaf of one bit; set leaf_bits, or remove this",
                )?;
                policy
            }
        })
    }
}
