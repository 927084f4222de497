//! Tilesets: reading them, fetching their contents, and choosing tiles for cameras.

#[path = "../support/mod.rs"]
mod support;

mod corpus;
mod external;
mod faults;
mod files;
mod freeing;
mod gltf;
mod host;
mod implicit;
mod memory;
mod model;
mod parsing;
mod repeats;
mod selection;
mod steadiness;
mod streaming;
mod trees;
mod uris;
mod volumes;

#[global_allocator]
static ALLOCATOR: support::allocator::Watched = support::allocator::Watched;
