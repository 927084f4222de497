//! The Batch Table: opening JSON beside `serde_json` and Node, reads beside `memcpy`, and growth.

#[path = "../tests/support/built.rs"]
#[allow(dead_code)]
mod built;
#[path = "../tests/support/handmade.rs"]
#[allow(dead_code)]
mod handmade;
mod support;

use std::hint::black_box;
use std::process::Command;

use handmade::HandmadeTile;
use pnts::{Element, Tile, TileBuilder, Values};
use serde_json::{Value, json};
use support::{race, selected};

const ROWS: usize = 1_000_000;

/// How a table writes its decimals.
type Spelling = fn(f64) -> String;

fn main() {
    open_json();
    read_binary();
    read_draco();
    read_by_id();
    read_inherited();
    growth();
}

fn array(rows: usize, cell: impl FnMut(usize) -> String) -> String {
    format!("[{}]", (0..rows).map(cell).collect::<Vec<_>>().join(","))
}

/// An integer, a decimal and a string column.
fn json_tile(rows: usize, decimal: Spelling) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(1);
    let integers = array(rows, |_| random.u16(..).to_string());
    let decimals = array(rows, |_| decimal(random.f64() * 1000.0));
    let strings = array(rows, |_| format!("\"class {}\"", random.u16(..1000)));
    built::line_with(rows, |tile| {
        tile.json_property("intensity", &integers)?
            .json_property("height", &decimals)?
            .json_property("label", &strings)
    })
}

fn three_places(number: f64) -> String {
    format!("{number:.3}")
}

fn open(bytes: &[u8]) {
    let tile = black_box(Tile::parse(black_box(bytes)).unwrap());
    assert!(tile.warnings().is_empty() && tile.properties().len() > 0);
}

fn open_json() {
    let decimals: [(_, Spelling); 2] =
        [("json, 3 decimal places", three_places), ("json, full doubles", |x| x.to_string())];
    for (case, decimal) in decimals.into_iter().filter(|(case, _)| selected(case)) {
        let bytes = json_tile(ROWS, decimal);
        let tile = Tile::parse(&bytes).unwrap();
        let text = str::from_utf8(tile.batch_table_json()).unwrap();
        // Freeing a `Value` is slow, and no part of parsing it.
        let mut parsing = Vec::new();
        let [ours, _] = race([&mut || open(&bytes), &mut || {
            let start = std::time::Instant::now();
            let value: Value = serde_json::from_slice(black_box(text.as_bytes())).unwrap();
            parsing.push(start.elapsed().as_secs_f64());
            black_box(value);
        }]);
        parsing.sort_by(f64::total_cmp);
        let held = tile.memory_usage() as f64 / text.len() as f64;
        println!(
            "{case}: {:.1} MB open in {:.1} ms, and hold {held:.2} x the text",
            text.len() as f64 / 1e6,
            ours * 1e3
        );
        let report = |peer: &str, time: f64, target: u32| {
            println!(
                "  {peer:<18}{:7.1} ms {:5.2} x ours (target {target})",
                time * 1e3,
                time / ours
            );
        };
        report("serde_json Value", parsing[parsing.len() / 2], 3);
        match node_seconds(text) {
            Some(time) => report("Node JSON.parse", time, 2),
            None => println!("  Node JSON.parse   skipped: node is not installed"),
        }
    }
}

/// The median time of `JSON.parse` alone, on text that is already a string.
fn node_seconds(text: &str) -> Option<f64> {
    const SCRIPT: &str = "
        const text = require('fs').readFileSync(process.argv[1], 'utf8'), times = [];
        for (let round = 0; round < 9; round++) {
            gc();
            const start = performance.now();
            JSON.parse(text);
            times.push(performance.now() - start);
        }
        console.log(String(times.sort((a, b) => a - b)[4] / 1000));";
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    let output = Command::new("node").args(["--expose-gc", "-e", SCRIPT]).arg(file.path()).output();
    Some(String::from_utf8(output.ok()?.stdout).unwrap().trim().parse().unwrap())
}

