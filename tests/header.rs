//! The header and the bindings' declarations are what `scripts/generate` makes of `src/ffi/`.

#[path = "../scripts/generator/src/lib.rs"]
mod generator;

use std::fs;
use std::path::Path;

use tempfile::TempDir;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

#[test]
fn generated_files_are_up_to_date() {
    if std::env::var_os("PNTS_UPDATE_HEADER").is_some() {
        generator::update(root()).unwrap_or_else(|refusal| panic!("{refusal}"));
    }
    let stale = generator::stale(root()).unwrap_or_else(|refusal| panic!("{refusal}"));
    let paths: Vec<_> = stale.iter().map(|(path, _)| path).collect();
    assert!(paths.is_empty(), "run scripts/generate, which writes {paths:?}");
}

fn copy(from: &Path, to: &Path) {
    if from.is_dir() {
        for entry in fs::read_dir(from).unwrap().map(Result::unwrap) {
            copy(&entry.path(), &to.join(entry.file_name()));
        }
    } else {
        fs::create_dir_all(to.parent().unwrap()).unwrap();
        fs::copy(from, to).unwrap();
    }
}

/// A project with all that the generator reads, and with `from` made `to` in `src/ffi/pick.rs`.
fn edited(from: &str, to: &str) -> TempDir {
    let project = tempfile::tempdir().unwrap();
    for path in ["Cargo.toml", "cbindgen.toml", "src/ffi", "tests/abi/baseline.txt"] {
        copy(&root().join(path), &project.path().join(path));
    }
    for folder in ["include", "bindings/python/pnts", "bindings/unity/Core/Native"] {
        fs::create_dir_all(project.path().join(folder)).unwrap();
    }
    let path = project.path().join("src/ffi/pick.rs");
    let source = fs::read_to_string(&path).unwrap();
    assert!(source.contains(from), "the source has no `{from}`");
    fs::write(path, source.replacen(from, to, 1)).unwrap();
    project
}

#[test]
fn a_new_export_reaches_every_file_and_keeps_its_place() {
    let next = "/// The point that a ray met.";
    let added = "/// How to aim.\npub type pnts_aim_mode = u32;\n\
        /// Far.\npub const PNTS_AIM_MODE_FAR: pnts_aim_mode = 7;\n\
        /// Aims.\n#[unsafe(no_mangle)]\n\
        pub unsafe extern \"C\" fn pnts_aim(ray: *mut pnts_ray, mode: pnts_aim_mode) {}\n";
    let project = edited(next, &format!("{added}{next}"));
    generator::update(project.path()).unwrap();
    for (path, wanted) in [
        (
            "include/pnts.h",
            "} pnts_ray;\n\n/** How to aim. */\ntypedef uint32_t pnts_aim_mode;\n\n\
             /** Far. */\n#define PNTS_AIM_MODE_FAR 7\n\n\
             /** Aims. */\nvoid pnts_aim(pnts_ray *ray, pnts_aim_mode mode);\n\n\
             /** The point that a ray met. */",
        ),
        ("bindings/python/pnts/_constants.py", "class AimMode(IntEnum):\n    FAR = 7\n"),
        ("bindings/python/pnts/_signatures.py", "\"pnts_aim\": (None, P(c.pnts_ray), U32),"),
        ("bindings/unity/Core/Native/NativeMethods.g.cs", "pnts_aim(pnts_ray* ray, uint mode)"),
        ("tests/abi/baseline.txt", "\nconstant PNTS_AIM_MODE_FAR: 7\n"),
    ] {
        let text = fs::read_to_string(project.path().join(path)).unwrap();
        assert!(text.contains(wanted), "{path} lacks `{wanted}`");
    }
    assert_eq!(generator::update(project.path()).unwrap(), [""; 0]);
}

#[test]
fn a_change_or_a_removal_is_refused_and_writes_nothing() {
    for (from, to, complaint) in [
        ("pub index: u32", "pub index: i32", "pnts_hit.index was `uint32_t"),
        ("fn pnts_pick(", "fn pnts_choose(", "function pnts_pick is gone"),
    ] {
        let project = edited(from, to);
        let refusal = generator::update(project.path()).unwrap_err();
        assert!(refusal.contains(complaint), "{refusal}");
        assert!(!project.path().join("include/pnts.h").exists());
        let baseline = |root: &Path| fs::read(root.join("tests/abi/baseline.txt")).unwrap();
        assert!(baseline(project.path()) == baseline(root()));
    }
}
