//! What the tests share: writers of tiles, and the way to the corpus.
#![allow(dead_code)] // Each test program uses its own part.

pub mod allocator;
pub mod corpus;
pub mod gltf;
pub mod writer;