fn beside_memcpy<E: Element + bytemuck::Pod>(case: &str, values: Values<'_>) {
    let case = format!("{case} as {}", std::any::type_name::<E>());
    if !selected(&case) {
        return;
    }
    let source = values.to_vec::<E>().unwrap();
    let (mut out, mut copy) = (source.clone(), source.clone());
    let [ours, memcpy] = race([&mut || values.read(0, black_box(&mut out)).unwrap(), &mut || {
        black_box(&mut copy).copy_from_slice(black_box(&source));
    }]);
    println!("{case:<44}{:6.2} x memcpy {:7.3} ms", ours / memcpy, ours * 1e3);
}

/// Reads a scalar property in its own type and in both floats.
fn in_each_type<E: Element + bytemuck::Pod>(case: &str, values: Values<'_>) {
    if !std::any::type_name::<E>().starts_with('f') {
        beside_memcpy::<E>(case, values);
    }
    beside_memcpy::<f32>(case, values);
    beside_memcpy::<f64>(case, values);
}

/// Adds a binary column for each of some types, named after them.
fn add_binary(tile: &mut TileBuilder, rows: usize) -> pnts::Result<&mut TileBuilder> {
    let numbers = || (0..rows).map(|row| (row * 7 % 251) as u8);
    tile.property("UNSIGNED_BYTE", &Vec::from_iter(numbers()))?
        .property("SHORT", &Vec::from_iter(numbers().map(i16::from)))?
        .property("UNSIGNED_INT", &Vec::from_iter(numbers().map(u32::from)))?
        .property("FLOAT", &Vec::from_iter(numbers().map(f32::from)))?
        .property("DOUBLE", &Vec::from_iter(numbers().map(f64::from)))?
        .property("FLOAT x 3", &Vec::from_iter(numbers().map(|n| [f32::from(n); 3])))
}

fn read_each_column(case: &str, bytes: &[u8]) {
    let tile = Tile::parse(bytes).unwrap();
    let column = |name: &str| (format!("{case} {name}"), tile.property(name).unwrap().by_point());
    let run = |name, bench: fn(&str, Values<'_>)| {
        let (case, values) = column(name);
        bench(&case, values);
    };
    run("UNSIGNED_BYTE", in_each_type::<u8>);
    run("SHORT", in_each_type::<i16>);
    run("UNSIGNED_INT", in_each_type::<u32>);
    run("FLOAT", in_each_type::<f32>);
    run("DOUBLE", in_each_type::<f64>);
    run("FLOAT x 3", beside_memcpy::<[f32; 3]>);
    run("FLOAT x 3", beside_memcpy::<[f64; 3]>);
}

fn read_binary() {
    read_each_column("binary", &built::line_with(ROWS, |tile| add_binary(tile, ROWS)));
}

/// Points that look up a thousand rows at random.
fn read_by_id() {
    let mut random = fastrand::Rng::with_seed(2);
    for points in [50_000, ROWS] {
        let ids: Vec<u16> = (0..points).map(|_| random.u16(..1000)).collect();
        read_each_column(
            &format!("by id {}k", points / 1000),
            &built::line_with(points, |tile| add_binary(tile.batch_ids(&ids)?, 1000)),
        );
    }
}

/// Real scans, if `PNTS_CORPUS` says where they are.
fn read_draco() {
    let Some(corpus) = std::env::var_os("PNTS_CORPUS") else {
        return println!("draco: skipped: PNTS_CORPUS is not set");
    };
    for file in ["kd-500k-lonestar", "seq-50k-autzen-gpstime"] {
        let path = std::path::Path::new(&corpus).join(format!("bench/{file}.pnts"));
        let tile = Tile::open(path).unwrap();
        for property in tile.properties() {
            let case = format!("draco {}k {}", tile.point_count() / 1000, property.name());
            match property.component_type() {
                Some(pnts::ComponentType::U8) => in_each_type::<u8>(&case, property.by_point()),
                Some(pnts::ComponentType::U16) => in_each_type::<u16>(&case, property.by_point()),
                _ => in_each_type::<f64>(&case, property.by_point()),
            }
        }
    }
}

