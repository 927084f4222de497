//! When positions are quantized, and when they are refused.

use pnts::ErrorKind::{Conversion, InvalidArgument, Limit};
use pnts::{Attribute, EncodeOptions, Form, Options, Semantic, Tile, TileBuilder};
use serde_json::json;

use crate::same::{Slack, assert_same};
use crate::support::gltf::GltfWriter;
use crate::support::handmade::HandmadeTile;
use crate::{FORMS, assert_error, clean, line, positions, reopen, rewritten};

#[test]
fn floats_keep_their_bits() {
    let odd = [[-0.0, f32::MIN_POSITIVE / 8.0, f32::MAX], [1e-20, -1.5, 16_777_215.0]];
    let tile = TileBuilder::new()
        .positions(&odd)
        .unwrap()
        .origin([0.1, 6e6, -7.0])
        .unwrap()
        .build()
        .unwrap();
    for form in FORMS {
        let written = rewritten(&tile, form, &[]);
        let bits = |floats: &[[f32; 3]]| bytemuck::cast_slice::<_, u32>(floats).to_vec();
        assert_eq!(
            (bits(&positions(&written)), written.origin()),
            (bits(&odd), tile.origin()),
            "{form:?}"
        );
    }
}

#[test]
fn no_grid_is_larger_than_floats_reach() {
    let tile = TileBuilder::new().positions(&[[3e38f32; 3], [-3e38; 3]]).unwrap().build().unwrap();
    for form in FORMS {
        let written = reopen(&tile.encode(&EncodeOptions::new(form).precision(1e38)).unwrap());
        assert_same(&tile, &written, form, Slack { position: 1e38, ..Slack::default() });
    }
}

#[test]
fn sixteen_bits_are_used_only_where_they_meet_the_precision() {
    // The cells of this line's grid are 1, 2 and 3 cm, so a point can move by 1.87 cm.
    let tile = line(656).build().unwrap();
    let semantic = |precision| {
        let encoded = tile.encode(&EncodeOptions::new(Form::Pnts).precision(precision));
        reopen(&encoded.unwrap()).semantic(Attribute::Position).unwrap()
    };
    assert_eq!(
        [semantic(0.02), semantic(0.018)],
        [Semantic::PositionQuantized, Semantic::Position]
    );
}

#[test]
fn a_quantized_volume_keeps_its_numbers() {
    let integers = [[0u16, 65535, 7], [12345, 1, 65534]];
    let volume = |scale: [f64; 3]| {
        HandmadeTile::new(2)
            .array("POSITION_QUANTIZED", &integers)
            .set("RTC_CENTER", json!([4e6, 1.5, -2e6]))
            .set("QUANTIZED_VOLUME_OFFSET", json!([-10.25, 0, 3]))
            .set("QUANTIZED_VOLUME_SCALE", json!(scale))
            .build()
    };
    let bytes = volume([0.1, 33.3, 1234.5]);
    let tile = clean(&bytes);
    for form in FORMS {
        let back = rewritten(&rewritten(&tile, form, &[]), Form::Pnts, &[]);
        assert_eq!(back.raw(Attribute::Position).unwrap().bytes(), bytemuck::bytes_of(&integers));
        assert_eq!(
            (positions(&back), back.origin()),
            (positions(&tile), tile.origin()),
            "{form:?}"
        );
    }
    assert_eq!(rewritten(&tile, Form::Pnts, &[]).rtc_center(), tile.rtc_center());

    let bytes = volume([0.0, -33.3, 5.0]);
    let flat_and_mirrored = Tile::parse(&bytes).unwrap();
    for form in FORMS {
        let slack = Slack { position: 2e-9, ..Slack::default() };
        assert_same(&flat_and_mirrored, &rewritten(&flat_and_mirrored, form, &[]), form, slack);
    }
}

#[test]
fn doubles_move_only_as_far_as_a_precision_allows() {
    let points = [[500_000.123_456, 4_000_000.654_321, 10.1], [503_000.1, 4_000_100.2, 30.3]];
    let tile = TileBuilder::new()
        .positions(&points)
        .unwrap()
        .colors(&[[0u8; 3], [1; 3]])
        .unwrap()
        .build()
        .unwrap();
    for form in FORMS {
        let options = EncodeOptions::new(form);
        assert_error(tile.encode(&options), Conversion, "e-5 m; state a precision");
        assert_error(tile.encode(&options.clone().precision(1e-6)), Conversion, "split the tile");
        let written = reopen(&tile.encode(&options.precision(1e-4)).unwrap());
        assert_same(&tile, &written, form, Slack { position: 1e-4, ..Slack::default() });
    }
}

