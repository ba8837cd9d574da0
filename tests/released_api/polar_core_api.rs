use std::ops::Range;

use polar_core::*;

use crate::{Failure, Key, Plain, Shared, Stored, Value};

type Made<T> = Result<T, Invalid>;

#[test]
fn codes() {
    signatures! {
        BlockLength::MAX_LOG2 => u8;
        BlockLength::MAX_LISTED_LOG2 => u8;
        BlockLength::new => fn(u64) -> Made<BlockLength>;
        BlockLength::get => fn(BlockLength) -> u64;
        BlockLength::log2 => fn(BlockLength) -> u8;
        BlockLength::listed => fn(BlockLength) -> Made<usize>;
        Code::from_frozen => fn(&[bool]) -> Made<Code>;
        Code::from_mask => fn(&str) -> Made<Code>;
        Code::last_bits => fn(BlockLength, u64) -> Made<Code>;
        Code::nr => fn(BlockLength, u64) -> Made<Code>;
        Code::nr_rate_matched => fn(u64, u64, Link) -> Made<Code>;
        Code::bhattacharyya => fn(BlockLength, u64, Channel) -> Made<Code>;
        Code::gaussian_approximation => fn(BlockLength, u64, Channel) -> Made<Code>;
        Code::polarisation_weight => fn(BlockLength, u64) -> Made<Code>;
        Code::reed_muller => fn(BlockLength, u64) -> Made<Code>;
        Code::threshold => fn(BlockLength, Channel, f64, Bound) -> Made<Code>;
        Code::length => fn(&Code) -> BlockLength;
        Code::information_bits => fn(&Code) -> u64;
        Code::rate_matching => fn(&Code) -> Option<&RateMatching>;
        Code::frozen => fn(&Code) -> Made<Vec<bool>>;
        Code::first_information_bit => fn(&Code) -> u64;
        encode => fn(&mut [u8]);
        encode_systematic => fn(&mut [u64], &[bool]);
        bit_reverse => fn(&mut [String]);
        suspect => fn(&[bool]) -> Option<Suspicion>;
        Invalid::new => fn(String, &'static str) -> Invalid;
        Invalid::unless => fn(bool, &str, String) -> Made<()>;
    }
    fields!(Invalid {
        field: String,
        message: String
    });
    fields!(RateMatching { mode: RateMatchingMode, transmitted_bits: u64, copies: Vec<u32> });
    implement!(Shared: Code, RateMatching);
    implement!(Key: BlockLength);
    implement!(Plain: Bound, Link, RateMatchingMode, Suspicion);
    implement!(Stored: Bound, Link);
    implement!(serde::Serialize: RateMatchingMode);
    implement!(Failure: Invalid);

    // These enums were released without `non_exhaustive`, so they may never grow.
    let (Bound::Upper | Bound::Lower) = Bound::default();
    let (Link::Uplink | Link::Downlink) = Link::default();
    let _ = |mode| match mode {
        RateMatchingMode::Puncturing | RateMatchingMode::Shortening => 0,
        RateMatchingMode::Repetition => 1,
    };
    let _ = |slip| match slip {
        Suspicion::Inverted | Suspicion::BitReversed => 1,
        Suspicion::InvertedAndBitReversed => 2,
    };
    let inverted = Code::from_mask("00010111").unwrap().frozen().unwrap();
    assert_eq!(suspect(&inverted), Some(Suspicion::Inverted));
}

#[test]
fn channels() {
    signatures! {
        [Bec::Capacity, Bec::Erasure] => [fn(f64) -> Bec; 2];
        [Bsc::Capacity, Bsc::Crossover] => [fn(f64) -> Bsc; 2];
        [Awgn::Sigma, Awgn::EbN0Db, Awgn::EsN0Db] => [fn(f64) -> Awgn; 3];
        [Awgn::BinaryInputCapacity, Awgn::GaussianInputCapacity] => [fn(f64) -> Awgn; 2];
        Channel::Bsc => fn(Bsc) -> Channel;
        Channel::Awgn => fn(Awgn) -> Channel;
        Channel::noise => fn(Channel, Option<f64>) -> Result<Noise, String>;
    }
    implement!(Value: Channel, Bec, Bsc, Awgn, Noise);
    implement!(Copy: Channel, Bec, Bsc, Awgn, Noise);
    implement!(Stored: Channel, Bec, Bsc, Awgn);

    let noise = Channel::Bec(Bec::Capacity(0.75)).noise(None).unwrap();
    let (Noise::Erasure(value) | Noise::Crossover(value) | Noise::Sigma(value)) = noise;
    assert_eq!(value, 0.25);
}

#[test]
fn trees() {
    signatures! {
        Node::size => fn(Node) -> u64;
        Node::is_right => fn(Node) -> bool;
        Node::parent => fn(Node) -> Node;
        Node::sibling => fn(Node) -> Node;
        Node::children => fn(Node) -> [Node; 2];
        Node::range => fn(Node) -> Range<usize>;
        NodeKind::name => fn(NodeKind) -> &'static str;
        NodeRule::new => fn(NodeKind) -> NodeRule;
        NodeRule::is_merged => fn(&NodeRule) -> bool;
        Pruning::default => fn() -> Pruning;
        Pruning::validate => fn(&Pruning) -> Made<()>;
        Pruning::is_blind => fn(&Pruning) -> bool;
        Node { stage: 0u8, offset: 0u64 } => Node;
    }
    fields!(NodeRule {
        kind: NodeKind,
        min_size: Option<u64>,
        max_size: Option<u64>,
        side: Side,
        merged: Option<bool>,
    });
    fields!(Pruning {
        rules: Vec<NodeRule>,
        leaf_stage: u8,
        merge_leaf: bool,
        skip_rate0: bool,
        skip_leading_frozen: bool,
    });
    implement!(Key: NodeKind);
    implement!(Plain: Node, Side);
    implement!(std::hash::Hash: Node);
    implement!(Value: NodeRule, Pruning);
    implement!(Eq: NodeRule, Pruning);
    implement!(Stored: Node, NodeKind, NodeRule, Side);

    let (Side::Left | Side::Right | Side::Both) = Side::default();
    use NodeKind::*;
    let released = [
        Leaf, Rate0, Rate1, Rep, Spc, RepSpc, Type1, Type2, Type3, Type4, Type5,
    ];
    assert!(NodeKind::ALL.starts_with(&released));
}

/// A user's own number, with only the released items of the trait.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
struct Single(f32);

impl Llr for Single {
    type Sum = f64;
    type Magnitude = f32;
    const MAX_TERMS: u64 = 1 << 20;

    fn widen(self) -> f64 {
        self.0.into()
    }
    fn magnitude(self) -> f32 {
        self.0.abs()
    }
    fn to_f64(self) -> f64 {
        self.0.into()
    }
    fn from_f64(value: f64) -> Self {
        Self(value as f32)
    }
}

#[derive(Clone, Copy)]
struct SingleMinSum;

impl Arithmetic for SingleMinSum {
    type Llr = Single;

    fn f(self, a: Single, b: Single) -> Single {
        Single::from_f64(MinSum.f(a.to_f64(), b.to_f64()))
    }
    fn g(self, a: Single, b: Single, sum: u8) -> Single {
        Single::from_f64(Exact.g(a.to_f64(), b.to_f64(), sum))
    }
}

#[test]
fn arithmetic() {
    signatures! {
        FLOAT_LIMIT => f64;
        [LlrFormat::Float, LlrFormat::Exact, LlrFormat::default()] => [LlrFormat; 3];
        LlrFormat::fixed => fn(u8, u8, u8, Overflow, HalveG) -> LlrFormat;
        LlrFormat::fixed_point => fn(LlrFormat) -> Made<Option<FixedPoint>>;
        FixedPoint::bits => fn(FixedPoint) -> (u8, u8);
        FixedPoint::channel_range => fn(FixedPoint) -> (i32, i32);
        FixedPoint::plain_range => fn(FixedPoint) -> Option<(i32, i32)>;
        FixedPoint::scale => fn(FixedPoint) -> f64;
        FixedPoint::f => fn(FixedPoint, i32, i32) -> i32;
        Tie::decide => fn(Tie, f64) -> u8;
        [Overflow::Saturate, Overflow::SaturateTwosComplement, Overflow::Wrap] => [Overflow; 3];
        [HalveG::Off, HalveG::Floor, HalveG::TowardZero, HalveG::AwayFromZero] => [HalveG; 4];
    }
    implement!(Llr: i8, i16, i32, f64);
    implement!(Plain: LlrFormat, Overflow, HalveG, Tie, FixedPoint);
    implement!(Stored: LlrFormat, Overflow, HalveG, Tie);
    implement!(Default: Overflow, HalveG);
    implement!(Shared: MinSum, Exact);

    let (Tie::Zero | Tie::One) = Tie::default();
    let _ = |format| match format {
        LlrFormat::Fixed {
            channel_bits,
            internal_bits,
            fraction_bits,
            overflow: Overflow::Wrap,
            halve_g: HalveG::Off,
            ..
        } => [channel_bits, internal_bits, fraction_bits],
        _ => [0u8; 3],
    };
    let mut codeword = [0; 2];
    let llrs = [Single(1.0), Single(-3.0)];
    let frozen = [true, false];
    decode_node(
        SingleMinSum,
        Tie::Zero,
        NodeKind::Leaf,
        &llrs,
        &frozen,
        &mut codeword,
    );
    assert_eq!(codeword, [1, 1]);
}
