//! Which linker makes the released files.
//!
//! A program needs the symbol versions of the glibc that it was linked against, and simulators' hosts have an old
//! glibc. zig carries the symbols of every glibc, so it can link for an old host on a new one.

use std::path::{Path, PathBuf};
use std::process::Command;

use crate::tools::{output, root};

/// That of RHEL 7, and of the wheel tag `manylinux2014`.
const OLDEST_GLIBC: &str = "2.17";

const HOST_HAS_GLIBC: bool = cfg!(all(target_os = "linux", target_env = "gnu"));

pub(super) enum Linker {
    /// The zig at this path, which links for `OLDEST_GLIBC`.
    Zig(PathBuf),
    /// Rust's usual linker, which links for this machine.
    Host,
}

impl Linker {
    /// The zig of Python's package `ziglang`, if that is installed and the host has a glibc.
    pub(super) fn find() -> Self {
        if !HOST_HAS_GLIBC {
            return Self::Host;
        }
        let print_folder = "import ziglang; print(ziglang.__path__[0])";
        match output(Command::new("python3").args(["-c", print_folder])) {
            Ok(folder) => Self::Zig(PathBuf::from(folder.trim_end()).join("zig")),
            Err(_) => Self::Host,
        }
    }

    /// Whether the files will need a newer glibc than they would with zig.
    pub(super) fn is_host_for_want_of_zig(&self) -> bool {
        HOST_HAS_GLIBC && matches!(self, Self::Host)
    }

    /// The flags for `cargo rustc`, which gives them to the last crate alone. A linker in cargo's own settings
    /// would have every crate built again.
    pub(super) fn rustc_flags(&self) -> Vec<String> {
        match self {
            Self::Zig(_) => {
                let script = root().join("xtask/src/release/zig-cc.sh");
                let target = format!("{}-linux-gnu.{OLDEST_GLIBC}", std::env::consts::ARCH);
                vec![
                    format!("-Clinker={}", script.display()),
                    format!("-Clink-arg=--target={target}"),
                ]
            }
            Self::Host => Vec::new(),
        }
    }

    /// The variable that tells `zig-cc.sh` where zig is.
    pub(super) fn environment(&self) -> Option<(&'static str, &Path)> {
        match self {
            Self::Zig(zig) => Some(("POLARSIM_ZIG", zig)),
            Self::Host => None,
        }
    }
}
