//! The three answers that the oracle can give.

/// What the manual makes of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ruling {
    /// The table breaks this rule, so it must fail.
    Wrong(&'static str),
    /// The table keeps every rule, so it must pass.
    Right,
    /// The oracle cannot tell, for this reason.
    Open(&'static str),
}

/// The result of a step of the oracle. An error is a ruling that ends the reading.
pub type Step<T = ()> = Result<T, Ruling>;

/// Rules the table wrong unless `holds`. `rule` says what the manual asks for.
pub fn require(holds: bool, rule: &'static str) -> Step {
    if holds {
        Ok(())
    } else {
        Err(Ruling::Wrong(rule))
    }
}
