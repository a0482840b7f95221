//! One step of Oki's augmentation method, for a group of equations whose highest derivatives cancel.
//!
//! One equation of the group does not depend on those derivatives once the others hold. So the others are copied, with new
//! unknowns for the pivot derivatives and constants for the rest, and that equation gets the same new unknowns and
//! constants. Near a point where the pivots are not 0, the solutions stay the same, and the structural count falls.

use std::collections::BTreeSet;

use dvsf_field::Rational;
use dvsf_linalg::{Progress, SparseLu, SparseMatrix};
use dvsf_model::parts::{FreshNames, Graph, Id, Jet, Node};
use dvsf_model::{Error, ErrorKind};
use dvsf_modular::elementary::{Obstacle, Point, Row, Workspace};
use foldhash::HashMap;
use nalgebra::DMatrix;
use rand::RngCore;
use relax::Offsets;

use super::Result;
use super::pivots::{self, Guess, Start};

/// The pivots of a group are chosen in a dense matrix, of up to this many rows.
const MOST_ROWS: usize = 400;

/// A system that is being repaired.
pub(super) struct Draft<'a> {
    pub(super) workspace: Workspace,
    pub(super) equations: Vec<Id>,
    pub(super) unknowns: Vec<String>,
    pub(super) names: FreshNames,
    pub(super) start: HashMap<Id, f64>,
    /// The furthest from the start that pivots had to be chosen.
    pub(super) guess: Guess,
    /// Whether some copies may have no solution at the start, or another than the one that was found.
    pub(super) is_in_doubt: bool,
    pub(super) point: Option<Point>,
    pub(super) rng: &'a mut dyn RngCore,
    pub(super) progress: &'a dyn Progress,
}

