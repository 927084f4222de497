//! Attribute streams made of random choices, with what they must decode to. They reach what no
//! encoder would choose, such as a group of sentinels alone or a rotation of 15.

use fastrand::Rng;

use super::*;

/// Appends a group of random deltas to the stream, and gives them.
fn group(random: &mut Rng, bits: usize, stream: &mut Vec<u8>) -> Vec<u8> {
    if bits == 0 {
        return vec![0; 16];
    }
    let mut deltas = random_bytes(random, 16);
    if bits == 8 {
        stream.extend(&deltas);
        return deltas;
    }
    let (start, sentinel, share) = (stream.len(), (1 << bits) - 1, random.u8(..=4));
    stream.resize(start + 2 * bits, 0);
    for (index, delta) in deltas.iter_mut().enumerate() {
        let field = if random.u8(..4) < share { sentinel } else { *delta % sentinel };
        let shift = if bits == 1 { index % 8 } else { 8 - bits - index * bits % 8 };
        stream[start + index * bits / 8] |= field << shift;
        if field == sentinel { stream.push(*delta) } else { *delta = field }
    }
    deltas
}

/// Appends a plane, and gives its deltas. Version 0 has no control mode.
fn plane(random: &mut Rng, control: Option<u8>, count: usize, stream: &mut Vec<u8>) -> Vec<u8> {
    let widths = match control {
        None => [0, 2, 4, 8],
        Some(0) => [0, 1, 2, 4],
        Some(1) => [1, 2, 4, 8],
        Some(2) => return vec![0; count],
        Some(_) => {
            stream.extend(random_bytes(random, count));
            return stream[stream.len() - count..].to_vec();
        }
    };
    let (header, groups) = (stream.len(), count.div_ceil(16));
    stream.resize(header + groups.div_ceil(4), 0);
    let same_for_all = random.bool().then(|| random.u8(..4));
    let next_group = |index: usize| {
        let choice = same_for_all.unwrap_or(random.u8(..4));
        stream[header + index / 4] |= choice << (index % 4 * 2);
        group(random, widths[usize::from(choice)], stream)
    };
    (0..groups).flat_map(next_group).collect()
}

fn next_word(mode: u8, previous: [u8; 4], codes: [u8; 4]) -> [u8; 4] {
    let delta = |code: u16| if code.is_multiple_of(2) { code / 2 } else { !(code / 2) };
    match mode {
        0 => std::array::from_fn(|i| previous[i].wrapping_add(delta(codes[i].into()) as u8)),
        1 => {
            let [previous, codes]: [[u16; 2]; 2] = bytemuck::cast([previous, codes]);
            bytemuck::cast([0, 1].map(|i| previous[i].wrapping_add(delta(codes[i]))))
        }
        _ => {
            let differing = u32::from_le_bytes(codes).rotate_right(u32::from(mode >> 4));
            (u32::from_le_bytes(previous) ^ differing).to_le_bytes()
        }
    }
}

fn block_elements(stride: usize) -> usize {
    ((8192 / stride) & !15).min(256)
}

/// A stream, and its elements.
pub(super) fn compose(random: &mut Rng, version: u8, view: View) -> (Vec<u8>, Vec<u8>) {
    let (count, stride) = (view.count as usize, view.stride as usize);
    let stored_modes = if version == 0 { 0 } else { stride / 4 };
    let random_mode = |_| [0, 1, random.u8(..16) << 4 | 2][random.usize(..3)];
    let modes = Vec::from_iter((0..stored_modes).map(random_mode));
    let baseline = random_bytes(random, stride);

    let (mut stream, mut elements, mut element) = (vec![0xa0 | version], vec![], baseline.clone());
    let full = block_elements(stride);
    for size in (0..count).step_by(full).map(|first| full.min(count - first)) {
        let controls = random_bytes(random, stored_modes);
        stream.extend(&controls);
        let planes = Vec::from_iter((0..stride).map(|byte| {
            let control = controls.get(byte / 4).map(|bits| bits >> (byte % 4 * 2) & 3);
            plane(random, control, size, &mut stream)
        }));
        for index in 0..size {
            let channels = element.as_chunks_mut().0.iter_mut().zip(planes.as_chunks::<4>().0);
            for (channel, (word, planes)) in channels.enumerate() {
                let codes = planes.each_ref().map(|plane| plane[index]);
                *word = next_word(*modes.get(channel).unwrap_or(&0), *word, codes);
            }
            elements.extend(&element);
        }
    }
    let padded: usize = if version == 0 { 32 } else { 24 };
    let padding = vec![0; padded.saturating_sub(stride + stored_modes)];
    ([stream, padding, baseline, modes].concat(), elements)
}

