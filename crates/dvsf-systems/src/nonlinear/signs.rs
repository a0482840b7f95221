//! Signs that a count takes for granted, against what the solved equations and the start say of them.

use dvsf_model::parts::{Content, Id, Node};
use dvsf_modular::elementary::{Obstacle, Workspace};
use foldhash::HashMap;
use rand::{Rng, RngCore};

use super::definitions::Definitions;
use super::{Result, optional};

/// A factor that is negative at so many real points, and positive at none, is taken to be negative everywhere.
const SAMPLES: usize = 64;
const NEGATIVE: &str = "is negative at the start or once the simplest equations hold, but each factor under a root or a \
    logarithm is taken to be positive; write the product with factors that are";

/// A `sign` of the model, and its argument on one branch.
#[derive(Clone, Copy)]
pub(super) struct Jump {
    pub(super) user: Id,
    pub(super) argument: Id,
}

/// Refuses a factor that was taken to be positive and is not, if an identity may rest on that.
pub(super) fn check_factors(
    workspace: &mut Workspace,
    definitions: &mut Definitions,
    start: &[(Id, f64)],
    rng: &mut dyn RngCore,
) -> Result<()> {
    let (factors, graph) = (workspace.deciding_factors(), &mut workspace.graph);
    let start: HashMap<Id, f64> = start.iter().copied().collect();
    let at_start = graph.approximate(&factors, |leaf| start.get(&leaf).copied().unwrap_or(f64::NAN));
    if let Some(place) = at_start.iter().position(|&value| value < 0.0) {
        return Err(Obstacle::Unsupported(factors[place], NEGATIVE));
    }
    // Each factor that is not left free to be positive, its image, and whether that has been seen to be negative.
    let mut suspects = Vec::new();
    for factor in factors {
        let image = definitions.applied(graph, factor)?;
        suspects.extend(
            (image != factor || !graph.has(factor, Content::Unknown)).then_some((factor, image, false)),
        );
    }
    for _ in 0..SAMPLES {
        let images = Vec::from_iter(suspects.iter().map(|&(_, image, _)| image));
        let leaves = graph.parts(images.iter().copied(), |_| false).into_iter();
        let point: HashMap<Id, f64> = leaves
            .filter(|&id| graph.node(id).operands().next().is_none())
            .map(|leaf| {
                let size = 10f64.powf(rng.random_range(-6.0..6.0));
                (
                    leaf,
                    if matches!(graph.node(leaf), Node::Parameter(_)) || rng.random() { size } else { -size },
                )
            })
            .collect();
        let mut values = graph.approximate(&images, |leaf| point[&leaf]).into_iter();
        suspects.retain_mut(|(_, _, is_negative)| {
            let value = values.next().expect("there is one for each");
            *is_negative |= value < 0.0;
            value <= 0.0 || value.is_nan()
        });
    }
    match suspects.into_iter().find(|&(_, _, is_negative)| is_negative) {
        Some((factor, ..)) => Err(Obstacle::Unsupported(factor, NEGATIVE)),
        None => Ok(()),
    }
}

/// The `sign`s whose argument the definitions make 0, so that they are on neither branch.
pub(super) fn at_jump(
    workspace: &mut Workspace,
    definitions: &mut Definitions,
    jumps: &[Jump],
    rng: &mut dyn RngCore,
) -> Result<Vec<Id>> {
    let (mut found, mut point) = (Vec::new(), None);
    for jump in jumps {
        let argument = definitions.applied(&mut workspace.graph, jump.argument)?;
        // An argument that has no value here is not known to be 0.
        let zeros = optional(workspace.are_zero(&[argument], &mut point, rng))?;
        found.extend(zeros.is_some_and(|zeros| zeros[0]).then_some(jump.user));
    }
    Ok(found)
}
