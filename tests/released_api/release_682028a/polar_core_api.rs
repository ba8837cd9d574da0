use polar_core::*;

#[test]
fn functions_and_variants() {
    signatures! {
        Code::with_checks => fn(Code, Option<Crc>, &[ParityCheck], bool) -> Result<Code, Invalid>;
        Code::outer => fn(&Code) -> Option<&OuterCode>;
        Code::payload_bits => fn(&Code) -> u64;
        Code::transmitted_bits => fn(&Code) -> u64;
        Code::segments => fn(&Code) -> u64;
        Code::filler_bits => fn(&Code) -> u64;
        Code::is_frozen => fn(&Code, u64) -> bool;
        Code::root => fn(&Code) -> Subtree;
        Code::children => fn(&Code, Subtree) -> [Subtree; 2];
        Code::is => fn(&Code, Subtree, NodeKind) -> bool;
        Code::uci => fn(u64, u64) -> Result<Code, Invalid>;
        Code::dci => fn(u64, u64, u16) -> Result<Code, Invalid>;
        Code::bch => fn() -> Result<Code, Invalid>;
        Code::payload_positions => fn(&Code) -> Result<Vec<u32>, Invalid>;
        Code::transmit => fn(&Code, &[u8], bool) -> Result<Vec<u8>, Invalid>;
        Code::recover => fn(&Code, &[f64], f64) -> Result<Vec<f64>, Invalid>;
        Crc::bits => fn(Crc) -> u64;
        FixedPoint::channel_bits => fn(FixedPoint) -> u8;
        FixedPoint::internal_bits => fn(FixedPoint) -> u8;
        FixedPoint::stage_bits => fn(FixedPoint, u8) -> u8;
        FixedPoint::stores_signs => fn(FixedPoint) -> bool;
        FixedPoint::can_wrap => fn(FixedPoint, BlockLength) -> bool;
        NodeKind::halves => fn(NodeKind, u8) -> Option<[NodeKind; 2]>;
        OuterCode::payload => fn(&OuterCode) -> &[u32];
        OuterCode::has_crc => fn(&OuterCode) -> bool;
        OuterCode::start => fn(&OuterCode) -> u64;
        OuterCode::columns => fn(&OuterCode, Node) -> &[u64];
        OuterCode::codeword_columns => fn(&OuterCode, Node) -> Vec<u64>;
        OuterCode::settled => fn(&OuterCode, u64) -> u64;
        OuterCode::parity_place => fn(&OuterCode, Node) -> Option<u32>;
        OuterCode::encode => fn(&OuterCode, &mut [u64]);
        OuterCode::failures => fn(&OuterCode, &[u64]) -> u64;
        ParityCheck::new => fn(u32, Vec<u32>) -> ParityCheck;
        RateMatchingMode::name => fn(RateMatchingMode) -> &'static str;
        Role::name => fn(Role) -> &'static str;
        SignMagnitude::Pes => fn(EqualG) -> SignMagnitude;
        SignMagnitude::Leaves => fn(EqualG) -> SignMagnitude;
        SignMagnitudePe::of => fn(FixedPoint) -> Option<SignMagnitudePe>;
        Tree::census => fn(&Tree<'static>, &[Subtree]) -> Vec<(Fork, u64)>;
        Tree::new => fn(&'static Code, &Pruning) -> Tree<'static>;
        Tree::root => fn(&Tree<'static>) -> Visit;
        Tree::fork => fn(&Tree<'static>, Subtree) -> Fork;
        Tree::likeness => fn(&Tree<'static>, Subtree) -> Option<usize>;
        breaks_order_badly => fn(&[bool]) -> bool;
    }
}

#[test]
fn fields() {
    variant_fields!(Crc::Polynomial {
        bits: u8,
        taps: u64
    });
    fields!(Fork {
        left: Visit,
        right: Visit
    });
    fields!(Node {
        stage: u8,
        offset: u64
    });
    fields!(ParityCheck { bit: u32, of: Vec<u32> });
    fields!(Pruning {
        skip_only_left: bool
    });
    variant_fields!(Role::Decided {
        kind: NodeKind,
        merged: bool
    });
    fields!(Subtree { node: Node });
    fields!(Visit {
        subtree: Subtree,
        role: Role
    });
}

#[test]
fn generic_items() {
    signatures! {
        Clipping::<i8>::of => fn(FixedPoint) -> Option<Clipping<i8>>;
        Clipping::<i16>::of => fn(FixedPoint) -> Option<Clipping<i16>>;
        Clipping::<i32>::of => fn(FixedPoint) -> Option<Clipping<i32>>;
        decode_special::<i8, 4> => fn(Tie, NodeKind, &[[i8; 4]], &mut [[u8; 4]]);
        decode_node::<MinSum> => fn(MinSum, Tie, NodeKind, &[f64], &[bool], &mut [u8]);
        FixedPoint::f_overflows => fn(FixedPoint, i32, i32) -> bool;
        FixedPoint::g_overflows => fn(FixedPoint, i32, i32, u8) -> bool;
        FixedPoint::at_stage => fn(FixedPoint, u8) -> FixedPoint;
        SignMagnitudePe::in_leaf => fn(SignMagnitudePe) -> SignMagnitudePe;
    }
}
