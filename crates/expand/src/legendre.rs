//! The discrete Legendre transforms, under which ζ_k and -ω_μ are conjugate.
//!
//! A slice stands for a function on 0, 1, ..., which is infinite elsewhere.
//!
//! ```
//! use expand::legendre::{concave_conjugate, convex_conjugate};
//!
//! let zeta = [0, 0, 2]; // The exponents are 0 and 2.
//! let minus_omega: Vec<i64> = (0..4).filter_map(|mu| concave_conjugate(&zeta, mu)).collect();
//! assert_eq!(minus_omega, [0, -1, -2, -4]);
//! assert_eq!(convex_conjugate(&minus_omega, 2), Some(2));
//! ```

/// f°(y), the least value of f(x) - xy. `None` if `f` is empty, or if the value does not fit.
pub fn concave_conjugate(f: &[i64], y: i64) -> Option<i64> {
    (0..).zip(f).map(|(x, &value)| i128::from(value) - x * i128::from(y)).min()?.try_into().ok()
}

/// g•(x), the greatest value of g(y) + xy. `None` if `g` is empty, or if the value does not fit.
pub fn convex_conjugate(g: &[i64], x: i64) -> Option<i64> {
    (0..).zip(g).map(|(y, &value)| i128::from(value) + y * i128::from(x)).max()?.try_into().ok()
}
