//! Tests that run the `polarsim` command as a user would. They are one program, so that they are linked only once.

mod common;
mod designs;
mod inputs;
mod outputs;
mod promises;
mod validation;
