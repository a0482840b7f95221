//! Every question as one call, with defaults for whatever the caller does not care about.

use std::fmt;

use dvsf_circuit::Circuit;
use dvsf_model::NonlinearModel;
use dvsf_text::{NonlinearProblem, Problem};
use rand::rngs::StdRng;
use rand::{RngCore, SeedableRng};

use crate::nodal::{self, CircuitAnswer, Inquiry};
use crate::nonlinear::{self, NonlinearFreedom};
use crate::rounded::{self, Tolerance};
use crate::{
    Answer, AssignQuery, BestMatching, Certificate, Checked, CostMatrix, Degrees, DetQuery, Determinant,
    EdmondsQuery, Error, Exponents, Freedom, Model, NcRankQuery, Options, Progress, Ranks, Rejection, Silent,
    Smith, SmithQuery, Solutions, SystemQuery, Valuation, assign, det, dof, ncrank, reduce, smith, weighted,
};

/// Answers questions about a [`Model`], or about a [`Problem`] that was read from text.
///
/// By default it allows a chance of error of 1e-9, draws fresh random numbers, reports no progress, and checks for
/// rounding where the numbers call for it. One solver can serve many calls, from several threads at once.
///
/// ```
/// use dvsf::{ErrorKind, Matrix, Model, Solver};
///
/// let model = Model::pencil(Matrix::from_rows([[1, 1], [1, 1]])?, Matrix::from_rows([[1, 0], [0, 0]])?)?;
/// let solver = Solver::new().exact().seed(7).memory(64 << 20);
/// assert!(solver.dof(&model)?.as_written.certainty.is_proven());
/// assert_eq!(solver.memory(10).dof(&model).unwrap_err().kind(), ErrorKind::Memory);
/// # Ok::<(), dvsf::Error>(())
/// ```
#[derive(Clone, Copy)]
#[must_use]
pub struct Solver<'a> {
    options: Options,
    tolerance: Tolerance,
    seed: Option<u64>,
    progress: &'a dyn Progress,
}

impl Default for Solver<'_> {
    fn default() -> Self {
        Self::new()
    }
}

impl From<Options> for Solver<'_> {
    fn from(options: Options) -> Self {
        Self { options, tolerance: Tolerance::Auto, seed: None, progress: &Silent }
    }
}

/// The settings.
impl<'a> Solver<'a> {
    /// A solver with the defaults.
    pub fn new() -> Self {
        Options::default().into()
    }

    /// Sets the largest allowed chance of a wrong answer.
    pub fn error(mut self, chance: f64) -> Self {
        self.options.error = chance;
        self
    }

    /// Gives only proven answers for the numbers as written, and otherwise refuses.
    pub fn exact(mut self) -> Self {
        self.options.exact = true;
        self
    }

    /// Returns a [`Certificate`] with each answer as written. This implies [`exact`](Self::exact).
    pub fn certificate(mut self) -> Self {
        self.options.certificate = true;
        self
    }

    /// Sets the most bytes that each call may take. Other calls in the process keep their own limits.
    pub fn memory(mut self, bytes: u64) -> Self {
        self.options.memory = Some(bytes);
        self
    }

    /// Checks for rounding with this relative tolerance, whatever the numbers look like. 0 turns the check off.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Tolerance::Given(tolerance), ..self }
    }

    /// Makes each call repeat the same random draws. The error bound assumes that the input does not depend on them.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed: Some(seed), ..self }
    }

    /// Reports to `progress`, which can also cancel a call.
    pub fn progress(self, progress: &'a dyn Progress) -> Self {
        Self { progress, ..self }
    }

    fn run<T>(&self, job: impl FnOnce(&mut dyn RngCore) -> T) -> T {
        self.options.limited(|| match self.seed {
            Some(seed) => job(&mut StdRng::seed_from_u64(seed)),
            None => job(&mut rand::rng()),
        })
    }
}

