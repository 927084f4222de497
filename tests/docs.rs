//! The examples in the README and in `docs/` compile, and the links lead somewhere.
//!
//! Rust examples are doctests, through `src/manual.rs`. The tests of the bindings run theirs.
#![cfg(unix)]

#[path = "support/tools.rs"]
mod tools;

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use tools::{Run, compiler, root, scratch};

fn pages() -> Vec<(PathBuf, String)> {
    let docs = fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let paths = docs.filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    paths
        .chain([root().join("README.md")])
        .map(|path| (path.clone(), fs::read_to_string(path).unwrap()))
        .collect()
}

/// The code of each fenced block in a language.
fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let fenced = page.split("\n```").skip(1).step_by(2);
    fenced.filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n')).collect()
}

/// What a link calls each heading of a page.
fn anchors(page: &str) -> impl Iterator<Item = String> {
    let headings = page.lines().filter(|line| line.starts_with('#'));
    headings.map(|heading| {
        let words = heading.trim_start_matches(['#', ' ']).to_lowercase().replace(' ', "-");
        words.replace(|c: char| !c.is_alphanumeric() && !"-_".contains(c), "")
    })
}

/// An example with a `main` is also linked, and run on the sample.
#[test]
fn c_and_cpp_examples_compile() {
    let (folder, mut compiled) = (scratch("docs"), 0);
    for (path, page) in pages() {
        for (language, standard) in [("c", "c99"), ("cpp", "c++17")] {
            for (index, code) in blocks(&page, language).into_iter().enumerate() {
                let program = folder
                    .join(format!("{}-{language}-{index}", path.file_stem().unwrap().display()));
                let source = program.with_extension(language);
                fs::write(&source, format!("{code}\n")).unwrap();
                if code.contains("int main(") {
                    tools::link(&mut compiler(standard, None), &[source], &program);
                    Command::new(program).arg("examples/sample.pnts").succeeds();
                } else {
                    compiler(standard, None).arg("-fsyntax-only").arg(source).succeeds();
                }
                compiled += 1;
            }
        }
    }
    assert!(compiled >= 10, "only {compiled} examples were found");
}

#[test]
fn every_page_with_rust_examples_is_a_doctest() {
    let manual = fs::read_to_string(root().join("src/manual.rs")).unwrap();
    for (path, _) in pages().into_iter().filter(|(_, page)| page.contains("\n```rust")) {
        let relative = path.strip_prefix(root()).unwrap().display();
        assert!(manual.contains(&format!("\"../{relative}\"")), "src/manual.rs lacks {relative}");
    }
}

#[test]
fn links_lead_somewhere_and_the_readme_lists_every_page() {
    let readme = fs::read_to_string(root().join("README.md")).unwrap();
    for (path, page) in pages() {
        let name = path.file_name().unwrap().display().to_string();
        assert!(
            name == "README.md" || readme.contains(&format!("(docs/{name})")),
            "the README lacks {name}"
        );
        let prose = page.split("\n```").step_by(2);
        for target in prose.flat_map(|text| text.split("](").skip(1)) {
            let target = target.split(')').next().unwrap();
            let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
            let file = if file.is_empty() { path.clone() } else { path.with_file_name(file) };
            let has_anchor = || anchors(&fs::read_to_string(&file).unwrap()).any(|a| a == anchor);
            assert!(
                target.contains("://") || file.exists() && (anchor.is_empty() || has_anchor()),
                "{name} links to {target}"
            );
        }
    }
}

#[test]
fn the_first_table_of_speeds_has_the_rows_that_the_script_prints() {
    let read = |path| fs::read_to_string(root().join(path)).unwrap();
    let (script, page) = (read("scripts/bench"), read("docs/speed.md"));
    let printed = script.lines().skip_while(|&line| line != "rows=(").skip(1);
    let printed = printed.map_while(|line| line.trim().strip_prefix('"'));
    let written = page.lines().skip_while(|line| !line.starts_with('|')).skip(2);
    let written = written.map_while(|line| line.strip_prefix('|'));
    let labels = |row: &str| row.split('|').take(2).map(str::trim).collect::<Vec<_>>().join(": ");
    let printed = Vec::from_iter(printed.map(labels));
    assert!(!printed.is_empty());
    assert_eq!(Vec::from_iter(written.map(labels)), printed);
}
