//! Chooses the instruction set at run time.

use fearless_simd::{Level, dispatch};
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

/// Runs `work` as compiled for the widest instruction set allowed, so that the compiler can vectorise its plain loops.
/// Mark the closure, and all that it calls, `#[inline(always)]`. Rust never fuses or reorders arithmetic, so the bits
/// stay the same.
#[inline]
pub fn vectorized<T>(work: impl FnOnce() -> T) -> T {
    dispatch!(SimdLevel::process_default().available(), _simd => work())
}
