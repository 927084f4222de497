//! Opens tiles that must be clean or must have certain warnings, and checks what they give.

use pnts::{Error, ErrorKind, Options, Tile, WarningCode};

pub const IDENTITY: pnts::Matrix = [1., 0., 0., 0., 0., 1., 0., 0., 0., 0., 1., 0., 0., 0., 0., 1.];

/// Opens a tile that must follow the specification.
#[track_caller]
pub fn clean(bytes: &[u8]) -> Tile<'_> {
    Tile::parse_with(bytes, &Options::new().strict(true)).unwrap()
}

/// Opens a tile that must have just these warnings, each with a word in it, and which strict mode
/// must refuse for the first.
#[track_caller]
pub fn warned<'a>(bytes: &'a [u8], expected: &[(WarningCode, &str)]) -> Tile<'a> {
    let tile = Tile::parse(bytes).unwrap();
    assert_eq!(tile.warnings().len(), expected.len(), "{tile:?}");
    for (warning, (code, word)) in tile.warnings().iter().zip(expected) {
        assert!(warning.code() == *code && warning.message().contains(word), "{warning:?}");
    }
    let strict = Tile::parse_with(bytes, &Options::new().strict(true));
    assert_error(strict, ErrorKind::Malformed, tile.warnings()[0].message());
    tile
}

#[track_caller]
pub fn assert_error<T: std::fmt::Debug>(result: Result<T, Error>, kind: ErrorKind, words: &str) {
    let error = result.unwrap_err();
    assert!(error.kind() == kind && error.message().contains(words), "{error:?}");
}

#[track_caller]
pub fn assert_near<const N: usize>(found: [f64; N], expected: [f64; N], tolerance: f64) {
    assert!(
        (0..N).all(|i| (found[i] - expected[i]).abs() <= tolerance),
        "{found:?} is not {expected:?}"
    );
}

pub fn positions(tile: &Tile<'_>) -> Vec<[f32; 3]> {
    tile.positions().to_vec().unwrap()
}

pub fn colors(tile: &Tile<'_>) -> Vec<[u8; 4]> {
    tile.colors().unwrap().to_vec().unwrap()
}
