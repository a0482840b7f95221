//! Matrices that are large enough for sparse fronts and block products, against answers from their construction.

use dvsf::Silent;
use dvsf_systems::Time;
use dvsf_systems::rounded::{self, Matrix, Options};
use petgraph::unionfind::UnionFind;
use proptest::prelude::*;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use super::config;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Kind {
    Resistor,
    Capacitor,
    Inductor,
}

/// A kind of component, and where its value lies in a range of five decades.
fn component() -> impl Strategy<Value = (Kind, f64)> {
    let kind = prop_oneof![8 => Just(Kind::Resistor), 7 => Just(Kind::Capacitor), 5 => Just(Kind::Inductor)];
    (kind, 0.0..5.0)
}

proptest! {
    #![proptest_config(config(40))]

    /// A grid of this width, grounded at one corner. Node 0 is the ground.
    #[test]
    fn a_mesh_stamped_in_doubles_has_the_count_of_its_graph(
        width in 1..16usize, pairs in prop::collection::vec([component(), component()], 1..250),
    ) {
        let nodes = pairs.len();
        let mut branches = Vec::new();
        for (node, [back, up]) in (1..).zip(pairs) {
            branches.push(([node - 1, node], back));
            branches.extend((node > width).then(|| ([node - width, node], up)));
        }
        let size = nodes + branches.iter().filter(|(_, (kind, _))| *kind == Kind::Inductor).count();
        let mut sums = std::collections::BTreeMap::<_, f64>::new();
        let [mut capacitors, mut others] = [(); 2].map(|()| UnionFind::new(nodes + 1));
        let (mut current, mut voltages, mut cutsets) = (nodes, 0, nodes);
        for ([p, q], (kind, decades)) in branches {
            let (power, least) = [(0, 1e-3), (1, 1e-15), (1, 1e-10)][kind as usize];
            let x = least * 10f64.powf(decades);
            let stamps = if kind == Kind::Inductor {
                current += 1;
                sums.insert((current, current, power), x);
                [((p, current, 0), 1.0), ((q, current, 0), -1.0), ((current, p, 0), -1.0), ((current, q, 0), 1.0)]
            } else {
                voltages += usize::from(kind == Kind::Capacitor && capacitors.union(p, q));
                cutsets -= usize::from(others.union(p, q));
                [((p, p, power), x), ((q, q, power), x), ((p, q, power), -x), ((q, p, power), -x)]
            };
            stamps.into_iter().for_each(|(place, x)| *sums.entry(place).or_default() += x);
        }
        let mut matrix = Matrix::new(size, size);
        for ((i, j, power), x) in sums.into_iter().filter(|((i, j, _), _)| i * j > 0) {
            matrix.add(i - 1, j - 1, power, x);
        }

        let answer = rounded::count(&matrix, Time::Continuous, &Options::default(), &Silent).unwrap();
        let dof = voltages + (size - nodes) - cutsets;
        let index = if cutsets > 0 { 2 } else { u64::from(voltages < nodes) };
        prop_assert_eq!((answer.value.dof(), answer.value.index, answer.is_clear), (Some(dof as u64), Some(index), true));
        // The nodes that capacitors join to each other, and not to the ground, are a group.
        for root in (1..=nodes).filter(|&node| capacitors.find(node) == node && !capacitors.equiv(node, 0)) {
            let rows: Vec<usize> = (0..nodes).filter(|row| capacitors.equiv(row + 1, root)).collect();
            prop_assert!(rows.len() == 1 || answer.cancelling.groups.contains(&rows), "{:?}", rows);
        }

        let mut expected = vec![-1; voltages + size - nodes];
        expected.extend(vec![0; nodes - voltages - cutsets].into_iter().chain(vec![1; cutsets]));
        let found = rounded::exponents(&matrix, &Options::default(), &Silent).unwrap().value;
        prop_assert_eq!(found.values(), expected);
    }
}

/// P (sE - A) Q in doubles, for the nonzeros of E and A as rows, columns and powers.
fn mixed(shape: [usize; 2], ones: &[(usize, usize, i64)], rng: &mut StdRng) -> Matrix {
    let [p, q] = shape.map(|n| dvsf_linalg::Matrix::from_fn(n, n, |_, _| rng.random_range(-1.0..1.0)));
    let mut matrix = Matrix::new(shape[0], shape[1]);
    for (i, j, power) in (0..shape[0]).flat_map(|i| (0..shape[1]).flat_map(move |j| [(i, j, 0), (i, j, 1)])) {
        let terms = ones.iter().filter(|one| one.2 == power).map(|&(k, l, _)| p[(i, k)] * q[(l, j)]);
        matrix.add(i, j, power, terms.sum::<f64>());
    }
    matrix
}

#[test]
fn a_dense_pencil_keeps_its_kronecker_structure() {
    // Blocks s + 1 of size 1, and nilpotent blocks of size 3.
    let (finite, blocks, rng) = (70, 20, &mut StdRng::seed_from_u64(1));
    let size = finite + 3 * blocks;
    let mut ones: Vec<_> = (0..size).map(|i| (i, i, 0)).chain((0..finite).map(|i| (i, i, 1))).collect();
    ones.extend((finite..size).filter(|i| (i - finite) % 3 < 2).map(|i| (i, i + 1, 1)));
    let mut exponents = [vec![-1; size - blocks], vec![2; blocks]].concat();

    let regular = mixed([size, size], &ones, rng);
    let count = rounded::count(&regular, Time::Continuous, &Options::default(), &Silent).unwrap();
    assert_eq!((count.value.dof(), count.value.index, count.is_clear), (Some(finite as u64), Some(3), true));
    assert_eq!(rounded::exponents(&regular, &Options::default(), &Silent).unwrap().value.values(), exponents);

    // A singular block [s 1], and its transpose.
    ones.extend([(size, size, 1), (size, size + 1, 0), (size + 1, size + 2, 1), (size + 2, size + 2, 0)]);
    exponents.splice(0..0, [-1, -1]);
    let singular = mixed([size + 3, size + 3], &ones, rng);
    let count = rounded::count(&singular, Time::Continuous, &Options::default(), &Silent).unwrap();
    assert_eq!((count.value.dof(), count.value.rank, count.is_clear), (None, size + 2, true));
    assert_eq!(
        rounded::exponents(&singular, &Options::default(), &Silent).unwrap().value.values(),
        exponents
    );
}

/// Products that cancel each other leave a rounding error, even where no entry of the data is there to respond.
#[test]
fn the_rank_of_a_sparse_product_is_not_raised_by_our_own_rounding() {
    let (size, rank) = (40, 30);
    for seed in 0..150 {
        let rng = &mut StdRng::seed_from_u64(seed);
        let [p, q] = [(); 2].map(|()| {
            let mut rows = dvsf_linalg::Matrix::from_fn(size, size, |i, j| f64::from(i == j));
            for _ in 0..size {
                let (ends, factor) = (rand::seq::index::sample(rng, size, 2), rng.random_range(0.3..3.0));
                (0..size).for_each(|j| rows[(ends.index(0), j)] += factor * rows[(ends.index(1), j)]);
            }
            rows
        });
        let mut matrix = Matrix::new(size, size);
        for (i, j) in (0..size).flat_map(|i| (0..size).map(move |j| (i, j))) {
            matrix.add(i, j, 0, (0..rank).map(|k| p[(i, k)] * q[(k, j)]).sum::<f64>());
        }
        let answer = rounded::count(&matrix, Time::Continuous, &Options::default(), &Silent).unwrap();
        assert_eq!((answer.value.rank, answer.is_clear), (rank, true), "seed {seed}");
    }
}
