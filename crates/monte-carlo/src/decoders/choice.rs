//! Chooses the SIMD decoder for a design.

use polar_core::Channel;

use super::kernel::{NewKernel, Recipe};
use super::paths::PathsBuilder;
use super::plain::PlainBuilder;
use crate::setup::Setup;
use crate::simd::Isa;

/// Builds the kernel that decodes the design of `setup` in SIMD lanes. Any list must fit in a row.
pub(crate) fn lane_kernel(setup: Setup, channel: Channel, isa: Isa) -> NewKernel {
    let recipe = Recipe {
        setup,
        channel,
        isa,
    };
    if setup.has_paths_or_checks() {
        setup.core.llr.build(&PathsBuilder(recipe))?
    } else {
        setup.core.llr.build(&PlainBuilder(recipe))?
    }
}
