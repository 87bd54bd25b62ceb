use super::context;
use crate::graded::echelon::{Echelon, kernel};
use crate::graded::matrix::Matrix;
use crate::graded::product::multiply_add;
use crate::graded::univariate::{Factors, divide};
use crate::graded::{Context, Field, Instructions};

/// The smallest primes, and those on both sides of each change of coding.
const PRIMES: [u32; 11] = [2, 3, 251, 257, 4093, 4099, 65521, 65537, 8_388_593, 8_388_617, 2_147_483_647];

/// c + a·b with each instruction set, the portable one first.
fn products(cx: &mut Context, c: &Matrix, a: &[&[u32]], b: &[&[u32]]) -> Vec<(&'static str, Matrix)> {
    let product = |instructions: Instructions| {
        cx.instructions = instructions;
        let mut c = c.clone();
        multiply_add(cx, &mut c.rows_mut(), a, b).unwrap();
        (instructions.name(), c)
    };
    Instructions::available().into_iter().map(product).collect()
}

#[test]
fn only_primes_below_two_to_the_31_make_a_field() {
    for number in [0, 1, 4, 9, 65536, 46337 * 46337, 2_147_483_659] {
        assert_eq!(Field::new(number), None);
    }
}

#[test]
fn every_instruction_set_agrees_with_the_portable_product_on_ragged_rows() {
    for p in PRIMES {
        let mut cx = context(p, 1);
        for (height, inner, width) in [(1, 1, 1), (7, 9, 65), (13, 6, 113), (98, 3, 7), (2, 517, 19), (2, 5, 531)] {
            let [a, b, c] = [(height, inner), (inner, width), (height, width)].map(|(h, w)| Matrix::random(&cx, h, w));
            let [a, b] = [&a, &b].map(|matrix| {
                let cut = |row: &[u32]| if cx.below(3) == 0 { cx.below(row.len()) } else { row.len() };
                matrix.rows().into_iter().map(|row| &row[..cut(row)]).collect::<Vec<_>>()
            });
            let results = products(&mut cx, &c, &a, &b);
            let entry = |row: &[u32], column: usize| u128::from(row.get(column).copied().unwrap_or(0));
            for (index, &actual) in results[0].1.entries().iter().enumerate() {
                let (i, j) = (index / width, index % width);
                let sum: u128 = (0..inner).map(|k| entry(a[i], k) * entry(b[k], j)).sum();
                assert_eq!(u128::from(actual), (sum + entry(c.row(i), j)) % u128::from(p));
            }
            for (name, result) in &results {
                assert_eq!(*result, results[0].1, "{name}, p = {p}, {height} × {inner} × {width}");
            }
        }
    }
}

#[test]
fn the_largest_sums_do_not_overflow() {
    const INNER: usize = 520;
    for p in PRIMES {
        let mut cx = context(p, 0);
        // The extremes of centred residues, and of their low and high parts.
        let extremes = [p / 2, p / 2 + 1, p - 1, 127, 128, 32640, 32767, 32768, (1 << 30) - (1 << 15)].map(|x| x % p);
        let a = extremes.map(|x| vec![x; INNER]);
        let c = Matrix::from_rows(&[[p - 1; 9]; 9], 9);
        for (name, result) in products(&mut cx, &c, &a.each_ref().map(Vec::as_slice), &[&extremes[..]; INNER]) {
            for (row, x) in result.rows().into_iter().zip(extremes) {
                let expected = extremes
                    .map(|y| (u128::from(x) * u128::from(y) * INNER as u128 + u128::from(p - 1)) % u128::from(p));
                assert_eq!(row, expected.map(|entry| entry as u32), "{name}, p = {p}");
            }
        }
    }
}

#[test]
fn echelon_forms_and_kernels_have_the_planted_rank() {
    for (p, (height, rank, width)) in PRIMES.into_iter().zip([(40, 23, 37), (5, 5, 90), (30, 1, 9)].into_iter().cycle())
    {
        let cx = context(p, 2);
        // Both factors contain an identity matrix, the second one spread over its columns.
        let (mut left, mut right) = (Matrix::random(&cx, height, rank), Matrix::random(&cx, rank, width));
        for i in 0..rank {
            left.row_mut(height - 1 - i).copy_from_slice(Matrix::identity(rank).row(i));
            (0..rank).for_each(|j| right.row_mut(i)[j * width / rank] = u32::from(i == j));
        }
        let matrix = left.times(&cx, &right).unwrap();
        let echelon = Echelon::of(&cx, &matrix.rows(), width).unwrap();
        assert_eq!(echelon.rank(), rank);
        assert_eq!(echelon.project(&cx, &matrix.rows()).unwrap(), Matrix::zero(height, width - rank));
        for index in 0..rank {
            assert!(echelon.tails.row(index)[echelon.tail(index).len()..].iter().all(|&entry| entry == 0));
        }
        let basis = kernel(&cx, &matrix).unwrap();
        assert_eq!(basis.times(&cx, &matrix).unwrap(), Matrix::zero(height - rank, width));
        assert_eq!(Echelon::of(&cx, &basis.rows(), height).unwrap().rank(), height - rank);
    }
}

#[test]
fn the_field_equation_splits_into_all_irreducible_polynomials_once_each() {
    // (z^q − z)^p for q = pᵏ, with Gauss's count of the irreducible polynomials of each degree.
    for (p, q, counts) in [(2, 64, &[2, 1, 2, 0, 0, 9][..]), (3, 27, &[3, 0, 8]), (5, 25, &[5, 10])] {
        let cx = context(p as u32, 3);
        let mut f = vec![0; p * q + 1];
        (f[p], f[p * q]) = (p as u32 - 1, 1);
        let mut factors = Factors::of(&cx, &f).unwrap();
        for (&count, degree) in counts.iter().zip(1..) {
            let mut found = factors.next_degree(&cx).unwrap();
            assert!(found.iter().all(|g| g.len() == degree + 1 && divide(&cx, f.clone(), g).1.is_empty()));
            found.sort();
            found.dedup();
            assert_eq!(found.len(), count);
        }
        assert!(factors.is_exhausted());
    }
}
