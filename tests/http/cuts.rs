//! A body that is cut, where its HTTP client cannot tell, is asked for again wherever it ends.

use std::fs;
use std::path::Path;

use pnts::ffi::stream::PNTS_PHASE_LOADING;
use pnts::ffi::tileset::{PNTS_CAMERA_FULL_DETAIL, pnts_camera};
use serde_json::json;

use crate::api::{Options, Stream, Task};
use crate::client::Reply;
use crate::host::above;
use crate::scenes;

const SITE: &str = "http://host.test/";

/// Streams `root` on this thread, from disk, and cuts the first reply for `file`.
fn is_asked_again(folder: &Path, root: &str, file: &str, length: usize) -> bool {
    let stream = Stream::open(&format!("{SITE}{root}"), &Options::default());
    let camera = pnts_camera { flags: PNTS_CAMERA_FULL_DETAIL, ..above([0.0, 0.0, 100.0]) };
    let mut was_cut = false;
    for frame in 0..100 {
        let step = stream.update(&[camera], f64::from(frame));
        for task in step.tasks {
            match task {
                Task::Job(id) => stream.work(id),
                Task::Request { id, url, .. } => {
                    let name = url[SITE.len()..].split('?').next().unwrap().replace("%20", " ");
                    let mut body = fs::read(folder.join(&name)).unwrap();
                    if name == file && was_cut {
                        return true;
                    } else if name == file {
                        body.truncate(length);
                        was_cut = true;
                    }
                    stream.respond(id, &Reply { status: 200, body, ..Reply::default() });
                }
            }
        }
        if step.state.phase != PNTS_PHASE_LOADING {
            break;
        }
    }
    false
}

#[test]
fn every_kind_of_file_at_each_of_its_first_lengths() {
    let folder = scenes::write();
    let credit = json!({ "html": "<b>Nobody</b>", "collapsible": false });
    let endpoint = json!({ "type": "3DTILES", "url": "pair.cmpt", "attributions": [credit] });
    scenes::put(folder.path(), "endpoint", endpoint.to_string().as_bytes());
    let mut unnoticed = Vec::new();
    for (root, file) in [
        ("endpoint", "endpoint"),
        ("add.json", "add.json"),
        ("add.json", "r"),
        ("pair.cmpt", "pair.cmpt"),
        ("mixed.json", "stored gzipped.pnts"),
        ("y-up.json", "line.glb"),
        ("implicit.json", "implicit/0-0-0.json"),
        ("implicit.json", "implicit/top.bin"),
        ("split.json", "sub folder/split.gltf"),
        ("split.json", "sub folder/split.bin"),
        ("split.json", "sub folder/schema.json"),
    ] {
        let size = fs::read(folder.path().join(file)).unwrap().len();
        let lengths = (0..size.min(200)).chain([size - 1]);
        let missed = lengths.filter(|&length| !is_asked_again(folder.path(), root, file, length));
        unnoticed.push((file, missed.collect::<Vec<_>>()));
    }
    unnoticed.retain(|(_, lengths)| !lengths.is_empty());
    assert!(unnoticed.is_empty(), "{unnoticed:?}");
}
