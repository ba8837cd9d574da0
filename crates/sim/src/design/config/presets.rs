//! The configs that are built in.

/// A built-in config with comments, which is opened by its name.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Preset {
    /// The name to give in place of a path.
    pub name: &'static str,
    /// The config's text, in RON.
    pub text: &'static str,
}

impl Preset {
    /// The preset's first comment line, which says what it is.
    pub fn summary(&self) -> &'static str {
        self.text
            .lines()
            .next()
            .unwrap_or("")
            .trim_start_matches("// ")
    }
}

macro_rules! presets {
    ($($name:literal),*) => {
        [$(Preset { name: $name, text: include_str!(concat!("../../../../../configs/", $name, ".ron")) }),*]
    };
}

/// Every preset.
pub fn presets() -> impl Iterator<Item = Preset> {
    presets!(
        "fig3-p4",
        "fig3-p2",
        "fig3-p1",
        "fig3-ssc",
        "leroux-1024",
        "leroux-32768",
        "nr-sc",
        "nr-ssc",
        "nr-fast-ssc",
        "nr-two-bit",
        "nr-precomputation",
        "nr-skip-frozen",
        "nr-four-bit",
        "nr-hanif",
        "nr-sr",
        "nr-pipelined",
        "nr-interleaved",
        "nr-unrolled",
        "nr-rate-matched",
        "nr-scl8",
        "nr-fast-scl8",
        "nr-sr-list8",
        "nr-adaptive",
        "nr-flip",
        "nr-uci",
        "nr-dci",
        "nr-bch",
        "paper-bec"
    )
    .into_iter()
}

/// A commented config to start from.
pub fn template() -> &'static str {
    include_str!("template.ron")
}
