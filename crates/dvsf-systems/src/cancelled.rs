//! The count of a sparse square system whose leading terms cancel, by row operations that may also prove it.

use dvsf_field::{Commuting, Field};
use dvsf_linalg::{Progress, memory};
use dvsf_series::{Error, Exact, Expansion, SkewMatrix, SkewRow};
use relax::hybrid::parts::{CHUNK, is_singular_at_random_point};
use relax::hybrid::{Cancelling, Found, Method};
use relax::{Offsets, Reduction, Step, TightMatrix};

use crate::differentiated::Tightened;
use crate::index::{Lift, Regular, Sought, index_bound, solve};

/// A system in a commuting operator whose `tight` matrix is singular.
pub(crate) struct Cancellations<'a, F: Field> {
    pub(crate) matrix: &'a dyn Expansion<F>,
    /// The matching bound on its degree.
    pub(crate) structural: i64,
    pub(crate) tight: TightMatrix<F>,
    pub(crate) sought: Sought,
    pub(crate) lift: Lift<'a, F::Elem>,
    pub(crate) progress: &'a dyn Progress,
}

impl<F: Field> Cancellations<'_, F> {
    /// Row operations make A tight and take b along, so that x stays as it is. `rows` are those of (A b), and the tight
    /// matrix is for these `offsets`.
    pub(crate) fn reduce(
        self,
        rows: Vec<SkewRow<F::Elem>>,
        offsets: Offsets,
    ) -> Result<Option<Found<Regular>>, Error> {
        let Self { matrix, structural, tight, sought, lift, progress } = self;
        let ring = Commuting(matrix.field().clone());
        let n = rows.len();
        let mut reduction = Reduction::new(&ring, SkewMatrix::new(n + 1, rows), progress)
            .with_augmented_columns(1)
            .for_solving()
            .recording();
        // A small tight matrix is factored whole, so its dependencies are not those of its diagonal blocks.
        let groups =
            reduction.first_round(offsets, &tight)?.filter(|_| sought == Sought::Diagnosis && n > CHUNK);
        let (valuation, has_all_groups) = memory::join(
            || reduction.valuation(&|| is_singular_at_random_point(matrix, progress)),
            move || Ok::<_, Error>(groups.is_some() && tight.has_no_other_dependencies(progress)?),
        );
        let Some(valuation) = valuation?.finite() else { return Ok(None) };
        let factors = reduction.take_factors().expect("the matrix is tight");
        let (steps, offsets) = (&reduction.take_steps(), &reduction.offsets().clone());
        let structure = reduction.take_structure().expect("the matrix is tight");
        let reduced = SkewMatrix::new(n + 1, reduction.into_rows());
        let rows = reduced.rows();
        let tightened = Tightened { matrix: &Exact::ore(&ring, &reduced), steps, offsets, factors: &factors };

        let bound = index_bound(offsets);
        let solved = || {
            let index = solve(&ring.0, rows, offsets, &factors, bound, progress)?;
            Ok::<_, Error>((index, tightened.differentiated(sought, index, matrix, &structure, progress)?))
        };
        let (solved, is_lifted) = memory::join(solved, || lift(steps, rows));
        let (index, mut differentiated) = solved?;
        let is_structural = is_lifted && index == bound && tightened.offsets_cover_the_steps();
        differentiated.iter_mut().for_each(|found| found.is_structural &= is_structural);

        // Once the groups are as many as the degrees that were lost, no others are sought.
        let has_all_groups = has_all_groups?;
        let is_enough =
            |&count: &usize| is_lifted && (has_all_groups || count as i64 >= structural + valuation);
        let group = |step: &Step<F::Elem>| step.add.iter().map(|other| other.row).chain([step.row]).collect();
        let cancelling = groups
            .filter(is_enough)
            .map(|count| Cancelling::of_groups(steps[..count].iter().map(group), usize::MAX));
        let regular = Regular { degree: -valuation, index, is_structural, differentiated, cancelling };
        memory::join(|| drop(factors), || drop(reduced));
        Ok(Some(Method::Relaxation.found(regular)))
    }
}
