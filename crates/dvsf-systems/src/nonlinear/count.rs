//! The count of a system without switches, at random points that satisfy the equations that are cheap to solve.

use dvsf_linalg::Progress;
use dvsf_model::parts::{Content, Id};
use dvsf_model::{Algorithm, Error, ErrorKind, Local, Model, Solutions};
use dvsf_modular::elementary::{Linearisation, Obstacle, ROOT_OF_A_SQUARE, Row, Trajectory, Workspace};
use dvsf_modular::parts::{Guarded, algorithm_of};
use dvsf_series::{Expansion, Extent, Nature, SkewRow};
use rand::RngCore;

use super::definitions::Definitions;
use super::search::{Reach, may_hold_root};
use super::signs::{self, Jump};
use super::unsolved::Unsolved;
use super::{Result, is_final, linearise, optional};
use crate::dependencies::{Dependencies, DependenciesTask};
use crate::index::Sought;
use crate::{Cancelling, System};

/// The minors that a count and its diagnosis rest on, at each level of the expansion.
const MINORS: f64 = 8.0;
/// A point whose chance of error is above this is of no use.
const HIGHEST_CHANCE: f64 = 0.01;
/// The most points that are drawn for one count.
const MOST_DRAWS: usize = 200;

/// What the linearisation of a system shows.
#[derive(Clone, Debug)]
pub struct Count {
    /// The count itself.
    pub solutions: Solutions,
    /// The count of structural analysis, which leaves out only the derivatives on which an equation never depends.
    pub structural: Option<i64>,
    /// Where that is wrong, the groups of equations whose highest derivatives cancel.
    pub cancelling: Cancelling,
    /// For an index of 2 or more, the equations that are differentiated most often, if they were found.
    pub differentiated: Option<Vec<usize>>,
    /// What a system that is singular, or is not square, lacks and has to spare, if that was found.
    pub dependencies: Option<Dependencies>,
    /// The equations that the points do not satisfy.
    pub generic: Vec<usize>,
    /// Those of them that the others turn into a condition with no unknown, which cannot hold.
    pub violated: Vec<usize>,
    /// The equations that were solved by dividing by something that holds an unknown.
    pub divided: Vec<usize>,
    /// Whether a root or a logarithm of a product was split, as if each factor were positive.
    pub assumes_positive_factors: bool,
    /// Whether no coefficient of the linearisation holds an unknown.
    pub is_linear: bool,
    /// A linear system with the same signature matrix.
    pub pattern: Model,
    /// The algorithm that found the count.
    pub algorithm: Algorithm,
    /// A bound on the chance that the points were unlucky.
    pub error_bound: f64,
    /// The nodes of `sign` whose argument is 0 at the points.
    pub(super) at_jump: Vec<Id>,
}

/// What one point shows.
#[derive(PartialEq)]
struct Trial {
    solutions: Solutions,
    cancelling: Cancelling,
    differentiated: Option<Vec<usize>>,
    dependencies: Option<Dependencies>,
}

/// A system on one branch, and what its count may cost.
pub(super) struct Counter<'a> {
    pub(super) workspace: &'a mut Workspace,
    pub(super) equations: &'a [Id],
    pub(super) columns: usize,
    /// Which equations may be solved.
    pub(super) usable: &'a dyn Fn(usize) -> bool,
    /// The values that the user gave to some leaves.
    pub(super) start: &'a [(Id, f64)],
    pub(super) jumps: &'a [Jump],
    pub(super) allowed_error: f64,
    pub(super) rng: &'a mut dyn RngCore,
    pub(super) progress: &'a dyn Progress,
}

