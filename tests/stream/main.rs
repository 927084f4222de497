//! Streams, with a host and servers that the tests play themselves, on a clock of their own.
//! `tests/http` has real sockets and threads.

#[path = "../support/gltf_files.rs"]
mod gltf_files;
#[path = "../support/mod.rs"]
mod support;
#[path = "../tileset/trees.rs"]
mod trees;

mod access;
mod contents;
mod detail;
mod frames;
mod host;
mod memory;
mod model;
mod requests;
mod scans;
mod styles;

#[global_allocator]
static ALLOCATOR: support::allocator::Watched = support::allocator::Watched;
