//! SCL as a textbook has it: a bit at a time, with whole paths copied and every LLR worked out
//! afresh. It shares no code with the model.

use hw_model::{List, OutputTies, Slots, Sorting};

/// A code, and the greatest LLR of its decoder.
#[derive(Clone, Debug)]
pub struct Book {
    pub frozen: Vec<bool>,
    /// The generator with its highest power, or 1 for no CRC.
    pub generator: u64,
    /// A bit, and those that it is the XOR of.
    pub checks: Vec<(u32, Vec<u32>)>,
    pub most: i64,
    pub tie_bit: u8,
}

#[derive(Clone, Debug, Default)]
pub struct Path {
    pub u: Vec<u8>,
    pub metric: i64,
}

pub struct Outcome {
    pub slots: Vec<Option<Path>>,
    pub u: Vec<u8>,
    pub passes: bool,
    pub copies: u64,
    pub tries: u64,
}

pub fn codeword(u: &[u8]) -> Vec<u8> {
    if u.len() == 1 {
        return u.to_vec();
    }
    let left = codeword(&u[..u.len() / 2]);
    let right = codeword(&u[u.len() / 2..]);
    left.iter()
        .zip(&right)
        .map(|(a, b)| a ^ b)
        .chain(right.clone())
        .collect()
}

pub fn cost(llr: i64, bit: u8) -> i64 {
    (llr * (2 * i64::from(bit) - 1)).max(0)
}

/// A metric, with an empty slot's last of all, and whose it is.
type Entry = (i64, usize);

fn bitonic(entries: &[Entry], up: bool) -> Vec<Entry> {
    fn merge(mut entries: Vec<Entry>, up: bool) -> Vec<Entry> {
        let half = entries.len() / 2;
        if half == 0 {
            return entries;
        }
        for i in 0..half {
            let (a, b) = (entries[i].0, entries[i + half].0);
            if a == b || (a > b) == up {
                entries.swap(i, i + half);
            }
        }
        [
            merge(entries[..half].to_vec(), up),
            merge(entries[half..].to_vec(), up),
        ]
        .concat()
    }
    if entries.len() == 1 {
        return entries.to_vec();
    }
    let (low, high) = entries.split_at(entries.len() / 2);
    merge([bitonic(low, up), bitonic(high, !up)].concat(), up)
}

fn metric_of(path: &Option<Path>) -> i64 {
    path.as_ref().map_or(i64::MAX, |path| path.metric)
}

fn normalise(list: &List, slots: &mut [Option<Path>]) {
    let least = slots.iter().map(metric_of).min().unwrap();
    for path in slots.iter_mut().flatten().filter(|_| list.normalise) {
        path.metric -= least;
    }
}

impl Book {
    /// The LLR of the bit after `u`.
    pub fn llr(&self, llrs: &[i64], u: &[u8]) -> i64 {
        let half = llrs.len() / 2;
        if half == 0 {
            return llrs[0];
        }
        let (a, b) = llrs.split_at(half);
        if u.len() < half {
            let f: Vec<i64> = (0..half)
                .map(|i| a[i].signum() * b[i].signum() * a[i].abs().min(b[i].abs()))
                .collect();
            return self.llr(&f, u);
        }
        let sums = codeword(&u[..half]);
        let g =
            |i: usize| (b[i] + (1 - 2 * i64::from(sums[i])) * a[i]).clamp(-self.most, self.most);
        self.llr(&(0..half).map(g).collect::<Vec<_>>(), &u[half..])
    }

    /// The value of the frozen bit after `u`.
    pub fn known_bit(&self, u: &[u8]) -> u8 {
        let check = self.checks.iter().find(|(bit, _)| *bit as usize == u.len());
        check.map_or(0, |(_, of)| {
            of.iter().fold(0, |sum, &index| sum ^ u[index as usize])
        })
    }

    pub fn information(&self, u: &[u8]) -> Vec<u8> {
        (0..u.len())
            .filter(|&index| !self.frozen[index])
            .map(|index| u[index])
            .collect()
    }

    /// By long division.
    pub fn remainder(&self, bits: &[u8]) -> u64 {
        bits.iter().fold(0, |rest, &bit| {
            let rest = rest << 1 | u64::from(bit);
            rest.min(rest ^ self.generator)
        })
    }

    pub fn passes(&self, u: &[u8]) -> bool {
        self.remainder(&self.information(u)) == 0
    }

