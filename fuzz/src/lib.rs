//! What the fuzz targets borrow from the tests.

#[path = "../../tests/sweeps/exercise/mod.rs"]
pub mod exercise;
#[path = "../../tests/support/gltf.rs"]
pub mod gltf;
#[path = "../../tests/sweeps/styles.rs"]
pub mod styles;
#[path = "../../tests/support/writer.rs"]
pub mod writer;

/// Where `styles` finds the writers in the tests.
mod support {
    pub use crate::{gltf, writer};
}
