//! `ncrank` and `edmonds` over the fields of a problem file. Their own crates test the algorithms.

use dvsf::text::Problem;
use dvsf::{EdmondsMethod, EdmondsQuery, NcRankMethod, NcRankQuery, Options, Silent};

use crate::problems::{certified, checked, seeded};

fn ranks(text: &str, method: NcRankMethod, options: &Options) -> (Option<usize>, Option<usize>) {
    let (problem, mut query) = (text.parse::<Problem>().unwrap(), NcRankQuery::default());
    query.method = method;
    let found = checked(&problem, options, dvsf::ncrank(&problem, &query, options, &mut seeded(), &Silent));
    (found.nc_rank(), found.commutative)
}

fn degree(text: &str, commutative: bool, method: EdmondsMethod, options: &Options) -> Option<i64> {
    let (problem, mut query) = (text.parse::<Problem>().unwrap(), EdmondsQuery::default());
    (query.commutative, query.method) = (commutative, method);
    checked(&problem, options, dvsf::edmonds(&problem, &query, options, &mut seeded(), &Silent)).degree
}

const FIELDS: [(&str, &str); 5] =
    [("Q", "1/3"), ("GF(2)", "1"), ("Q(i)", "i"), ("GF(2)[a]/(a^2+a+1)", "a"), ("Q[a]/(a^3-2)", "a")];

#[test]
fn ranks_hold_over_every_field() {
    for (field, c) in FIELDS {
        for (matrix, expected) in [
            (format!("[[0, x, {c}*y], [-x, 0, z], [-{c}*y, -z, 0]]"), (3, 2)),
            (format!("[[x, {c}*x], [{c}*y + {c}, ({c})^2*(y + 1)]]"), (1, 1)),
            (format!("[[x*y - y*x, {c}], [0, (x + {c})^-1*(x + {c}) - 1]]"), (1, 1)),
            (format!("[[{c}*x*y - y*{c}*x]]"), (1, 0)),
        ] {
            for method in [NcRankMethod::BlowUp, NcRankMethod::Deterministic] {
                let text = format!("field: {field}; symbols: x, y, z; {matrix}");
                for options in [certified(), Options::default()] {
                    assert_eq!(
                        ranks(&text, method, &options),
                        (Some(expected.0), Some(expected.1)),
                        "{text}"
                    );
                }
            }
        }
    }
}

/// The sum of the products of these symbols in every order, each with the sign of its permutation.
fn standard_polynomial(symbols: &[usize]) -> Vec<(bool, String)> {
    let starting_with = |place: usize| {
        let others = standard_polynomial(&[&symbols[..place], &symbols[place + 1..]].concat());
        others
            .into_iter()
            .map(move |(is_odd, rest)| (is_odd != (place % 2 == 1), format!("x{}*{rest}", symbols[place])))
    };
    if symbols.is_empty() {
        vec![(false, "1".into())]
    } else {
        (0..symbols.len()).flat_map(starting_with).collect()
    }
}

#[test]
fn long_polynomials_are_decided_without_a_blow_up_of_their_linearisation() {
    let signed = |(is_odd, product): (bool, String)| format!("{} {product}", if is_odd { '-' } else { '+' });
    let s6: String = standard_polynomial(&[0, 1, 2, 3, 4, 5]).into_iter().map(signed).collect();
    let mut exact = Options::default();
    exact.exact = true;
    for header in ["field: Q", "field: GF(2)", "parameters: a"] {
        for (matrix, expected) in [
            (format!("[[{s6}]]"), (1, Some(0))),
            (format!("[[({s6})^-1, x0], [0, x1]]"), (2, None)),
            ("[[x0^1000 - x0^999*x0]]".into(), (0, Some(0))),
            ("[[x0^90000 - x1]]".into(), (1, Some(1))),
            ("[[(x0 + x1)^300 - (x0 + x1)^299*x0 - (x0 + x1)^299*x1, x2], [0, x3*x4]]".into(), (1, Some(1))),
            ("[[(x0 + x1)^300 - x0*(x0 + x1)^299 - (x0 + x1)^299*x1]]".into(), (1, Some(0))),
        ] {
            let text = format!("{header}; symbols: x0, x1, x2, x3, x4, x5; {matrix}");
            assert_eq!(
                ranks(&text, NcRankMethod::BlowUp, &exact),
                (Some(expected.0), expected.1),
                "{text:.200}"
            );
        }
    }
}

#[test]
fn symbols_commute_with_the_quaternions() {
    // The second row is i times the first, and in the transpose no row is a left multiple of the other.
    assert_eq!(
        ranks("field: H; symbols: x; [[x, j*x], [i, k]]", NcRankMethod::BlowUp, &certified()).0,
        Some(1)
    );
    assert_eq!(
        ranks("field: H; symbols: x; [[x, i], [j*x, k]]", NcRankMethod::BlowUp, &certified()).0,
        Some(2)
    );
}

#[test]
fn parameters_are_generic() {
    for field in ["Q", "GF(2)"] {
        let header = format!("field: {field}; parameters: a; symbols: x, y");
        for (matrix, rank) in [("[[x, a*x], [a*y, a^2*y]]", 1), ("[[x, a*x], [a*y, a*y]]", 2)] {
            assert_eq!(
                ranks(&format!("{header}; {matrix}"), NcRankMethod::BlowUp, &Options::default()).0,
                Some(rank)
            );
        }
        let weighted = format!("{header}; [[x*s, a*x*s], [y*s/a, y*s + 1]]");
        assert_eq!(degree(&weighted, false, EdmondsMethod::Auto, &Options::default()), Some(1));
    }
}

#[test]
fn degrees_hold_over_every_field() {
    for (field, c) in FIELDS {
        let header = format!("field: {field}; symbols: x, y, z, w");
        let triangle = format!("{header}; [[w, x*s^3, {c}*y*s^2], [-x*s^3, 0, z*s], [-{c}*y*s^2, -z*s, 0]]");
        for method in [EdmondsMethod::Auto, EdmondsMethod::Relax, EdmondsMethod::Expand] {
            assert_eq!(degree(&triangle, false, method, &certified()), Some(6), "{triangle}");
        }
        assert_eq!(degree(&triangle, true, EdmondsMethod::Auto, &Options::default()), Some(2), "{triangle}");
        let heavy = format!("{header}; [[x*s^(10^15), {c}*x*s^(10^15)], [y*s^7, {c}*y*s^7 + z/s^5]]");
        assert_eq!(
            degree(&heavy, false, EdmondsMethod::Auto, &certified()),
            Some(10i64.pow(15) - 5),
            "{heavy}"
        );
    }
}

#[test]
fn undecided_bounds_are_those_of_the_matrix_as_written() {
    let problem: Problem = "field: H; [[1, 1, 1], [1, 1 + 1e-40, 1], [1, 1, 1 + 1e-40]]".parse().unwrap();
    let mut query = NcRankQuery::default();
    query.method = NcRankMethod::Scaling;
    let refusal = dvsf::ncrank(&problem, &query, &certified(), &mut seeded(), &Silent).unwrap_err();
    assert!(refusal.to_string().contains("from 1 to 3"), "{refusal}");
}
