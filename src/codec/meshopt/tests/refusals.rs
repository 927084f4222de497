//! Each rule of the specifications, broken.

use super::fixed::{INDICES, TRIANGLES, VERSION_0, VERSION_1, bytes};
use super::*;
use crate::base::ErrorKind::{self, Limit, Malformed, Truncated, Unsupported};

fn samples() -> [(View, Vec<u8>); 4] {
    [
        (view(20, 12, Mode::Attributes), bytes(VERSION_0)),
        (view(20, 12, Mode::Attributes), bytes(VERSION_1)),
        (view(36, 4, Mode::Triangles), bytes(TRIANGLES)),
        (view(36, 4, Mode::Indices), bytes(INDICES)),
    ]
}

#[track_caller]
fn refused(view: View, stream: &[u8], kind: ErrorKind, words: &str) {
    let error = decoded(view, stream).unwrap_err();
    assert!(error.kind() == kind && error.message().contains(words), "{error:?}");
}

fn changed(stream: &[u8], at: usize, byte: u8) -> Vec<u8> {
    [&stream[..at], &[byte], &stream[at + 1..]].concat()
}

#[test]
fn counts_strides_and_filters_that_do_not_go_together() {
    use Mode::{Attributes, Indices, Triangles};
    let cases = [
        (0, 4, Attributes, Filter::None, "count is 0"),
        (4, 2, Triangles, Filter::None, "count is 4, and mode TRIANGLES needs a multiple of 3"),
        (3, 0, Attributes, Filter::None, "byteStride is 0, and mode ATTRIBUTES needs a multiple"),
        (3, 6, Attributes, Filter::Exponential, "byteStride is 6"),
        (3, 260, Attributes, Filter::None, "byteStride is 260"),
        (3, 1, Indices, Filter::None, "byteStride is 1, and mode INDICES needs 2 or 4"),
        (3, 8, Triangles, Filter::None, "byteStride is 8, and mode TRIANGLES needs 2 or 4"),
        (3, 4, Indices, Filter::Color, "filter is COLOR, and mode INDICES needs NONE"),
        (3, 4, Triangles, Filter::Exponential, "filter is EXPONENTIAL"),
        (3, 12, Attributes, Filter::Octahedral, "filter OCTAHEDRAL needs 4 or 8"),
        (3, 16, Attributes, Filter::Color, "filter COLOR needs 4 or 8"),
        (3, 4, Attributes, Filter::Quaternion, "byteStride is 4, and filter QUATERNION needs 8"),
    ];
    for (count, stride, mode, filter, words) in cases {
        refused(View { count, stride, mode, filter }, &bytes(VERSION_1), Malformed, words);
    }
}

#[test]
fn headers_of_other_modes_and_versions() {
    for (view, stream) in samples() {
        refused(view, &[], Truncated, "no bytes");
        refused(view, &changed(&stream, 0, 0x31), Malformed, "the first byte is 0x31");
        refused(view, &changed(&stream, 0, stream[0] & 0xf0 | 2), Unsupported, "version 2");
        if view.mode != Mode::Attributes {
            refused(view, &changed(&stream, 0, stream[0] - 1), Unsupported, "version 0");
        }
    }
}

#[test]
fn streams_that_end_early_or_late() {
    for (view, stream) in samples() {
        for size in 0..stream.len() {
            assert!(decoded(view, &stream[..size]).unwrap_err().is_fault_of_file());
        }
        let end = stream.len() - if view.mode == Mode::Indices { 4 } else { 16 };
        let longer = [&stream[..end], &[0; 2], &stream[end..]].concat();
        refused(view, &longer, Malformed, "2 bytes of data are left");
        let shorter = [&stream[..end - 1], &stream[end..]].concat();
        refused(view, &shorter, Truncated, "the data ends after");
    }
}

#[test]
fn a_count_is_checked_before_the_budget() {
    for (view, stream) in samples() {
        refused(View { count: u32::MAX, ..view }, &stream, Truncated, "need at least");
        let error = view.decode(Level::new(), &stream, &Budget::new(100)).unwrap_err();
        assert_eq!(error.kind(), Limit);
    }
}

#[test]
fn the_shortest_stream_of_a_count_is_just_long_enough() {
    // 600 elements are two whole blocks, and one of six groups.
    let version_0 = [&[0xa0][..], &[0; 8 * (4 + 4 + 2)], &[0; 32]].concat();
    let version_1 = [&[0xa1][..], &[0xaa; 2 * 3], &[0; 24]].concat();
    for stream in [version_0, version_1] {
        let view = view(600, 8, Mode::Attributes);
        assert_eq!(decoded(view, &stream).unwrap(), [0; 4800]);
        refused(view, &stream[..stream.len() - 1], Truncated, "need at least");
    }
}

#[test]
fn channel_modes_that_do_not_exist() {
    let [_, (view, stream), ..] = samples();
    for mode in [0x03, 0x04, 0x0f, 0x10, 0x21] {
        let words = format!("mode is {mode:#04x}");
        refused(view, &changed(&stream, stream.len() - 2, mode), Malformed, &words);
    }
}

#[test]
fn invalid_tables_ages_and_numbers_among_indices() {
    let [.., (triangles, stream), _] = samples();
    for (from_end, byte) in [(1, 0x01), (2, 0x10), (5, 0x1f), (16, 0xf1)] {
        let stream = changed(&stream, stream.len() - from_end, byte);
        refused(triangles, &stream, Malformed, "the table of codes");
    }
    // The first triangle leaves three edges and three vertices.
    let second = |code: u8| [&[0xe1, 0xf0, code][..], &[0; 16]].concat();
    let two = view(6, 2, Mode::Triangles);
    assert_eq!(decoded(two, &second(0x22)).unwrap()[6..], [1, 0, 0, 0, 0, 0]);
    for code in [0x32, 0x23] {
        refused(two, &second(code), Malformed, "at index 3 repeats an edge or vertex");
    }

    let one = view(1, 4, Mode::Indices);
    assert_eq!(decoded(one, &bytes("d1fcffffff7f00000000")).unwrap(), [0xff, 0xff, 0xff, 0x3f]);
    refused(one, &bytes("d1fcffffff800000000000"), Malformed, "more than 5 bytes");
}
