//! Chooses the instruction set at run time.

use fearless_simd::Level;
use std::sync::LazyLock;

/// The widest instruction set that noise may use. It changes speed, never results.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum SimdLevel {
    /// What every processor of the target has: SSE2 on x86-64, Neon on aarch64.
    Baseline,
    /// 256-bit vectors, where the processor has them.
    Avx2,
    /// 512-bit vectors, where the processor has them.
    Avx512,
}

impl SimdLevel {
    /// The cap that `HEIGHTMAP_SIMD` sets; the widest level if it is not set.
    ///
    /// # Errors
    /// A message for the user, if the variable names no level.
    pub fn from_environment() -> Result<Self, String> {
        let value = std::env::var_os("HEIGHTMAP_SIMD").unwrap_or_default();
        match value.to_string_lossy().trim().to_ascii_lowercase().as_str() {
            "baseline" => Ok(Self::Baseline),
            "avx2" => Ok(Self::Avx2),
            "avx512" | "" => Ok(Self::Avx512),
            other => Err(format!("HEIGHTMAP_SIMD is {other:?}; allowed: baseline, avx2, avx512")),
        }
    }

    #[doc(hidden)]
    pub fn process_default() -> Self {
        static LEVEL: LazyLock<SimdLevel> =
            LazyLock::new(|| SimdLevel::from_environment().unwrap_or(SimdLevel::Avx512));
        *LEVEL
    }

    #[doc(hidden)]
    pub fn available(self) -> Level {
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        match (self, Level::new().as_avx2()) {
            (Self::Avx512, Some(_)) => Level::new(),
            (Self::Avx2, Some(avx2)) => Level::Avx2(avx2),
            _ => Level::baseline(),
        }
        #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
        Level::baseline()
    }
}

/// Like `fearless_simd::dispatch!`, for a [`SimdLevel`]. That one would compile a fourth copy, for SSE4.2, which never runs.
#[doc(hidden)]
#[macro_export]
macro_rules! dispatch {
    ($level:expr, $simd:ident => $work:expr) => {{
        let level = $level.available();
        #[cfg(target_arch = "x86_64")]
        let result = match (level.as_avx512(), level.as_avx2(), level.as_sse2()) {
            (Some($simd), ..) => $crate::vectorize!($simd => $work),
            (_, Some($simd), _) => $crate::vectorize!($simd => $work),
            (.., Some($simd)) => $crate::vectorize!($simd => $work),
            _ => unreachable!("x86-64 has SSE2"),
        };
        #[cfg(not(target_arch = "x86_64"))]
        let result = fearless_simd::dispatch!(level, $simd => $work);
        result
    }};
}

/// Makes `$work` a function of its own, compiled for `$simd`. The optimiser's time grows faster than a function's size.
#[doc(hidden)]
#[macro_export]
macro_rules! vectorize {
    ($simd:ident => $work:expr) => {
        fearless_simd::Simd::vectorize(
            $simd,
            #[inline(always)]
            || $work,
        )
    };
}

/// Runs `work` as compiled for the widest instruction set allowed, so that the compiler can vectorise its plain loops.
/// Mark the closure, and all that it calls, `#[inline(always)]`. Rust never fuses or reorders arithmetic, so the bits
/// stay the same.
#[inline]
pub fn vectorized<T>(work: impl FnOnce() -> T) -> T {
    dispatch!(SimdLevel::process_default(), _simd => work())
}
