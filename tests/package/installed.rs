//! Outside projects against a prefix that has moved, and against CPack's archive.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::package::*;
use crate::tools::Run;

fn configure_against(prefix: &Path, name: &str, folder: &Path) -> Command {
    let mut cmake = configure(&project(name), folder);
    cmake.arg(format!("-DCMAKE_PREFIX_PATH={}", prefix.display()));
    cmake
}

#[test]
#[ignore = "needs CMake"]
fn c_links_shared_and_static() {
    let package = package();
    let folder = fresh("c");
    configure_against(&package.prefix, "c", &folder).succeeds();
    build(&folder);
    assert_both_decode(&folder);
}

#[test]
#[ignore = "needs CMake"]
fn cpp_links_shared_and_static() {
    let package = package();
    let folder = fresh("cpp");
    configure_against(&package.prefix, "cpp", &folder).succeeds();
    build(&folder);
    assert_both_decode(&folder);
}

#[test]
#[ignore = "needs CMake"]
fn find_package_refuses_a_version_that_it_cannot_serve() {
    let package = package();
    let exact = concat!("-DWANTED=", env!("CARGO_PKG_VERSION"), ";EXACT");
    let folder = fresh("versions");
    configure_against(&package.prefix, "c", &folder).arg(exact).succeeds();
    for wanted in ["-DWANTED=0.9", "-DWANTED=1.999", "-DWANTED=2"] {
        let complaint = configure_against(&package.prefix, "c", &folder).arg(wanted).fails();
        assert!(complaint.contains(concat!("version: ", env!("CARGO_PKG_VERSION"))), "{complaint}");
    }
}

#[test]
#[ignore = "needs CMake and pkg-config"]
fn pkg_config_links_shared_and_static() {
    let package = package();
    let folder = fresh("pkg-config");
    // The command substitution of a shell would split a prefix at its spaces.
    let prefix = folder.join("prefix");
    Command::new("cp").arg("-R").arg(&package.prefix).arg(&prefix).succeeds();
    let ask = |question: &[&str]| -> Vec<String> {
        let mut tool = Command::new("pkg-config");
        tool.env("PKG_CONFIG_PATH", prefix.join("lib/pkgconfig")).args(question).arg("pnts");
        tool.succeeds().split_whitespace().map(String::from).collect()
    };
    assert_eq!(ask(&["--modversion"]), [env!("CARGO_PKG_VERSION")]);

    let link = |name: &str, option: &str, flags: Vec<String>| {
        cc().arg(project("decode.c"))
            .arg(option)
            .args(flags)
            .arg("-o")
            .arg(folder.join(name))
            .succeeds()
    };
    let rpath = format!("-Wl,-rpath,{}", ask(&["--variable=libdir"])[0]);
    link("shared", &rpath, ask(&["--cflags", "--libs"]));
    link("static", "-static", ask(&["--cflags", "--libs", "--static"]));
    assert_both_decode(&folder);
}

#[test]
#[ignore = "needs CMake"]
fn pnts_info_runs_from_the_build_tree_and_the_moved_prefix() {
    let package = package();
    let installed = package.prefix.join("bin/pnts-info");
    for program in [&package.build.join("pnts-info"), &installed] {
        assert!(Command::new(program).arg(draco_tile()).succeeds().contains("Draco"));
    }
    assert_eq!(dynamic(&installed, "RUNPATH"), ["$ORIGIN/../lib"]);
}

#[test]
#[ignore = "needs CMake"]
fn installed_text_names_no_folder_of_the_build() {
    let package = package();
    for folder in ["lib/cmake/pnts", "lib/pkgconfig"] {
        for file in fs::read_dir(package.prefix.join(folder)).unwrap() {
            let text = fs::read_to_string(file.unwrap().path()).unwrap();
            for path in [env!("CARGO_MANIFEST_DIR"), env!("CARGO_TARGET_TMPDIR"), "/usr/local"] {
                assert!(!text.contains(path), "{path} is in:\n{text}");
            }
        }
    }
}

#[test]
#[ignore = "needs CMake"]
fn cpack_archive_needs_no_rust() {
    let package = package();
    let folder = fresh("cpack");
    with_cargo(|| {
        Command::new("cpack").current_dir(&package.build).arg("-B").arg(&folder).succeeds()
    });
    let paths = fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path());
    let archive = paths.filter(|path| path.is_file()).last().unwrap();
    Command::new("tar").arg("-xf").arg(&archive).current_dir(&folder).succeeds();
    let prefix = Path::new(archive.to_str().unwrap().strip_suffix(".tar.gz").unwrap());
    assert!(prefix.to_str().unwrap().contains(concat!("/pnts-", env!("CARGO_PKG_VERSION"), "-")));
    assert!(prefix.join("share/doc/pnts/LICENSE-MIT").is_file());
    assert!(prefix.join("share/pnts/styles/las-classes.json").is_file());
    let size = |prefix: &Path| fs::metadata(prefix.join("lib/libpnts.so")).unwrap().len();
    assert!(size(prefix) < size(&package.prefix), "the archive's library is not stripped");

    let out = folder.join("build");
    let mut compile = Command::new("cmake");
    compile.arg("--build").arg(&out);
    for mut step in [configure_against(prefix, "c", &out), compile] {
        let path = std::env::var_os("PATH").unwrap();
        let no_rust =
            |dir: &std::path::PathBuf| !dir.join("cargo").exists() || dir.join("cc").exists();
        let path = std::env::join_paths(std::env::split_paths(&path).filter(no_rust)).unwrap();
        step.env_clear().env("PATH", path).succeeds();
    }
    assert_both_decode(&out);
}
