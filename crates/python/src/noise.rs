//! A channel, from a dict with one key.

use polar_core::{Awgn, Bec, Bsc, Channel};
use pyo3::prelude::*;

/// A channel, which Python gives as a dict with one key, such as `{"ebn0_db": 2.0}`.
#[derive(Clone, Copy, FromPyObject)]
pub enum Noise {
    Awgn {
        #[pyo3(item)]
        ebn0_db: f64,
    },
    Bsc {
        #[pyo3(item)]
        crossover: f64,
    },
    Bec {
        #[pyo3(item)]
        erasure: f64,
    },
}

impl Noise {
    pub fn channel(self) -> Channel {
        match self {
            Self::Awgn { ebn0_db } => Channel::Awgn(Awgn::EbN0Db(ebn0_db)),
            Self::Bsc { crossover } => Channel::Bsc(Bsc::Crossover(crossover)),
            Self::Bec { erasure } => Channel::Bec(Bec::Erasure(erasure)),
        }
    }
}
