//! A system with the same solutions near the start, on which structural analysis is right.

use dvsf_linalg::Progress;
use dvsf_model::parts::{Content, FreshNames, Id, Jet, Node};
use dvsf_model::{Error, ErrorKind, Interpretation, NonlinearModel};
use dvsf_modular::elementary::{Obstacle, Row, Workspace};
use dvsf_modular::parts::Guarded;
use foldhash::HashSet;
use rand::RngCore;

use super::augment::Draft;
use super::definitions::Definitions;
use super::pivots::{Guess, Start};
use super::search::Reach;
use super::{Result, analyse, linearise, refusal};

/// The definitions are put in at most this often. Once is enough unless the copies have definitions of their own.
const MOST_SUBSTITUTIONS: usize = 8;

/// The repaired system, and a bound on the chance that it has another count than `model`.
pub fn repair(
    model: &NonlinearModel,
    allowed_error: f64,
    rng: &mut dyn RngCore,
    progress: &dyn Progress,
) -> std::result::Result<(NonlinearModel, f64), Error> {
    let before = analyse(model, allowed_error / 2.0, rng, progress)?.count;
    let Some(dof) = before.solutions.dof.filter(|_| model.equations.len() == model.unknowns.len()) else {
        let refusal = ErrorKind::NotApplicable
            .because("a nonlinear system is repaired only if it is square and has no free function");
        return Err(refusal
            .with_hint("ask for its degrees of freedom, which names the equations and the unknowns at fault")
            .into());
    };
    let mut draft = Draft {
        workspace: Workspace::new(model.graph.clone()),
        equations: model.equations.clone(),
        unknowns: model.unknowns.clone(),
        names: FreshNames::new(model, "aux"),
        start: model.start.iter().copied().collect(),
        guess: Guess::AtRest,
        is_in_doubt: false,
        point: None,
        rng,
        progress,
    };
    let outcome = draft.lower_to(dof as i64);
    let Draft { workspace: Workspace { graph, .. }, equations, unknowns, start, guess, is_in_doubt, .. } =
        draft;
    let mut repaired = model.clone();
    (repaired.graph, repaired.equations, repaired.unknowns) = (graph, equations, unknowns);
    repaired.divisors = outcome.map_err(|obstacle| refusal(&repaired, &repaired.graph, obstacle))?;
    repaired.graph.limit += repaired.graph.size();
    let is_augmented = repaired.unknowns.len() > model.unknowns.len();
    if !model.start.is_empty() {
        repaired.start = start.into_iter().collect();
        repaired.start.sort_by_key(|&(leaf, _)| {
            if let Node::Unknown(jet) = repaired.graph.node(leaf) { Ok(jet) } else { Err(leaf) }
        });
    }
    repaired.lines.clear();
    repaired.interpretation = Interpretation::default();
    repaired.interpretation.notes.extend(match guess {
        _ if !is_augmented => None,
        _ if model.start.is_empty() => Some("There is no `start:`, so the pivots were chosen at an arbitrary point, and may be 0 on your solution."),
        Guess::Elsewhere => Some("At the start a pivot is 0 or has no value, so the pivots were chosen at an arbitrary point."),
        _ if is_in_doubt => Some("The equations for the new unknowns are not linear in them, and at this start may have no real solution, or another than yours. Under `start:`, give consistent values to the derivatives too."),
        _ => None,
    }.map(str::to_owned));
    let positive = "Each factor under a root or a logarithm was taken to be positive.";
    repaired.interpretation.notes.extend(before.assumes_positive_factors.then(|| positive.to_owned()));
    let after = analyse(&repaired, allowed_error / 2.0, rng, &Guarded::quiet(progress, true))?.count;
    if after.solutions.dof != Some(dof) || after.structural != Some(dof as i64) {
        return Err(no_repair(dof as i64));
    }
    repaired.has_generic_equations = !after.generic.is_empty() && !after.is_linear;
    Ok((repaired, before.error_bound + after.error_bound))
}

fn no_repair(dof: i64) -> Error {
    let cause = format!(
        "no repair was found on which structural analysis counts {dof}: terms cancel only where equations hold that cannot be put into the others"
    );
    ErrorKind::NotApplicable
        .because(cause)
        .with_hint("solve a constraint for one unknown, and put that into the other equations")
        .into()
}

/// The structure of a draft.
struct Jacobian {
    rows: Vec<Row>,
    degree: i64,
    offsets: relax::Offsets,
    /// Minimal groups of its dependent rows.
    groups: Vec<Vec<usize>>,
}