#[test]
fn what_is_not_finite_cannot_be_quantized() {
    let build =
        |points: &[[f32; 3]]| TileBuilder::new().positions(points).unwrap().build().unwrap();
    let tile = build(&[[0.0; 3], [1.0, f32::NAN, 1.0], [f32::INFINITY; 3]]);
    for form in FORMS {
        let options = EncodeOptions::new(form);
        assert_same(&tile, &reopen(&tile.encode(&options).unwrap()), form, Slack::default());
        let options = options.precision(0.01);
        assert_error(tile.encode(&options), InvalidArgument, "point 1 is at [1.0, NaN, 1.0]");
        assert_error(build(&[[f32::NAN; 3]]).encode(&options), InvalidArgument, "NaN");
    }
    for precision in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        let options = EncodeOptions::new(Form::Pnts).precision(precision);
        assert_error(tile.encode(&options), InvalidArgument, "the precision is");
    }
}

#[test]
fn a_global_beyond_the_range_of_floats_is_refused() {
    let far = line(2).origin([0.0, 1e39, 0.0]).unwrap().build().unwrap();
    let vast = (GltfWriter::new().attribute("POSITION", &[[0u16; 3], [1; 3]]))
        .set("/extensionsUsed", json!(["KHR_mesh_quantization"]))
        .set("/nodes/0/scale", json!([1e35, 1, 1]))
        .glb();
    for (tile, global) in [(&far, "RTC_CENTER"), (&clean(&vast), "QUANTIZED_VOLUME_SCALE")] {
        assert_error(tile.encode(&EncodeOptions::new(Form::Pnts)), Conversion, global);
        let glb = tile.encode(&EncodeOptions::new(Form::Glb)).unwrap();
        assert_same(tile, &reopen(&glb), Form::Glb, Slack::default());
    }
    assert_error(far.encode(&EncodeOptions::new(Form::PntsDraco)), Conversion, "RTC_CENTER");
}

#[test]
fn a_tile_past_4_gib_is_refused() {
    // An accessor without data is zeros, and takes no memory.
    let gltf = json!({
        "asset": { "version": "2.0" }, "scenes": [{ "nodes": [0] }], "nodes": [{ "mesh": 0 }],
        "meshes": [{ "primitives": [{ "mode": 0, "attributes": { "POSITION": 0 } }] }],
        "accessors": [{ "componentType": 5126, "type": "VEC3", "count": 400_000_000 }],
    });
    let options = Options::new().max_points(u32::MAX).max_memory(u64::MAX).gltf_z_up(true);
    let tile = Tile::from_vec(gltf.to_string().into(), &options).unwrap();
    for form in [Form::Pnts, Form::PntsDraco] {
        assert_error(tile.encode(&EncodeOptions::new(form)), Limit, "4 GiB");
    }
}

#[test]
fn dracos_grid_is_given_up_where_its_rounding_would_show() {
    // Floats are a quarter of a metre apart here.
    let points: Vec<_> =
        (0..50u8).map(|i| [4e6 + 7.25 * f32::from(i), 3e6, f32::from(i)]).collect();
    let tile = TileBuilder::new().positions(&points).unwrap().build().unwrap();
    let draco = reopen(&tile.encode(&EncodeOptions::new(Form::PntsDraco).precision(5.0)).unwrap());
    assert_eq!(draco.raw(Attribute::Position).unwrap().encoding(), pnts::Encoding::Quantized);
    let glb = draco.encode(&EncodeOptions::new(Form::GlbMeshopt).precision(0.001)).unwrap();
    assert_same(&draco, &reopen(&glb), Form::GlbMeshopt, Slack::default());
}

#[test]
fn a_grid_past_16_bits_goes_from_one_glb_to_the_next() {
    let options = EncodeOptions::new(Form::GlbMeshopt).precision(0.001);
    let fine = reopen(&line(300).build().unwrap().encode(&options).unwrap());
    for form in [Form::Glb, Form::GlbMeshopt] {
        assert_same(&fine, &rewritten(&fine, form, &[]), form, Slack::default());
    }
    rewritten(&fine, Form::Pnts, &[(pnts::WarningCode::WrittenOtherwise, "move by up to")]);
}
