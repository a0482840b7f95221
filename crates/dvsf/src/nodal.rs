//! The order and the index of a circuit, and the parts of it that cause them.

use dvsf_circuit::parts::{Kernel, Rival};
use dvsf_circuit::{Circuit, Findings};
use dvsf_linalg::Progress;
use dvsf_model::{Local, Model};
use dvsf_modular::parts::Guarded;
use dvsf_systems::CountTask;
use rand::RngCore;

use crate::decide::Decider;
use crate::diagnosis::Counted;
use crate::{
    Certainty, Checked, Diagnosis, Error, ErrorKind, Freedom, Options, Setting, Solutions, SystemQuery, dof,
};

/// The matrices beside the nodal equations that the findings come from, each with a count and a diagnosis.
const SEARCHES: f64 = 6.0;

/// What [`Solver::circuit`](crate::Solver::circuit) found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct CircuitAnswer {
    /// The answer for the nodal equations. Their degrees of freedom are the order of the circuit.
    pub equations: Checked<Solutions, Freedom>,
    /// The loops, the cutsets and the floating nodes, and what makes the DC operating point singular.
    pub findings: Findings,
    /// How sure the findings are.
    pub certainty: Certainty,
}

/// Answers side questions, each with a share of the allowed error, and sums their chances of error.
pub(crate) struct Inquiry<'a> {
    options: Options,
    rng: &'a mut dyn RngCore,
    progress: &'a dyn Progress,
    error_bound: f64,
}

impl<'a> Inquiry<'a> {
    pub(crate) fn new(options: &Options, rng: &'a mut dyn RngCore, progress: &'a dyn Progress) -> Self {
        let allowed = if options.error > 0.0 { options.error } else { Options::default().error };
        let options = Options { error: allowed / SEARCHES, exact: false, certificate: false, ..*options };
        Self { options, rng, progress, error_bound: 0.0 }
    }

    /// The count of a square system and, if it is `diagnosed`, what is singular about it.
    fn examine(&mut self, model: &Model, diagnosed: bool) -> Result<(Solutions, Kernel), Error> {
        let (local, time) = Local::system(model, false)?;
        let progress = &Guarded::quiet(self.progress, true);
        let mut decider = Decider::new(&local, &self.options, self.rng, progress)?;
        let task = CountTask::new(&local, decider.restriction(), time);
        let outcome = dof::count(&mut decider, &task, false, time)?.outcome;
        self.error_bound += outcome.certainty.error_bound();
        let solutions = outcome.value;
        if !diagnosed || solutions.free_functions == 0 {
            return Ok((solutions, Kernel { defect: solutions.free_functions, ..Kernel::default() }));
        }
        let diagnosis = Counted { model, local: &local, discrete: false, solutions, progress }
            .diagnosis(&mut decider, &task)?;
        self.error_bound += diagnosis.certainty.error_bound();
        Ok((solutions, kernel(solutions, &diagnosis)))
    }

    pub(crate) fn answer(
        mut self,
        circuit: &Circuit,
        equations: Checked<Solutions, Freedom>,
    ) -> Result<CircuitAnswer, Error> {
        let freedom = &equations.as_written.value;
        let whole = kernel(freedom.solutions(), &freedom.diagnosis);
        let findings =
            circuit.findings(freedom.dof, &whole, &mut |model| Ok(self.examine(model, true)?.1))?;
        let certainty = Certainty::within(self.error_bound + freedom.diagnosis.certainty.error_bound());
        Ok(CircuitAnswer { equations, findings, certainty })
    }

    fn summary(&mut self, circuit: &Circuit) -> Result<Summary, Error> {
        let (Solutions { dof, index, free_functions, .. }, _) = self.examine(circuit.problem(), false)?;
        Ok(Summary {
            dof,
            index,
            free_functions,
            dc_defect: self.examine(&circuit.dc_model()?, false)?.1.defect,
        })
    }

    /// Refuses a netlist that does not show its simulator, if another's reading has another answer. With
    /// `compares_values`, the answer is the equations themselves.
    pub(crate) fn check_dialect(&mut self, circuit: &Circuit, compares_values: bool) -> Result<(), Error> {
        if circuit.rivals().is_empty() {
            return Ok(());
        }
        let own = self.summary(circuit)?;
        for Rival { circuit: rival, disputes, is_about_ground } in circuit.rivals() {
            let other = self.summary(rival)?;
            // A reading that leaves `gnd` without a path to the ground is not what anybody meant.
            if *is_about_ground && other.dc_defect > own.dc_defect {
                continue;
            }
            let consequence = match (own.to_string(), other.to_string()) {
                _ if own == other
                    && (!compares_values || circuit.problem().matrix() == rival.problem().matrix()) =>
                {
                    continue;
                }
                _ if own == other => "That changes the equations".to_owned(),
                (own, other) => format!(
                    "As {} reads it, the circuit {own}; as {} does, it {other}",
                    circuit.dialect(),
                    rival.dialect()
                ),
            };
            let cause =
                format!("the answer depends on the simulator: {}. {consequence}", disputes.join("; "));
            let hint = format!(
                "give --dialect {} or --dialect {}",
                circuit.dialect().name(),
                rival.dialect().name()
            );
            return Err(ErrorKind::InvalidSetting.because(cause).with_hint(hint).into());
        }
        Ok(())
    }
}

pub(crate) fn require_continuous(query: &SystemQuery) -> Result<(), Error> {
    if query.discrete {
        let refusal = ErrorKind::InvalidSetting.because("a circuit is a differential system");
        return Err(refusal.with_hint("do not ask for the shift").changing(Setting::Discrete).into());
    }
    Ok(())
}

fn kernel(solutions: Solutions, diagnosis: &Diagnosis) -> Kernel {
    Kernel {
        defect: solutions.free_functions,
        dependent: diagnosis.dependent.clone(),
        undetermined: diagnosis.undetermined.clone().unwrap_or_default(),
    }
}

/// The numbers on which two readings of a netlist must agree. `Display` writes them after "the circuit".
#[derive(Clone, Copy, PartialEq)]
struct Summary {
    dof: Option<u64>,
    index: Option<u64>,
    free_functions: usize,
    dc_defect: usize,
}

impl std::fmt::Display for Summary {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self.dof.zip(self.index) {
            Some((dof, index)) => {
                write!(f, "has order {dof}, index {index} and DC defect {}", self.dc_defect)
            }
            None => {
                write!(f, "is singular, with defect {} and DC defect {}", self.free_functions, self.dc_defect)
            }
        }
    }
}
