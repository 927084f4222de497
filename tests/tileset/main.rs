//! Tilesets: reading them, fetching their contents, and choosing tiles for cameras.

#[path = "../support/mod.rs"]
mod support;

mod corpus;
mod external;
mod faults;
mod files;
mod host;
mod memory;
mod parsing;
mod selection;
mod streaming;
mod trees;
mod uris;
mod volumes;

#[global_allocator]
static ALLOCATOR: support::allocator::Watched = support::allocator::Watched;
