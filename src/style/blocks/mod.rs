//! The block evaluator, which specialises a style to one tile and runs it with SIMD.
//!
//! `lower.rs` follows the style's code once, with the tile's types in place of values, and records a
//! [`Graph`] of operations on doubles. Each of its nodes depends on nothing, on one [`Key`](key::Key), or on
//! the point. A [`Program`] works out the first kind once, the second once for each value of the key, and
//! only the rest for each point. What is no number, vector or boolean is left to the general evaluator,
//! in the same three ways.

mod graph;
mod kernels;
mod key;
mod lanes;
mod lower;
mod outputs;
mod program;
mod schedule;

pub(super) use self::graph::{Graph, Id};
pub(super) use self::kernels::{LANES, to_bits, to_words};
pub(super) use self::outputs::Plan;
pub(super) use self::program::{Program, tabulate};
