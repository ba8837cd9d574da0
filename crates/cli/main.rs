//! polarsim
fn main() {}
