//! Builds pnts-view and looks at its screenshots.
#![cfg(target_os = "linux")]

#[path = "../support/gltf_files.rs"]
mod gltf_files;
#[path = "../support/hostile.rs"]
mod hostile;
#[path = "../support/server.rs"]
mod server;
#[path = "../support/mod.rs"]
mod support;
#[path = "../support/tools.rs"]
mod tools;
#[path = "../tileset/trees.rs"]
mod trees;

mod endless;
mod harness;
mod messages;
mod pictures;
mod styles;
mod urls;
mod window;
