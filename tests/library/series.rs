//! Series arithmetic, against the products of skew polynomials.

use dvsf_field::{AtInfinity, Elem, Field, Ore};
use dvsf_series::{Series, SeriesMatrix};

use crate::planting::{Planter, Skew};
use crate::rings::{q_derivative, quaternions};

fn check<R: Ore>(mut planter: Planter<R>) {
    let ring = AtInfinity(planter.ring.clone());
    let field = &planter.ring.field().clone();
    let series = |matrix: &Skew<R>| SeriesMatrix::new(&ring, matrix, 3).unwrap()[(0, 0)].clone();
    let agree_up_to = |a: &Series<Elem<R>>, b: &Series<Elem<R>>| {
        let difference = a.sub(field, b);
        assert_eq!(difference.valuation(), None, "{} is not {}", a.show(field, "π"), b.show(field, "π"));
        difference.precision()
    };
    for _ in 0..30 {
        let (a, b) = (planter.random(1, 1, 2), planter.random(1, 1, 2));
        let (Some(m), Some(n)) = (a.degree(), b.degree()) else { continue };
        let (x, y) = (series(&a), series(&b));
        assert_eq!(agree_up_to(&x.mul(&ring, &y), &series(&planter.product(&[&a, &b]))), 3 - m.max(n));
        assert_eq!(agree_up_to(&x.add(field, &y).sub(field, &y), &x), 3);

        let (inverse, one) = (x.inverse(&ring).unwrap(), Series::monomial(field, field.one(), 0, 99));
        assert_eq!(agree_up_to(&x.mul(&ring, &inverse), &one), 3 + m);
        assert_eq!(agree_up_to(&inverse.mul(&ring, &x), &one), 3 + m);

        let mut moved = x.clone();
        moved.shift_left(&ring, -2);
        assert_eq!(agree_up_to(&moved, &series(&planter.product(&[&planter.diagonal(1, 1, &[2]), &a]))), 1);
        moved.shift_left(&ring, 2);
        assert_eq!(agree_up_to(&moved, &x), 3);
    }
}

#[test]
fn products_inverses_and_shifts_keep_their_precision() {
    check(quaternions());
    check(q_derivative());
}
