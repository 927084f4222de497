//! Builds pnts-view and looks at its screenshots.
#![cfg(target_os = "linux")]

#[path = "support/gltf_files.rs"]
mod gltf_files;
#[path = "support/hostile.rs"]
mod hostile;
mod support;
#[path = "support/tools.rs"]
mod tools;
#[path = "tileset/trees.rs"]
mod trees;

use std::ffi::OsString;
use std::fs;
use std::io::Read;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use serde_json::json;
use support::gltf::GltfWriter;
use support::writer::TileWriter;
use tools::Run;
use trees::{cube, document, leaf, translation, with};

const SIZE: usize = 100;

static PROGRAM: LazyLock<PathBuf> = LazyLock::new(|| {
    let mut pkg_config = Command::new("pkg-config");
    let flags =
        pkg_config.args(["--cflags", "--libs", "glfw3", "egl", "opengl", "libpng"]).succeeds();
    let mut sources = support::corpus::files(&tools::root().join("tools/viewer"));
    sources.retain(|path| path.extension().is_some_and(|extension| extension == "cpp"));
    let program = tools::scratch("viewer").join("pnts-view");
    let mut compiler = tools::compiler("c++17", None);
    compiler.args(["-O0", "-g0"]).args(sources).arg(tools::library_folder().join("libpnts.a"));
    compiler
        .args(flags.split_whitespace())
        .args(["-ldl", "-pthread", "-o"])
        .arg(&program)
        .succeeds();
    program
});

/// A square of side 2 about the origin, of one colour and one class.
fn square(color: [u8; 3], class: u8) -> Vec<u8> {
    let positions: Vec<_> =
        (0..1600).map(|i| [i % 40, i / 40, 20].map(|n| n as f32 / 20.0 - 1.0)).collect();
    let columns = json!({ "Classification": vec![class; 1600], "Level": vec![class; 1600] });
    let tile = TileWriter::new(1600).array("POSITION", &positions).array("RGB", &[color; 1600]);
    tile.batch_table(columns.to_string(), &[]).build()
}

/// Red in the north-west, blue in the south-east through an external tileset, and a missing tile.
fn write_scene(folder: &Path) {
    let at = |uri, x, y| with(leaf(uri), json!({ "transform": translation(x, y, 0.0) }));
    let root = json!({
        "boundingVolume": cube([0.0; 3], 2.0), "geometricError": 9, "refine": "ADD",
        "transform": translation(500_000.0, 4_000_000.0, 0.0),
        "children": [at("red.pnts", -1.0, 1.0), at("more.json", 1.0, -1.0), at("gone.pnts", 1.0, 1.0)],
    });
    fs::write(folder.join("tileset.json"), document(root).to_string()).unwrap();
    fs::write(folder.join("more.json"), document(leaf("blue.pnts")).to_string()).unwrap();
    fs::write(folder.join("red.pnts"), square([255, 0, 0], 9)).unwrap();
    fs::write(folder.join("blue.pnts"), square([0, 0, 255], 6)).unwrap();
}

/// The colours in the middle of the picture's north-west, north-east and south-east quarters.
fn quarters(path: &Path) -> [[u8; 3]; 3] {
    let png = fs::read(path).unwrap();
    let (mut chunks, mut compressed) =
        (png.strip_prefix(b"\x89PNG\r\n\x1a\n").unwrap(), Vec::new());
    while let Some((length, rest)) = chunks.split_first_chunk() {
        let (chunk, rest) = rest.split_at(4 + u32::from_be_bytes(*length) as usize);
        compressed.extend(chunk.strip_prefix(b"IDAT").unwrap_or_default());
        chunks = &rest[4..];
    }
    let mut rows = Vec::new();
    flate2::read::ZlibDecoder::new(&compressed[..]).read_to_end(&mut rows).unwrap();
    let mut pixels = Vec::new();
    for row in rows.chunks(1 + 3 * SIZE) {
        for (column, byte) in row[1..].iter().enumerate() {
            let back =
                |by: usize| pixels.len().checked_sub(by).map_or(0, |at| i32::from(pixels[at]));
            let [left, corner] = [3, 3 + 3 * SIZE].map(|by| if column < 3 { 0 } else { back(by) });
            let up = back(3 * SIZE);
            let paeth =
                [left, up, corner].into_iter().min_by_key(|x| (left + up - corner - x).abs());
            let guesses = [0, left, up, (left + up) / 2, paeth.unwrap()];
            pixels.push(byte.wrapping_add(guesses[usize::from(row[0])] as u8));
        }
    }
    [(25, 25), (75, 25), (75, 75)].map(|(x, y)| pixels.as_chunks().0[y * SIZE + x])
}

