//! Makes the header, the bindings' declarations and the ABI baseline from `src/ffi/`.
//!
//! The tests include these files as modules, so they reach each other through `super`.

mod abi;
mod csharp;
mod header;
mod layout;
mod outline;
mod parse;
mod python;
mod version;

use std::fs;
use std::path::Path;

/// The width of generated code, in columns.
const WIDTH: usize = 100;

/// The files that are out of date, each with the text that it should have.
///
/// It is an error if the source breaks a promise of the ABI baseline.
pub fn stale(root: &Path) -> Result<Vec<(&'static str, String)>, String> {
    let (version, outline) = (version::read(root), outline::read(&root.join("src/ffi/mod.rs")));
    let header = header::generate(root, &outline, version);
    let items = parse::parse(&header);
    let baseline = abi::extend(&read(&root.join(abi::BASELINE)), &header)?;
    let files = [
        ("include/pnts.h", header),
        ("bindings/unity/Core/Native/NativeMethods.g.cs", csharp::generate(root, version)),
        ("bindings/python/pnts/_constants.py", python::constants(&items, &outline)),
        ("bindings/python/pnts/_structs.py", python::structs(&items)),
        ("bindings/python/pnts/_signatures.py", python::signatures(&items, version)),
        (abi::BASELINE, baseline),
    ];
    let is_current = |path, text: &str| root.join(path).exists() && read(&root.join(path)) == text;
    Ok(files.into_iter().filter(|(path, text)| !is_current(*path, text)).collect())
}

/// Writes the files that are out of date, and names them.
pub fn update(root: &Path) -> Result<Vec<&'static str>, String> {
    let write = |(path, text)| match fs::write(root.join(path), text) {
        Ok(()) => Ok(path),
        Err(error) => Err(format!("cannot write {path}: {error}")),
    };
    stale(root)?.into_iter().map(write).collect()
}

/// A file's text, with the same line ends in a checkout on Windows.
fn read(path: &Path) -> String {
    let text = fs::read_to_string(path);
    text.unwrap_or_else(|error| panic!("{}: {error}", path.display())).replace("\r\n", "\n")
}
