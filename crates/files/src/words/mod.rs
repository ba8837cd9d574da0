//! Memory images: `$readmemh`, `$readmemb`, Xilinx `.coe`, and Intel `.mif` and HEX.
//!
//! An image lists the words of a memory. A word holds one or more *items*, such as LLRs or bits. `syntax`
//! finds an image's words, `width` works out how wide their items are, and `items` takes the words apart.

mod comments;
mod intel_hex;
mod items;
mod layout;
mod memory;
mod syntax;
mod width;
mod word;
mod write;

pub use items::parse;
pub use layout::{Layout, Packing};
pub use syntax::radix_of;
pub use width::Width;
pub use write::ImageFormat;