#[test]
#[ignore = "needs the graphics packages"]
fn screenshots_show_the_points_where_they_are() {
    let folder = tempfile::tempdir().unwrap();
    write_scene(folder.path());
    let run = |arguments: &str, code: i32| {
        let view =
            format!("--screenshot out.png --size {SIZE}x{SIZE} --heading 0 --pitch 90 {arguments}");
        let mut command = Command::new(&*PROGRAM);
        command.args(view.split(' ')).current_dir(folder.path()).env_remove("DISPLAY");
        let output = command.run();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.code(), Some(code), "{text}");
        text
    };
    let picture = || quarters(&folder.path().join("out.png"));

    for lens in ["--orthographic", "--no-eye-dome"] {
        let text = run(&format!("tileset.json {lens} --pick 75,75"), 0);
        let expected = [
            "3200 points in 2 tiles",
            ": gone.pnts",
            "of blue.pnts",
            "position: 500001.",
            "Classification: 6",
        ];
        assert!(expected.iter().all(|words| text.contains(words)), "{text}");
        let [red, empty, blue] = picture();
        assert!(red == [255, 0, 0] && blue == [0, 0, 255] && empty < [60; 3], "{:?}", picture());
    }
    // Water is blue and buildings are red; along the ramp, the higher value is red.
    for (name, north_is_blue) in [("Classification", true), ("Level", false)] {
        run(&format!("tileset.json --color {name}"), 0);
        let [north, _, south] = picture().map(|[red, _, blue]| blue > red);
        assert_eq!((north, south), (north_is_blue, !north_is_blue));
    }
    run("red.pnts", 0);
    assert_eq!(picture(), [[255, 0, 0]; 3]);
    assert!(
        run("tileset.json --budget 2000", 0).contains("1600 points in 1 tile, by rgb, held back")
    );
    assert!(run("tileset.json --color Colour", 1).contains("rgb, height, Classification, Level"));
    assert!(run("gone.pnts", 1).contains("gone.pnts"));
    assert!(run("red.pnts --zoom nan", 2).contains("--zoom"));
}

/// A command that draws `out.png` in a folder, and prints the point in its middle.
fn screenshot(folder: &Path) -> Command {
    let mut command = Command::new(&*PROGRAM);
    command.current_dir(folder).env_remove("DISPLAY");
    command.args("--screenshot out.png --size 20x20 --pitch 90 --pick 10,10".split(' '));
    command
}

