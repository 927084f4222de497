//! The C# declarations, which csbindgen makes from the Rust.

use std::fs;
use std::path::{Path, PathBuf};

use super::version::Version;

pub fn generate(root: &Path, [major, minor, patch]: Version) -> String {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("generated.cs");
    let needed = format!(
        "namespace Pnts.Native\n{{\n    internal static class Needed\n    {{\n        \
         public const uint Number = {};\n        \
         public const string Text = \"{major}.{minor}.{patch}\";\n    }}\n}}",
        major * 1_000_000 + minor * 1_000 + patch,
    );
    (sources(root.join("src/ffi")).iter())
        .fold(csbindgen::Builder::new(), csbindgen::Builder::input_extern_file)
        .csharp_namespace("Pnts.Native")
        .csharp_dll_name("pnts")
        .csharp_dll_name_if("(UNITY_IOS || UNITY_TVOS) && !UNITY_EDITOR", "__Internal")
        .csharp_use_nint_types(false)
        .csharp_generate_const_filter(|name| name.starts_with("PNTS_"))
        .csharp_file_footer(needed)
        .generate_csharp_file(&path)
        .unwrap();
    // csbindgen copies Rust's raw identifiers as they are.
    super::read(&path).replace(" r#", " ")
}

/// The Rust files at or under `path`, in order.
fn sources(path: PathBuf) -> Vec<PathBuf> {
    if !path.is_dir() {
        return Vec::from_iter(path.extension().is_some_and(|end| end == "rs").then_some(path));
    }
    let mut entries: Vec<_> = fs::read_dir(path).unwrap().map(|at| at.unwrap().path()).collect();
    entries.sort();
    entries.into_iter().flat_map(sources).collect()
}