/// The questions.
impl Solver<'_> {
    /// The degrees of freedom and the index of a linear system. A commuting operator is d/dt.
    ///
    /// ```
    /// use dvsf::{Basis, Matrix, Model, Solver};
    ///
    /// // E is singular, but its rounded entries are not.
    /// let e = Matrix::from_rows([[3.0, 1.0], [1.0, 1.0 / 3.0]])?;
    /// let a = Matrix::from_triplets(2, 2, [(0, 0, -1), (1, 1, -1)])?;
    /// let answer = Solver::new().dof(&Model::pencil(e, a)?)?;
    /// assert_eq!((answer.value.dof, answer.value.index, answer.basis), (Some(1), Some(1), Basis::Rounded));
    /// assert_eq!(answer.as_written.value.dof, Some(2));
    /// # Ok::<(), dvsf::Error>(())
    /// ```
    pub fn dof(&self, model: &Model) -> Result<Checked<Solutions, Freedom>, Error> {
        self.dof_with(model, &SystemQuery::default())
    }

    /// As [`dof`](Self::dof), for any query.
    pub fn dof_with(&self, model: &Model, query: &SystemQuery) -> Result<Checked<Solutions, Freedom>, Error> {
        self.run(|rng| {
            let as_written = dof::answer(model, query, &self.options, rng, self.progress)?;
            let check = rounded::dof(model, query, self.tolerance, rng, self.progress)?;
            Ok(Checked::new(as_written.value.solutions(), as_written, check))
        })
    }

    /// The degrees of freedom and the index of a differential system that need not be linear, from its linearisation.
    ///
    /// ```
    /// let pendulum = "unknowns: x, y, f\nx'' = -f*x\ny'' = 9.8 - f*y\nx^2 + y^2 = 1".parse::<dvsf::text::NonlinearProblem>()?;
    /// let count = dvsf::Solver::new().dof_nonlinear(&pendulum)?.value.freedom;
    /// assert_eq!((count.dof, count.index), (Some(2), Some(3)));
    /// # Ok::<(), dvsf::Error>(())
    /// ```
    pub fn dof_nonlinear(&self, model: &NonlinearModel) -> Result<Answer<NonlinearFreedom>, Error> {
        Ok(self.dof_and_pattern(model)?.0)
    }

    pub(crate) fn dof_and_pattern(
        &self,
        model: &NonlinearModel,
    ) -> Result<(Answer<NonlinearFreedom>, Model), Error> {
        self.run(|rng| nonlinear::dof(model, &self.options, rng, self.progress))
    }

    /// A system with the same solutions near its `start`, on which structural analysis is right. It may have new unknowns,
    /// which come last.
    pub fn reduce_nonlinear(&self, model: &NonlinearModel) -> Result<Answer<NonlinearProblem>, Error> {
        self.run(|rng| nonlinear::reduce(model, &self.options, rng, self.progress))
    }

    /// The order and the index of a circuit, with its loops, its cutsets and what makes it singular at DC.
    ///
    /// It refuses a netlist with no dialect if the answer depends on the simulator.
    ///
    /// ```
    /// let circuit = "A capacitor across a source\nV1 a 0 1\nC1 a 0 1u\nR1 a b 1k\nC2 b 0 1u".parse()?;
    /// let answer = dvsf::Solver::new().circuit(&circuit)?;
    /// let count = answer.equations.as_written.value;
    /// assert_eq!((count.dof, count.index), (Some(1), Some(2)));
    /// assert_eq!(answer.findings.constraints.listed[0].to_string(), "loop of V1, C1");
    /// # Ok::<(), dvsf::Error>(())
    /// ```
    pub fn circuit(&self, circuit: &Circuit) -> Result<CircuitAnswer, Error> {
        self.circuit_with(circuit, &SystemQuery::default())
    }

    /// As [`circuit`](Self::circuit), for any query.
    pub fn circuit_with(&self, circuit: &Circuit, query: &SystemQuery) -> Result<CircuitAnswer, Error> {
        nodal::require_continuous(query)?;
        self.check_dialect(circuit, false)?;
        let equations = self.dof_with(circuit.problem(), query)?;
        self.run(|rng| Inquiry::new(&self.options, rng, self.progress).answer(circuit, equations))
    }

    pub(crate) fn check_dialect(&self, circuit: &Circuit, compares_values: bool) -> Result<(), Error> {
        self.run(|rng| {
            Inquiry::new(&self.options, rng, self.progress).check_dialect(circuit, compares_values)
        })
    }

    /// The valuation of the Dieudonné determinant at infinity, which is minus its degree.
    ///
    /// ```
    /// let problem: dvsf::text::Problem = "[[s, s^2], [1, s + 1]]".parse()?;
    /// assert_eq!(dvsf::Solver::new().det(&problem)?.value, dvsf::Valuation::Finite(-1));
    /// # Ok::<(), dvsf::Error>(())
    /// ```
    pub fn det(&self, model: &Model) -> Result<Checked<Valuation, Determinant>, Error> {
        self.det_with(model, &DetQuery::default())
    }

    /// As [`det`](Self::det), for any query.
    pub fn det_with(
        &self,
        model: &Model,
        query: &DetQuery,
    ) -> Result<Checked<Valuation, Determinant>, Error> {
        self.run(|rng| {
            let as_written = det::answer(model, query, &self.options, rng, self.progress)?;
            let check = rounded::det(model, query, self.tolerance, rng, self.progress)?;
            Ok(Checked::new(as_written.value.valuation, as_written, check))
        })
    }

    /// The exponents of the Smith–McMillan form at infinity, for a matrix of any shape.
    ///
    /// ```
    /// let problem: dvsf::text::Problem = "[[1, s], [0, 1]]".parse()?;
    /// assert_eq!(dvsf::Solver::new().smith(&problem)?.value.values(), [-1, 1]);
    /// # Ok::<(), dvsf::Error>(())
    /// ```
    pub fn smith(&self, model: &Model) -> Result<Checked<Exponents, Smith>, Error> {
        self.smith_with(model, &SmithQuery::default())
    }

    /// As [`smith`](Self::smith), for any query.
    pub fn smith_with(&self, model: &Model, query: &SmithQuery) -> Result<Checked<Exponents, Smith>, Error> {
        self.run(|rng| {
            let as_written = smith::answer(model, query, &self.options, rng, self.progress)?;
            let check = rounded::smith(model, query, self.tolerance, rng, self.progress)?;
            Ok(Checked::new(as_written.value.exponents.clone(), as_written, check))
        })
    }

    /// An equivalent system on which structural analysis is right. It takes the numbers exactly as written.
    pub fn reduce(&self, model: &Model) -> Result<Problem, Error> {
        self.reduce_with(model, &SystemQuery::default())
    }

    /// As [`reduce`](Self::reduce), for any query.
    pub fn reduce_with(&self, model: &Model, query: &SystemQuery) -> Result<Problem, Error> {
        self.options.limited(|| reduce::answer(model, query, self.progress))
    }

    /// The rank of a matrix in noncommuting symbols.
    ///
    /// ```
    /// use dvsf::{Matrix, MatrixTerm, Model, Solver};
    ///
    /// // A skew-symmetric 3 × 3 matrix is singular only if its symbols commute.
    /// let skew = |i, j| Matrix::from_triplets(3, 3, [(i, j, 1), (j, i, -1)]);
    /// let terms = [MatrixTerm::new(0, skew(0, 1)?), MatrixTerm::new(1, skew(0, 2)?), MatrixTerm::new(2, skew(1, 2)?)];
    /// let ranks = Solver::new().ncrank(&Model::symbolic(terms)?)?.value;
    /// assert_eq!((ranks.nc_rank(), ranks.commutative), (Some(3), Some(2)));
    /// # Ok::<(), dvsf::Error>(())
    /// ```
    pub fn ncrank(&self, model: &Model) -> Result<Answer<Ranks>, Error> {
        self.ncrank_with(model, &NcRankQuery::default())
    }

    /// As [`ncrank`](Self::ncrank), for any query.
    pub fn ncrank_with(&self, model: &Model, query: &NcRankQuery) -> Result<Answer<Ranks>, Error> {
        self.run(|rng| ncrank::answer(model, query, &self.options, rng, self.progress))
    }

    /// Weighted Edmonds' problem: the degree of the determinant of a matrix that is linear in noncommuting symbols.
    ///
    /// ```
    /// use dvsf::{Matrix, MatrixTerm, Model, Solver};
    ///
    /// let heavy = MatrixTerm::new(0, Matrix::from_rows([[1, 1], [1, 1]])?).with_weight(5);
    /// let light = MatrixTerm::new(1, Matrix::from_rows([[1, 0], [0, 0]])?).with_weight(2);
    /// assert_eq!(Solver::new().edmonds(&Model::symbolic([heavy, light])?)?.value.degree, Some(7));
    /// # Ok::<(), dvsf::Error>(())
    /// ```
    pub fn edmonds(&self, model: &Model) -> Result<Answer<Degrees>, Error> {
        self.edmonds_with(model, &EdmondsQuery::default())
    }

    /// As [`edmonds`](Self::edmonds), for any query.
    pub fn edmonds_with(&self, model: &Model, query: &EdmondsQuery) -> Result<Answer<Degrees>, Error> {
        self.run(|rng| weighted::answer(model, query, &self.options, rng, self.progress))
    }

    /// The matching of least cost among the largest ones. It is always proven.
    ///
    /// ```
    /// let costs = dvsf::CostMatrix::from_rows([[0.1, 0.5], [0.3, 0.2]])?;
    /// assert_eq!(dvsf::Solver::new().assign(&costs)?.value.cost.to_string(), "3/10");
    /// # Ok::<(), dvsf::Error>(())
    /// ```
    pub fn assign(&self, costs: &CostMatrix) -> Result<Answer<BestMatching>, Error> {
        self.assign_with(costs, &AssignQuery::default())
    }

    /// As [`assign`](Self::assign), for any query.
    pub fn assign_with(
        &self,
        costs: &CostMatrix,
        query: &AssignQuery,
    ) -> Result<Answer<BestMatching>, Error> {
        self.options.limited(|| assign::answer(costs, query, &self.options, self.progress))
    }

    /// Checks that a certificate proves its claim about `model`, and returns that claim as a sentence.
    pub fn verify(&self, certificate: &Certificate, model: &Model) -> Result<String, Rejection> {
        self.options.limited(|| dvsf_certificate::verify(certificate, model))
    }

    /// As [`verify`](Self::verify), for a certificate of [`assign`](Self::assign).
    pub fn verify_assignment(
        &self,
        certificate: &Certificate,
        costs: &CostMatrix,
    ) -> Result<String, Rejection> {
        self.options.limited(|| dvsf_certificate::verify_assignment(certificate, costs))
    }
}

impl fmt::Debug for Solver<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { options, tolerance, seed, .. } = self;
        f.debug_struct("Solver")
            .field("options", options)
            .field("tolerance", tolerance)
            .field("seed", seed)
            .finish_non_exhaustive()
    }
}
