//! Binary-input channels, named by capacity or by their natural parameter.

use std::f64::consts::{LN_2, PI};

use serde::{Deserialize, Serialize};

/// A channel as a user names it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Channel {
    /// The binary erasure channel.
    Bec(Bec),
    /// The binary symmetric channel.
    Bsc(Bsc),
    /// BPSK (±1) over additive white Gaussian noise.
    Awgn(Awgn),
}

/// The quality of an erasure channel.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Bec {
    /// The capacity, in bits per use of the channel.
    Capacity(f64),
    /// The probability of an erasure.
    Erasure(f64),
}

/// The quality of a symmetric channel.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Bsc {
    /// The capacity, in bits per use of the channel.
    Capacity(f64),
    /// The probability of a flipped bit.
    Crossover(f64),
}

/// The quality of a Gaussian channel.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Awgn {
    /// The standard deviation of the noise.
    Sigma(f64),
    /// Energy per information bit over N0, in dB.
    EbN0Db(f64),
    /// Energy per transmitted bit over N0, in dB.
    EsN0Db(f64),
    /// The true capacity with BPSK input.
    BinaryInputCapacity(f64),
    /// ½·log2(1 + 1/σ²), which is what Hashemi et al. call I(W).
    GaussianInputCapacity(f64),
}

/// A channel reduced to its natural parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Noise {
    /// An erasure channel, with its probability of an erasure.
    Erasure(f64),
    /// A symmetric channel, with its probability of a flipped bit.
    Crossover(f64),
    /// A Gaussian channel, with the standard deviation of its noise.
    Sigma(f64),
}

impl Channel {
    /// The number that the user gave for the channel, after its name in result files, such as `ebn0_db`.
    pub fn stated_parameter(self) -> (&'static str, f64) {
        match self {
            Self::Awgn(Awgn::EbN0Db(db)) => ("ebn0_db", db),
            Self::Awgn(Awgn::EsN0Db(db)) => ("esn0_db", db),
            Self::Awgn(Awgn::Sigma(sigma)) => ("sigma", sigma),
            Self::Bsc(Bsc::Crossover(p)) => ("crossover", p),
            Self::Bec(Bec::Erasure(e)) => ("erasure", e),
            Self::Awgn(Awgn::BinaryInputCapacity(c) | Awgn::GaussianInputCapacity(c))
            | Self::Bsc(Bsc::Capacity(c))
            | Self::Bec(Bec::Capacity(c)) => ("capacity", c),
        }
    }

    /// Reduces the channel to its natural parameter. `rate` is the number of information bits per
    /// transmitted bit, and only Eb/N0 needs it.
    pub fn noise(self, rate: Option<f64>) -> Result<Noise, String> {
        let within = |what: &str, value: f64, low: f64, high: f64| {
            if (low..=high).contains(&value) {
                Ok(value)
            } else {
                Err(format!(
                    "{what} is {value}; use a value from {low} to {high}"
                ))
            }
        };
        let from_db = |db: f64, rate: f64| {
            Noise::Sigma((2.0 * rate * libm::pow(10.0, db / 10.0)).sqrt().recip())
        };
        Ok(match self {
            Self::Bec(Bec::Capacity(c)) => {
                Noise::Erasure(1.0 - within("the capacity", c, 0.0, 1.0)?)
            }
            Self::Bec(Bec::Erasure(e)) => {
                Noise::Erasure(within("the erasure probability", e, 0.0, 1.0)?)
            }
            Self::Bsc(Bsc::Crossover(p)) => {
                Noise::Crossover(within("the crossover probability", p, 0.0, 0.5)?)
            }
            Self::Bsc(Bsc::Capacity(c)) => {
                Noise::Crossover(match within("the capacity", c, 0.0, 1.0)? {
                    1.0 => 0.0,
                    0.0 => 0.5,
                    c => solve(0.0, 0.5, |p| bsc_capacity(p) > c),
                })
            }
            Self::Awgn(Awgn::Sigma(sigma)) => Noise::Sigma(within("sigma", sigma, 1e-6, 1e6)?),
            Self::Awgn(Awgn::EsN0Db(db)) => from_db(within("Es/N0", db, -100.0, 100.0)?, 1.0),
            Self::Awgn(Awgn::EbN0Db(db)) => {
                let rate =
                    rate.ok_or("Eb/N0 needs K, which is not known yet; use EsN0Db or Sigma")?;
                from_db(within("Eb/N0", db, -100.0, 100.0)?, rate)
            }
            Self::Awgn(Awgn::GaussianInputCapacity(c)) => {
                let c = within("the capacity", c, 1e-9, 16.0)?;
                Noise::Sigma(libm::expm1(2.0 * c * LN_2).sqrt().recip())
            }
            Self::Awgn(Awgn::BinaryInputCapacity(c)) => {
                let c = within("the capacity", c, 1e-6, 0.999_999)?;
                Noise::Sigma(solve(0.05, 1e4, |sigma| bpsk_capacity(sigma) > c))
            }
        })
    }
}

impl Noise {
    /// The natural logarithm of the Bhattacharyya parameter Z.
    pub(crate) fn ln_bhattacharyya(self) -> f64 {
        match self {
            Self::Erasure(e) => libm::log(e),
            Self::Crossover(p) => 0.5 * libm::log(4.0 * p * (1.0 - p)),
            Self::Sigma(sigma) => -0.5 / (sigma * sigma),
        }
    }
}

/// Finds by bisection the point in `low..high` at which `below` stops holding.
fn solve(mut low: f64, mut high: f64, below: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..100 {
        let middle = 0.5 * (low + high);
        if below(middle) {
            low = middle;
        } else {
            high = middle;
        }
    }
    0.5 * (low + high)
}

fn bsc_capacity(p: f64) -> f64 {
    1.0 + p * libm::log2(p) + (1.0 - p) * libm::log2(1.0 - p)
}

/// ln(1 + e^x), without overflow.
pub(crate) fn softplus(x: f64) -> f64 {
    x.max(0.0) + libm::log1p(libm::exp(-x.abs()))
}

/// The capacity of a Gaussian channel with BPSK input. It is 1 − E[log2(1 + e^−LLR)], integrated by
/// the trapezoid rule over ±10 σ.
fn bpsk_capacity(sigma: f64) -> f64 {
    const SPACING: f64 = 0.02;
    let loss = (-500..=500).map(|i| {
        let z = f64::from(i) * SPACING;
        libm::exp(-0.5 * z * z) * softplus(-2.0 * (1.0 + sigma * z) / (sigma * sigma))
    });
    1.0 - loss.sum::<f64>() * SPACING / ((2.0 * PI).sqrt() * LN_2)
}