impl Draft<'_> {
    /// The factors of a matrix of expressions, at a random point.
    pub(super) fn factors(
        &mut self,
        rows: &[Vec<(usize, Id)>],
        columns: usize,
    ) -> Result<SparseLu<dvsf_modular::elementary::Gaussian>> {
        let (field, matrix) =
            self.workspace.at_some_point(&mut self.point, self.rng, |workspace, point| {
                let mut matrix = SparseMatrix::new(columns);
                for row in rows {
                    let values =
                        row.iter().map(|&(column, entry)| Ok((column, workspace.value(point, entry)?)));
                    matrix.push_row(values.collect::<Result<Vec<_>>>()?);
                }
                Ok((*point.field(), matrix))
            })?;
        Ok(SparseLu::new(&field, &matrix, self.progress)?)
    }

    /// Repairs a minimal `group` of dependent rows of the system Jacobian, and returns the row that it changed.
    pub(super) fn augment(&mut self, group: &[usize], rows: &[Row], offsets: &Offsets) -> Result<usize> {
        if group.len() > MOST_ROWS {
            let cause =
                format!("a group of equations that cancel passes the limit of {MOST_ROWS} for a repair");
            return Err(Error::from(ErrorKind::Limit.because(cause)).into());
        }
        let tight = |row: usize| rows[row].terms().iter().filter(move |term| offsets.is_tight(row, term));
        let columns = Vec::from_iter(BTreeSet::from_iter(
            group.iter().flat_map(|&row| tight(row).map(|term| term.column)),
        ));
        let entry = |row: usize, column: usize| {
            tight(row).find(|term| term.column == column).map_or(Graph::ZERO, |term| term.coefficient)
        };
        let entries = Vec::from_iter(
            group.iter().flat_map(|&row| columns.iter().map(move |&column| entry(row, column))),
        );
        let lowest = group.iter().map(|&row| offsets.rows[row]).min().expect("a group has a row");
        let may_be_left = Vec::from_iter(group.iter().map(|&row| offsets.rows[row] == lowest));

        let graph = &mut self.workspace.graph;
        let highest =
            |&column: &usize| Jet { index: column as u32, order: (offsets.columns[column] - lowest) as u32 };
        let leaves = Vec::from_iter(columns.iter().map(highest).map(|jet| graph.intern(Node::Unknown(jet))));
        let differentiated = |&row: &usize| {
            (lowest..offsets.rows[row]).try_fold(self.equations[row], |id, _| graph.derivative(id))
        };
        let equations: Vec<Id> = group.iter().map(differentiated).collect::<std::result::Result<_, _>>()?;
        for guess in [Guess::AtRest, Guess::Moving, Guess::Elsewhere] {
            let (graph, start) = (&self.workspace.graph, Start { given: &self.start, guess });
            let values = graph.approximate(&entries, |leaf| start.of(graph, leaf));
            let Some((left, pivots)) =
                pivots::choose(DMatrix::from_row_slice(group.len(), columns.len(), &values), &may_be_left)
            else {
                continue;
            };
            if let Some(changed) = self.copy(&equations, left, &leaves, &pivots, guess)? {
                self.equations[group[left]] = changed;
                self.guess = self.guess.max(guess);
                return Ok(group[left]);
            }
        }
        let refusal = ErrorKind::NotApplicable
            .because("no point was found at which the equations that cancel have real, nonzero pivots");
        Err(Error::from(refusal.with_hint("give values near the solution of interest, under `start:`"))
            .into())
    }

    /// Adds the copies of all the `equations` but the one that is `left`, and returns that one. It adds nothing if the
    /// constants would make the copies singular.
    fn copy(
        &mut self,
        equations: &[Id],
        left: usize,
        leaves: &[Id],
        pivots: &[usize],
        guess: Guess,
    ) -> Result<Option<Id>> {
        let (graph, start) = (&mut self.workspace.graph, Start { given: &self.start, guess });
        let first = self.unknowns.len();
        let new = Vec::from_iter(
            (first..first + pivots.len())
                .map(|index| graph.intern(Node::Unknown(Jet { index: index as u32, order: 0 }))),
        );
        let guesses = Vec::from_iter(pivots.iter().map(|&pivot| start.of(graph, leaves[pivot])));
        let replacement = |(at, &leaf): (usize, &Id)| match pivots.iter().position(|&pivot| pivot == at) {
            Some(place) => (leaf, new[place]),
            None => {
                (leaf, graph.number(Rational::from_f64(start.of(graph, leaf)).expect("a start is finite")))
            }
        };
        let replacements = Vec::from_iter(leaves.iter().enumerate().map(replacement));
        let mut copies =
            Vec::from_iter(equations.iter().map(|&equation| graph.substituted(equation, &replacements)));
        let changed = copies.remove(left);
        let mut jacobian = vec![Graph::ZERO; new.len() * new.len()];
        for (row, &copy) in copies.iter().enumerate() {
            for (jet, partial) in
                graph.partials(copy)?.into_iter().filter(|(jet, _)| jet.index as usize >= first)
            {
                jacobian[row * new.len() + jet.index as usize - first] = partial;
            }
        }
        let solution = start.solve(graph, &copies, &jacobian, &new, guesses);
        let is_nonlinear =
            graph.parts(jacobian.iter().copied(), |_| false).iter().any(|part| new.contains(part));
        let is_guessed =
            guess == Guess::Elsewhere || leaves.iter().any(|leaf| !self.start.contains_key(leaf));
        let rows = Vec::from_iter(
            jacobian.chunks(new.len().max(1)).map(|row| Vec::from_iter(row.iter().copied().enumerate())),
        );
        let has_values =
            self.workspace.are_zero(&[&copies[..], &[changed]].concat(), &mut self.point, self.rng);
        match has_values.and_then(|_| self.factors(&rows, new.len())) {
            Err(stopped @ Obstacle::Stopped(_)) => return Err(stopped),
            Ok(factors) if factors.rank() == new.len() => {}
            _ => return Ok(None),
        }
        self.is_in_doubt |= is_nonlinear && (is_guessed || solution.is_none());
        self.start.extend(new.iter().copied().zip(solution.into_iter().flatten()));
        self.unknowns.extend(new.iter().map(|_| self.names.take()));
        self.equations.extend(copies);
        Ok(Some(changed))
    }
}
