//! Constructions against published values and closed forms.

use polar_core::{
    Awgn, Bec, BlockLength, Bound, Bsc, Channel, Code, Link, Noise, Suspicion, bit_reverse, suspect,
};

fn length(log2: u8) -> BlockLength {
    BlockLength::new(1 << log2).unwrap()
}

fn mask(code: Code) -> String {
    code.frozen()
        .unwrap()
        .iter()
        .map(|&frozen| if frozen { '1' } else { '0' })
        .collect()
}

#[test]
fn threshold_codes_have_the_published_dimensions() {
    for (log2, k) in [(10, 261), (20, 469_010), (27, 64_952_704)] {
        let code = Code::threshold(
            length(log2),
            Channel::Bec(Bec::Capacity(0.5)),
            1e-3,
            Bound::Upper,
        )
        .unwrap();
        assert_eq!(code.information_bits(), k);
    }
}

#[test]
fn thresholds_agree_with_computing_every_bit() {
    for erasure in [0.0, 0.1, 0.37, 0.5, 0.9, 1.0] {
        let mut z = vec![erasure];
        for _ in 0..12 {
            z = z.iter().flat_map(|z| [2.0 * z - z * z, z * z]).collect();
        }
        let channel = Channel::Bec(Bec::Erasure(erasure));
        let code = Code::threshold(length(12), channel, 1e-3, Bound::Upper).unwrap();
        let expected: Vec<bool> = z.iter().map(|&z| z >= 1e-3 / 4096.0).collect();
        assert_eq!(code.frozen().unwrap(), expected);
        let ranked = Code::bhattacharyya(length(12), code.information_bits(), channel).unwrap();
        assert_eq!(ranked.frozen().unwrap(), expected);
    }
}

#[test]
fn capacities_match_textbook_values() {
    let parameter = |channel: Channel| match channel.noise(Some(0.5)).unwrap() {
        Noise::Erasure(x) | Noise::Crossover(x) | Noise::Sigma(x) => x,
    };
    for (channel, expected) in [
        (Channel::Bsc(Bsc::Capacity(0.5)), 0.110_028),
        (Channel::Awgn(Awgn::BinaryInputCapacity(0.5)), 0.978_69),
        (Channel::Awgn(Awgn::GaussianInputCapacity(0.5)), 1.0),
        (Channel::Awgn(Awgn::EbN0Db(0.0)), 1.0),
        (Channel::Awgn(Awgn::EsN0Db(0.0)), 0.5f64.sqrt()),
    ] {
        assert!((parameter(channel) - expected).abs() < 1e-4, "{channel:?}");
    }
    assert!(Channel::Bec(Bec::Capacity(f64::NAN)).noise(None).is_err());
}

#[test]
fn every_ranking_gives_the_code_of_figure_3() {
    let channel = Channel::Awgn(Awgn::EbN0Db(2.0));
    for code in [
        Code::nr(length(3), 4),
        Code::bhattacharyya(length(3), 4, channel),
        Code::gaussian_approximation(length(3), 4, channel),
        Code::polarisation_weight(length(3), 4),
        Code::reed_muller(length(3), 4),
    ] {
        assert_eq!(mask(code.unwrap()), "11101000");
    }
}

/// Far from the threshold Z depends on the ones in the index first, so the limit is Reed-Muller.
#[test]
fn rankings_reach_reed_muller_where_floats_underflow() {
    let expected: Vec<bool> = (0u32..1 << 15).map(|i| i.count_ones() < 8).collect();
    for db in [-100.0, 80.0] {
        let channel = Channel::Awgn(Awgn::EsN0Db(db));
        for construct in [Code::bhattacharyya, Code::gaussian_approximation] {
            let frozen = construct(length(15), 1 << 14, channel)
                .unwrap()
                .frozen()
                .unwrap();
            assert!(frozen == expected, "{db} dB");
        }
    }
}

#[test]
fn rate_matching_chooses_the_mother_length_and_refuses_parity_check_bits() {
    // The broadcast channel has K = 56, E = 864 and N = 512.
    let code = Code::nr_rate_matched(56, 864, Link::Downlink).unwrap();
    assert_eq!((code.length().get(), code.information_bits()), (512, 56));
    assert_eq!(
        code.rate_matching().unwrap().copies.iter().sum::<u32>(),
        864
    );
    assert!(
        Code::nr_rate_matched(20, 100, Link::Uplink)
            .unwrap_err()
            .message
            .contains("parity-check")
    );
}

#[test]
fn slips_in_a_set_are_recognised() {
    let mut frozen = Code::nr(length(8), 100).unwrap().frozen().unwrap();
    assert_eq!(suspect(&frozen), None);
    assert_eq!(
        suspect(&frozen.iter().map(|f| !f).collect::<Vec<_>>()),
        Some(Suspicion::Inverted)
    );
    bit_reverse(&mut frozen);
    assert_eq!(suspect(&frozen), Some(Suspicion::BitReversed));
}