impl Counter<'_> {
    /// It solves fewer equations where solving more leads to expressions that are too large, or are beyond the method.
    pub(super) fn count(&mut self) -> Result<Count> {
        let written = linearise::rows(self.workspace, self.equations, self.progress)?;
        let rows = linearise::nonzero(self.workspace, &written, &mut None, self.rng, self.progress)?;
        let limit = self.workspace.graph.limit;
        let mut attempt = |reach: Reach| {
            // What an abandoned attempt added to the graph does not count against the next.
            self.workspace.graph.limit = limit / 2 + self.workspace.graph.size();
            self.count_with(&rows, reach)
        };
        // If the simplest differential equations make a divisor 0, the system has no value on any solution.
        let is_undefined = |obstacle: &Obstacle| matches!(obstacle, Obstacle::Zero(_));
        let mut result = attempt(Reach::Root);
        for reach in [Reach::Division, Reach::Constant, Reach::Algebraic, Reach::Cautious] {
            match &result {
                Err(obstacle)
                    if !is_final(obstacle) && (reach > Reach::Algebraic || !is_undefined(obstacle)) =>
                {
                    result = attempt(reach)
                }
                _ => break,
            }
        }
        // Solving may put a square under a root. That cannot matter if the system Jacobian is nonsingular and has no root.
        if matches!(result, Err(Obstacle::Unsupported(_, ROOT_OF_A_SQUARE)))
            && let Some(count) = optional(attempt(Reach::Outside))?
            && self.is_decided_without_roots(&count, &rows)
        {
            return Ok(count);
        }
        result
    }

    fn is_decided_without_roots(&self, count: &Count, rows: &[Row]) -> bool {
        let (graph, system) = (&self.workspace.graph, linearise::system(&count.pattern));
        system.square().is_some_and(|structure| {
            let entries = linearise::jacobian(rows, &structure.canonical_offsets());
            let parts = graph
                .parts(entries.into_iter().map(|(.., entry)| entry), |id| !graph.has(id, Content::Unknown));
            count.solutions.dof == structure.degree().try_into().ok()
                && !parts.into_iter().any(|id| may_hold_root(graph, id))
        })
    }

    fn count_with(&mut self, generic_rows: &[Row], reach: Reach) -> Result<Count> {
        let Self { equations, columns, progress, .. } = *self;
        let (workspace, rng) = (&mut *self.workspace, &mut *self.rng);
        let mut definitions = Definitions::new(workspace, equations, self.usable, reach, rng, progress)?;
        let mut rows = Vec::with_capacity(generic_rows.len());
        for row in generic_rows {
            let mut applied = Vec::with_capacity(row.terms().len());
            for term in row.terms() {
                applied.push(definitions.applied(&mut workspace.graph, term.coefficient)?);
            }
            let mut applied = applied.into_iter();
            rows.push(row.relabelled(|_| applied.next().expect("there is one for each term")));
        }
        let flow = definitions.flow(&mut workspace.graph)?;
        let mut point = None;
        let rows = linearise::nonzero(workspace, &rows, &mut point, rng, progress)
            .map_err(|obstacle| definitions.named(&mut workspace.graph, obstacle, equations))?;
        let matrix = Linearisation::new(workspace, &rows, columns, &flow)?;
        workspace.check_identities(matrix.parts(), rng, progress)?;

        let unsolved = Unsolved::new(workspace, &mut definitions, equations, &mut point, rng, progress)?;
        let divided = Vec::from_iter(
            (0..equations.len())
                .filter(|&row| definitions.solved[row].is_some_and(|solved| solved.divisor.is_some())),
        );
        signs::check_factors(workspace, &mut definitions, self.start, rng)?;
        let at_jump = signs::at_jump(workspace, &mut definitions, self.jumps, rng)?;

        let pattern = linearise::pattern(generic_rows, columns);
        let as_written = linearise::system(&pattern);
        let own_pattern = rows
            .iter()
            .zip(generic_rows)
            .any(|(own, generic)| own.terms().len() < generic.terms().len())
            .then(|| linearise::pattern(&rows, columns));
        let own = own_pattern.as_ref().map(linearise::system);
        let solver = Solver {
            as_written: &as_written,
            generic_rows,
            own: own.as_ref(),
            pattern: own_pattern.as_ref().unwrap_or(&pattern),
        };
        let (mut best, mut error_bound) = (None, 1.0);
        for draw in 0..MOST_DRAWS {
            let trajectory =
                workspace.at_some_point(&mut point, rng, |workspace, point| matrix.at(workspace, point))?;
            point = None;
            let (trial, algorithm) = solver.trial(&trajectory, &Guarded::quiet(progress, draw > 0))?;
            let chance = trajectory.chance_of_error(MINORS);
            if chance > HIGHEST_CHANCE {
                break;
            }
            // A wrong answer needs every point that agrees on it to be unlucky.
            error_bound =
                if best.as_ref() == Some(&trial) { error_bound * chance } else { chance * (draw + 1) as f64 };
            if error_bound > self.allowed_error {
                best = Some(trial);
                continue;
            }
            let Trial { solutions, cancelling, differentiated, dependencies } = trial;
            // A contradiction needs dependent rows, and proves nothing about the solutions that a division left out.
            let may_be_violated = solutions.rank < equations.len() && divided.is_empty();
            let violated = if may_be_violated {
                unsolved.violated(workspace, self.usable, rng, progress)?
            } else {
                Vec::new()
            };
            return Ok(Count {
                solutions,
                structural: as_written.structural(),
                cancelling,
                differentiated,
                dependencies,
                generic: unsolved.rows(),
                at_jump,
                violated,
                divided,
                assumes_positive_factors: workspace.assumes_positive_factors(),
                is_linear: generic_rows
                    .iter()
                    .flat_map(Row::terms)
                    .all(|term| !workspace.graph.has(term.coefficient, Content::Unknown)),
                pattern,
                algorithm,
                error_bound: error_bound.max(f64::MIN_POSITIVE),
            });
        }
        Err(Error::from(
            ErrorKind::Limit
                .because("the expressions are of too high a degree for random points to decide the count"),
        )
        .into())
    }
}

