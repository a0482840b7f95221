//! The count of a system and the equations behind it, as tasks for random images.

use std::collections::HashMap;
use std::sync::{Mutex, OnceLock, PoisonError};

use dvsf_field::Ring;
use dvsf_linalg::Progress;
use dvsf_model::{Algorithm, Error, Local, Solutions, Time};
use dvsf_modular::parts::{
    Image, Minors, Residues, Trial, Usage, algorithm_of, dependent_rows, signature_of,
};
use dvsf_modular::{Outcome, Restriction, Task};
use dvsf_series::{Exact, Expansion, SearchBound};
use expand::parts::Staircase;
use relax::hybrid::Found;

use crate::index::Sought;
use crate::system::Solved;
use crate::{Cancelling, Count, System, tall};

/// The most matrices that the count of a skew system searches by expansion: the diagonal blocks of A and the whole
/// of A, each in s and in 1/s.
const SEARCHED_MATRICES: f64 = 4.0;

/// The count of a system, as a task for a [`Sampler`](dvsf_modular::Sampler).
#[derive(Debug)]
pub struct CountTask {
    written: System,
    /// The system after restriction of scalars, if that is larger.
    restricted: Option<System>,
    time: Time,
    sought: Sought,
    by_products: Mutex<ByProducts>,
    cancelling: OnceLock<Cancelling>,
}

/// What each image showed of the equations that are differentiated, by the identity of the image.
type ByProducts = HashMap<(u64, u128), (Trial<DifferentiatedRows>, Usage)>;

/// An index, and the equations that are differentiated most often for it. `None` if they were not found.
type DifferentiatedRows = Option<(u64, Vec<usize>)>;

impl CountTask {
    /// The task for a system as [`Local::system`] gives it, with the restriction of that matrix if it has one.
    pub fn new(local: &Local<'_>, restriction: Option<&Restriction<'_>>, time: Time) -> Self {
        let larger = restriction.filter(|restriction| restriction.copies() > 1);
        Self {
            written: System::new(&signature_of(local.ring.field(), &local.matrix), time),
            restricted: larger.map(|restriction| System::new(&restriction.signature(), time)),
            time,
            sought: Sought::Index,
            by_products: Mutex::default(),
            cancelling: OnceLock::new(),
        }
    }

    /// The same task, whose factors also serve the diagnosis: a [`DifferentiatedTask`] that is later run on the same
    /// images, and the [groups that cancel](Self::proven_cancelling).
    #[doc(hidden)]
    #[must_use]
    pub fn with_differentiated(self) -> Self {
        Self { sought: Sought::Diagnosis, ..self }
    }

    fn solve<F: Residues>(
        &self,
        image: &Image<'_, F>,
        sought: Sought,
        progress: &dyn Progress,
    ) -> Result<Found<Solved>, dvsf_series::Error> {
        let lift = |steps: &[_], rows: &[_]| image.is_lifted(steps, rows);
        self.restricted.as_ref().unwrap_or(&self.written).solve(image, sought, &lift, progress)
    }

    /// The groups of equations that cancel, if a run has proven them on its way.
    #[doc(hidden)]
    pub fn proven_cancelling(&self) -> Option<&Cancelling> {
        self.cancelling.get()
    }

    fn differentiated<F: Residues>(
        &self,
        image: &Image<'_, F>,
        solved: &Solved,
    ) -> Trial<DifferentiatedRows> {
        let found = solved.differentiated.as_ref();
        let mut rows = found.map_or(Vec::new(), |found| found.rows.clone());
        // A list that lacks a row lacks one of the first so many. Each has its own cofactor and linear form.
        let mut minors = self.minors(image, &solved.count);
        let witnesses = if rows.len() == image.row_count() { 0 } else { rows.len() + 1 };
        minors.count += witnesses as f64;
        minors.linear_forms = (witnesses + image.row_count()) as f64;
        rows.iter_mut().for_each(|row| *row /= image.restriction().copies());
        rows.dedup();
        Trial {
            value: found.and(solved.count.index).map(|index| (index, rows)),
            algorithm: Algorithm::Relaxation,
            is_proven: found.is_some_and(|found| found.is_structural),
            minors,
        }
    }

    /// The system as it was written.
    pub fn system(&self) -> &System {
        &self.written
    }

