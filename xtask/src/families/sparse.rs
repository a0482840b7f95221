//! Sparse pencils s E - A from physical models.

use anyhow::Result;
use rand::Rng;
use rand::rngs::StdRng;
use serde_json::json;

use super::Instance;

/// Stokes flow in a box of m × m cells with no-slip walls: velocities on the inner faces, and then the pressures
/// of all cells but the first.
pub(super) fn stokes(instance: &mut Instance, sizes: &[usize], _: &mut StdRng) -> Result<()> {
    let m = sizes[0];
    let velocities = 2 * m * (m - 1);
    let mut a = Vec::new();
    for row in 0..velocities {
        // This face lies between cells `along` and `along + 1` in its own direction.
        let (direction, along, across) = (row / (m * (m - 1)), row / m % (m - 1), row % m);
        // Beyond a wall that the flow runs along stands its mirror image, with the opposite sign.
        a.push((row, row, -4 - i64::from(across == 0 || across == m - 1)));
        let neighbours = [
            (along > 0).then(|| row - m),
            (along + 2 < m).then(|| row + m),
            (across > 0).then(|| row - 1),
            (across + 1 < m).then(|| row + 1),
        ];
        a.extend(neighbours.into_iter().flatten().map(|column| (row, column, 1)));
        for (along, sign) in [(along, 1), (along + 1, -1)] {
            let cell = if direction == 0 { along * m + across } else { across * m + along };
            if cell > 0 {
                a.extend([(row, velocities + cell - 1, sign), (velocities + cell - 1, row, sign)]);
            }
        }
    }
    let (size, dof) = (velocities + m * m - 1, (m - 1) * (m - 1));
    instance.options = vec!["--pencil".into()];
    instance.answer = json!({ "degree": dof, "dof": dof, "index": 2 });
    instance.write_entries("E.mtx", size, &Vec::from_iter((0..velocities).map(|i| (i, i, 1))))?;
    instance.write_entries("A.mtx", size, &a)
}

/// A ladder of 2k nodes, each with a resistor to the next and one to the ground, and a capacitor across each pair.
pub(super) fn coupled(instance: &mut Instance, sizes: &[usize], rng: &mut StdRng) -> Result<()> {
    let (pairs, size) = (sizes[0], 2 * sizes[0]);
    let (mut e, mut a, mut before) = (Vec::new(), Vec::new(), 0);
    for i in 0..size {
        let after = if i + 1 < size { rng.random_range(1..=2) } else { 0 };
        a.push((i, i, -before - after - rng.random_range(1..=2)));
        if after > 0 {
            a.extend([(i, i + 1, after), (i + 1, i, after)]);
        }
        before = after;
        if i % 2 == 0 {
            let c = rng.random_range(1..=2);
            e.extend([(i, i, c), (i, i + 1, -c), (i + 1, i, -c), (i + 1, i + 1, c)]);
        }
    }
    instance.options = vec!["--pencil".into()];
    instance.answer = json!({ "degree": pairs, "dof": pairs, "index": 1, "structural": size });
    instance.write_entries("E.mtx", size, &e)?;
    instance.write_entries("A.mtx", size, &a)
}

/// The same ladder as equations, with a parameter for each of its 5k - 1 elements.
pub(super) fn symbolic_ladder(instance: &mut Instance, sizes: &[usize], _: &mut StdRng) -> Result<()> {
    let (pairs, size) = (sizes[0], 2 * sizes[0]);
    let names = |stem: &'static str, count: usize| (0..count).map(move |k| format!("{stem}{k}"));
    let parameters: Vec<String> =
        names("C", pairs).chain(names("G", size)).chain(names("S", size - 1)).collect();
    instance.answer = json!({ "dof": pairs, "index": 1 });
    instance.write("ladder.dvsf", |file| {
        writeln!(file, "parameters: {}", parameters.join(", "))?;
        writeln!(file, "unknowns: {}\nequations:", Vec::from_iter(names("v", size)).join(", "))?;
        for i in 0..size {
            write!(file, "C{}*(v{i} - v{})' + G{i}*v{i}", i / 2, i ^ 1)?;
            for j in [i.wrapping_sub(1), i + 1].into_iter().filter(|&j| j < size) {
                write!(file, " + S{}*(v{i} - v{j})", i.min(j))?;
            }
            writeln!(file, " = 0")?;
        }
        Ok(())
    })
}

/// [s E - A; C] for a chain of 2k + 1 damped masses that is its own mirror image, with a sensor on the middle one.
///
/// The unknowns are the positions and then the velocities. The sensor misses the k antisymmetric modes.
pub(super) fn observed(instance: &mut Instance, sizes: &[usize], rng: &mut StdRng) -> Result<()> {
    let (k, masses) = (sizes[0], 2 * sizes[0] + 1);
    let [mass, damping, spring] =
        [(); 3].map(|()| Vec::from_iter((0..=k).map(|_| rng.random_range(1..=9i64))));
    // Spring i is on the left of mass i.
    let spring = |i: usize| spring[i.min(masses - i)];
    let (mut e, mut a) = (Vec::new(), vec![(2 * masses, k, 1)]);
    for i in 0..masses {
        let (velocity, from_end) = (masses + i, i.min(2 * k - i));
        e.extend([(i, i, 1), (velocity, velocity, mass[from_end])]);
        a.extend([
            (i, velocity, 1),
            (velocity, velocity, -damping[from_end]),
            (velocity, i, -spring(i) - spring(i + 1)),
        ]);
        a.extend((i > 0).then(|| (velocity, i - 1, spring(i))));
        a.extend((i + 1 < masses).then(|| (velocity, i + 1, spring(i + 1))));
    }
    instance.options = vec!["--pencil".into()];
    instance.answer = json!({ "dof": 2 * k, "rank": 2 * masses });
    let shape = [2 * masses + 1, 2 * masses];
    instance.write_list("E.mtx", "integer", shape, &e)?;
    instance.write_list("A.mtx", "integer", shape, &a)
}
