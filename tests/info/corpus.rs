//! The samples that lie beside the corpus.

use std::fs;
use std::process::Command;

use serde_json::{Value, json};

use crate::support::corpus;
use crate::tools::{self, Run};
use crate::{build, info, report};

#[test]
#[ignore = "needs PNTS_CORPUS"]
fn faulty_tilesets_give_what_is_expected() {
    let folder = corpus::samples("tilesets");
    let cases: Value =
        serde_json::from_slice(&fs::read(folder.join("expected.json")).unwrap()).unwrap();
    for (name, expected) in cases.as_object().unwrap() {
        let file = format!("{name}.json");
        let (status, found) = report(&folder, &[&file]);
        assert_eq!(status, 0, "{name}");
        assert_eq!([&found["tiles"], &found["points"]], [&expected["tiles"], &expected["points"]]);

        let (status, out, _) = info(&folder, &["--strict", &file]);
        let said = out.replace(&file, "").to_lowercase();
        match expected["mentions"].as_str() {
            Some(word) => assert!(said.contains(&word.to_lowercase()), "{name}: {out}"),
            None => assert_eq!(said, ""),
        }
        assert_eq!(status == 0, said.is_empty() || expected["legal"] == true, "{name}: {out}");
    }
}

#[test]
#[ignore = "needs PNTS_CORPUS"]
fn costly_files_get_a_short_answer_in_little_memory() {
    // Without the sanitizers, which reserve terabytes.
    let program = tools::scratch("info-plain").join("pnts-info");
    build(&[], &program);
    for file in corpus::files(&corpus::samples("costly")) {
        let mut shell = Command::new("sh");
        let output = shell
            .args(["-c", r#"ulimit -v 300000 && "$0" --strict "$1""#])
            .args([&program, &file])
            .run();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(matches!(output.status.code(), Some(0 | 1)), "{text}");
        assert!(text.lines().count() < 20 && !text.contains("out of memory"), "{text}");
    }
}

#[test]
#[ignore = "needs PNTS_CORPUS"]
fn real_gltf_tilesets_are_read_whole_and_only_py3dtiles_is_z_up() {
    for name in [
        "cesium-samples/PropertyAttributesPointCloud",
        "generated-3d-tiles-tools/upgraded",
        "generated-etiles",
        "generated-py3dtiles/no-rgb",
        "generated-py3dtiles/rgb",
        "point-tiler/example",
    ] {
        let folder = corpus::samples("gltf").join(name);
        let is_z_up = name.contains("py3dtiles");
        let (status, out, err) = info(&folder, &["tileset.json"]);
        assert_eq!(
            (status, out.matches("--z-up").count()),
            (0, usize::from(is_z_up)),
            "{out}{err}"
        );
        assert!(!out.contains("schema"), "{out}");

        let flags: &[_] = if is_z_up { &["--z-up"] } else { &[] };
        let (_, found) = report(&folder, &[&["tileset.json"], flags].concat());
        let mut cases = corpus::cases(&folder);
        cases.retain(|(file, _)| file.extension().is_some_and(|extension| extension != "bin"));
        let points = cases.iter().filter_map(|(_, expected)| expected["points"].as_u64());
        assert_eq!(found["points"], json!(points.sum::<u64>()), "{name}");
        assert!(!is_z_up || found["points_outside"] == 0, "{name}");
    }
}
