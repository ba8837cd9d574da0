//! A scheduler in parts that can be changed one by one, and its text.

use polar_core::{NodeKind, NodeRule, Side};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Parts {
    /// The scheduler that is built on: `Sc`, `Ssc` or `FastSsc`.
    pub(super) base: &'static str,
    /// The rules for nodes. If there are none, the base scheduler keeps its own rules.
    pub(super) nodes: Vec<NodeRule>,
    pub(super) skip_rate0: Option<bool>,
    pub(crate) leaf_bits: u64,
    pub(super) merge_leaf: bool,
    pub(super) skip_leading_frozen: bool,
    pub(super) precompute: bool,
}

fn rule_text(rule: &NodeRule) -> String {
    let mut text = format!("(kind: {:?}", rule.kind);
    text.extend(rule.min_size.map(|size| format!(", min_size: {size}")));
    text.extend(rule.max_size.map(|size| format!(", max_size: {size}")));
    if rule.side != Side::Both {
        text += &format!(", side: {:?}", rule.side);
    }
    text.extend(rule.merged.map(|merged| format!(", merged: {merged}")));
    text + ")"
}

impl Parts {
    pub(crate) fn new(base: &'static str) -> Self {
        Self {
            base,
            nodes: Vec::new(),
            skip_rate0: None,
            leaf_bits: 1,
            merge_leaf: false,
            skip_leading_frozen: false,
            precompute: false,
        }
    }

    pub(crate) fn changed(&self, change: impl FnOnce(&mut Self)) -> Self {
        let mut changed = self.clone();
        change(&mut changed);
        changed
    }

    pub(crate) fn text(&self) -> String {
        let mut fields = Vec::new();
        if !self.nodes.is_empty() {
            let rules: Vec<String> = self.nodes.iter().map(rule_text).collect();
            fields.push(format!("nodes: [{}]", rules.join(", ")));
        }
        fields.extend(self.skip_rate0.map(|skips| format!("skip_rate0: {skips}")));
        fields.extend((self.leaf_bits > 1).then(|| format!("leaf_bits: {}", self.leaf_bits)));
        for (name, is_set) in [
            ("merge_leaf", self.merge_leaf),
            ("skip_leading_frozen", self.skip_leading_frozen),
            ("precompute", self.precompute),
        ] {
            fields.extend(is_set.then(|| format!("{name}: true")));
        }
        match (self.base, fields.join(", ").as_str()) {
            (base, "") => base.into(),
            ("Sc", "leaf_bits: 2") => "TwoBit".into(),
            ("Sc", "precompute: true") => "Precomputation".into(),
            ("Sc", fields) => format!("Custom({fields})"),
            (base, fields) => format!("Custom(base: {base}, {fields})"),
        }
    }

    /// The same walk of the tree, with other decisions merged or other rules first.
    pub(super) fn mergings(&self) -> Vec<Self> {
        let mut all = vec![self.clone()];
        let place = |kind| self.nodes.iter().position(|rule| rule.kind == kind);
        // A node of two bits is of both kinds.
        if let Some((rep, spc)) = place(NodeKind::Rep).zip(place(NodeKind::Spc)) {
            all.push(self.changed(|parts| parts.nodes.swap(rep, spc)));
        }
        for parts in all.clone() {
            let mut every = parts.clone();
            for (index, rule) in parts.nodes.iter().enumerate() {
                if rule.kind == NodeKind::Rate0 {
                    continue;
                }
                let merged = Some(!rule.is_merged());
                all.push(parts.changed(|parts| parts.nodes[index].merged = merged));
                if !rule.is_merged() {
                    every.nodes[index].merged = merged;
                    let mut after_g = every.nodes[index].clone();
                    after_g.side = Side::Right;
                    all.push(parts.changed(|parts| parts.nodes.insert(index, after_g)));
                }
            }
            all.push(every);
        }
        if self.leaf_bits > 1 {
            for parts in all.clone() {
                all.push(parts.changed(|parts| parts.merge_leaf = true));
            }
        }
        all.dedup();
        all
    }
}
