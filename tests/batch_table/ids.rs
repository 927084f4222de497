//! Reads by point through batch ids of each width, over several blocks.

use bytemuck::Pod;
use pnts::{ErrorKind, Tile};
use serde_json::json;

use crate::support::handmade::HandmadeTile;
use crate::{assert_fails, open};

const POINTS: usize = 13_000;
const ROWS: usize = 200;

fn value(row: usize) -> u8 {
    (row * 7 + 3) as u8
}

/// The same values in an array, and in JSON that no one type of array holds.
fn tile<I: Pod + From<u8>>(ids: &[u8]) -> Tile<'static> {
    let bytes = Vec::from_iter((0..=ROWS).map(value));
    let mut cells = Vec::from_iter(bytes[..ROWS].iter().map(|byte| json!(byte)));
    cells[..2].clone_from_slice(&[json!(u64::MAX), json!(-0.5)]);
    let array = json!({ "byteOffset": 0, "componentType": "UNSIGNED_BYTE", "type": "SCALAR" });
    let ids = Vec::from_iter(ids.iter().map(|&id| I::from(id)));
    let table = json!({ "array": array, "cells": cells }).to_string();
    open(HandmadeTile::line(ids.len()).batch_ids(&ids, ROWS).batch_table(table, &bytes))
}

fn in_each_width(ids: &[u8]) -> [Tile<'static>; 3] {
    [tile::<u8>(ids), tile::<u16>(ids), tile::<u32>(ids)]
}

/// They leave out the two rows whose cells are no bytes.
fn random_ids() -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(1);
    (0..POINTS).map(|_| rng.u8(2..ROWS as u8)).collect()
}

#[test]
fn each_point_gets_its_rows_value() {
    let ids = random_ids();
    let expected = Vec::from_iter(ids.iter().map(|&id| value(id.into())));
    for tile in in_each_width(&ids) {
        for values in tile.properties().map(|property| property.by_point()) {
            assert!(values.to_vec::<u8>().unwrap() == expected);
            let mut floats = vec![0f32; POINTS - 5];
            values.read(5, &mut floats).unwrap();
            assert!(expected[5..].iter().map(|&byte| f32::from(byte)).eq(floats));
        }
    }
}

#[test]
fn an_id_past_the_table_fails_the_reads_that_reach_it() {
    for point in [0, 63, 64, 3072, 4096, 6143, 6144, 12_288, POINTS - 1] {
        let mut ids = random_ids();
        ids[point] = ROWS as u8;
        for tile in in_each_width(&ids) {
            for values in tile.properties().map(|property| property.by_point()) {
                let words = format!("point {point} has a BATCH_ID of {ROWS}");
                assert_fails(values.to_vec::<u8>(), ErrorKind::Malformed, &words);
                values.read(0, &mut vec![0u8; point]).unwrap();
                values.read(point + 1, &mut vec![0u8; POINTS - point - 1]).unwrap();
            }
        }
    }
}
