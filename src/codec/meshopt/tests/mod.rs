//! Only `reference` needs the C++ library. The rest also runs where that cannot be built.

mod composed;
mod fixed;
#[cfg(not(pnts_core_tests))]
mod reference;
mod refusals;

use super::*;
use crate::base::simd::available_levels;

/// Counts on both sides of the edges of groups, header bytes and blocks.
const COUNTS: [usize; 17] =
    [1, 2, 15, 16, 17, 31, 32, 33, 63, 64, 65, 129, 255, 256, 257, 512, 777];

fn view(count: usize, stride: usize, mode: Mode) -> View {
    View { count: count as u32, stride: stride as u32, mode, filter: Filter::None }
}

/// Decodes at every level, all of which must agree, and give back what they took from the budget.
#[track_caller]
fn decoded(view: View, stream: &[u8]) -> Result<Vec<u8>> {
    let budget = Budget::new(1 << 26);
    let at = |cpu| view.decode(cpu, stream, &budget).map(|buffer| buffer.to_vec());
    let mut results = Vec::from_iter(available_levels().into_iter().map(at));
    assert!(results.iter().all(|result| *result == results[0]), "levels differ on {view:?}");
    assert_eq!(budget.used(), 0);
    results.swap_remove(0)
}

fn random_bytes(random: &mut fastrand::Rng, size: usize) -> Vec<u8> {
    (0..size).map(|_| random.u8(..)).collect()
}
