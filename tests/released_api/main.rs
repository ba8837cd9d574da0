//! Every documented item of each release, used as a program written against that release would use it.
//!
//! Most of this is checked by the compiler: each function is held to its released signature, and
//! each type to its released fields, variants and traits. Add to these files; never change them.
//! `cargo semver-checks`, which `tests/released_api.sh` runs, finds what is removed but not a changed type.

/// Holds each item to a type.
macro_rules! signatures {
    ($($item:expr => $signature:ty;)*) => {
        $(let _: $signature = $item;)*
    };
}

/// Holds a struct to its public fields.
macro_rules! fields {
    ($owner:ty { $($field:ident: $kind:ty),* $(,)? }) => {
        let _ = |owner: &$owner| {
            $(let _: &$kind = &owner.$field;)*
        };
    };
}

/// Holds a variant of an enum to its named fields.
macro_rules! variant_fields {
    ($owner:ident::$variant:ident { $($field:ident: $kind:ty),* $(,)? }) => {
        let _ = |owner: &$owner| {
            if let $owner::$variant { $($field,)* .. } = owner {
                $(let _: &$kind = $field;)*
            }
        };
    };
}

/// Holds each type to some traits.
macro_rules! implement {
    ($bounds:path: $($kind:ty),* $(,)?) => {{
        fn check<T: $bounds>() {}
        $(check::<$kind>();)*
    }};
}

/// Names a set of traits.
macro_rules! traits {
    ($name:ident: $($bounds:tt)*) => {
        trait $name: $($bounds)* {}
        impl<T: $($bounds)*> $name for T {}
    };
}

traits!(Shared: Clone + std::fmt::Debug + Send + Sync);
traits!(Value: Shared + PartialEq);
traits!(Plain: Value + Copy + Eq);
traits!(Key: Plain + Ord + std::hash::Hash);
traits!(Stored: serde::Serialize + serde::de::DeserializeOwned);
traits!(Failure: Value + std::error::Error);

mod hw_model_api;
mod memory_api;
mod polar_core_api;
mod release_682028a;
mod rtl_check_api;
mod sim_api;
