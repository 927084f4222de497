//! Opens a borrowed GLB, reads its positions and colours and closes it, in the layouts of real
//! tilers, as multiples of a `memcpy` of the output.
//!
//! The points are a scan of `$PNTS_CORPUS/bench`, repeated to their number, or else random.

#[path = "../tests/support/gltf.rs"]
#[allow(dead_code)]
mod gltf;
mod support;

use std::hint::black_box;
use std::path::Path;

use glam::Vec3;
use gltf::{Element, GltfWriter};
use pnts::Tile;
use serde_json::json;
use support::reading::{against_memcpy, open_read_close};
use support::{race, selected};

/// Each point's position from 0 to 1, and its linear colour.
fn scan(points: usize) -> (Vec<[f32; 3]>, Vec<[f32; 4]>) {
    let Some(corpus) = std::env::var_os("PNTS_CORPUS") else {
        let mut rng = fastrand::Rng::with_seed(1);
        return (0..points).map(|_| ([0; 3].map(|_| rng.f32()), [0; 4].map(|_| rng.f32()))).unzip();
    };
    let tile = Tile::open(Path::new(&corpus).join("bench/kd-500k-lonestar.pnts")).unwrap();
    let bounds = tile.bounds(None).unwrap().unwrap();
    let [min, max] = [bounds.min, bounds.max].map(|corner| Vec3::from(corner.map(|n| n as f32)));
    let positions = tile.positions().to_vec::<[f32; 3]>().unwrap().into_iter();
    let positions =
        positions.map(|position| ((Vec3::from(position) - min) / (max - min)).to_array());
    positions
        .zip(tile.colors().unwrap().linear().to_vec::<[f32; 4]>().unwrap())
        .cycle()
        .take(points)
        .unzip()
}

/// A GLB whose accessors take the start of each `P` and `C` as an `X` and a `Y`.
fn glb<P: Element, X: Element, C: Element, Y: Element>(
    positions: &[P],
    colors: &[C],
    is_interleaved: bool,
) -> GltfWriter {
    let (mut writer, count) = (GltfWriter::new(), positions.len());
    let (views, strides, color_offset) = if is_interleaved {
        let vertex = |(position, color)| [bytemuck::bytes_of(position), bytemuck::bytes_of(color)];
        let vertices = Vec::from_iter(positions.iter().zip(colors).flat_map(vertex)).concat();
        ([writer.view(&vertices); 2], [size_of::<P>() + size_of::<C>(); 2], size_of::<P>())
    } else {
        ([writer.view(positions), writer.view(colors)], [size_of::<P>(), size_of::<C>()], 0)
    };
    let position = writer.accessor_in::<X>(views[0], 0, count);
    let color = writer.accessor_in::<Y>(views[1], color_offset, count);
    for ((view, stride), accessor) in views.into_iter().zip(strides).zip([position, color]) {
        writer.json["bufferViews"][view]["byteStride"] = json!(stride);
        let accessor = &mut writer.json["accessors"][accessor];
        accessor["normalized"] = json!(accessor["componentType"] != f32::COMPONENT_TYPE);
    }
    writer
        .primitive("/attributes", json!({"POSITION": position, "COLOR_0": color}))
        .set("/nodes/0/translation", json!([1_215_013.8, 4_081_608.4, 4_736_316.7]))
}

fn layouts(points: usize) -> Vec<(&'static str, Vec<u8>)> {
    type Floats = [f32; 3];
    let (xyz, rgba) = scan(points);
    let bytes = Vec::from_iter(rgba.iter().map(|color| color.map(|c| (c * 255.0) as u8)));
    let tight = Vec::from_iter(bytes.iter().map(|&[r, g, b, _]| [r, g, b]));
    let shorts = Vec::from_iter(rgba.iter().map(|color| color.map(|c| (c * 65535.0) as u16)));
    let floats = Vec::from_iter(rgba.iter().map(|&[r, g, b, _]| [r, g, b]));
    let grid =
        Vec::from_iter(xyz.iter().map(|&[x, y, z]| [x, y, z, 0.].map(|c| (c * 65535.0) as u16)));
    let quantized = glb::<_, [u16; 3], _, [u8; 4]>(&grid, &bytes, false);
    let layouts = [
        ("floats and RGBA", glb::<_, Floats, _, [u8; 4]>(&xyz, &bytes, false)),
        ("floats and RGB", glb::<_, Floats, _, [u8; 3]>(&xyz, &tight, false)),
        ("interleaved", glb::<_, Floats, _, [u8; 3]>(&xyz, &bytes, true)),
        ("quantized", quantized.set("/nodes/0/scale", json!([200, 40, 180]))),
        ("16-bit colours", glb::<_, Floats, _, [u16; 4]>(&xyz, &shorts, false)),
        ("float colours", glb::<_, Floats, _, Floats>(&xyz, &floats, false)),
    ];
    layouts.map(|(name, writer)| (name, writer.glb())).into()
}

fn main() {
    let [small, large] = [50_000, 1_000_000].map(|points| (points, layouts(points)));
    for (points, layouts) in [&small, &large] {
        for (name, bytes) in layouts {
            against_memcpy(&format!("glb, {name}: open, read, close"), *points, 16, |out| {
                open_read_close(bytes, out)
            });
        }
    }
    let case = "glb: open, 1000000 points";
    if selected(case) {
        let open = |bytes: &[u8]| drop(black_box(Tile::parse(black_box(bytes)).unwrap()));
        let [few, many] = race([&mut || open(&small.1[0].1), &mut || open(&large.1[0].1)]);
        println!("{case:<62}{:>6.2} x 50000 points {:>5.1} us", many / few, many * 1e6);
    }
}
