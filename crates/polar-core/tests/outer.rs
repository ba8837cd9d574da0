//! CRCs against the `crc` crate, and parity-check bits against their definition.

use polar_core::{BlockLength, Code, Crc, ParityCheck, encode};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const fn algorithm(width: u8, poly: u64) -> crc::Algorithm<u64> {
    crc::Algorithm {
        width,
        poly,
        init: 0,
        refin: false,
        refout: false,
        xorout: 0,
        check: 0,
        residue: 0,
    }
}

/// The powers of D that section 5.1 of TS 38.212 lists, without the highest.
const fn taps(powers: &[u32]) -> u64 {
    match powers {
        [] => 0,
        [first, rest @ ..] => 1 << *first | taps(rest),
    }
}

static JUDGES: [(Crc, crc::Algorithm<u64>); 6] = [
    (Crc::Crc6, algorithm(6, taps(&[5, 0]))),
    (Crc::Crc11, algorithm(11, taps(&[10, 9, 5, 0]))),
    (Crc::Crc16, algorithm(16, taps(&[12, 5, 0]))),
    (
        Crc::Crc24C,
        algorithm(24, taps(&[23, 21, 20, 17, 15, 13, 12, 8, 4, 2, 1, 0])),
    ),
    (
        Crc::Polynomial {
            bits: 4,
            taps: 0x13,
        },
        algorithm(4, 3),
    ),
    (
        Crc::Polynomial {
            bits: 64,
            taps: 0x1b,
        },
        algorithm(64, 0x1b),
    ),
];

/// The codewords of 64 random payloads.
fn codewords(code: &Code, random: &mut ChaCha8Rng) -> Vec<u64> {
    let outer = code.outer().unwrap();
    let mut words = vec![0; code.length().get() as usize];
    for &position in outer.payload() {
        words[position as usize] = random.random();
    }
    outer.encode(&mut words);
    words
}

#[test]
fn a_crc_follows_its_payload_with_the_highest_power_first() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    for (crc, algorithm) in &JUDGES {
        for systematic in [false, true] {
            let payload_bits = random.random_range(1..150);
            let code = Code::nr(BlockLength::new(256).unwrap(), payload_bits + crc.bits()).unwrap();
            let code = code.with_checks(Some(*crc), &[], systematic).unwrap();
            assert_eq!(code.payload_bits(), payload_bits);
            let frozen = code.frozen().unwrap();
            let x = codewords(&code, &mut random);
            let mut u = x.clone();
            encode(&mut u);
            assert!((0..256).all(|index| !frozen[index] || u[index] == 0));

            let mut placed = if systematic { x } else { u.clone() };
            let block: Vec<u64> = (0..256)
                .filter(|&index| !frozen[index])
                .map(|index| placed[index] & 1)
                .collect();
            let (payload, check) = block.split_at(payload_bits as usize);
            let number = |bits: &[u64]| bits.iter().fold(0, |number, bit| number << 1 | bit);
            // Leading zeros fill the first byte, and do not change this kind of CRC.
            let bytes: Vec<u8> = payload
                .rchunks(8)
                .rev()
                .map(|bits| number(bits) as u8)
                .collect();
            assert_eq!(
                number(check),
                crc::Crc::<u64>::new(algorithm).checksum(&bytes),
                "{crc:?}"
            );

            let outer = code.outer().unwrap();
            let columns = outer.columns(code.root().node);
            assert_eq!(
                (0..256).fold(0, |register, index| register
                    ^ (columns[index] * (u[index] & 1))),
                0
            );
            placed[outer.payload()[0] as usize] ^= 0b110;
            assert_eq!(outer.failures(&placed), 0b110);
        }
    }
}

#[test]
fn hundreds_of_parity_checks_share_the_register() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    let frozen: Vec<bool> = (0..1024).map(|index| index % 2 == 1).collect();
    let checks: Vec<ParityCheck> = (21..1024)
        .step_by(2)
        .map(|bit| ParityCheck::new(bit, vec![bit - 1, bit - 21]))
        .collect();
    let code = Code::from_frozen(&frozen).unwrap();
    let code = code.with_checks(Some(Crc::Crc24C), &checks, false).unwrap();
    let mut u = codewords(&code, &mut random);
    encode(&mut u);
    assert!(
        (21..1024)
            .step_by(2)
            .all(|bit| u[bit] == u[bit - 1] ^ u[bit - 21] && u[bit] != 0)
    );
    assert_eq!(code.outer().unwrap().failures(&u), 0);
}

#[test]
fn checks_that_cannot_be_are_refused_by_field() {
    let code = Code::from_mask("10100100").unwrap();
    let polynomial = |bits, taps| Some(Crc::Polynomial { bits, taps });
    for (crc, bit, of, field) in [
        (Some(Crc::Crc6), 5, vec![1], "code.crc"),
        (polynomial(0, 1), 5, vec![1], "code.crc.bits"),
        (polynomial(3, 0x13), 5, vec![1], "code.crc.taps"),
        (polynomial(3, 0x6), 5, vec![1], "code.crc.taps"),
        (None, 4, vec![1], "code.parity_checks.0"),
        (None, 8, vec![1], "code.parity_checks.0"),
        (None, 5, vec![6], "code.parity_checks.0"),
        (None, 5, vec![2], "code.parity_checks.0"),
        (None, 5, vec![1, 1], "code.parity_checks.0"),
        (None, 5, vec![], "code.parity_checks.0"),
    ] {
        let refused = code
            .clone()
            .with_checks(crc, &[ParityCheck::new(bit, of)], false);
        assert_eq!(refused.unwrap_err().field, field);
    }
}
