//! Kernels that hold a small table in AVX-512's registers, and look up 64 bytes in it at once.
//!
//! Each does the whole vectors at the start of its input, and returns the rest for a scalar loop.

use std::arch::x86_64::*;

use bytemuck::{cast, pod_read_unaligned};
use fearless_simd::kernel;

use super::Sink;
use super::curve::Shorts;
use super::gather::{Index, value};

/// As many entries as a byte can tell apart.
type Page = [__m512i; 4];

/// Every page is searched for every index, so with many more a scalar loop is as fast.
const MAX_PAGES: usize = 8;

kernel!(
    /// One instruction searches half a page, and an index's top bit chooses the half.
    #[inline(always)]
    fn search(_avx512: Avx512, page: &Page, indices: __m512i) -> __m512i {
        let first_half = _mm512_permutex2var_epi8(page[0], indices, page[1]);
        let second_half = _mm512_permutex2var_epi8(page[2], indices, page[3]);
        _mm512_mask_blend_epi8(_mm512_movepi8_mask(indices), first_half, second_half)
    }
);

kernel!(
    /// The low bytes and the high bytes of indices that fit 16 bits.
    #[inline(always)]
    fn split<const WIDTH: usize>(
        _avx512: Avx512,
        indices: &[Index<WIDTH>; 64],
    ) -> (__m512i, __m512i) {
        let [first, second]: [__m512i; 2] = cast(indices.map(|index| value(index) as u16));
        let every_other = |start: u8| {
            let places: [u8; 64] = std::array::from_fn(|nth| start + 2 * nth as u8);
            _mm512_permutex2var_epi8(first, cast(places), second)
        };
        (every_other(0), every_other(1))
    }
);

kernel!(
    /// Writes the byte of `table` at each index, all of which are inside it.
    pub(super) fn bytes<'i, const WIDTH: usize>(
        avx512: Avx512,
        table: &[u8],
        indices: &'i [Index<WIDTH>],
        sink: &mut Sink<'_>,
    ) -> &'i [Index<WIDTH>] {
        let (groups, rest) = indices.as_chunks::<64>();
        let page_count = table.len().div_ceil(size_of::<Page>());
        if groups.is_empty() || page_count > MAX_PAGES {
            return indices;
        }
        let mut pages = [[_mm512_setzero_si512(); 4]; MAX_PAGES];
        bytemuck::bytes_of_mut(&mut pages)[..table.len()].copy_from_slice(table);
        sink.generate(groups.len(), |group| {
            let (places, page_numbers) = split(avx512, &groups[group]);
            let mut found = search(avx512, &pages[0], places);
            for (number, page) in pages[..page_count].iter().enumerate().skip(1) {
                let is_here = _mm512_cmpeq_epi8_mask(page_numbers, _mm512_set1_epi8(number as i8));
                found = _mm512_mask_blend_epi8(is_here, found, search(avx512, page, places));
            }
            found
        });
        rest
    }
);

kernel!(
    /// Writes four shorts for each colour of bytes: three from `color`, and then one from `alpha`.
    /// Without that, the colours are opaque.
    pub(super) fn colors<'c>(
        avx512: Avx512,
        source: (&'c [u8], usize),
        bgra: bool,
        color: &Shorts,
        alpha: Option<&Shorts>,
        sink: &mut Sink<'_>,
    ) -> &'c [u8] {
        const IS_ALPHA: __mmask64 = 0x8888_8888_8888_8888;
        let (source, stride) = source;
        if stride > 4 || source.len() < 64 {
            return source;
        }
        // Unpacking takes two colours from either half of each 16 bytes. So that they come out in
        // order, colours 0 to 7 go to the low halves, and 8 to 15 to the high ones.
        const ORDER: [u32; 16] = [0, 1, 8, 9, 2, 3, 10, 11, 4, 5, 12, 13, 6, 7, 14, 15];
        let channels = u32::from_le_bytes(if bgra { [2, 1, 0, 3] } else { [0, 1, 2, 3] });
        let places = ORDER.map(|nth| nth * stride as u32 * 0x0101_0101 + channels);
        let pages = |table: &Shorts| -> [Page; 2] { cast(table.planes) };
        let (color, alpha) = (pages(color), alpha.map(pages));

        let groups = (source.len() - 64) / (16 * stride) + 1;
        sink.generate(groups, |group| {
            let stored = pod_read_unaligned(&source[16 * stride * group..][..64]);
            let bytes = _mm512_permutexvar_epi8(cast(places), stored);
            let plane = |nth: usize| match &alpha {
                Some(alpha) => _mm512_mask_blend_epi8(
                    IS_ALPHA,
                    search(avx512, &color[nth], bytes),
                    search(avx512, &alpha[nth], bytes),
                ),
                // Every curve ends at 1, so its last entry is an opaque alpha too.
                None => search(avx512, &color[nth], _mm512_mask_set1_epi8(bytes, IS_ALPHA, -1)),
            };
            let (low, high) = (plane(0), plane(1));
            [_mm512_unpacklo_epi8(low, high), _mm512_unpackhi_epi8(low, high)]
        });
        source.get(16 * stride * groups..).unwrap_or_default()
    }
);
