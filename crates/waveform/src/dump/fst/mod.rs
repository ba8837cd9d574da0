//! FST, GTKWave's format. It is read here, not by a library, because the libraries hide where a dump
//! is switched off, and allocate whatever a damaged length asks for.

mod bytes;
mod file;
mod hierarchy;
mod unpack;
mod values;

pub(super) use file::{Body, HEADER, WRAPPER, open};
