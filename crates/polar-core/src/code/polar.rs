//! A polar code, seen as a tree whose nodes can be classified without listing their bits.

use std::sync::OnceLock;

use super::outer::Block;
use super::thresholds::Thresholds;
use crate::kinds::Mask;
use crate::{BlockLength, Crc, Invalid, Node, NodeKind, OuterCode, ParityCheck, RateMatching};

/// A block length and a set of frozen bits.
#[derive(Clone, Debug)]
pub struct Code {
    length: BlockLength,
    shape: Shape,
    information_bits: OnceLock<u64>,
    pub(crate) rate_matching: Option<RateMatching>,
    pub(crate) outer: Option<OuterCode>,
    pub(crate) chain: Option<Chain>,
}

/// A whole 5G frame, of which a code is one segment.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Chain {
    /// A, the number of payload bits in the whole frame.
    pub(crate) payload_bits: u64,
    /// E, the number of bits that are transmitted for the whole frame.
    pub(crate) transmitted_bits: u64,
    pub(crate) segments: u64,
}

/// How a code describes its frozen bits.
#[derive(Clone, Debug)]
pub(crate) enum Shape {
    /// The bits are listed. Entry i counts the information bits before u_i.
    Listed(Vec<u32>),
    Threshold(Thresholds),
    /// This many leading bits are frozen, and no others.
    Leading(u64),
}

/// A node of one code's tree.
#[derive(Clone, Copy, Debug)]
pub struct Subtree {
    /// The node's place in the tree.
    pub node: Node,
    /// The node's Bhattacharyya parameter. Only a threshold code uses it.
    z: f64,
}

impl Code {
    pub(crate) fn new(length: BlockLength, shape: Shape) -> Self {
        Self {
            length,
            shape,
            information_bits: OnceLock::new(),
            rate_matching: None,
            outer: None,
            chain: None,
        }
    }

    /// The code whose bit i is frozen where `frozen[i]` holds.
    pub fn from_frozen(frozen: &[bool]) -> Result<Self, Invalid> {
        let length = BlockLength::new(frozen.len() as u64)?;
        let mut before = Vec::with_capacity(length.listed()? + 1);
        before.push(0);
        for (i, &frozen) in frozen.iter().enumerate() {
            before.push(before[i] + u32::from(!frozen));
        }
        Ok(Self::new(length, Shape::Listed(before)))
    }

    /// The code of a mask such as `"11101000"`: u0 first, 1 = frozen. Spaces and `_` may group it.
    pub fn from_mask(mask: &str) -> Result<Self, Invalid> {
        const FIELD: &str = "code.construction";
        let digits = mask.chars().filter(|c| !c.is_whitespace() && *c != '_');
        let mut frozen = Vec::new();
        for (index, digit) in digits.enumerate() {
            if !matches!(digit, '0' | '1') {
                let message = format!("u{index} of the mask is {digit:?}; write 1 (frozen) or 0");
                return Err(Invalid::new(FIELD, message));
            }
            frozen.push(digit == '1');
        }
        Self::from_frozen(&frozen)
            .map_err(|error| Invalid::new(FIELD, format!("the mask's length: {}", error.message)))
    }

    /// The same code with a CRC in its last information bits, and with parity-check bits. The CRC
    /// of a `systematic` code is in x.
    pub fn with_checks(
        mut self,
        crc: Option<Crc>,
        parity_checks: &[ParityCheck],
        systematic: bool,
    ) -> Result<Self, Invalid> {
        for (field, is_set) in [
            ("code.crc", crc.is_some()),
            ("code.parity_checks", !parity_checks.is_empty()),
            ("code.systematic", systematic),
        ] {
            Invalid::unless(
                self.chain.is_none() || !is_set,
                field,
                "Uci, Dci and Bch set this themselves; remove it",
            )?;
        }
        if crc.is_some() || !parity_checks.is_empty() {
            self.outer = Some(OuterCode::new(
                self.frozen()?,
                crc.map(Block::new),
                parity_checks,
                systematic,
            )?);
        }
        Ok(self)
    }

    /// The code's CRC and parity-check bits, if it has any.
    #[inline]
    pub fn outer(&self) -> Option<&OuterCode> {
        self.outer.as_ref()
    }

    /// The number of payload bits in a frame: K without the CRC, or the A of a 5G chain.
    pub fn payload_bits(&self) -> u64 {
        match (self.chain, &self.outer) {
            (Some(chain), _) => chain.payload_bits,
            (None, Some(outer)) => outer.payload().len() as u64,
            (None, None) => self.information_bits(),
        }
    }

    /// The number of bits that are transmitted for a frame: E, or N without rate matching.
    pub fn transmitted_bits(&self) -> u64 {
        match (self.chain, &self.rate_matching) {
            (Some(chain), _) => chain.transmitted_bits,
            (None, Some(matching)) => matching.transmitted_bits,
            (None, None) => self.length.get(),
        }
    }

    /// The number of codewords in a frame: 2 for a long uplink payload, and else 1.
    pub fn segments(&self) -> u64 {
        self.chain.map_or(1, |chain| chain.segments)
    }

    /// The number of zeros before the payload in the first segment. They make the segments equally long.
    pub fn filler_bits(&self) -> u64 {
        self.payload_bits().next_multiple_of(self.segments()) - self.payload_bits()
    }

