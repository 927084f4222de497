//! The library's version, which only its `Cargo.toml` states.

use std::path::Path;

/// Major, minor and patch.
pub type Version = [u32; 3];

pub fn read(root: &Path) -> Version {
    let manifest = super::read(&root.join("Cargo.toml"));
    let stated = manifest.lines().find_map(|line| line.strip_prefix("version = ")).unwrap();
    let parts: Vec<u32> = stated.trim_matches('"').split('.').flat_map(str::parse).collect();
    parts.try_into().unwrap_or_else(|_| panic!("the version {stated} is not three numbers"))
}