#[test]
#[ignore = "needs the graphics packages"]
fn gltf_is_drawn_upright_and_in_its_colours() {
    let folder = tempfile::tempdir().unwrap();
    let put = |name: &str, bytes: &[u8]| fs::write(folder.path().join(name), bytes).unwrap();
    // A square on the ground whose north half is red, stored y-up and z-up.
    let ground = Vec::from_iter((0..1600).map(|i| [i % 40, i / 40].map(|n| n as f32 / 20.0 - 1.0)));
    let colors = ground.iter().map(|&[_, y]| if y > 0.0 { [128u8, 0, 0] } else { [0, 0, 128] });
    let colors = Vec::from_iter(colors);
    for (name, is_z_up) in [("y", false), ("z", true)] {
        let stored = ground.iter().map(|&[x, y]| if is_z_up { [x, y, 0.0] } else { [x, 0.0, -y] });
        let gltf = GltfWriter::new().attribute("POSITION", &Vec::from_iter(stored));
        let gltf = gltf.attribute("COLOR_0", &colors).normalized();
        let gltf = gltf.set("/buffers/0/uri", json!(format!("{name}.bin")));
        put(&format!("{name}.bin"), &gltf.binary);
        put(&format!("{name}.gltf"), gltf.json.to_string().as_bytes());
        let flat = json!({"box": [0, 0, 0, 1, 0, 0, 0, 1, 0, 0, 0, 0.1]});
        let root = with(leaf(&format!("{name}.gltf")), json!({"boundingVolume": flat}));
        put(&format!("{name}.json"), gltf_files::tileset(root).to_string().as_bytes());
    }
    for (arguments, level) in [
        ("y.gltf", 188),
        ("y.json", 188),
        ("y.json --srgb", 128),
        ("z.json --z-up", 188),
        ("z.gltf --z-up --srgb", 128),
    ] {
        let view = format!("--size {SIZE}x{SIZE} --heading 0 --no-eye-dome {arguments}");
        screenshot(folder.path()).args(view.split(' ')).succeeds();
        let [north, _, south] = quarters(&folder.path().join("out.png"));
        assert_eq!([north, south], [[level, 0, 0], [0, 0, level]], "{arguments}");
    }
}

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
    let complaint = screenshot(folder.path()).arg("endless.json").fails();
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
    let output = screenshot(folder.path()).arg("set").run();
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
    // More than the limit and the batch that may overshoot it, and then a chain to the points.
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

#[test]
#[ignore = "needs the graphics packages"]
fn a_root_without_a_volume_is_framed_by_what_is_below_it() {
    let folder = tempfile::tempdir().unwrap();
    write_scene(folder.path());
    let put = |name: &str, root| {
        fs::write(folder.path().join(name), document(root).to_string()).unwrap();
    };
    put("red.json", leaf("red.pnts"));
    fs::write(folder.path().join("page"), "<html>").unwrap();
    // East, north and up at 45 degrees north, 90 east.
    let s = 0.5f64.sqrt();
    let earth = json!([-1, 0, 0, 0, 0, -s, s, 0, 0, s, s, 0, 0, 4_517_591, 4_487_348, 1]);
    let bare = json!({ "geometricError": 9, "refine": "ADD" });
    for transform in [json!(translation(500_000.0, 4_000_000.0, 0.0)), earth] {
        // The volumes of grandchildren, those in external tilesets, and none at all.
        for (uris, has_volume) in [
            (["red.pnts", "blue.pnts"], true),
            (["red.json", "more.json"], false),
            (["red.pnts", "blue.pnts"], false),
        ] {
            let at = |uri, x, y| {
                let tile = with(bare.clone(), json!({ "content": {"uri": uri} }));
                let tile = if has_volume { leaf(uri) } else { tile };
                with(tile, json!({ "transform": translation(x, y, 0.0) }))
            };
            let children = [at(uris[0], -1.0, 1.0), at(uris[1], 1.0, -1.0), at("page", 1.0, 1.0)];
            let child = with(bare.clone(), json!({ "children": children }));
            put("set", with(bare.clone(), json!({ "transform": transform, "children": [child] })));
            let view = format!("set --size {SIZE}x{SIZE} --heading 0 --no-eye-dome --orthographic");
            let output = screenshot(folder.path()).args(view.split(' ')).run();
            let complaint = String::from_utf8(output.stderr).unwrap();
            assert!(output.status.success(), "{complaint}");
            assert_eq!(complaint.matches("HTML").count(), 1, "{complaint}");
            let [red, empty, blue] = quarters(&folder.path().join("out.png"));
            assert_eq!(
                [red, blue],
                [[255, 0, 0], [0, 0, 255]],
                "{uris:?} {has_volume} {transform}"
            );
            assert!(empty < [60; 3]);
        }
    }
}

