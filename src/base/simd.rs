//! Chooses vector instructions at run time.
//!
//! `fearless_simd::dispatch!` would also compile every kernel for SSE4.2 and AVX-512, which gain
//! little at the speed of memory and would double the time that a build takes.

pub(crate) use fearless_simd::Level;

/// Runs `$body` with `$simd` bound to the token of `$level`, compiled for AVX2 and SSE2, or NEON.
/// `also as_sse4_2` adds that level, for a kernel that needs its byte shuffle.
///
/// Everything hot that the body calls must be `#[inline(always)]` to be compiled with it. Scalar
/// loops gain too, from the BMI2 and LZCNT that come with AVX2. So does FMA, but Rust never fuses on
/// its own: `mul_add` differs between levels, so no result may depend on one.
macro_rules! vectorize {
    ($level:expr, $(also $also:ident,)? |$simd:pat_param| $body:expr) => {{
        let level: $crate::base::simd::Level = $level;
        'done: {
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            {
                $crate::base::simd::vectorize!(@try 'done, level.as_avx2(), $simd, $body);
                $($crate::base::simd::vectorize!(@try 'done, level.$also(), $simd, $body);)?
                $crate::base::simd::vectorize!(@try 'done, level.as_sse2(), $simd, $body);
            }
            #[cfg(target_arch = "aarch64")]
            $crate::base::simd::vectorize!(@try 'done, level.as_neon(), $simd, $body);
            #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
            unreachable!("SSE2 and NEON are part of their architectures");
            #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
            break 'done fearless_simd::dispatch!(level, $simd => $body);
        }
    }};
    (@try $done:lifetime, $token:expr, $simd:pat_param, $body:expr) => {
        if let Some(token) = $token {
            let $simd = token;
            let kernel = || fearless_simd::Simd::vectorize(token, #[inline(always)] || $body);
            break $done $crate::base::simd::apart(kernel);
        }
    };
}

pub(crate) use vectorize;

/// Keeps a level's copy of a kernel out of its caller, which would otherwise reserve stack for the
/// baseline's copy whichever level runs.
#[inline(never)]
pub(crate) fn apart<T>(kernel: impl FnOnce() -> T) -> T {
    kernel()
}

/// Every level that this CPU can run, for tests that hold them to the same bytes.
#[cfg(test)]
pub(crate) fn available_levels() -> Vec<Level> {
    let best = Level::new();
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    let levels = [
        best.as_sse2().map(Level::Sse2),
        best.as_sse4_2().map(Level::Sse4_2),
        best.as_avx2().map(Level::Avx2),
    ];
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    let levels = [Some(best)];
    levels.into_iter().flatten().collect()
}