#[test]
fn every_stride_width_and_mode_decodes() {
    let mut random = Rng::with_seed(1);
    for (stride, version) in (4..=256).step_by(4).flat_map(|stride| [(stride, 0), (stride, 1)]) {
        for count in COUNTS {
            let view = view(count, stride, Mode::Attributes);
            let (stream, elements) = compose(&mut random, version, view);
            assert!(decoded(view, &stream).unwrap() == elements, "{view:?}, version {version}");
        }
    }
}

/// A stream of version 1 whose planes are literal, and whose deltas are the bits that differ.
fn literal(elements: &[u8], stride: usize) -> Vec<u8> {
    let before = |at: usize| at.checked_sub(stride).map_or(0, |at| elements[at]);
    let deltas = Vec::from_iter((0..elements.len()).map(|at| elements[at] ^ before(at)));
    let mut stream = vec![0xa1];
    for block in deltas.chunks(block_elements(stride) * stride) {
        stream.extend(vec![0xff; stride / 4]);
        stream.extend((0..stride).flat_map(|byte| block[byte..].iter().step_by(stride)));
    }
    [stream, vec![0; stride.max(24usize.saturating_sub(stride / 4))], vec![2; stride / 4]].concat()
}

fn filtered(filter: Filter, elements: &[u8], stride: usize) -> Vec<u8> {
    let view = View { filter, ..view(elements.len() / stride, stride, Mode::Attributes) };
    decoded(view, &literal(elements, stride)).unwrap()
}

#[test]
fn the_exponential_filter_reaches_every_word_of_any_stride() {
    let mut random = Rng::with_seed(9);
    for stride in (4..=256).step_by(4) {
        let pair = |_| (random.i32(-100..=100), random.i32(-1 << 23..1 << 23));
        let pairs = Vec::from_iter((0..301 * stride / 4).map(pair));
        let words = Vec::from_iter(pairs.iter().map(|&(e, m)| e << 24 | m & 0xff_ffff));
        let floats = pairs.iter().map(|&(e, m)| (2f64.powi(e) * f64::from(m)) as f32);
        let ours = filtered(Filter::Exponential, bytemuck::cast_slice(&words), stride);
        assert!(floats.flat_map(f32::to_le_bytes).eq(ours), "stride {stride}");
    }
}

/// Random elements are mostly outside what the specification defines. Even those must give the
/// same bytes on every platform.
#[test]
fn filters_give_the_same_bytes_everywhere() {
    let cases = [
        (Filter::Octahedral, 4),
        (Filter::Octahedral, 8),
        (Filter::Quaternion, 8),
        (Filter::Exponential, 12),
        (Filter::Color, 4),
        (Filter::Color, 8),
    ];
    let digests = cases.map(|(filter, stride)| {
        let mut random = Rng::with_seed(2);
        let byte =
            |_| [0, 0, 0x7f, 0x80, 0xff, random.u8(..), random.u8(..)][random.u8(..7) as usize];
        crc32fast::hash(&filtered(filter, &Vec::from_iter((0..20_001 * stride).map(byte)), stride))
    });
    assert_eq!(digests, [3132425786, 4130273505, 1001333451, 220760131, 3713782156, 1388910527]);
}
