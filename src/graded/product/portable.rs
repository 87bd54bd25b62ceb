//! The product in plain 64-bit integers: for any processor, and the reference that the other paths are tested against.

use crate::graded::context::{Context, Result};
use crate::graded::matrix::longest;

/// Rows of A that share one pass over B.
const ROWS: usize = 4;

pub fn multiply_add(cx: &Context, c: &mut [&mut [u32]], a: &[&[u32]], b: &[&[u32]]) -> Result<()> {
    let field = cx.field;
    let p = u64::from(field.prime());
    let width = longest(b);
    // A sum stays below 2⁶³ if this multiple of p is taken off whenever it can be. With small p it never gets so far.
    let excess = (1 << 63) / p * p;
    let may_overflow = (p * p).checked_mul(b.len() as u64).is_none_or(|bound| bound >= excess);
    let sums = &mut cx.scratch.borrow_mut().left;
    for (c, a) in c.chunks_mut(ROWS).zip(a.chunks(ROWS)) {
        cx.poll()?;
        sums.clear();
        sums.resize(ROWS * width, 0);
        for (k, b) in b.iter().enumerate() {
            for (sums, a) in sums.chunks_exact_mut(width).zip(a) {
                let terms = sums.iter_mut().zip(*b);
                match a.get(k).map_or(0, |&a| u64::from(a)) {
                    0 => {}
                    a if may_overflow => terms.for_each(|(sum, &b)| {
                        *sum += a * u64::from(b);
                        *sum = (*sum).min(sum.wrapping_sub(excess));
                    }),
                    a => terms.for_each(|(sum, &b)| *sum += a * u64::from(b)),
                }
            }
        }
        for (c, sums) in c.iter_mut().zip(sums.chunks_exact(width)) {
            for (c, &sum) in c[..width].iter_mut().zip(sums) {
                *c = field.add(*c, field.reduce(sum));
            }
        }
    }
    Ok(())
}
