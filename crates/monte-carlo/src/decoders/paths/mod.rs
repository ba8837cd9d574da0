//! The SIMD decoder for lists, outer codes and retries.
//!
//! A row has a lane for each path of each of several frames, with a frame's paths side by side.
//! Nothing is copied at a fork. Each subtree returns the lane in which each of its surviving paths
//! entered it, and g and the partial sums read their rows through those lanes.

mod blocks;
mod lane;
mod metrics;
mod network;
mod nodes;
mod pass;
mod sort;
mod weakest;

pub(crate) use blocks::PathsBuilder;
