//! Values as the command line writes them.

use polar_core::{Awgn, Channel};

pub fn awgn(ebn0_db: f64) -> Channel {
    Channel::Awgn(Awgn::EbN0Db(ebn0_db))
}

/// Parses a whole number, which may be written as 1e9.
pub fn count(text: &str) -> Result<u64, String> {
    if let Ok(count) = text.parse() {
        return Ok(count);
    }
    match text.parse::<f64>() {
        Ok(value) if value.fract() == 0.0 && (0.0..=1e18).contains(&value) => Ok(value as u64),
        _ => Err("write a whole number, such as 5000 or 1e9".into()),
    }
}
