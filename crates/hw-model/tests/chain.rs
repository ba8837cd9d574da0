//! The 5G chain from payload to payload without noise, over all its sizes.

use hw_model::Machine;
use polar_core::{Code, HalveG, LlrFormat, Overflow, Tie};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::common::architecture;
use crate::common::strategies::{scheduler, seeded};

/// Each segment's payload in turn, without the filler.
fn round_trip(code: &Code, payload: &[u8], fields: &str, llr: LlrFormat) -> Vec<u8> {
    let most = llr
        .fixed_point()
        .unwrap()
        .map_or(1e9, |fixed| fixed.channel_range().1.into());
    let sent = code.transmit(payload, false).unwrap();
    assert_eq!(sent.len() as u64, code.transmitted_bits());
    let received: Vec<f64> = sent.iter().map(|&bit| 1.0 - 2.0 * f64::from(bit)).collect();
    let recovered: Vec<f64> = code
        .recover(&received, most)
        .unwrap()
        .iter()
        .map(|llr| llr.clamp(-most, most))
        .collect();

    let mut machine = Machine::new(code, &architecture(fields), llr, Tie::Zero).unwrap();
    let mut decoded = Vec::new();
    for segment in recovered.chunks(code.length().get() as usize) {
        machine.decode(segment, None).unwrap();
        assert_eq!(machine.crc_passed(), Some(true));
        decoded.extend(
            code.payload_positions()
                .unwrap()
                .iter()
                .map(|&position| machine.bits()[position as usize]),
        );
    }
    decoded.split_off(code.filler_bits() as usize)
}

/// Short payloads and high rates are as likely as long ones and low rates.
fn any_code() -> impl Strategy<Value = Code> {
    let spare_bits = prop_oneof![0..40u64, 0..600u64, 0..6400u64];
    let uplink = prop_oneof![12..20u64, 20..360u64, 360..=1706u64];
    let uci = (uplink, spare_bits.clone())
        .prop_filter_map("forbidden", |(a, spare)| Code::uci(a, a + 9 + spare).ok());
    let dci = (1..=140u64, spare_bits, any::<u16>())
        .prop_map(|(a, spare, rnti)| Code::dci(a, a.max(12) + 24 + spare, rnti).unwrap());
    prop_oneof![10 => uci, 6 => dci, 1 => Just(Code::bch().unwrap())]
}

proptest! {
    #![proptest_config(seeded(700))]

    #[test]
    fn a_payload_comes_back_under_any_scheduler_in_float_and_in_three_bits(
        code in any_code(),
        bits in vec(0..2u8, 1706),
        scheduler in scheduler(),
        paths in select(vec!["", "list: (size: 2)", "list: (size: 4, max_forks: 1), crc_check: (stop_early: true)", "crc_check: (stop_early: true)"]),
        llr in select(vec![
            LlrFormat::Float,
            LlrFormat::fixed(3, 3, 0, Overflow::Saturate, HalveG::Off),
            LlrFormat::fixed(3, 4, 0, Overflow::SaturateTwosComplement, HalveG::Off),
        ]),
    ) {
        let payload = &bits[..code.payload_bits() as usize];
        prop_assert_eq!(round_trip(&code, payload, &format!("scheduler: {scheduler}, {paths}"), llr), payload);
    }
}

/// The least E is K, with the three parity-check bits where there are any, for each segment.
#[test]
fn every_payload_size_has_a_code_from_its_least_e_and_none_below() {
    for a in 12..=1706 {
        let least = match a {
            ..20 => a + 6 + 3,
            20..1013 => a + 11,
            _ => 2 * (u64::div_ceil(a, 2) + 11),
        };
        assert!(
            Code::uci(a, least).is_ok() && Code::uci(a, least - 1).is_err(),
            "A = {a}"
        );
    }
    for a in 1..=140 {
        assert!(
            Code::dci(a, a.max(12) + 24, 0).is_ok() && Code::dci(a, a.max(12) + 23, 0).is_err(),
            "A = {a}"
        );
    }
}