/// The matching problems of one system, which serve every point.
struct Solver<'a> {
    as_written: &'a System,
    generic_rows: &'a [Row],
    /// That of the terms that are not zero at the points, if those are fewer.
    own: Option<&'a System>,
    pattern: &'a Model,
}

impl Solver<'_> {
    fn trial(&self, matrix: &Trajectory<'_>, progress: &dyn Progress) -> Result<(Trial, Algorithm)> {
        let found =
            self.own.unwrap_or(self.as_written).solve(matrix, Sought::Diagnosis, &|_, _| false, progress)?;
        let (count, [rows, columns]) = (found.value.count, [matrix.row_count(), matrix.column_count()]);
        let mut trial = Trial {
            solutions: Solutions::new(count.dof(), count.index, count.rank, columns),
            cancelling: Cancelling::default(),
            differentiated: found.value.differentiated.map(|found| found.rows),
            dependencies: None,
        };
        if self.as_written.structural().is_some_and(|structural| count.degree != Some(structural)) {
            trial.cancelling =
                self.as_written.cancelling(&AsWritten { matrix, rows: self.generic_rows }, None, progress)?;
        }
        if count.rank < rows.max(columns) {
            let task = DependenciesTask::new(&Local::system(self.pattern, false)?.0, count.rank);
            trial.dependencies = Some(task.by_expansions(matrix, 1, progress)?.0);
        }
        Ok((trial, algorithm_of(found.method)))
    }
}

/// A matrix with the signature that it has away from the points, where fewer of its terms are zero.
struct AsWritten<'a, E> {
    matrix: &'a E,
    rows: &'a [Row],
}

impl<F: dvsf_field::Field, E: Expansion<F>> Expansion<F> for AsWritten<'_, E> {
    fn field(&self) -> &F {
        self.matrix.field()
    }

    fn row_count(&self) -> usize {
        self.matrix.row_count()
    }

    fn column_count(&self) -> usize {
        self.matrix.column_count()
    }

    fn nature(&self) -> Nature {
        self.matrix.nature()
    }

    fn signature(&self, row: usize) -> Vec<Extent> {
        self.rows[row].extents()
    }

    fn row(&self, row: usize, power: i64, depth: usize) -> SkewRow<F::Elem> {
        self.matrix.row(row, power, depth)
    }
}
