//! The Batch Table, through the Rust API. `c-tests/properties.c` covers the C API.

mod corpus;
mod draco;
mod faults;
mod hierarchy;
mod ids;
mod inherited;
mod json;
mod memory;
mod random;
#[path = "../support/mod.rs"]
mod support;

use pnts::{ComponentType, ErrorKind, Options, Tile, Values, WarningCode};
use support::allocator::Watched;
use support::handmade::HandmadeTile;

#[global_allocator]
static ALLOCATOR: Watched = Watched;

fn try_open(tile: &HandmadeTile) -> pnts::Result<Tile<'static>> {
    Tile::from_vec(tile.build(), &Options::new())
}

fn open(tile: HandmadeTile) -> Tile<'static> {
    try_open(&tile).unwrap()
}

/// A tile with a point for each row.
fn table(rows: usize, json: impl AsRef<[u8]>, body: &[u8]) -> Tile<'static> {
    open(HandmadeTile::line(rows).batch_table(json, body))
}

fn names<'t>(tile: &'t Tile<'_>) -> Vec<&'t str> {
    tile.properties().map(|property| property.name()).collect()
}

fn rows<E: pnts::Element>(tile: &Tile<'_>, name: &str) -> pnts::Result<Vec<E>> {
    tile.property(name).expect(name).by_row().to_vec()
}

/// Each row of a property as JSON, with a space between them.
fn cells(tile: &Tile<'_>, name: &str) -> String {
    let property = tile.property(name).expect(name);
    let cells = (0..tile.batch_length()).map(|row| property.json(row).unwrap());
    cells.collect::<Vec<_>>().join(" ")
}

/// The tile has exactly these warnings, each with these words in it.
#[track_caller]
fn assert_warns(tile: &Tile<'_>, expected: &[(WarningCode, &[&str])]) {
    let warnings = tile.warnings();
    assert_eq!(warnings.len(), expected.len(), "{warnings:#?}");
    for (warning, (code, words)) in warnings.iter().zip(expected) {
        assert_eq!(warning.code(), *code, "{warning}");
        assert!(words.iter().all(|word| warning.message().contains(word)), "{warning}: {words:?}");
    }
}

#[track_caller]
fn assert_fails<T: std::fmt::Debug>(result: pnts::Result<T>, kind: ErrorKind, words: &str) {
    let error = result.unwrap_err();
    assert!(error.kind() == kind && error.message().contains(words), "{error:?}");
}

/// Every component of every element, whatever their number.
fn flat<T: pnts::Element>(values: Values<'_>, components: usize) -> pnts::Result<Vec<T>> {
    Ok(match components {
        1 => values.to_vec::<T>()?,
        2 => values.to_vec::<[T; 2]>()?.into_flattened(),
        3 => values.to_vec::<[T; 3]>()?.into_flattened(),
        4 => values.to_vec::<[T; 4]>()?.into_flattened(),
        5 => values.to_vec::<[T; 5]>()?.into_flattened(),
        64 => values.to_vec::<[T; 64]>()?.into_flattened(),
        _ => panic!("{components} components"),
    })
}

/// The types that a binary column can have.
const TYPES: [(ComponentType, &str); 8] = [
    (ComponentType::I8, "BYTE"),
    (ComponentType::U8, "UNSIGNED_BYTE"),
    (ComponentType::I16, "SHORT"),
    (ComponentType::U16, "UNSIGNED_SHORT"),
    (ComponentType::I32, "INT"),
    (ComponentType::U32, "UNSIGNED_INT"),
    (ComponentType::F32, "FLOAT"),
    (ComponentType::F64, "DOUBLE"),
];
