//! The panics that a damaged dump can cause.

/// Keeps the panics of the GHW library off stderr, for the whole process.
///
/// The library panics on some damaged files. Such a panic is caught and reported as bad input, so its own
/// message would only mislead.
pub fn quiet_guarded_panics() {
    let usual = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !panic
            .location()
            .is_some_and(|place| place.file().contains("wellen"))
        {
            usual(panic);
        }
    }));
}