    /// Whether u_`index` is frozen. A parity-check bit counts as frozen.
    pub fn is_frozen(&self, index: u64) -> bool {
        let mut subtree = self.root();
        loop {
            if let Some(kind) = self.uniform(subtree) {
                return kind == NodeKind::Rate0;
            }
            let [left, right] = self.children(subtree);
            subtree = if index < right.node.offset {
                left
            } else {
                right
            };
        }
    }

    /// Whether `node` holds a parity-check bit. Such a node is never decided whole.
    #[inline]
    pub fn has_parity_bit(&self, node: Node) -> bool {
        self.outer
            .as_ref()
            .is_some_and(|outer| outer.parity_place(node).is_some())
    }

    /// N, the number of bits in a codeword.
    pub fn length(&self) -> BlockLength {
        self.length
    }

    /// K, the number of bits of u that are not frozen.
    pub fn information_bits(&self) -> u64 {
        *self.information_bits.get_or_init(|| match &self.shape {
            Shape::Listed(before) => before.last().map_or(0, |&k| k.into()),
            Shape::Threshold(thresholds) => thresholds.count(self.length.log2(), thresholds.root),
            Shape::Leading(frozen) => self.length.get() - frozen,
        })
    }

    /// How the N coded bits become the transmitted ones, if they differ.
    pub fn rate_matching(&self) -> Option<&RateMatching> {
        self.rate_matching.as_ref()
    }

    /// Whether each bit is frozen, u0 first.
    pub fn frozen(&self) -> Result<Vec<bool>, Invalid> {
        let mut frozen = vec![false; self.length.listed()?];
        let mut pending = vec![self.root()];
        while let Some(subtree) = pending.pop() {
            match self.uniform(subtree) {
                Some(kind) => frozen[subtree.node.range()].fill(kind == NodeKind::Rate0),
                None => pending.extend(self.children(subtree)),
            }
        }
        Ok(frozen)
    }

    /// The index of the first information bit, or N if there is none.
    pub fn first_information_bit(&self) -> u64 {
        let mut subtree = self.root();
        loop {
            match self.uniform(subtree) {
                Some(NodeKind::Rate0) => return subtree.node.offset + subtree.node.size(),
                Some(_) => return subtree.node.offset,
                None => {
                    let [left, right] = self.children(subtree);
                    subtree = if self.is(left, NodeKind::Rate0) {
                        right
                    } else {
                        left
                    };
                }
            }
        }
    }

    /// The root of the code's tree.
    pub fn root(&self) -> Subtree {
        let z = if let Shape::Threshold(thresholds) = &self.shape {
            thresholds.root
        } else {
            0.0
        };
        Subtree {
            node: Node {
                stage: self.length.log2(),
                offset: 0,
            },
            z,
        }
    }

    /// The left and right child of a node above stage 0.
    #[inline]
    pub fn children(&self, subtree: Subtree) -> [Subtree; 2] {
        let [left, right] = subtree.node.children();
        let z = subtree.z;
        let worse = if let Shape::Threshold(thresholds) = &self.shape {
            thresholds.worse(z)
        } else {
            z
        };
        [
            Subtree {
                node: left,
                z: worse,
            },
            Subtree {
                node: right,
                z: z * z,
            },
        ]
    }

    /// `Rate0` if all the node's bits are frozen, `Rate1` if none is, and otherwise `None`.
    #[inline]
    pub(crate) fn uniform(&self, subtree: Subtree) -> Option<NodeKind> {
        let node = subtree.node;
        let information = match &self.shape {
            Shape::Threshold(thresholds) => return thresholds.uniform(node.stage, subtree.z),
            Shape::Listed(before) => {
                u64::from(before[node.range().end] - before[node.range().start])
            }
            Shape::Leading(frozen) => (node.offset + node.size())
                .saturating_sub(*frozen)
                .min(node.size()),
        };
        match information {
            0 => Some(NodeKind::Rate0),
            all if all == node.size() => Some(NodeKind::Rate1),
            _ => None,
        }
    }

    /// A number that stands for the node's pattern of frozen bits: two nodes of one stage share it
    /// only if their patterns are equal. It is `None` if no such number is cheap to find.
    #[inline]
    pub(crate) fn pattern(&self, subtree: Subtree) -> Option<usize> {
        if let Some(kind) = self.uniform(subtree) {
            return Some(usize::from(kind == NodeKind::Rate1));
        }
        let Shape::Threshold(thresholds) = &self.shape else {
            return None;
        };
        Some(2 + thresholds.good_bits(subtree.node.stage, subtree.z)?)
    }

    /// The frozen bits of a node.
    #[inline]
    pub(crate) fn mask(&self, subtree: Subtree) -> impl Mask {
        MaskOfCode {
            code: self,
            subtree,
        }
    }

    /// Whether the node's frozen bits are a mask of `kind`. Any mask can be a `Leaf` or a `Pattern`.
    pub fn is(&self, subtree: Subtree, kind: NodeKind) -> bool {
        kind.has(self.mask(subtree))
    }
}

#[derive(Clone, Copy)]
struct MaskOfCode<'a> {
    code: &'a Code,
    subtree: Subtree,
}

impl Mask for MaskOfCode<'_> {
    #[inline]
    fn stage(self) -> u8 {
        self.subtree.node.stage
    }

    #[inline]
    fn uniform(self) -> Option<NodeKind> {
        self.code.uniform(self.subtree)
    }

    #[inline]
    fn halves(self) -> [Self; 2] {
        let children = self.code.children(self.subtree);
        children.map(|subtree| Self { subtree, ..self })
    }
}
