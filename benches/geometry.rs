//! Geometry reads through the C API, as multiples of a `memcpy` of their output.

#[path = "../tests/support/built.rs"]
#[allow(dead_code)]
mod built;
#[path = "../tests/support/handmade.rs"]
#[allow(dead_code)]
mod handmade;
mod support;

use std::hint::black_box;

use handmade::HandmadeTile;
use pnts::{Attribute, Axes, EncodeOptions, Field, Form, Frame, Half, Ray, Tile};
use serde_json::json;
use support::reading::{against_memcpy, open_read_close};
use support::{race, selected};

const CENTER: [f64; 3] = [1_215_013.8, -4_736_316.7, 4_081_608.4];

fn random<T>(count: usize, mut make: impl FnMut(&mut fastrand::Rng) -> T) -> Vec<T> {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..count).map(|_| make(&mut rng)).collect()
}

fn float_tile(points: usize) -> Vec<u8> {
    let positions = random(points, |rng| [(); 3].map(|()| rng.f32() * 200.0));
    let colors = random(points, |rng| [(); 3].map(|()| rng.u8(..)));
    built::cloud_with(&positions, |tile| tile.origin(CENTER)?.colors(&colors))
}

/// The builder takes neither RGB565 nor octahedral normals.
fn packed_tile(points: usize) -> Vec<u8> {
    HandmadeTile::new(points)
        .set("QUANTIZED_VOLUME_OFFSET", json!(CENTER))
        .set("QUANTIZED_VOLUME_SCALE", json!([200.0, 200.0, 200.0]))
        .array("POSITION_QUANTIZED", &random(3 * points, |rng| rng.u16(..)))
        .array("RGB565", &random(points, |rng| rng.u16(..)))
        .array("NORMAL_OCT16P", &random(points, |rng| rng.u16(..)))
        .batch_ids(&random(points, |rng| rng.u16(..1000)), 1000)
        .build()
}

/// The float tile on a grid of 16 bits, as Cesium ion sends them.
fn draco_tile(points: usize) -> Vec<u8> {
    let options = EncodeOptions::new(Form::PntsDraco).precision(0.004);
    Tile::parse(&float_tile(points)).unwrap().encode(&options).unwrap().into_bytes()
}

fn engine_paths(kind: &str, tile: &Tile<'_>) {
    let points = tile.point_count();
    let matrix = Frame::earth_centered(CENTER, Axes::Unity).unwrap().transform(None).unwrap();
    let case = |name: &str, size: usize, read: &dyn Fn(&mut [u8]) -> pnts::Result<()>| {
        against_memcpy(&format!("{kind}: {name}"), points, size, |out| read(out).unwrap());
    };
    let position = Field::attribute::<[f32; 3]>(Attribute::Position, 0);
    let color = Field::attribute::<[u8; 4]>(Attribute::Color, 12);
    let normal = Field::attribute::<[f32; 3]>(Attribute::Normal, 16);
    let batch_id = Field::attribute::<u32>(Attribute::BatchId, 28);

    case("transformed positions", 12, &|out| {
        tile.positions().transform(&matrix).read::<[f32; 3]>(0, bytemuck::cast_slice_mut(out))
    });
    case("positions at a stride of 16", 16, &|out| {
        tile.read_vertices(0..points, None, &[position], 16, out)
    });
    case("16-byte vertices", 16, &|out| {
        tile.read_vertices(0..points, None, &[position, color], 16, out)
    });
    case("16-byte vertices, transformed", 16, &|out| {
        tile.read_vertices(0..points, Some(&matrix), &[position, color], 16, out)
    });
    case("linear half colours", 8, &|out| {
        tile.colors().unwrap().linear().read::<[Half; 4]>(0, bytemuck::cast_slice_mut(out))
    });
    if let Some(normals) = tile.normals() {
        case("positions", 12, &|out| {
            tile.positions().read::<[f32; 3]>(0, bytemuck::cast_slice_mut(out))
        });
        case("colours", 4, &|out| {
            tile.colors().unwrap().read::<[u8; 4]>(0, bytemuck::cast_slice_mut(out))
        });
        case("normals", 12, &|out| normals.read::<[f32; 3]>(0, bytemuck::cast_slice_mut(out)));
        let fields = [position, color, normal, batch_id];
        case("32-byte vertices", 32, &|out| tile.read_vertices(0..points, None, &fields, 32, out));
        case("32-byte vertices, transformed", 32, &|out| {
            tile.read_vertices(0..points, Some(&matrix), &fields, 32, out)
        });
    }
}

fn picking(kind: &str, tile: &Tile<'_>) {
    let case = format!("{kind}: picking, {} points", tile.point_count());
    if !selected(&case) {
        return;
    }
    let matrix = Frame::earth_centered(CENTER, Axes::EastNorthUp).unwrap().transform(None).unwrap();
    let bounds = tile.bounds(Some(&matrix)).unwrap().unwrap();
    let [x, y, _] = [0, 1, 2].map(|axis| (bounds.min[axis] + bounds.max[axis]) / 2.0);
    let ray = Ray::new([x, y, 500.0], [0.01, 0.02, -1.0]).angle(0.005);
    let (mut out, mut moved) =
        (vec![[0f32; 3]; tile.point_count()], vec![[0f32; 3]; tile.point_count()]);
    let [pick, read, transformed] = race([
        &mut || assert!(tile.pick(Some(&matrix), black_box(&ray)).unwrap().is_some()),
        &mut || tile.positions().read(0, black_box(&mut out)).unwrap(),
        &mut || tile.positions().transform(&matrix).read(0, black_box(&mut moved)).unwrap(),
    ]);
    println!(
        "{case:<62}{:>6.2} x a read of the positions, {:.2} x a transformed one",
        pick / read,
        pick / transformed
    );
}

fn main() {
    for points in [50_000, 1_000_000] {
        let tiles = [("float", float_tile(points), 16), ("packed", packed_tile(points), 32)];
        for (kind, bytes, size) in &tiles {
            against_memcpy(&format!("{kind}: open, read all, close"), points, *size, |out| {
                open_read_close(bytes, out)
            });
        }
        for (kind, bytes, _) in &tiles {
            let tile = Tile::parse(bytes).unwrap();
            engine_paths(kind, &tile);
            picking(kind, &tile);
        }
        engine_paths("draco", &Tile::parse(&draco_tile(points)).unwrap());
    }
}
