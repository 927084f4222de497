//! Trees that never end, and ones that only seem so.

use std::fs;

use serde_json::json;

use crate::gltf_files;
use crate::harness::{screenshot, square};
use crate::tools::Run;
use crate::trees::{cube, document, leaf, with};

#[test]
#[ignore = "needs the graphics packages"]
fn an_endless_tree_ends_with_a_message() {
    let folder = tempfile::tempdir().unwrap();
    gltf_files::write(folder.path());
    let endless = fs::read(folder.path().join("endless.json")).unwrap();
    let endless: serde_json::Value = serde_json::from_slice(&endless).unwrap();
    let mut root = gltf_files::tile("line.glb", [8.0; 3]);
    root["geometricError"] = json!(1e12);
    root["children"] = json!([endless["root"]]);
    fs::write(folder.path().join("set"), gltf_files::tileset(root).to_string()).unwrap();
    let complaint = screenshot(folder.path()).arg("set").fails();
    assert!(complaint.contains("warning: the memory limit"), "{complaint}");
    assert!(folder.path().join("out.png").is_file());

    let with_missing_files = gltf_files::full_subtree(true).to_string();
    fs::write(folder.path().join("endless.subtree"), with_missing_files).unwrap();
    let complaint = screenshot(folder.path()).args(["endless.json", "--max-error", "2"]).fails();
    assert!(complaint.contains("1000 tiles in a row have failed"), "{complaint}");
    assert_eq!(complaint.matches("cannot read the file").count(), 100);
}

#[test]
#[ignore = "needs the graphics packages"]
fn endless_empty_subtrees_end_with_a_message() {
    let folder = tempfile::tempdir().unwrap();
    let put = |name: &str, bytes: &[u8]| fs::write(folder.path().join(name), bytes).unwrap();
    let endless = json!({ "childSubtreeAvailability": {"constant": 1} });
    put("empty", with(gltf_files::full_subtree(false), endless).to_string().as_bytes());
    put("red.pnts", &square([255, 0, 0], 0));
    let tiling = json!({
        "subdivisionScheme": "OCTREE", "subtreeLevels": 1, "availableLevels": 30,
        "subtrees": {"uri": "empty?{level}.{x}.{y}.{z}"},
    });
    let tree = json!({ "geometricError": 1e6, "implicitTiling": tiling });
    let tree = with(leaf("{level}.{x}.{y}.{z}.pnts"), tree);
    let root = json!({ "geometricError": 9, "refine": "ADD", "children": [tree] });
    put("set", gltf_files::tileset(with(leaf("red.pnts"), root)).to_string().as_bytes());
    // The default detail would stop after a few levels, whatever error the tree claims.
    let output = screenshot(folder.path()).args(["set", "--max-error", "2"]).run();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert_eq!(output.status.code(), Some(1), "{text}");
    assert!(text.contains("brought no points") && text.contains("1600 points in 1 tile"), "{text}");
}

#[test]
#[ignore = "needs the graphics packages"]
fn many_different_files_without_points_are_all_loaded() {
    let folder = tempfile::tempdir().unwrap();
    let put = |name: &str, root| {
        fs::write(folder.path().join(name), document(root).to_string()).unwrap();
    };
    let link = |uri: &str| with(leaf(uri), json!({ "geometricError": 9, "refine": "ADD" }));
    let bare =
        json!({ "boundingVolume": cube([0.0; 3], 1.0), "geometricError": 9, "refine": "ADD" });
    // Far more than real tilesets have in view, and then a chain to the points.
    let mut children = Vec::from_iter((0..13_000).map(|i| {
        put(&format!("{i}.json"), bare.clone());
        link(&format!("{i}.json"))
    }));
    children.push(link("chain0"));
    for i in 0..20 {
        put(&format!("chain{i}"), link(&format!("chain{}", i + 1)));
    }
    fs::write(folder.path().join("chain20"), square([255, 0, 0], 0)).unwrap();
    put("set", with(bare, json!({ "children": children })));
    let text = screenshot(folder.path()).arg("set").succeeds();
    assert!(text.contains("1600 points in 1 tile, by rgb\n"), "{text}");
}
