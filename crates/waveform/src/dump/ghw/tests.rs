//! Damaged copies of the GHW samples. `POLARSIM_ROUNDS` sets how many are damaged at random.

use std::fs;
use std::path::Path;

use files::Result;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use tempfile::NamedTempFile;

use crate::dump::{Changes, Dump, Time};

const SAMPLES: [&str; 2] = ["ghdl.ghw", "types.ghw"];

/// Wants every signal, and holds the reader to its contract that time only goes forwards.
#[derive(Default)]
struct Everything {
    now: Option<Time>,
}

impl Changes for Everything {
    fn wants(&self, _: usize) -> bool {
        true
    }

    fn time(&mut self, time: Time) -> Result<()> {
        assert!(self.now.replace(time) < Some(time));
        Ok(())
    }

    fn change(&mut self, _: usize, value: &[u8]) -> Result<()> {
        assert!(self.now.is_some() && !value.is_empty());
        Ok(())
    }

    fn switch(&mut self, _: bool) {}
}

fn sample(name: &str) -> Vec<u8> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/dumps");
    fs::read(folder.join(name)).unwrap()
}

/// Reads all of `bytes` as a dump, by way of the file `scratch`.
fn read(scratch: &NamedTempFile, bytes: &[u8]) -> Result<()> {
    use std::io::{Seek, Write};
    let mut file = scratch.as_file();
    file.rewind()?;
    file.write_all(bytes)?;
    file.set_len(bytes.len() as u64)?;
    let (_, dump) = Dump::open(scratch.path())?;
    dump.stream(&mut Everything::default()).map(drop)
}

#[test]
fn a_file_that_is_cut_anywhere_is_refused() {
    let scratch = NamedTempFile::new().unwrap();
    let whole = sample("ghdl.ghw");
    read(&scratch, &whole).unwrap();
    for length in 4..whole.len() {
        let error = read(&scratch, &whole[..length]).unwrap_err();
        assert!(error.message().contains("cut off"), "{length}: {error}");
    }
}

/// The count is in turn that of the strings, of the types, and of the names of `std_ulogic`.
#[test]
fn a_huge_count_is_refused() {
    let scratch = NamedTempFile::new().unwrap();
    let whole = sample("ghdl.ghw");
    let section = |name: &[u8]| whole.windows(4).position(|tag| tag == name).unwrap();
    for at in [
        section(b"STR\0") + 8,
        section(b"TYP\0") + 8,
        section(b"TYP\0") + 14,
    ] {
        let mut bytes = whole.clone();
        bytes[at..at + 4].copy_from_slice(&[0xff, 0xff, 0xff, 0x7f]);
        let error = read(&scratch, &bytes).unwrap_err();
        assert!(error.message().contains("damaged"), "{at}: {error}");
    }
}

#[test]
fn a_file_that_is_damaged_at_random_is_read_or_refused() {
    let scratch = NamedTempFile::new().unwrap();
    let rounds = std::env::var("POLARSIM_ROUNDS").map_or(1000, |rounds| rounds.parse().unwrap());
    let mut random = ChaCha8Rng::seed_from_u64(24);
    for whole in SAMPLES.map(sample) {
        let mut refused = 0;
        for _ in 0..rounds {
            let mut bytes = whole.clone();
            for _ in 0..random.random_range(1..=4) {
                let at = random.random_range(4..bytes.len() - 8);
                let length = random.random_range(1..=8);
                match random.random_range(0..4) {
                    0 => bytes[at] = random.random(),
                    1 => bytes[at..at + length].fill_with(|| random.random()),
                    2 => drop(bytes.drain(at..at + length)),
                    // This makes a number of the file into a far larger one.
                    _ => drop(bytes.splice(at..at, vec![0xff; length])),
                }
            }
            refused += u32::from(read(&scratch, &bytes).is_err());
        }
        assert!(refused > rounds / 2, "{refused} of {rounds}");
    }
}

#[test]
#[ignore = "reads over 25,000 files"]
fn a_file_with_any_one_bit_flipped_is_read_or_refused() {
    let scratch = NamedTempFile::new().unwrap();
    for mut bytes in SAMPLES.map(sample) {
        let mut refused = 0;
        for at in 0..bytes.len() {
            for bit in 0..8 {
                bytes[at] ^= 1 << bit;
                refused += usize::from(read(&scratch, &bytes).is_err());
                bytes[at] ^= 1 << bit;
            }
        }
        let damaged = 8 * bytes.len();
        assert!(refused > damaged / 4, "{refused} of {damaged}");
    }
}
