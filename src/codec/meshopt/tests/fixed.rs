//! A few streams that the reference's encoder wrote.

use super::*;

pub(super) const VERSION_0: &str = "\
    a00502082082080000000600060060060060060c0000000605020820820800000000070012121212121212121212\
    1212121212ff0000001212121201080000000700121212121212121212121212121212ff00000012121212010800\
    00000700bf3f7f008040c0bf3f7f003fffc080f30000003f7f3f0700081c0f021417030c200b06252a002dff0000\
    0024090a210000000000000000000000000000000000000000000000000000f000f00000000000";
/// Its three channels have the three modes.
pub(super) const VERSION_1: &str = "\
    a195bbae010208208204000200489206060606060400060102082082040002001212121212121212121212121212\
    121212121200121212121212121212121212121212121212120025b1c608f6e17555815668ebdc05ca932e288900\
    000000000000000000000000f000f00000000000000132";
pub(super) const TRIANGLES: &str = "\
    e1f0100013fe1f0e01fffefef003e0c5086fd9b708b70df0980700007687566778a9866589689801690000";
pub(super) const INDICES: &str = "\
    d100040400020802040400020610040e0010c18b110e0105000103881cb38b11ee1a11b00e051f05050505050000\
    0000";

pub(super) fn bytes(hex: &str) -> Vec<u8> {
    (0..hex.len()).step_by(2).map(|at| u8::from_str_radix(&hex[at..at + 2], 16).unwrap()).collect()
}

#[test]
fn attributes_of_both_versions() {
    let element =
        |i: u32| [i / 3 * 0x0001_0301, (240 + 9 * i) * 0x0001_0001, (i * i * 37 % 251) << 5];
    let elements = Vec::from_iter((0..20).flat_map(element).flat_map(u32::to_le_bytes));
    for stream in [VERSION_0, VERSION_1] {
        assert_eq!(decoded(view(20, 12, Mode::Attributes), &bytes(stream)).unwrap(), elements);
    }
}

#[test]
fn both_modes_of_indices_in_both_sizes() {
    let indices: [u32; 36] = [
        0, 1, 2, 2, 1, 3, 2, 3, 4, 4, 3, 1, 5, 6, 2, 2, 6, 70000, 2, 70000, 70001, 2, 70001, 70000,
        900, 3, 40, 7, 500, 8, 0, 1, 2, 3, 4, 5,
    ];
    for (mode, stream) in [(Mode::Triangles, TRIANGLES), (Mode::Indices, INDICES)] {
        for stride in [2, 4] {
            let expected = indices.map(|index| index.to_le_bytes()[..stride].to_vec()).concat();
            assert_eq!(decoded(view(36, stride, mode), &bytes(stream)).unwrap(), expected);
        }
    }
}

#[test]
fn a_filter_follows_the_codec() {
    // No delta in one element leaves the baseline, which is -3 × 2⁻¹.
    let stream = [&[0xa1, 0xaa][..], &[0; 19], &[0xfd, 0xff, 0xff, 0xff, 0]].concat();
    let out = decode(&stream, 1, 4, Mode::Attributes, Filter::Exponential, &Budget::new(100));
    assert_eq!(*out.unwrap(), (-1.5f32).to_le_bytes());
}
