//! The count of a system and its cancelling equations, as tasks for random images.

use dvsf_field::Ring;
use dvsf_linalg::Progress;
use dvsf_model::{Algorithm, Error, Local, Solutions, Time};
use dvsf_modular::parts::{Image, Minors, Residues, Trial, algorithm_of, dependent_rows, signature_of};
use dvsf_modular::{Outcome, Restriction, Task};
use dvsf_series::{Exact, Expansion};

use crate::{Cancelling, Count, System};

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
}

impl CountTask {
    /// The task for a system as [`Local::system`] gives it, with the restriction of that matrix if it has one.
    pub fn new(local: &Local<'_>, restriction: Option<&Restriction<'_>>, time: Time) -> Self {
        let larger = restriction.filter(|restriction| restriction.copies() > 1);
        Self {
            written: System::new(&signature_of(local.ring.field(), &local.matrix), time),
            restricted: larger.map(|restriction| System::new(&restriction.signature(), time)),
            time,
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
            return Minors::product_of(2.0 + count.rank as f64 * restriction.span() as f64);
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
        let found = self.restricted.as_ref().unwrap_or(&self.written).solve(image, progress)?;
        let count = found.value;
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
