//! glTF, alone and in tilesets, and implicit tiling.

use std::fs;
use std::process::Command;

use serde_json::json;

use crate::gltf_files::{self, Y_UP, Z_UP, full_subtree, implicit, tile, tileset};
use crate::support::gltf::GltfWriter;
use crate::tools::Run;
use crate::{PROGRAM, assert_lines, info, put_json, report};

fn files() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    gltf_files::write(folder.path());
    folder
}

#[test]
fn a_lone_gltf_is_described_like_a_tile() {
    let folder = files();
    for name in ["line.glb", "sub folder/split.gltf"] {
        let (status, out, err) = info(folder.path(), &[name, "--point", "1"]);
        assert!(status == 0 && err.is_empty() && !out.contains("warning"), "{out}{err}");
        let lines = [
            "format glTF",
            "points 3",
            "positions POSITION",
            "colours COLOR_0",
            "bounds max 2 4 6",
            "property kind: enum, binary, 2 to 6",
            "colour 188 0 255 255",
            r#"values {"kind":"Ground","level":null}"#,
        ];
        assert_lines(&out, &lines);
    }
    let (_, out, _) = info(folder.path(), &["line.glb", "--z-up", "--srgb", "--point", "2"]);
    assert_lines(&out, &["absolute 2 6 -4", "colour 128 0 255 255"]);
    assert_lines(&info(folder.path(), &["meshopt.glb"]).1, &["format glTF, meshopt", "points 2"]);
}

