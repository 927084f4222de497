//! Finds the real tiles, which are not part of the project.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::Value;

/// The corpus, for a test that is marked `#[ignore = "needs PNTS_CORPUS"]`. `scripts/test` knows
/// such a test by the word `corpus` in its name or its module's.
pub fn required() -> PathBuf {
    let root = PathBuf::from(std::env::var_os("PNTS_CORPUS").expect("this test needs PNTS_CORPUS"));
    assert!(root.join("public").is_dir(), "PNTS_CORPUS={} holds no corpus", root.display());
    root
}

/// A folder of the samples that lie beside the corpus.
pub fn samples(folder: &str) -> PathBuf {
    required().join("../samples").join(folder)
}

/// Every file below a folder, in order.
pub fn files(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
        .into_iter()
        .flat_map(|path| if path.is_dir() { files(&path) } else { vec![path] })
        .collect()
}

/// Every file that has a `NAME.expected.json`, with its contents.
pub fn cases(folder: &Path) -> Vec<(PathBuf, Value)> {
    let with_expected = |path: PathBuf| {
        let expected = fs::read(path.with_extension("expected.json")).ok()?;
        Some((path, serde_json::from_slice(&expected).unwrap()))
    };
    let cases: Vec<_> = files(folder).into_iter().filter_map(with_expected).collect();
    assert!(!cases.is_empty(), "{} holds no cases", folder.display());
    cases
}
