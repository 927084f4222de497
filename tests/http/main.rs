//! Streams through the C API, with real sockets and real threads.

#[path = "../support/gltf_files.rs"]
mod gltf_files;
#[path = "../support/server.rs"]
mod server;
#[path = "../support/mod.rs"]
mod support;
#[path = "../tileset/trees.rs"]
mod trees;

mod api;
mod client;
mod cuts;
mod faults;
mod host;
mod races;
mod same_meshes;
mod scenes;
mod tokens;