impl Draft<'_> {
    /// Changes the system until structural analysis counts `dof`. It returns what was divided by.
    fn lower_to(&mut self, dof: i64) -> Result<Vec<Id>> {
        let (mut divisors, mut substitutions) = (Vec::new(), 0);
        loop {
            let Jacobian { rows, degree, offsets, groups } =
                self.jacobian()?.ok_or_else(|| no_repair(dof))?;
            self.progress
                .explain(format_args!("structural analysis counts {degree} in {} equations", rows.len()));
            if degree <= dof {
                return Ok(divisors);
            } else if groups.is_empty() {
                substitutions += 1;
                let found = if substitutions <= MOST_SUBSTITUTIONS { self.substitute(degree)? } else { None };
                divisors.extend(found.ok_or_else(|| no_repair(dof))?);
            }
            // A group that holds a changed equation waits for the next round.
            let mut changed = HashSet::default();
            for group in groups {
                self.progress.advance("repairing", changed.len() as u64, (degree - dof) as u64)?;
                if !group.iter().any(|row| changed.contains(row)) {
                    changed.insert(self.augment(&group, &rows, &offsets)?);
                }
            }
        }
    }

    /// It first removes each derivative that is written in an equation but does not matter to it, since other programs
    /// would count it. `None` if no matching covers the unknowns.
    fn jacobian(&mut self) -> Result<Option<Jacobian>> {
        let mut rows = Vec::new();
        for is_cleaned in [false, true] {
            let written = linearise::rows(&mut self.workspace, &self.equations, self.progress)?;
            rows =
                linearise::nonzero(&mut self.workspace, &written, &mut self.point, self.rng, self.progress)?;
            let with_idle = Vec::from_iter(
                (0..rows.len())
                    .filter(|&at| !is_cleaned && written[at].terms().len() > rows[at].terms().len()),
            );
            if with_idle.is_empty() {
                break;
            }
            with_idle.into_iter().try_for_each(|at| self.remove_idle(at, &written[at], &rows[at]))?;
        }
        let system = linearise::system(&linearise::pattern(&rows, self.unknowns.len()));
        let Some(structure) = system.square() else { return Ok(None) };
        let offsets = structure.canonical_offsets();
        let mut entries = vec![Vec::new(); rows.len()];
        for (row, column, entry) in linearise::jacobian(&rows, &offsets) {
            entries[row].push((column, entry));
        }
        let factors = self.factors(&entries, rows.len())?;
        let mut groups = Vec::from_iter(factors.left_kernel().map(|vector| vector.indices));
        groups.iter_mut().for_each(|group| group.sort_unstable());
        groups.sort_by_key(Vec::len);
        Ok(Some(Jacobian { rows, degree: structure.degree(), offsets, groups }))
    }

    /// Puts constants for the derivatives that are `written` in an equation and are not `kept`, unless that divides by 0.
    fn remove_idle(&mut self, at: usize, written: &Row, kept: &Row) -> Result<()> {
        for guess in [Guess::AtRest, Guess::Elsewhere] {
            let (graph, start) = (&mut self.workspace.graph, Start { given: &self.start, guess });
            let idle = written.terms().iter().filter(|term| !kept.terms().contains(term));
            let constant = |term: &dvsf_series::Term<Id>| {
                let leaf =
                    graph.intern(Node::Unknown(Jet { index: term.column as u32, order: term.power as u32 }));
                let value = dvsf_field::Rational::from_f64(start.of(graph, leaf)).expect("a start is finite");
                (leaf, graph.number(value))
            };
            let constants = Vec::from_iter(idle.map(constant));
            // On another branch the derivative may matter.
            let cleaned = graph.substituted(self.equations[at], &constants);
            if !graph.has(self.equations[at], Content::Switch)
                && self.workspace.are_zero(&[cleaned], &mut self.point, self.rng).is_ok()
            {
                self.equations[at] = cleaned;
                break;
            }
        }
        Ok(())
    }

    /// Puts the simplest equations into the others, where terms cancel only because those hold. It returns what that divided
    /// by, or `None` if it does not help to lower this structural `degree`.
    fn substitute(&mut self, degree: i64) -> Result<Option<Vec<Id>>> {
        let original = self.equations.clone();
        for reach in [Reach::Algebraic, Reach::Constant, Reach::Division] {
            let mut definitions =
                Definitions::new(&mut self.workspace, &original, |_| true, reach, self.rng, self.progress)?;
            let (graph, mut divisors) = (&mut self.workspace.graph, Vec::new());
            for (row, &equation) in original.iter().enumerate() {
                self.equations[row] = match definitions.solved[row] {
                    Some(solved) => {
                        divisors.extend(solved.divisor.filter(|divisor| !divisors.contains(divisor)));
                        let value = definitions.applied(graph, solved.leaf)?;
                        graph.sub(solved.leaf, value)
                    }
                    None => definitions.applied(graph, equation)?,
                };
            }
            let at_start =
                graph.approximate(&divisors, |leaf| self.start.get(&leaf).copied().unwrap_or(f64::NAN));
            if let Some(place) = at_start.iter().position(|&value| value == 0.0) {
                return Err(Obstacle::Unsupported(
                    divisors[place],
                    "is 0 at the start, and the repair would divide by it",
                ));
            } else if self.jacobian()?.is_some_and(|found| found.degree < degree || !found.groups.is_empty())
            {
                return Ok(Some(divisors));
            }
        }
        Ok(None)
    }
}
