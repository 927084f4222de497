//! Chooses vector instructions at run time.
//!
//! `fearless_simd::dispatch!` would compile every kernel for SSE4.2 and AVX-512 too, which most do
//! not gain from, and would give them all one name in a profile.

/// The instructions that a kernel may use.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Level(pub fearless_simd::Level);

impl Level {
    /// The best that this CPU has. AVX-512 counts only from Ice Lake and Zen 4 on, which run it at
    /// full speed.
    #[inline]
    pub fn new() -> Self {
        let best = fearless_simd::Level::new();
        #[cfg(all(disable_dispatch_avx512, any(target_arch = "x86", target_arch = "x86_64")))]
        let best = best.as_avx2().map_or(best, fearless_simd::Level::Avx2);
        Self(best)
    }
}

/// Runs `$body` with `$simd` bound to the token of `$level`, compiled for AVX2 and SSE2, for NEON,
/// or for SIMD128. `also Avx512` and `also Sse4_2` add those levels, for a kernel that gains.
///
/// Everything hot that the body calls must be `#[inline(always)]` to be compiled with it. Scalar
/// loops gain too, from the BMI2 and LZCNT that come with AVX2. So does FMA, but Rust never fuses on
/// its own: `mul_add` differs between levels, so no result may depend on one.
macro_rules! vectorize {
    ($level:expr, $(also $also:ident,)* |$simd:pat_param| $body:expr) => {{
        let $crate::base::simd::Level(level) = $level;
        'done: {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            {
                $(if let fearless_simd::Level::$also(token) = level {
                    break 'done $crate::base::simd::vectorize!(@run $also, token, $simd, $body);
                })*
                if let Some(token) = level.as_avx2() {
                    break 'done $crate::base::simd::vectorize!(@run Avx2, token, $simd, $body);
                }
                if let Some(token) = level.as_sse2() {
                    break 'done $crate::base::simd::vectorize!(@run Sse2, token, $simd, $body);
                }
            }
            #[cfg(target_arch = "aarch64")]
            if let Some(token) = level.as_neon() {
                break 'done $crate::base::simd::vectorize!(@run Neon, token, $simd, $body);
            }
            #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
            unreachable!("SSE2 and NEON are part of their architectures");
            #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
            break 'done fearless_simd::dispatch!(level, $simd => $body);
        }
    }};
    // A function that is declared here has its caller's path, and so does a profile. It is never
    // inlined, or the caller would reserve stack for the baseline's copy whichever level runs.
    (@run $Token:ident, $token:ident, $simd:pat_param, $body:expr) => {{
        fearless_simd::kernel!(
            #[allow(non_snake_case)]
            #[inline(never)]
            fn $Token(token: $Token, body: impl FnOnce()) {
                body()
            }
        );
        let ($simd, mut result) = ($token, None);
        $Token($token, #[inline(always)] || result = Some($crate::base::simd::call(#[inline(always)] || $body)));
        result.expect("a kernel runs its body")
    }};
}

pub(crate) use vectorize;

/// Gives a kernel's body a function of its own to return from.
#[cfg(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64"))]
#[inline(always)]
pub(crate) fn call<T>(body: impl FnOnce() -> T) -> T {
    body()
}

/// Marks the branch that calls it as rare.
#[cold]
pub(crate) fn unlikely() {}

/// Every level that this CPU can run, for tests that hold them to the same bytes.
#[cfg(test)]
pub(crate) fn available_levels() -> Vec<Level> {
    let Level(best) = Level::new();
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    let levels = [
        best.as_sse2().map(fearless_simd::Level::Sse2),
        best.as_sse4_2().map(fearless_simd::Level::Sse4_2),
        best.as_avx2().map(fearless_simd::Level::Avx2),
        best.as_avx512().map(fearless_simd::Level::Avx512),
    ];
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    let levels = [Some(best)];
    levels.into_iter().flatten().map(Level).collect()
}