    fn extended(&self, list: &List, llrs: &[i64], path: &Path, bit: u8) -> Path {
        let most = list.metric_bits.map_or(i64::MAX, |bits| (1 << bits) - 1);
        Path {
            metric: most.min(path.metric + cost(self.llr(llrs, &path.u), bit)),
            u: [&path.u[..], &[bit]].concat(),
        }
    }

    /// Returns the copies.
    fn fork(&self, list: &List, llrs: &[i64], slots: &mut Vec<Option<Path>>) -> u64 {
        let size = slots.len();
        let mut candidates = Vec::new();
        for slot in slots.iter() {
            for bit in [self.tie_bit, 1 - self.tie_bit] {
                candidates.push(
                    slot.as_ref()
                        .map(|path| self.extended(list, llrs, path, bit)),
                );
            }
        }
        let mut order: Vec<Entry> = candidates.iter().map(metric_of).zip(0..).collect();
        if list.sorter == Sorting::Bitonic {
            order.sort_by_key(|(_, index)| index % 2);
            order = bitonic(&order, true);
        } else {
            order.sort();
        }
        let order: Vec<usize> = order.into_iter().map(|(_, index)| index).collect();
        let (winners, losers) = order.split_at(size.min(candidates.iter().flatten().count()));
        let seconds = |entries: &[usize]| -> Vec<usize> {
            let is_second = |at: &usize| entries[..*at].contains(&(entries[*at] ^ 1));
            (0..entries.len())
                .filter(is_second)
                .map(|at| entries[at] / 2)
                .collect()
        };

        *slots = vec![None; size];
        for (rank, &winner) in winners.iter().enumerate() {
            let slot = if list.slots == Slots::Sorted {
                rank
            } else {
                winner / 2
            };
            slots[slot] = candidates[winner].clone();
        }
        if list.slots == Slots::InPlace {
            for (source, target) in seconds(winners).into_iter().zip(seconds(losers)) {
                slots[source] = candidates[2 * source].clone();
                slots[target] = candidates[2 * source + 1].clone();
            }
        }
        normalise(list, slots);
        seconds(winners).len() as u64
    }

    pub fn scl(&self, list: &List, llrs: &[i64]) -> Outcome {
        let mut slots = vec![None; list.size as usize];
        slots[0] = Some(Path::default());
        let mut copies = 0;
        for (index, &is_frozen) in self.frozen.iter().enumerate() {
            if is_frozen {
                for path in slots.iter_mut().flatten() {
                    *path = self.extended(list, llrs, path, self.known_bit(&path.u));
                }
                continue;
            }
            if list.resort_cycles.at(0) > 0 && index > 0 && self.frozen[index - 1] {
                slots.sort_by_key(metric_of);
                normalise(list, &mut slots);
            }
            copies += self.fork(list, llrs, &mut slots);
        }

        let mut ranking: Vec<Entry> = slots.iter().map(metric_of).zip(0..).collect();
        match list.output_ties {
            OutputTies::Bitonic => ranking = bitonic(&ranking, true),
            OutputTies::HighestSlot => {
                ranking.sort_by_key(|&(metric, slot)| (metric, usize::MAX - slot))
            }
            _ => ranking.sort(),
        }
        let ranked: Vec<&Path> = ranking
            .iter()
            .filter_map(|&(_, slot)| slots[slot].as_ref())
            .collect();
        let passing = ranked.iter().position(|path| self.passes(&path.u));
        Outcome {
            u: ranked[passing.unwrap_or(0)].u.clone(),
            passes: passing.is_some(),
            tries: passing.map_or(ranked.len(), |rank| rank + 1) as u64,
            copies,
            slots,
        }
    }

    /// SC with the decision of u_`flipped` inverted. Returns u, and each information bit's |LLR| and index.
    pub fn sc(&self, llrs: &[i64], flipped: Option<usize>) -> (Vec<u8>, Vec<Entry>) {
        let mut u = Vec::new();
        let mut margins = Vec::new();
        for index in 0..llrs.len() {
            if self.frozen[index] {
                u.push(self.known_bit(&u));
                continue;
            }
            let llr = self.llr(llrs, &u);
            margins.push((llr.abs(), index));
            let decided = if llr == 0 {
                self.tie_bit
            } else {
                u8::from(llr < 0)
            };
            u.push(decided ^ u8::from(flipped == Some(index)));
        }
        (u, margins)
    }
}
