//! Cuts each sample at every length, and changes each of its bytes.

use std::panic::{AssertUnwindSafe, catch_unwind};

use pnts::ffi::*;

use crate::exercise::tileset::{IMPLICIT, MAX_MEMORY, Tileset};
use crate::exercise::{self, OPTIONS, Tile};
use crate::samples::{self, DRACO_TILES, Sample, draco_tile};
use crate::styles;
use crate::support::allocator::measure;

/// Runs `read` on some bytes, which it must neither panic on nor leak for.
fn survive(what: (&str, &str, usize), read: impl FnOnce() -> pnts_status) -> pnts_status {
    let (status, usage) = measure(|| catch_unwind(AssertUnwindSafe(read)));
    let status = status.unwrap_or_else(|_| panic!("{what:?} failed"));
    assert_eq!(usage.held, 0, "{what:?} leaks");
    status
}

/// What a byte is changed to. In text, that makes other numbers and other structure.
fn changes(byte: u8) -> Vec<u8> {
    let mut others = vec![byte ^ 1, byte ^ 0x80, 0, 0xff];
    if byte.is_ascii_digit() {
        others.extend(b"09-e.,");
    } else if byte.is_ascii_punctuation() {
        others.extend(b" \"\\");
    }
    others.retain(|&other| other != byte);
    others
}

fn sweep(samples: Vec<Sample>, changes: fn(u8) -> Vec<u8>, read: impl Fn(&[u8]) -> pnts_status) {
    for (name, mut bytes) in samples {
        assert_eq!(read(&bytes), PNTS_OK, "{name}");
        for length in 0..bytes.len() {
            let status = survive((name, "cut to", length), || read(&bytes[..length]));
            assert_ne!(status, PNTS_OK, "{name} opens when cut to {length} bytes");
        }
        let (mut opened, mut refused) = (0, 0);
        for at in 0..bytes.len() {
            let original = bytes[at];
            for other in changes(original) {
                bytes[at] = other;
                match survive((name, &format!("with {other:#x} at"), at), || read(&bytes)) {
                    PNTS_OK => opened += 1,
                    _ => refused += 1,
                }
            }
            bytes[at] = original;
        }
        println!("{name}: {} cuts; {opened} changes opened, {refused} refused", bytes.len());
        assert!(opened > 0 && refused > 0, "{name}");
    }
}

#[test]
fn tiles() {
    sweep(samples::tiles(), changes, |bytes| exercise::tile(bytes, &OPTIONS));
}

#[test]
fn gltf() {
    sweep(crate::gltf::samples(3), changes, |bytes| exercise::tile(bytes, &OPTIONS));
}

#[test]
fn draco_tiles() {
    let samples = DRACO_TILES.map(|name| (name, draco_tile(name))).to_vec();
    let changes = |byte: u8| vec![byte ^ 1, !byte];
    sweep(samples, changes, |bytes| exercise::tile(bytes, &OPTIONS));
}

#[test]
fn composites() {
    sweep(samples::composites(), changes, |bytes| {
        let copied = pnts_options { flags: 0, ..OPTIONS };
        exercise::tile(bytes, &copied);
        exercise::composite(bytes, &copied)
    });
}

#[test]
fn tilesets() {
    for (name, json) in samples::tilesets() {
        assert!(Tileset::open(&json).unwrap().stream() > 1, "{name} draws too little");
    }
    sweep(samples::tilesets(), changes, exercise::tileset::tileset);
}

#[test]
fn subtrees() {
    for (name, bytes) in samples::subtrees() {
        let tileset = Tileset::with_subtree(IMPLICIT, &bytes, MAX_MEMORY).unwrap();
        assert!(tileset.stream() > 1, "{name} draws too little");
    }
    sweep(samples::subtrees(), changes, exercise::tileset::subtree);
}

#[test]
fn streams() {
    let changes = |byte: u8| vec![byte ^ 1, 0x7f];
    let tiles = [samples::tiles(), samples::composites(), crate::gltf::samples(3)].concat();
    sweep(
        tiles,
        changes,
        |bytes| if exercise::stream(bytes) > 0 { PNTS_OK } else { PNTS_ERROR_NOT_FOUND },
    );
}

#[test]
fn styles() {
    let files = styles::tiles(styles::POINTS);
    let tiles = files.each_ref().map(|file| Tile::open(file, &OPTIONS).unwrap());
    for source in styles::EXPRESSIONS {
        assert_eq!(exercise::expression(source.as_bytes(), &tiles), PNTS_OK, "{source}");
    }
    sweep(styles::styles(), changes, |json| exercise::style(json, &tiles));
}

#[test]
fn the_samples_follow_the_specification() {
    let strict = pnts_options { flags: PNTS_OPEN_STRICT, ..OPTIONS };
    let styled = styles::tiles(styles::POINTS).map(|bytes| ("a tile to style", bytes));
    for (name, bytes) in samples::tiles().into_iter().chain(styled) {
        assert_eq!(exercise::tile(&bytes, &strict), PNTS_OK, "{name}");
    }
}
