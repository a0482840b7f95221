//! The stamps of self and mutual inductance.

use petgraph::unionfind::UnionFind;

use crate::error::Result;
use crate::network::{Coupling, GROUND, Inductor, Network};
use crate::values::Real;

/// Adds the stamps, with each mutual inductance k √(L1 L2) exact.
pub(super) fn stamp_exactly(network: &mut Network) -> Result<()> {
    let mut inductors = network.inductors.clone();
    // The root of a root cannot be kept, so it is the inductance that is rounded.
    for inductor in inductors.iter_mut().filter(|inductor| inductor.is_coupled) {
        inductor.inductance = inductor.inductance.to_rational()?;
    }
    let roots = inductors
        .iter()
        .map(|inductor| if inductor.is_coupled { inductor.inductance.abs().sqrt() } else { Ok(1.into()) });
    let roots: Vec<Real> = roots.collect::<Result<_>>()?;
    stamp(network, &inductors, |[first, second]| roots[first].mul(&roots[second]));
    Ok(())
}

/// Adds the stamps, with each irrational turns ratio rounded. The inductances change to match, so that each coefficient
/// of coupling stays exact: rounding the mutual inductance alone would add a state at k = 1.
pub(super) fn stamp_rounded(network: &mut Network) -> Result<()> {
    let mut groups = UnionFind::new(network.inductors.len());
    let is_real = |coupling: &&Coupling| {
        coupling.inductors.iter().all(|&at| !network.inductors[at].inductance.is_zero())
    };
    for coupling in network.couplings.iter().filter(is_real) {
        groups.union(coupling.inductors[0], coupling.inductors[1]);
    }
    let mut inductors = network.inductors.clone();
    let (mut bases, mut ratios) = (Vec::new(), Vec::new());
    for (at, inductor) in inductors.iter_mut().enumerate() {
        let (own, base) = (
            inductor.inductance.to_rational()?,
            network.inductors[groups.find(at)].inductance.to_rational()?.abs(),
        );
        let ratio = if own.is_zero() {
            own.clone()
        } else {
            own.abs().mul(&base.inverse()?).sqrt()?.to_rational()?
        };
        let size = base.mul(&ratio).mul(&ratio);
        inductor.inductance = if own.factor.is_negative() { size.neg() } else { size };
        bases.push(base);
        ratios.push(ratio);
    }
    stamp(network, &inductors, |[first, second]| bases[first].mul(&ratios[first]).mul(&ratios[second]));
    Ok(())
}

/// `mean` gives √|L1 L2| for two of the `inductors`.
fn stamp(network: &mut Network, inductors: &[Inductor], mean: impl Fn([usize; 2]) -> Real) {
    for Inductor { element, current, inductance, .. } in inductors {
        network.stamp(*element, [*current, GROUND], [*current, GROUND], 1, inductance.neg());
    }
    for Coupling { element, inductors: pair, coefficient } in network.couplings.clone() {
        let mutual = coefficient.mul(&mean(pair)).neg();
        let [first, second] = pair.map(|at| [inductors[at].current, GROUND]);
        network.stamp(element, first, second, 1, mutual.clone());
        network.stamp(element, second, first, 1, mutual);
    }
}
