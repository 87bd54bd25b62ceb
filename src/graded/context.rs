//! What every computation carries along: its field, its limits, a source of chance and a way to be stopped.

use std::cell::{Cell, RefCell};

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::field::Field;
use super::product::{Instructions, Scratch};

/// Why a computation ended without a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Cancelled,
    /// It would exceed its limits, or had no luck. This says nothing about the variety.
    Declined,
}

pub type Result<T> = std::result::Result<T, Stop>;

#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub bytes: u64,
    /// In multiply-adds of the matrix product. Work is counted, not timed, so that a seed fixes what is declined.
    pub work: u64,
}

/// One step of scalar code takes about as long as this many multiply-adds of the matrix product.
const SCALAR_COST: u64 = 64;

pub struct Context<'a> {
    pub field: Field,
    pub instructions: Instructions,
    pub(super) scratch: RefCell<Scratch>,
    bytes: u64,
    work_left: Cell<u64>,
    chance: RefCell<Pcg64Mcg>,
    proceed: &'a dyn Fn() -> bool,
}

impl<'a> Context<'a> {
    /// `proceed` is asked often. It may sleep, and cancels by answering false.
    pub fn new(field: Field, limits: Limits, seed: u64, proceed: &'a dyn Fn() -> bool) -> Self {
        Self {
            field,
            instructions: Instructions::best(),
            scratch: RefCell::default(),
            bytes: limits.bytes,
            work_left: Cell::new(limits.work),
            chance: RefCell::new(Pcg64Mcg::seed_from_u64(seed)),
            proceed,
        }
    }

    pub fn poll(&self) -> Result<()> {
        if (self.proceed)() { Ok(()) } else { Err(Stop::Cancelled) }
    }

    /// Pays in advance for multiply-adds of the matrix product.
    pub fn spend(&self, work: u64) -> Result<()> {
        self.work_left.set(self.work_left.get().checked_sub(work).ok_or(Stop::Declined)?);
        self.poll()
    }

    /// Pays in advance for steps of scalar code.
    pub fn spend_scalar(&self, steps: usize) -> Result<()> {
        self.spend((steps as u64).saturating_mul(SCALAR_COST))
    }

    /// Declines unless a structure of this many 32-bit words may be built. At most three such structures are alive at
    /// a time: the tables of a ring, those of a module or quotient, and temporaries.
    pub fn admit(&self, words: usize) -> Result<()> {
        if (words as u64).saturating_mul(3 * 4) <= self.bytes { Ok(()) } else { Err(Stop::Declined) }
    }

    /// A random number in `0..bound`.
    pub fn below(&self, bound: usize) -> usize {
        self.chance.borrow_mut().random_range(0..bound)
    }

    pub fn random_residue(&self) -> u32 {
        self.chance.borrow_mut().random_range(0..self.field.prime())
    }
}
