//! Our readers against `wellen`, on the dumps in this repository and in `POLARSIM_DUMPS`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use files::Result;
use wellen::SignalValueRef;

use super::{Changes, Dump, Ending, Kind, Time};

/// A signal's last value at each time, without repeats.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Wave(Vec<(Time, String)>);

impl Wave {
    fn push(&mut self, time: Time, value: String) {
        self.0.pop_if(|(last, _)| *last == time);
        let is_unknown_from_start = self.0.is_empty() && value.chars().all(|digit| digit == 'x');
        if !is_unknown_from_start && self.0.last().is_none_or(|(_, last)| *last != value) {
            self.0.push((time, value));
        }
    }
}

/// Every signal of bits, by id.
#[derive(Default)]
struct Recorder {
    now: Time,
    widths: BTreeMap<usize, usize>,
    waves: BTreeMap<usize, Wave>,
}

impl Changes for Recorder {
    fn wants(&self, id: usize) -> bool {
        self.widths.contains_key(&id)
    }

    fn time(&mut self, time: Time) -> Result<()> {
        self.now = time;
        Ok(())
    }

    fn change(&mut self, id: usize, value: &[u8]) -> Result<()> {
        let digits = str::from_utf8(value).unwrap().to_lowercase();
        let fill = if digits.starts_with(['x', 'z']) {
            &digits[..1]
        } else {
            "0"
        };
        let whole = fill.repeat(self.widths[&id] - digits.len()) + &digits;
        self.waves.entry(id).or_default().push(self.now, whole);
        Ok(())
    }

    fn switch(&mut self, _: bool) {}
}

/// The readers name signals differently, so the waves are compared as a sorted list.
fn sorted(mut waves: Vec<Wave>) -> Vec<Wave> {
    waves.retain(|wave| !wave.0.is_empty());
    waves.sort();
    waves
}

fn ours(path: &Path) -> Vec<Wave> {
    let (declared, dump) = Dump::open(path).unwrap();
    let mut recorder = Recorder::default();
    for signal in declared
        .signals
        .iter()
        .filter(|signal| signal.kind == Kind::Bits)
    {
        recorder.widths.insert(signal.id, signal.width);
    }
    assert_eq!(dump.stream(&mut recorder).unwrap(), Ending::Whole);
    sorted(recorder.waves.into_values().collect())
}

fn theirs(path: &Path) -> Vec<Wave> {
    let mut file = wellen::simple::read(path).unwrap();
    let hierarchy = file.hierarchy();
    let references: Vec<_> = hierarchy
        .signals()
        .filter(|&signal| !hierarchy.is_derived_signal(signal))
        .collect();
    file.load_signals(&references);
    let mut waves = Vec::new();
    for reference in references {
        let mut wave = Wave::default();
        for (index, value) in file.get_signal(reference).unwrap().iter_changes() {
            if let SignalValueRef::BitVec(bits) = value {
                wave.push(
                    Time::ticks(file.time_table()[index as usize]),
                    bits.bit_string(),
                );
            }
        }
        waves.push(wave);
    }
    sorted(waves)
}

#[test]
fn dumps_read_as_wellen_reads_them() {
    let repository = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let mut folders = vec![
        repository.join("docs/example"),
        repository.join("tests/dumps"),
    ];
    folders.extend(std::env::var_os("POLARSIM_DUMPS").map(PathBuf::from));
    let mut compared = 0;
    for entry in folders.iter().flat_map(|folder| folder.read_dir().unwrap()) {
        let path = entry.unwrap().path();
        // `wellen` takes the slices of a GHW file from the wrong end of their vector.
        if path.ends_with("slices.ghw") {
            continue;
        }
        if ["vcd", "fst", "ghw"].contains(&files::extension(&path).as_str()) {
            let waves = ours(&path);
            assert!(
                !waves.is_empty() && waves == theirs(&path),
                "{}",
                path.display()
            );
            compared += 1;
        }
    }
    assert!(compared >= 10);
}

#[test]
fn the_signals_of_a_ghw_file_have_the_names_and_widths_that_wellen_finds() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/dumps");
    for path in ["ghdl.ghw", "types.ghw"].map(|name| folder.join(name)) {
        let mut ours = Vec::new();
        for signal in Dump::open(&path).unwrap().0.signals {
            let names: Vec<String> = signal.literals.into_iter().map(|own| own.name).collect();
            ours.push((signal.name, signal.width, names));
        }
        let file = wellen::simple::read(&path).unwrap();
        let hierarchy = file.hierarchy();
        let mut theirs = Vec::new();
        for variable in hierarchy.all_vars().map(|variable| &hierarchy[variable]) {
            let (_, literals) = variable.enum_type(hierarchy).unwrap_or_default();
            theirs.push((
                variable.full_name(hierarchy).replace(".[", "["),
                variable.length(hierarchy).unwrap_or(1) as usize,
                literals.iter().map(|(_, name)| name.to_string()).collect(),
            ));
        }
        assert_eq!(ours, theirs);
    }
}

/// The values are those that `tests/dumps/types.vhd` assigns.
#[test]
fn a_port_of_a_ghw_file_has_the_bits_that_it_is_connected_to() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../tests/dumps/slices.ghw");
    let wave = |first: &str, second: &str| {
        Wave(vec![
            (Time::ticks(0), first.into()),
            (Time::ticks(1), second.into()),
        ])
    };
    let expected = [
        wave("0000110z", "11110011"),
        wave("110", "001"),
        wave("z", "1"),
    ];
    assert_eq!(ours(&path), expected);
}
