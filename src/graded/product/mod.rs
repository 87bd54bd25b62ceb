//! C += A·B over F_p, on which everything else rests, with instructions chosen at run time.

#[cfg(target_arch = "x86_64")]
mod coding;
#[cfg(target_arch = "x86_64")]
mod packed;
mod portable;
mod rate;
#[cfg(target_arch = "x86_64")]
mod reduce;
#[cfg(target_arch = "x86_64")]
mod x86;

pub use rate::measure;

use super::context::{Context, Result};
use super::matrix::longest;

/// A set of instructions that this processor has. There is no way to name one that it lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instructions(Set);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Set {
    Portable,
    #[cfg(target_arch = "x86_64")]
    X86(x86::Set),
}

impl Instructions {
    /// From slowest to fastest.
    pub fn available() -> Vec<Self> {
        let sets = std::iter::once(Set::Portable);
        #[cfg(target_arch = "x86_64")]
        let sets = sets.chain(x86::Set::detect().map(Set::X86));
        sets.map(Self).collect()
    }

    pub fn best() -> Self {
        Self::available().pop().unwrap_or(Self(Set::Portable))
    }

    pub fn name(self) -> &'static str {
        match self.0 {
            Set::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Set::X86(set) => set.name(),
        }
    }

    /// Runs loops that the compiler can vectorise. Only code inlined into `body`, which should itself be marked
    /// `#[inline(always)]`, gets the wider instructions.
    #[inline(always)]
    pub fn vectorise<R>(self, body: impl FnOnce() -> R) -> R {
        match self.0 {
            Set::Portable => body(),
            #[cfg(target_arch = "x86_64")]
            Set::X86(set) => set.vectorise(body),
        }
    }
}

/// Buffers that one product leaves to the next.
#[derive(Default)]
pub struct Scratch {
    left: Vec<u64>,
    #[cfg(target_arch = "x86_64")]
    right: Vec<u64>,
}

/// `c += a·b`. Rows may lie anywhere, and those of `a` and `b` count as padded with zeros: a normal form only involves
/// smaller monomials, so that most tables are nearly triangular. No row of `c` may be shorter than one of `b`.
pub fn multiply_add(cx: &Context, c: &mut [&mut [u32]], a: &[&[u32]], b: &[&[u32]]) -> Result<()> {
    assert_eq!(c.len(), a.len());
    let b = &b[..longest(a).min(b.len())];
    let work = a.len() as u64 * b.iter().map(|row| row.len() as u64).sum::<u64>();
    if work == 0 {
        return Ok(());
    }
    cx.spend(work)?;
    match cx.instructions.0 {
        Set::Portable => portable::multiply_add(cx, c, a, b),
        #[cfg(target_arch = "x86_64")]
        Set::X86(set) => set.multiply_add(cx, c, a, b),
    }
}