/// A property at the top of chains of 500 instances, beside the same values as a plain column.
fn read_inherited() {
    const DEPTH: usize = 500;
    if !selected("inherited") {
        return;
    }
    let tops = 0..ROWS / DEPTH;
    let parent = |n: usize| if n % DEPTH == DEPTH - 1 { ROWS + n / DEPTH } else { n + 1 };
    let hierarchy = json!({
        "classes": [
            { "name": "Link", "length": ROWS, "instances": {} },
            { "name": "Top", "length": tops.len(), "instances": { "inherited": Vec::from_iter(tops.clone()) } },
        ],
        "instancesLength": ROWS + tops.len(),
        "classIds": Vec::from_iter((0..ROWS + tops.len()).map(|n| u8::from(n >= ROWS))),
        "parentIds": (0..ROWS).map(parent).chain(tops.map(|top| ROWS + top)).collect::<Value>(),
    });
    let table =
        json!({ "HIERARCHY": hierarchy, "plain": Vec::from_iter((0..ROWS).map(|n| n / DEPTH)) });
    let bytes = HandmadeTile::line(ROWS).batch_table(table.to_string(), &[]).build();
    let tile = Tile::parse(&bytes).unwrap();
    let reading = |name| {
        let (values, mut out) = (tile.property(name).unwrap().by_point(), vec![0f32; ROWS]);
        move || values.read(0, black_box(&mut out)).unwrap()
    };
    let start = std::time::Instant::now();
    reading("inherited")();
    let first = start.elapsed().as_secs_f64();
    let [inherited, plain, opening] =
        race([&mut reading("inherited"), &mut reading("plain"), &mut || open(&bytes)]);
    println!(
        "inherited at depth {DEPTH}: {:.2} x a plain column (target 5); the first read {:.2} x opening",
        inherited / plain,
        first / opening
    );
}

/// What ten times the rows, the columns or the classes cost to open.
fn growth() {
    fn rows(count: usize) -> Vec<u8> {
        json_tile(count, three_places)
    }
    fn columns(count: usize) -> Vec<u8> {
        built::line_with(2, |tile| {
            (0..count).try_fold(tile, |tile, n| {
                tile.json_property(&format!("{:08x}", scrambled(n)), &format!("[{n},1]"))
            })
        })
    }
    fn classes(count: usize) -> Vec<u8> {
        let class = |n| json!({ "name": format!("{n}"), "length": 1, "instances": { "id": [n] } });
        let hierarchy = json!({
            "classes": Vec::from_iter((0..count).map(class)),
            "instancesLength": count,
            "classIds": Vec::from_iter(0..count),
            "parentIds": Vec::from_iter((0..count).map(|n| n / 2)),
        });
        HandmadeTile::line(count)
            .batch_table(json!({ "HIERARCHY": hierarchy }).to_string(), &[])
            .build()
    }
    fn scrambled(n: usize) -> u32 {
        (n as u32).wrapping_mul(0x9e37_79b1)
    }
    let compare = |case: &str, count: usize, tile: fn(usize) -> Vec<u8>| {
        if selected(case) {
            let (few, many) = (tile(count / 10), tile(count));
            let [short, long] = race([&mut || open(&few), &mut || open(&many)]);
            println!("{case}: {count} open in {:.1} ms, {:.1} x a tenth", long * 1e3, long / short);
        }
    };
    compare("growth in rows", ROWS, rows);
    compare("growth in columns", 100_000, columns);
    compare("growth in classes", 100_000, classes);
}
