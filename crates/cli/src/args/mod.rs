//! Options that several commands share.

mod emit;
mod filter;
mod frames;
mod fronts;
mod limits;
mod settings;
mod values;

pub use emit::{Emit, Forms, protect};
pub use filter::{FilterArgs, grid};
pub use frames::{FrameArgs, LlrArgs};
pub use fronts::{FrontArgs, save_plot};
pub use limits::LimitArgs;
pub use settings::Settings;
pub use values::awgn;