#[test]
#[ignore = "needs the graphics packages"]
fn bad_utf8_and_invisible_characters_are_escaped() {
    for (bytes, shown) in hostile::ESCAPES {
        let option = OsString::from_vec([b"--wrong", bytes].concat());
        let complaint = Command::new(&*PROGRAM).arg(option).fails();
        assert!(complaint.contains(&format!("no option --wrong{shown};")), "{complaint}");
    }

    let folder = tempfile::tempdir().unwrap();
    let table = json!({ "a\u{202e}": ["\u{9b}\u{200b}", ""] });
    let tile = TileWriter::new(2).array("POSITION", &[[0f32; 3]; 2]).batch_ids(&[0u8; 2], 2);
    fs::write(folder.path().join("t\x1b"), tile.batch_table(table.to_string(), &[]).build())
        .unwrap();
    let text = screenshot(folder.path()).args(["t\x1b", "--color", "a\u{202e}"]).succeeds();
    for words in [r"by a\u202e", r"of t\u001b", r#"a\u202e: "\u009b\u200b""#] {
        assert!(text.contains(words), "{text}");
    }
}

#[test]
#[ignore = "needs the graphics packages"]
fn no_message_holds_a_credential() {
    let folder = tempfile::tempdir().unwrap();
    let saved = "b.pnts?token=SECRET";
    for name in ["a.pnts", saved] {
        fs::write(folder.path().join(name), square([0; 3], 0)).unwrap();
    }
    let said = |arguments: &[&str]| {
        let output = screenshot(folder.path()).args(arguments).run();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(!text.is_empty() && !text.contains("SECRET"), "{arguments:?}: {text}");
        text
    };
    for uri in hostile::CREDENTIALS {
        said(&[uri]);
        said(&[&format!("--url={uri}")]);
        said(&["a.pnts", "--zoom", uri]);
        said(&["a.pnts", "--color", uri]);
        said(&["a.pnts", "--screenshot", &format!("missing/{uri}")]);
        fs::write(folder.path().join("set"), document(leaf(uri)).to_string()).unwrap();
        said(&["set"]);
    }
    // This is a file, but reads as a URL whose user's name a cut would leave without its @.
    let host = format!("{}@host", "SECRET".repeat(40));
    fs::create_dir(folder.path().join("ab:")).unwrap();
    fs::write(folder.path().join("ab:").join(&host), square([0; 3], 0)).unwrap();
    let set = document(leaf(&format!("./ab://{host}")));
    fs::write(folder.path().join("set"), set.to_string()).unwrap();
    assert!(said(&["set"]).contains("of ./ab://host\n"));
    assert!(said(&[saved]).contains("of b.pnts\n"));
}

#[test]
#[ignore = "needs the graphics packages"]
fn lost_output_is_a_failure_with_a_message() {
    let folder = tempfile::tempdir().unwrap();
    write_scene(folder.path());
    for arguments in ["--help", "red.pnts --pick 10,10", "red.pnts --pick 0,0 --zoom 0.1"] {
        let mut command = screenshot(folder.path());
        let full = fs::File::options().write(true).open("/dev/full").unwrap();
        let complaint = command.args(arguments.split(' ')).stdout(full).fails();
        assert!(complaint.contains("cannot write to standard output: No space"), "{complaint}");
    }

    let link = folder.path().join("full.png");
    std::os::unix::fs::symlink("/dev/full", &link).unwrap();
    let complaint =
        screenshot(folder.path()).args(["red.pnts", "--screenshot", "full.png"]).fails();
    assert!(complaint.contains("No space left on device: cannot write full.png"), "{complaint}");
    assert!(link.is_symlink(), "what the path named was removed");
}
