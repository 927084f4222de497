//! What the tests share: writers of tiles, assertions, and the way to the corpus.
#![allow(dead_code)] // Each test program uses its own part.

pub mod allocator;
pub mod asserts;
pub mod corpus;
pub mod gltf;
pub mod subtree;
pub mod writer;
