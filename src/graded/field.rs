//! Arithmetic modulo a prime below 2³¹. Residues are `u32`s in `0..p`.

/// The field F_p.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Field {
    p: u32,
    /// ⌊(2⁶⁴ − 1) / p⌋, for Barrett's reduction.
    reciprocal: u64,
}

/// A residue with ⌊2³² · value / p⌋, by which products need no division (Shoup's method) and so vectorise.
#[derive(Clone, Copy)]
pub struct Factor {
    value: u32,
    quotient: u32,
}

impl Field {
    /// `None` unless `p` is a prime below 2³¹.
    pub fn new(p: u32) -> Option<Self> {
        let prime = (2..1 << 31).contains(&p) && (2..=p.isqrt()).all(|divisor| !p.is_multiple_of(divisor));
        prime.then(|| Self { p, reciprocal: u64::MAX / u64::from(p) })
    }

    #[inline(always)]
    pub fn prime(self) -> u32 {
        self.p
    }

    /// Reduces a number below 2p.
    #[inline(always)]
    fn fold(self, a: u32) -> u32 {
        a.min(a.wrapping_sub(self.p))
    }

    #[inline(always)]
    pub fn reduce(self, a: u64) -> u32 {
        let quotient = ((u128::from(a) * u128::from(self.reciprocal)) >> 64) as u64;
        self.fold((a - quotient * u64::from(self.p)) as u32)
    }

    #[inline(always)]
    pub fn add(self, a: u32, b: u32) -> u32 {
        self.fold(a + b)
    }

    #[inline(always)]
    pub fn sub(self, a: u32, b: u32) -> u32 {
        self.fold(a + self.p - b)
    }

    #[inline(always)]
    pub fn neg(self, a: u32) -> u32 {
        self.sub(0, a)
    }

    #[inline(always)]
    pub fn mul(self, a: u32, b: u32) -> u32 {
        self.reduce(u64::from(a) * u64::from(b))
    }

    /// The inverse of a non-zero residue.
    pub fn inverse(self, a: u32) -> u32 {
        assert_ne!(a, 0, "zero has no inverse");
        let (mut r, mut s) = ((self.p, a), (0_i64, 1_i64));
        while r.1 != 0 {
            s = (s.1, s.0 - i64::from(r.0 / r.1) * s.1);
            r = (r.1, r.0 % r.1);
        }
        s.0.rem_euclid(i64::from(self.p)) as u32
    }

    #[inline(always)]
    pub fn factor(self, value: u32) -> Factor {
        Factor { value, quotient: ((u64::from(value) << 32) / u64::from(self.p)) as u32 }
    }

    #[inline(always)]
    pub fn scaled(self, a: u32, by: Factor) -> u32 {
        let quotient = ((u64::from(a) * u64::from(by.quotient)) >> 32) as u32;
        self.fold(a.wrapping_mul(by.value).wrapping_sub(quotient.wrapping_mul(self.p)))
    }

    /// `target += source`, as far as both go.
    #[inline(always)]
    pub fn add_row(self, target: &mut [u32], source: &[u32]) {
        for (t, &s) in target.iter_mut().zip(source) {
            *t = self.add(*t, s);
        }
    }

    /// `target += by · source`, as far as both go.
    #[inline(always)]
    pub fn add_multiple(self, target: &mut [u32], by: u32, source: &[u32]) {
        if by != 0 {
            let by = self.factor(by);
            for (t, &s) in target.iter_mut().zip(source) {
                *t = self.add(*t, self.scaled(s, by));
            }
        }
    }

    #[inline(always)]
    pub fn scale_row(self, row: &mut [u32], by: u32) {
        let by = self.factor(by);
        for entry in row {
            *entry = self.scaled(*entry, by);
        }
    }
}
