//! The speed of the product, beside the most that the core could do with the same instruction.

use std::time::Instant;

use super::{Set, multiply_add};
use crate::graded::context::{Context, Result};
use crate::graded::matrix::Matrix;

/// Multiply-adds in F_p a second, each the best of several trials.
pub struct Rate {
    pub product: f64,
    /// With all operands in registers and no reduction. The portable path has no one instruction, and so no peak.
    pub peak: Option<f64>,
}

fn best_rate(mut trial: impl FnMut() -> Result<usize>) -> Result<f64> {
    (0..7).try_fold(0.0, |best, _| {
        let start = Instant::now();
        Ok(f64::max(best, trial()? as f64 / start.elapsed().as_secs_f64()))
    })
}

/// Multiplies random square matrices with the context's instructions.
pub fn measure(cx: &Context, size: usize) -> Result<Rate> {
    cx.admit(size.saturating_mul(size))?;
    let [a, b, mut c] = [(); 3].map(|()| Matrix::random(cx, size, size));
    let product = best_rate(|| multiply_add(cx, &mut c.rows_mut(), &a.rows(), &b.rows()).map(|()| size.pow(3)))?;
    let peak = match cx.instructions.0 {
        Set::Portable => None,
        #[cfg(target_arch = "x86_64")]
        Set::X86(set) => Some(best_rate(|| Ok(set.spin(cx.field, size * size)))?),
    };
    Ok(Rate { product, peak })
}
