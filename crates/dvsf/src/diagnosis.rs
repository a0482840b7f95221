//! Which part of a system causes its count: what it lacks, what it has to spare, and what raises its index.

use dvsf_certificate::find::Finder;
use dvsf_linalg::Progress;
use dvsf_model::{Local, Model};
use dvsf_modular::Outcome;
use dvsf_modular::parts::Guarded;
use dvsf_systems::CountTask;
use dvsf_systems::parts::{Dependencies, DependenciesTask, DifferentiatedTask, Remainders, remainders};
use dvsf_text::Problem;
use serde::Serialize;

use crate::decide::{ADVICE_BUDGET, Decider, try_exactly};
use crate::{Algorithm, Certainty, Error, Solutions, Special};

/// Which part of a system causes its count. Indices start at 0, and ascend.
///
/// It has a certainty of its own, which `==` ignores. A part that would take far longer than the count is left open.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Diagnosis {
    /// The unknowns that a free function enters, or `None` if that was left open.
    pub undetermined: Option<Vec<usize>>,
    /// For each redundant equation, a minimal group of equations whose left-hand sides are dependent.
    pub dependent: Vec<Vec<usize>>,
    /// False if groups were left out.
    pub dependent_is_complete: bool,
    /// Whether the right-hand sides satisfy the relations among the left-hand sides. It is `None` if that depends on
    /// functions that are not written out, as for a matrix with dependent rows, or was left open.
    pub consistent: Option<bool>,
    /// The relations that the right-hand sides violate, or may violate. The first kind comes first.
    pub requirements: Vec<Requirement>,
    /// For an index of 2 or more, the equations whose right-hand sides are differentiated most often. It is `None` if
    /// that was left open.
    pub differentiated: Option<Vec<usize>>,
    /// What [`SystemQuery::special`](crate::SystemQuery::special) asked for.
    pub special: Option<Special>,
    /// How sure all of this is.
    #[serde(rename = "diagnosis")]
    pub certainty: Certainty,
}

/// What some dependent equations require of their right-hand sides.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Requirement {
    /// The equations.
    pub equations: Vec<usize>,
    /// What must be zero, as a problem file writes it.
    pub zero: String,
    /// Whether it is known not to be zero, so that there is no solution.
    #[serde(rename = "violated")]
    pub is_violated: bool,
}

impl PartialEq for Diagnosis {
    fn eq(&self, other: &Self) -> bool {
        self.undetermined == other.undetermined
            && self.dependent == other.dependent
            && self.dependent_is_complete == other.dependent_is_complete
            && self.consistent == other.consistent
            && self.requirements == other.requirements
            && self.differentiated == other.differentiated
            && self.special == other.special
    }
}

impl Eq for Diagnosis {}

/// A system that has been counted.
#[derive(Clone, Copy)]
pub(crate) struct Counted<'a> {
    pub(crate) model: &'a Model,
    pub(crate) local: &'a Local<'a>,
    /// Whether the caller asked to read a commuting operator as the shift.
    pub(crate) discrete: bool,
    pub(crate) solutions: Solutions,
    pub(crate) progress: &'a dyn Progress,
}

impl Counted<'_> {
    /// The diagnosis, but for its special values. `task` gave the count, on the first draws of `decider`.
    pub(crate) fn diagnosis(&self, decider: &mut Decider<'_>, task: &CountTask) -> Result<Diagnosis, Error> {
        let mut diagnosis = Diagnosis {
            undetermined: Some(Vec::new()),
            dependent: Vec::new(),
            dependent_is_complete: true,
            consistent: Some(true),
            requirements: Vec::new(),
            differentiated: Some(Vec::new()),
            special: None,
            certainty: Certainty::Proven,
        };
        let Solutions { index, rank, free_functions, .. } = self.solutions;
        let has_spare_rows = rank < self.local.matrix.row_count();
        if let Some(index @ 2..) = index {
            decider.rewind();
            let found = decider.advise(&DifferentiatedTask(task), |finder| {
                DifferentiatedTask::run_exactly(finder.local, index, finder.progress)
            })?;
            diagnosis.certainty = found.as_ref().map_or(Certainty::Proven, |found| found.certainty);
            diagnosis.differentiated =
                found.and_then(|found| found.value).filter(|(own, _)| *own == index).map(|(_, rows)| rows);
        } else if free_functions > 0 || has_spare_rows {
            let found = self.dependencies(decider)?;
            diagnosis.certainty = found.as_ref().map_or(Certainty::Proven, |found| found.certainty);
            if let Some(found) = found.and_then(|found| found.value) {
                diagnosis.undetermined = found.undetermined;
                diagnosis.dependent_is_complete = !found.dependent.is_cut_short;
                diagnosis.dependent = found.dependent.groups;
            } else {
                diagnosis.undetermined = (free_functions == 0).then(Vec::new);
                diagnosis.dependent_is_complete = !has_spare_rows;
            }
        }
        if has_spare_rows {
            self.check_right_sides(&mut diagnosis)?;
        }
        Ok(diagnosis)
    }

    fn dependencies(
        &self,
        decider: &mut Decider<'_>,
    ) -> Result<Option<Outcome<Option<Dependencies>>>, Error> {
        let task = DependenciesTask::new(self.local, self.solutions.rank);
        let exactly = |finder: Finder<'_>| Ok(Some(task.run_exactly(finder.local, finder.progress)?));
        if !decider.suits_row_operations() {
            return decider.advise(&task, exactly);
        }
        if let Some(found) = decider.sample(&task.by_matchings())?.filter(|found| found.value.is_some()) {
            return Ok(Some(found));
        }
        match try_exactly(ADVICE_BUDGET, self.local, &Guarded::quiet(self.progress, true), exactly)? {
            Some(found) => Ok(Some(Outcome::proven(found, Algorithm::Relaxation))),
            None => decider.sample(&task),
        }
    }

    fn check_right_sides(&self, diagnosis: &mut Diagnosis) -> Result<(), Error> {
        diagnosis.consistent = None;
        let Some(equations) = self.model.equations() else { return Ok(()) };
        let mut rows = diagnosis.dependent.concat();
        rows.extend((0..self.local.matrix.row_count()).filter(|_| !diagnosis.dependent_is_complete));
        rows.sort_unstable();
        rows.dedup();
        if rows.iter().all(|&row| equations.is_homogeneous(row)) {
            diagnosis.consistent = Some(true);
            return Ok(());
        }
        let found = try_exactly(ADVICE_BUDGET, self.local, &Guarded::quiet(self.progress, true), |finder| {
            remainders(self.model, finder.local, &rows, self.discrete, finder.progress)
        })?;
        let Some(Remainders { model, equations, holds }) = found else { return Ok(()) };
        let is_violated = holds.contains(&Some(false));
        diagnosis.consistent = (is_violated || !holds.contains(&None)).then_some(!is_violated);
        let remainders = Problem::from(model);
        let requirement = |(row, (equations, holds)): (usize, (Vec<usize>, Option<bool>))| {
            let zero = remainders.right_side(row).filter(|zero| zero != "0")?;
            Some(Requirement { equations, zero, is_violated: holds == Some(false) })
        };
        diagnosis.requirements =
            equations.into_iter().zip(holds).enumerate().filter_map(requirement).collect();
        diagnosis.requirements.sort_by_key(|found| (!found.is_violated, found.equations.len()));
        Ok(())
    }
}
