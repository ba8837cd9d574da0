//! Codes made of the K most reliable bits. Reliabilities are logarithms, so none underflows.

use std::f64::consts::LN_2;

use libm::{exp, expm1, log, log1p};

use super::{CHANNEL, check_k};
use crate::channel::softplus;
use crate::{BlockLength, Channel, Code, Invalid, Noise};

impl Code {
    /// The code that uses the `k` bits with the least Bhattacharyya parameter, by the upper bound 2Z − Z².
    pub fn bhattacharyya(length: BlockLength, k: u64, channel: Channel) -> Result<Self, Invalid> {
        // The state is ln((1 − Z) / Z), which keeps its precision at both ends.
        let ln_z = noise(length, k, channel)?
            .ln_bhattacharyya()
            .clamp(-1e15, -1e-300);
        let better = |r: f64| 2.0 * r + softplus(LN_2 - r);
        let root = log(-expm1(ln_z)) - ln_z;
        let reliability = polarise(length, root, |r| [-better(-r), better(r)])?;
        best(length, k, &reliability)
    }

    /// The code that uses the `k` bits with the greatest mean LLR under the Gaussian approximation.
    pub fn gaussian_approximation(
        length: BlockLength,
        k: u64,
        channel: Channel,
    ) -> Result<Self, Invalid> {
        let Noise::Sigma(sigma) = noise(length, k, channel)? else {
            return Err(Invalid::new(
                CHANNEL,
                "the Gaussian approximation needs Awgn; or use Bhattacharyya",
            ));
        };
        let ln_root_mean = log(2.0 / (sigma * sigma));
        let ln_means = polarise(length, ln_root_mean, |m| [ln_check_mean(m), m + LN_2])?;
        best(length, k, &ln_means)
    }

    /// The code that uses the `k` bits with the greatest polarisation weight, with β = 2^¼.
    pub fn polarisation_weight(length: BlockLength, k: u64) -> Result<Self, Invalid> {
        best(length, k, &weights(length)?)
    }

    /// The code that uses the `k` bits with the most ones in their index. Among bits with equally
    /// many ones, the polarisation weight chooses.
    pub fn reed_muller(length: BlockLength, k: u64) -> Result<Self, Invalid> {
        best(
            length,
            k,
            &polarise(length, 0.0, |ones| [ones, ones + 1.0])?,
        )
    }
}

fn noise(length: BlockLength, k: u64, channel: Channel) -> Result<Noise, Invalid> {
    let rate = k.max(1) as f64 / length.get() as f64;
    channel
        .noise(Some(rate))
        .map_err(|message| Invalid::new(CHANNEL, message))
}

/// Works out a value for every bit of u, from the value of the root and a rule that gives the
/// values of a node's left and right child.
fn polarise(
    length: BlockLength,
    root: f64,
    children: impl Fn(f64) -> [f64; 2],
) -> Result<Vec<f64>, Invalid> {
    let mut values = vec![root; length.listed()?];
    for level in 0..length.log2() {
        for i in (0..1 << level).rev() {
            [values[2 * i], values[2 * i + 1]] = children(values[i]);
        }
    }
    Ok(values)
}

fn weights(length: BlockLength) -> Result<Vec<f64>, Invalid> {
    let beta = 2f64.sqrt().sqrt();
    polarise(length, 0.0, |weight| [weight * beta, weight * beta + 1.0])
}

/// The code that uses the `k` bits with the greatest `reliability`. Ties go by polarisation weight,
/// which respects the partial order.
fn best(length: BlockLength, k: u64, reliability: &[f64]) -> Result<Code, Invalid> {
    check_k(length, k)?;
    let weight = weights(length)?;
    let mut order: Vec<u32> = (0..reliability.len() as u32).collect();
    if k < length.get() {
        order.select_nth_unstable_by(k as usize, |&a, &b| {
            let by = |key: &[f64]| key[b as usize].total_cmp(&key[a as usize]);
            by(reliability).then(by(&weight)).then(b.cmp(&a))
        });
    }
    let mut frozen = vec![true; order.len()];
    for &index in &order[..k as usize] {
        frozen[index as usize] = false;
    }
    Code::from_frozen(&frozen)
}

/// The logarithm of the mean LLR after f, which is ln φ⁻¹(1 − (1 − φ(m))²), from the logarithm of
/// the mean m before it. φ has two pieces, with the constants that AFF3CT uses: ln φ = A·m² − B·m
/// below the pivot, and C − D·m^E above it.
fn ln_check_mean(ln_mean: f64) -> f64 {
    const A: f64 = 0.0564;
    const B: f64 = 0.485;
    const C: f64 = 0.0218;
    const D: f64 = 0.4527;
    const E: f64 = 0.86;
    const PIVOT: f64 = 0.867_861;
    if ln_mean < -40.0 {
        return 2.0 * ln_mean + log(B);
    }
    let mean = exp(ln_mean);
    let ln_phi = if mean < PIVOT {
        mean * (A * mean - B)
    } else {
        C - D * exp(E * ln_mean)
    };
    let rest = -expm1(ln_phi);
    let ln_phi = if rest < 0.5 {
        log1p(-rest * rest)
    } else {
        ln_phi + log1p(rest)
    };
    if ln_phi > PIVOT * (A * PIVOT - B) {
        log(-2.0 * ln_phi / (B + (B * B + 4.0 * A * ln_phi).sqrt()))
    } else {
        log((C - ln_phi) / D) / E
    }
}