#[test]
fn a_pipe_is_read_only_once() {
    let folder = files();
    let mut shell = Command::new("sh");
    shell.current_dir(folder.path().join("sub folder"));
    shell.args(["-c", r#"cat split.gltf | "$0" /dev/stdin"#]).arg(&*PROGRAM);
    let complaint = shell.fails();
    assert!(complaint.contains("split.bin: it is an outside file"), "{complaint}");
}

#[test]
fn a_mesh_is_named_as_that_whatever_its_file_is_called() {
    let folder = files();
    for name in ["mesh.json", "mesh"] {
        fs::copy(folder.path().join("mesh.gltf"), folder.path().join(name)).unwrap();
    }
    put_json(folder.path(), "meshes.json", &tileset(tile("mesh.gltf", Y_UP)));
    for name in ["mesh.gltf", "mesh.json", "mesh", "meshes.json"] {
        let (status, _, err) = info(folder.path(), &[name]);
        assert!(status == 1 && err.contains("glTF") && err.contains("no points"), "{err}");
    }
}

#[test]
fn a_content_reads_the_files_beside_it() {
    let folder = files();
    let real = folder.path().canonicalize().unwrap();
    let absolute = format!("{}/sub folder/split.gltf", real.display());
    put_json(&real, "absolute.json", &tileset(tile(&absolute, Y_UP)));
    put_json(&real, "url.json", &tileset(tile(&format!("FILE://localhost{absolute}"), Y_UP)));
    for name in ["../split.json", "../absolute.json", "../url.json"] {
        let (status, found) = report(&real.join("sub folder"), &["--strict", name]);
        assert_eq!((status, &found["points"]), (0, &json!(3)), "{name}");
        assert_eq!(found["properties"][0]["type"], "enum");
    }
}

#[test]
fn an_encoded_parent_does_not_lead_through_a_link() {
    // The library reads set/split.gltf, which has no buffer. The system would read the other.
    let folder = files();
    let [outside, set] = ["sub folder", "set"].map(|name| folder.path().join(name));
    fs::create_dir(&set).unwrap();
    fs::create_dir(outside.join("inner")).unwrap();
    fs::copy(outside.join("split.gltf"), set.join("split.gltf")).unwrap();
    std::os::unix::fs::symlink(outside.join("inner"), set.join("link")).unwrap();
    put_json(&set, "tileset.json", &tileset(tile("link/%2e%2e/split.gltf", Y_UP)));
    let (status, found) = report(&set, &["tileset.json"]);
    assert_eq!((status, &found["points"]), (1, &json!(0)));
}

#[test]
fn points_that_fit_only_as_z_up_are_pointed_out() {
    let folder = files();
    let (status, out, _) = info(folder.path(), &["--strict", "z-up.json"]);
    assert!(status == 0 && out.starts_with("line.glb: note: ") && out.contains("--z-up"), "{out}");
    assert_eq!(report(folder.path(), &["z-up.json"]).1["points_outside"], 2);

    for (arguments, greatest) in [
        (&["y-up.json"][..], [2, 4, 6]),
        (&["declared.json"], [2, 6, 0]),
        (&["z-up.json", "--z-up"], [2, 6, 0]),
        (&["declared.json", "--z-up"], [2, 6, 0]),
    ] {
        let silent = (0, String::new(), String::new());
        assert_eq!(info(folder.path(), &[arguments, &["--strict"]].concat()), silent);
        assert_eq!(report(folder.path(), arguments).1["max"], json!(greatest));
    }
}

#[test]
fn z_up_is_tried_about_the_rtc_centre_and_under_the_transform() {
    let folder = files();
    let centered = GltfWriter::line(3).set("/extensions/CESIUM_RTC/center", json!([10, 200, 3000]));
    fs::write(folder.path().join("rtc.glb"), centered.glb()).unwrap();
    let mut root = tile("rtc.glb", Z_UP);
    root["boundingVolume"] = json!({"box": [11, 203, 2998, 1, 0, 0, 0, 3, 0, 0, 0, 2]});
    root["transform"] = json!([0, 2, 0, 0, 0, 0, 2, 0, 2, 0, 0, 0, 7, 8, 9, 1]);
    put_json(folder.path(), "rtc.json", &tileset(root));
    assert!(info(folder.path(), &["rtc.json"]).1.contains("--z-up"));
    assert_eq!(report(folder.path(), &["rtc.json", "--z-up"]).1["points_outside"], 0);
}

#[test]
fn z_up_is_not_suggested_where_it_would_not_help() {
    let folder = files();
    let under = |root: [f64; 3], child: [f64; 3]| {
        let mut root = tile("line.glb", root);
        root["geometricError"] = json!(1);
        root["children"] = json!([tile("line.glb", child)]);
        root
    };
    for root in [tile("line.glb", [1.0; 3]), under(Y_UP, Z_UP), under(Z_UP, Y_UP)] {
        put_json(folder.path(), "wrong.json", &tileset(root));
        let (status, out, _) = info(folder.path(), &["--strict", "wrong.json"]);
        assert!(out.starts_with("line.glb: warning: 2 of 3 points lie outside"), "{out}");
        assert!(status == 1 && !out.contains("z-up"), "{out}");
        assert_eq!(report(folder.path(), &["wrong.json"]).1["warnings"], 1);
    }
}

#[test]
fn an_implicit_tileset_is_walked_whole() {
    let folder = tempfile::tempdir().unwrap();
    put_json(folder.path(), "tileset.json", &implicit("QUADTREE", 2, "s", "{level}-{x}-{y}.glb"));
    put_json(folder.path(), "s", &full_subtree(true));
    for (level, x, y) in [(0, 0, 0), (1, 0, 0), (1, 0, 1), (1, 1, 0), (1, 1, 1)] {
        let gltf = GltfWriter::line(3).set("/nodes/0/translation", json!([4 * x, 0, -4 * y]));
        fs::write(folder.path().join(format!("{level}-{x}-{y}.glb")), gltf.glb()).unwrap();
    }
    let (status, found) = report(folder.path(), &["tileset.json"]);
    assert_eq!((status, &found["tiles"], &found["points"]), (0, &json!(5), &json!(15)));
    assert_eq!((&found["max"], &found["points_outside"]), (&json!([6, 8, 6]), &json!(0)));
}

#[test]
fn a_walk_that_the_memory_limit_cuts_short_fails() {
    let folder = files();
    for has_contents in [false, true] {
        put_json(folder.path(), "endless.subtree", &full_subtree(has_contents));
        let (status, out, err) = info(folder.path(), &["endless.json"]);
        assert!(status == 1 && out.contains("warning: the memory limit"), "{out}");
        assert_eq!(err.lines().count(), if has_contents { 101 } else { 0 }, "{err}");
    }
}