    /// What a count rests on. `docs/error-bound.md` derives each case.
    fn minors<F: Residues>(&self, image: &Image<'_, F>, count: &Count) -> Minors {
        let restriction = image.restriction();
        if !restriction.commutes() {
            return Minors::of_searches(SEARCHED_MATRICES);
        }
        if count.degree.is_some() && image.row_count() > count.rank {
            // The minors of highest degree and of lowest order, and one that shows the degrees of the relations among
            // the rows. It takes each row once for each degree that a relation can have.
            let minors = Minors::product_of(2.0 + count.rank as f64 * restriction.span() as f64);
            return Minors { linear_forms: tall::LINEAR_FORMS, ..minors };
        }
        match self.time {
            // The determinant, and a cofactor of highest degree for the index.
            Time::Continuous => Minors::counting(2.0),
            // The highest and the lowest coefficient of the determinant.
            Time::Discrete => Minors::product_of(2.0),
        }
    }
}

impl Task for CountTask {
    type Value = Solutions;

    fn run<F: Residues>(
        &self,
        image: &Image<'_, F>,
        progress: &dyn Progress,
    ) -> Result<Trial<Solutions>, dvsf_series::Error> {
        let mut found = self.solve(image, self.sought, progress)?;
        if let Some(groups) = found.value.cancelling.take().filter(|_| self.restricted.is_none()) {
            self.cancelling.get_or_init(|| groups);
        }
        let count = found.value.count;
        if self.sought == Sought::Diagnosis {
            let trial = self.differentiated(image, &found.value);
            self.by_products
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .insert(image.identity(), (trial, image.usage()));
        }
        let copies = image.restriction().copies();
        let dof = count.dof().map(|dof| dof / copies as u64);
        Ok(Trial {
            value: Solutions::new(dof, count.index, count.rank / copies, image.column_count() / copies),
            algorithm: algorithm_of(found.method),
            is_proven: count.is_structural,
            minors: self.minors(image, &count),
        })
    }
}

/// The search for the equations whose right-hand sides are differentiated most often.
#[doc(hidden)]
#[derive(Debug)]
pub struct DifferentiatedTask<'a>(pub &'a CountTask);

impl DifferentiatedTask<'_> {
    /// The value in exact arithmetic, for a system that is known to have this `index`, of 2 or more.
    pub fn run_exactly(
        Local { ring, matrix }: &Local<'_>,
        index: u64,
        progress: &dyn Progress,
    ) -> Result<DifferentiatedRows, Error> {
        let matrix = Exact::ore(ring, matrix);
        let staircase = Staircase::new(&matrix, SearchBound::of(&matrix, None)?, progress)?;
        Ok(Some((index, staircase.deepest_rows(index as i64 - 1)?)))
    }
}

impl Task for DifferentiatedTask<'_> {
    type Value = DifferentiatedRows;

    fn run<F: Residues>(
        &self,
        image: &Image<'_, F>,
        progress: &dyn Progress,
    ) -> Result<Trial<DifferentiatedRows>, dvsf_series::Error> {
        let known =
            self.0.by_products.lock().unwrap_or_else(PoisonError::into_inner).remove(&image.identity());
        let Some((trial, usage)) = known else {
            return Ok(self
                .0
                .differentiated(image, &self.0.solve(image, Sought::Diagnosis, progress)?.value));
        };
        image.repeat(usage);
        Ok(trial)
    }
}

/// The search for the equations whose leading terms cancel.
///
/// A restriction with several copies of each row has other groups, and cannot serve.
#[doc(hidden)]
#[derive(Debug)]
pub struct CancellingTask<'a>(pub &'a System);

impl CancellingTask<'_> {
    /// The groups, in exact arithmetic.
    pub fn run_exactly(
        &self,
        Local { ring, matrix }: &Local<'_>,
        progress: &dyn Progress,
    ) -> Result<Outcome<Cancelling>, Error> {
        let filter = |tight: &_| dependent_rows(ring.field(), tight);
        let groups = self.0.cancelling(&Exact::ore(ring, matrix), Some(&filter), progress)?;
        Ok(Outcome::proven(groups, Algorithm::Relaxation))
    }
}

impl Task for CancellingTask<'_> {
    type Value = Cancelling;

    const NEEDS_CONFIRMATION: bool = true;

    fn run<F: Residues>(
        &self,
        image: &Image<'_, F>,
        progress: &dyn Progress,
    ) -> Result<Trial<Cancelling>, dvsf_series::Error> {
        let value = self.0.cancelling(image, None, progress)?;
        // Rows that are independent in an image are independent.
        let is_proven = value == Cancelling::default();
        Ok(Trial { value, algorithm: Algorithm::Relaxation, is_proven, minors: Minors::counting(1.0) })
    }
}
