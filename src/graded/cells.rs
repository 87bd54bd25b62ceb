//! The monomials that matter in one degree of a graded module, found from the lower degrees without any exponents.
//!
//! A *cell* is a generator, or a variable times a standard monomial. Monomials are ordered by weighted degrevlex, term
//! over position, and all lists ascend: first come the multiples of the last variable, in the order of their quotients
//! by it, then the remaining multiples of the last but one, and so on, and lastly the generators.

use super::context::{Context, Result};
use super::level::Tower;

pub const NONE: u32 = u32::MAX;

/// A monomial as its last variable times a monomial of lower degree.
#[derive(Clone, Copy, Debug)]
pub enum Origin {
    Generator,
    Multiple { variable: usize, of: usize },
}

impl Origin {
    pub fn factors(self) -> Option<(usize, usize)> {
        match self {
            Self::Generator => None,
            Self::Multiple { variable, of } => Some((variable, of)),
        }
    }
}

#[derive(Debug)]
pub struct Cells {
    /// For each variable, the cell of its product with each standard monomial of the degree below. Ascending.
    pub products: Vec<Vec<u32>>,
    /// Each generator of this degree, with its cell.
    pub generators: Vec<(usize, usize)>,
    /// For each cell and variable, the index of their quotient if that is a standard monomial, else `NONE`.
    quotients: Vec<u32>,
    /// For each cell, the last variable by which its quotient is *not* standard, and the cell of that quotient.
    /// Cells without one are the *columns*: they are standard unless a relation of this degree says otherwise.
    pub via: Vec<Option<(u32, u32)>>,
}

/// x·NF(u) = y·NF(v), as (x, cell of u) and (y, cell of v), where x·u and y·v are one monomial.
pub type Syzygy = [(usize, usize); 2];

impl Cells {
    /// The cells of the degree after the tower's last.
    pub fn next(cx: &Context, tower: &Tower) -> Result<Self> {
        let (degree, n) = (tower.height(), tower.weights.len());
        let lower: Vec<_> = (0..n).map(|variable| tower.below(degree, variable)).collect();
        let mut offsets = vec![0; n];
        let mut keys = 0;
        for variable in (0..n).rev() {
            offsets[variable] = keys;
            keys += lower[variable].map_or(0, |level| level.cells.len());
        }
        let multiples: usize = lower.iter().flatten().map(|level| level.dimension()).sum();
        cx.admit(tower.words() + keys + multiples * (n + 4))?;
        cx.spend_scalar(keys + multiples * n)?;

        // The quotient of a cell by its last variable is a cell again, and the two give its place in the order.
        let mut numbers = vec![NONE; keys];
        let mut products = vec![Vec::new(); n];
        for (variable, level) in lower.iter().enumerate().filter_map(|(v, level)| Some((v, (*level)?))) {
            let keys = level.standard.iter().map(|standard| match standard.origin {
                Origin::Multiple { variable: last, of } if last > variable => {
                    offsets[last] + tower.levels[degree - tower.weights[last]].cells.products[variable][of] as usize
                }
                _ => offsets[variable] + standard.cell,
            });
            products[variable] = keys.inspect(|&key| numbers[key] = 0).map(|key| key as u32).collect();
        }
        let mut count = 0;
        for number in numbers.iter_mut().filter(|number| **number == 0) {
            *number = count as u32;
            count += 1;
        }
        let generators: Vec<_> = (0..tower.shifts.len()).filter(|&g| tower.shifts[g] == degree).zip(count..).collect();

        let mut quotients = vec![NONE; (count + generators.len()) * n];
        let mut factorisation = vec![(0, 0); count];
        for (variable, cells) in products.iter_mut().enumerate() {
            for (index, cell) in cells.iter_mut().enumerate() {
                *cell = numbers[*cell as usize];
                quotients[*cell as usize * n + variable] = index as u32;
                factorisation[*cell as usize] = (variable, index);
            }
        }
        let via = factorisation.iter().zip(quotients.chunks_exact(n)).map(|(&(variable, index), own)| {
            let level = &tower.levels[degree - tower.weights[variable]];
            let of_factor = level.cells.quotients(level.standard[index].cell);
            let last = (0..n).rev().find(|&v| own[v] == NONE && of_factor[v] != NONE)?;
            let quotient =
                tower.levels[degree - tower.weights[last]].cells.products[variable][of_factor[last] as usize];
            Some((last as u32, quotient))
        });
        let via = via.chain(generators.iter().map(|_| None)).collect();
        Ok(Self { products, generators, quotients, via })
    }

    pub fn len(&self) -> usize {
        self.via.len()
    }

    pub fn words(&self) -> usize {
        2 * self.quotients.len()
    }

    fn quotients(&self, cell: usize) -> &[u32] {
        &self.quotients[cell * self.products.len()..][..self.products.len()]
    }

    /// The origin of a column; `of` is the index of a standard monomial.
    pub fn origin(&self, cell: usize) -> Origin {
        let quotients = self.quotients(cell);
        match quotients.iter().rposition(|&quotient| quotient != NONE) {
            Some(variable) => Origin::Multiple { variable, of: quotients[variable] as usize },
            None => Origin::Generator,
        }
    }
}

/// The syzygies of leading terms that Buchberger's criterion needs in the degree after the tower's last.
///
/// For a monomial m, each variable x with m/x not standard gives a reduction x·NF(m/x), and all must agree. Two agree
/// already if m/xy is not standard either. So it suffices to compare the last such variable with each x for which m/x
/// has no non-standard quotient by a later variable; the others follow by descending induction. In general coordinates
/// these are just the minimal syzygies.
pub fn syzygies(cx: &Context, tower: &Tower) -> Result<Vec<Syzygy>> {
    let (degree, n) = (tower.height(), tower.weights.len());
    let mut syzygies = Vec::new();
    for x in 0..n {
        let Some(level) = tower.below(degree, x) else { continue };
        cx.spend_scalar(level.cells.len())?;
        for (u, via) in level.cells.via.iter().enumerate() {
            if via.is_some_and(|(last, _)| last as usize > x) || level.is_standard(u) {
                continue;
            }
            let quotients = level.cells.quotients(u);
            let other = (x + 1..n).rev().filter(|&y| quotients[y] != NONE).find_map(|y| {
                let level = &tower.levels[degree - tower.weights[y]];
                let v = level.cells.products[x][quotients[y] as usize] as usize;
                (!level.is_standard(v)).then_some((y, v))
            });
            syzygies.extend(other.map(|other| [(x, u), other]));
        }
    }
    Ok(syzygies)
}
