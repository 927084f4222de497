//! The block evaluator, which specialises a style to one tile and runs it with SIMD.
//!
//! `lower.rs` follows the style's code once, with the tile's types in place of values, and records a
//! [`Graph`](graph::Graph) of operations on doubles. Each of its nodes depends on nothing, on one [`Key`](key::Key), or on
//! the point. A [`Program`](program::Program) works out the first kind once, the second once for each value of the key, and
//! only the rest for each point. What is no number, vector or boolean is left to the general evaluator,
//! in the same three ways.

mod graph;
mod kernels;
mod key;
mod lanes;
mod lower;
mod outputs;
mod program;
mod results;
mod schedule;

pub(super) use self::kernels::{LANES, to_bits};
pub(super) use self::outputs::{Output, Plan};
pub(super) use self::results::{Booleans, Pass};
