//! Each kind of decoder and of code, through the commands.

mod arithmetic;
mod chain;
mod flight;
mod lists;
mod nodes;
