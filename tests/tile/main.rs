//! Tiles through the public API: geometry, the faults of real files, and limits.

#[path = "../support/mod.rs"]
mod support;

mod composite;
mod corpus;
mod faults;
mod feature_table;
mod frame;
mod limits;
mod pick;
mod reads;
mod specification;

use support::allocator::Watched;
use support::asserts::*;

#[global_allocator]
static ALLOCATOR: Watched = Watched;

/// Overwrites the header field at `offset`.
fn patched(mut bytes: Vec<u8>, offset: usize, value: u32) -> Vec<u8> {
    bytes[offset..offset + 4].copy_from_slice(&value.to_le_bytes());
    bytes
}
