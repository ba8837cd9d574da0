//! Shared by the integration tests.

pub mod list_strategies;
pub mod owners;
pub mod strategies;
pub mod textbook;

use hw_model::Architecture;

pub fn architecture(fields: &str) -> Architecture {
    let options =
        ron::Options::default().with_default_extension(ron::extensions::Extensions::IMPLICIT_SOME);
    options
        .from_str(&format!("({fields})"))
        .unwrap_or_else(|error| panic!("{fields}: {error}"))
}
