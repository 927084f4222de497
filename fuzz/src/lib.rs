//! What the fuzz targets borrow from the tests.

#[path = "../../tests/sweeps/exercise/mod.rs"]
pub mod exercise;
#[path = "../../tests/support/gltf.rs"]
pub mod gltf;
#[path = "../../tests/support/writer.rs"]
pub mod writer;
