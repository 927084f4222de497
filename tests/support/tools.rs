//! Runs programs from outside the project, among them the C and C++ compilers.
//!
//! A test that needs more than those two is marked `#[ignore = "needs ..."]`, so that it never
//! passes without having run. `scripts/test` installs the tools and runs it.
#![allow(dead_code)] // Each test program uses its own part.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::LazyLock;

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// An empty folder for one test's products, which stays for a look after a failure.
pub fn scratch(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    if folder.exists() {
        std::fs::remove_dir_all(&folder).unwrap();
    }
    std::fs::create_dir_all(&folder).unwrap();
    folder
}

/// Where the libraries that cargo has just built are: beside the test program.
pub fn library_folder() -> PathBuf {
    std::env::current_exe().unwrap().parent().unwrap().into()
}

/// Runs a command from the project's root, unless it names another folder.
pub trait Run {
    fn run(&mut self) -> Output;
    /// Its standard output.
    fn succeeds(&mut self) -> String;
    /// Its standard error.
    fn fails(&mut self) -> String;
}

impl Run for Command {
    fn run(&mut self) -> Output {
        if self.get_current_dir().is_none() {
            self.current_dir(root());
        }
        // Cargo points these at its own builds of the library, which would hide the one under test.
        self.env_remove("LD_LIBRARY_PATH").env_remove("DYLD_FALLBACK_LIBRARY_PATH");
        self.output().unwrap_or_else(|error| panic!("{self:?}: {error}"))
    }

    #[track_caller]
    fn succeeds(&mut self) -> String {
        expect(self, true).0
    }

    #[track_caller]
    fn fails(&mut self) -> String {
        expect(self, false).1
    }
}

#[track_caller]
fn expect(command: &mut Command, success: bool) -> (String, String) {
    let Output { status, stdout, stderr } = command.run();
    let [out, err] = [stdout, stderr].map(|text| String::from_utf8_lossy(&text).into_owned());
    assert!(status.success() == success, "{command:?}: {status}\n{out}{err}");
    (out, err)
}

/// The system's compiler, or the one named, for a standard such as `c99` or `c++17`. Warnings are
/// errors, and the headers are on the include path.
pub fn compiler(standard: &str, named: Option<&str>) -> Command {
    static HOST: LazyLock<String> = LazyLock::new(|| {
        Command::new("rustc").args(["--print", "host-tuple"]).succeeds().trim().into()
    });
    let mut build = cc::Build::new();
    build
        .host(&HOST)
        .target(&HOST)
        .opt_level(1)
        .debug(false)
        .cargo_metadata(false)
        .emit_rerun_if_env_changed(false);
    build.cpp(standard.starts_with("c++")).std(standard).include(root().join("include"));
    if let Some(named) = named {
        build.compiler(named);
    }
    let mut command = build.get_compiler().to_command();
    command.args(["-g", "-Wall", "-Wextra", "-pedantic", "-Werror"]);
    command
}

/// Compiles `sources` into `program`, linked to the shared library.
pub fn link(compiler: &mut Command, sources: &[PathBuf], program: &Path) {
    let folder = library_folder();
    compiler.args(sources).arg("-o").arg(program).arg("-L").arg(&folder);
    compiler
        .arg(format!("-Wl,-rpath,{}", folder.display()))
        .args(["-lpnts", "-lm", "-pthread"])
        .succeeds();
}
