//! Values as the command line writes them.

use polar_core::{Awgn, Channel};

pub fn awgn(ebn0_db: f64) -> Channel {
    Channel::Awgn(Awgn::EbN0Db(ebn0_db))
}

/// A whole number, which may be written as 1e9.
pub fn count(text: &str) -> Result<u64, String> {
    let written_as_float = || {
        text.parse::<f64>()
            .ok()
            .filter(|value| value.fract() == 0.0 && (0.0..=1e18).contains(value))
    };
    text.parse()
        .ok()
        .or_else(|| written_as_float().map(|value| value as u64))
        .ok_or("write a whole number, such as 5000 or 1e9".into())
}
