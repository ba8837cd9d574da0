//! The controller, and the orders that it gives to the data path in each cycle.

mod controller;
mod order;

pub(crate) use controller::Controller;
pub(crate) use order::{Order, Transfer};
