//! The panics that a damaged dump can cause.

/// Keeps the GHW library's panics off stderr, for the whole process. It panics on some damaged files. That is
/// caught and reported as bad input, so the panic's own message would only mislead.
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
