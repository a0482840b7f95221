//! The equations that the points do not satisfy, and those of them that cannot hold.

use dvsf_linalg::Progress;
use dvsf_model::parts::{Content, Id};
use dvsf_modular::elementary::{Point, Workspace};
use rand::RngCore;

use super::definitions::Definitions;
use super::{Result, optional};

/// So many equations are searched for unknowns that are written in them and cancel.
const MOST_SEARCHED: usize = 100;

/// Each equation that is left generic, with its expression once the definitions are put in.
pub(super) struct Unsolved(Vec<(usize, Id)>);

impl Unsolved {
    pub(super) fn new(
        workspace: &mut Workspace,
        definitions: &mut Definitions,
        equations: &[Id],
        point: &mut Option<Point>,
        rng: &mut dyn RngCore,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let rows = Vec::from_iter((0..equations.len()).filter(|&row| definitions.solved[row].is_none()));
        let rests: Vec<Id> = rows
            .iter()
            .map(|&row| definitions.applied(&mut workspace.graph, equations[row]))
            .collect::<Result<_>>()?;
        let zeros = workspace.are_zero(&rests, point, rng)?;
        let holding =
            Vec::from_iter(rests.iter().zip(&zeros).filter(|(_, zero)| **zero).map(|(&rest, _)| rest));
        let is_sound = optional(workspace.check_identities(&holding, rng, progress))?.is_some();
        let open = rows.into_iter().zip(rests).zip(zeros).filter(|&(_, is_zero)| !(is_zero && is_sound));
        Ok(Self(open.map(|(equation, _)| equation).collect()))
    }

    pub(super) fn rows(&self) -> Vec<usize> {
        self.0.iter().map(|&(row, _)| row).collect()
    }

    /// The `usable` ones that depend on no unknown, parameter or unspecified function, and so are false.
    pub(super) fn violated(
        &self,
        workspace: &mut Workspace,
        usable: &dyn Fn(usize) -> bool,
        rng: &mut dyn RngCore,
        progress: &dyn Progress,
    ) -> Result<Vec<usize>> {
        let (mut violated, mut point) = (Vec::new(), None);
        for (place, &(row, rest)) in self.0.iter().enumerate() {
            let graph = &workspace.graph;
            if !usable(row)
                || graph.has(rest, Content::Unspecified)
                || (place >= MOST_SEARCHED && graph.has(rest, Content::Unknown))
            {
                continue;
            }
            let mut is_false = || -> Result<bool> {
                let mut parts =
                    Vec::from_iter(workspace.graph.partials(rest)?.into_iter().map(|(_, partial)| partial));
                if workspace.are_zero(&parts, &mut point, rng)?.contains(&false) {
                    return Ok(false);
                }
                parts.push(rest);
                workspace.check_identities(&parts, rng, progress).map(|()| true)
            };
            violated.extend((optional(is_false())? == Some(true)).then_some(row));
        }
        Ok(violated)
    }
}
