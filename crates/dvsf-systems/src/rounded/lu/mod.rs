//! A sparse LU factorisation that judges each pivot against its own sensitivity.

mod front;
mod scaling;
mod solve;
mod update;

use std::ops::Range;

use assignment::{DulmageMendelsohn, Pair};
use dvsf_linalg::frontal::{Front, FrontMethod, FrontSize, Plan, PlannedFront};
use dvsf_linalg::{Matrix, SparseMatrix, memory};

use super::Error;
use super::judge::Judge;
use super::number::{Lanes, Number, add_to};
use front::Eliminated;
use scaling::Scaling;
pub(crate) use solve::{Dependency, Kernel};

/// A block of up to this size is one dense front, which costs less than ordering it.
const SMALL_BLOCK: usize = 16;
/// The work of ordering and scaling, for each entry.
const SETTING_UP: usize = 60;

/// No pivot, run or block.
const NONE: u32 = u32::MAX;

struct Pivot {
    row: u32,
    column: u32,
    inverse: Lanes,
    /// The rest of its row in `Factors::entries`, and the start of their columns in `Factors::names`.
    upper: Range<usize>,
    names: usize,
}

/// The multipliers that one front has for one row, against consecutive pivots.
struct Run {
    /// Where they are in `Factors::entries`.
    start: usize,
    first_pivot: u32,
    len: u32,
    /// The row's run in an earlier front.
    earlier: u32,
}

/// The factors of some diagonal blocks of a matrix, after scaling.
pub(crate) struct Factors {
    scaling: Scaling,
    pivots: Vec<Pivot>,
    /// The pivots of each block.
    blocks: Vec<Range<usize>>,
    /// The block of each column.
    homes: Vec<u32>,
    runs: Vec<Run>,
    /// For each row, its run in the last front that had it.
    last_runs: Vec<u32>,
    entries: Vec<Lanes>,
    names: Vec<u32>,
    /// The rows that cancelled, each with its block.
    dependent: Vec<(usize, u32)>,
    /// Whether the pivot rows are kept, which only solving needs.
    can_solve: bool,
}

impl Factors {
    /// Factors a whole matrix of any shape, for its rank and its dependencies. No entry may be zero.
    pub(crate) fn whole(matrix: &SparseMatrix<Number>, judge: &mut Judge<'_>) -> Result<Self, Error> {
        judge.spend(SETTING_UP * (matrix.stored() + matrix.rows()))?;
        let entries = (0..matrix.rows()).flat_map(|i| matrix.row(i).iter().map(move |(j, x)| (i, j, x)));
        let scaling = Scaling::new(matrix.rows(), matrix.columns(), entries);
        let mut factors = Self::new(scaling, vec![0; matrix.columns()], false);
        // Rows and columns that the matching leaves out are paired in order, and the shorter side is padded.
        let mut is_matched = vec![false; matrix.columns()];
        factors.scaling.partners.iter().flatten().for_each(|&column| is_matched[column] = true);
        let mut spare = (0..matrix.columns()).filter(|&column| !is_matched[column]);
        let partners = factors.scaling.partners.iter().map(|partner| partner.or_else(|| spare.next()));
        let mut columns: Vec<u32> = partners.map(|column| column.map_or(NONE, |j| j as u32)).collect();
        columns.extend(spare.map(|column| column as u32));
        let mut rows: Vec<u32> = (0..matrix.rows() as u32).collect();
        rows.resize(columns.len(), NONE);
        factors.add_block(matrix, [&rows, &columns], &mut vec![0; matrix.columns()], judge)?;
        Ok(factors)
    }

    /// Factors each irreducible diagonal block of a square matrix that has a perfect matching.
    pub(crate) fn by_blocks(
        matrix: &SparseMatrix<Number>,
        form: &DulmageMendelsohn,
        can_solve: bool,
        judge: &mut Judge<'_>,
    ) -> Result<Self, Error> {
        judge.spend(SETTING_UP * matrix.stored())?;
        let mut homes = vec![0; matrix.columns()];
        for (block, home) in form.blocks().zip(0..) {
            block.columns.iter().for_each(|&column| homes[column] = home);
        }
        // With each row's partner first, the search for a perfect matching has nothing to do.
        let inside = form.matching().pairs().flat_map(|Pair { row, column }| {
            let (entries, homes) = (move || matrix.row(row).iter(), &homes);
            let others = entries().filter(move |&(j, _)| j != column && homes[j] == homes[column]);
            entries().filter(move |&(j, _)| j == column).chain(others).map(move |(j, x)| (row, j, x))
        });
        let mut factors = Self::new(Scaling::new(matrix.rows(), matrix.columns(), inside), homes, can_solve);
        let mut places = vec![0; matrix.columns()];
        for block in form.blocks() {
            let mut rows: Vec<u32> = block.rows.iter().map(|&row| row as u32).collect();
            rows.sort_unstable();
            let partner = |&row: &u32| factors.scaling.partners[row as usize].expect("all rows are matched");
            let columns: Vec<u32> = rows.iter().map(|row| partner(row) as u32).collect();
            factors.add_block(matrix, [&rows, &columns], &mut places, judge)?;
        }
        Ok(factors)
    }

    fn new(scaling: Scaling, homes: Vec<u32>, can_solve: bool) -> Self {
        Self {
            last_runs: vec![NONE; scaling.rows.len()],
            scaling,
            pivots: Vec::new(),
            blocks: Vec::new(),
            homes,
            runs: Vec::new(),
            entries: Vec::new(),
            names: Vec::new(),
            dependent: Vec::new(),
            can_solve,
        }
    }

    pub(crate) fn rank(&self) -> usize {
        self.pivots.len()
    }

    /// The rows that cancelled, each with its block.
    pub(crate) fn dependent(&self) -> &[(usize, u32)] {
        &self.dependent
    }

    /// The block of a column.
    #[inline]
    pub(crate) fn home(&self, column: usize) -> u32 {
        self.homes[column]
    }

    /// Factors the next block, whose rows and columns are paired along its diagonal. `places` is scratch space.
    fn add_block(
        &mut self,
        matrix: &SparseMatrix<Number>,
        lines: [&[u32]; 2],
        places: &mut [usize],
        judge: &mut Judge<'_>,
    ) -> Result<(), Error> {
        let (size, home, first) = (lines[0].len(), self.blocks.len() as u32, self.pivots.len());
        for (place, &column) in lines[1].iter().enumerate().filter(|(_, column)| **column != NONE) {
            places[column as usize] = place;
        }
        let mut block = SparseMatrix::new(size);
        for &row in lines[0] {
            let entries = (row != NONE).then(|| matrix.row(row as usize).iter()).into_iter().flatten();
            block.push_row(entries.filter(|&(j, _)| self.homes[j] == home).map(|(j, x)| {
                (places[j], x.scaled(self.scaling.rows[row as usize] + self.scaling.columns[j]).lanes())
            }));
        }
        let mut method = Floating { factors: self, lines, home, judge };
        if size <= SMALL_BLOCK || block.stored() >= size.saturating_mul(size) / 4 {
            memory::check::<Lanes>(&[size, size, 3])?;
            let mut values = Matrix::new(size, size, vec![[0.0; 4]; size * size]);
            (0..size).for_each(|i| block.row(i).iter().for_each(|(j, x)| values[(i, j)] = *x));
            let all = || (0..size as u32).collect();
            method.eliminate(Front { lines: [all(), all()], complete: [size; 2], values })?;
        } else {
            let most = usize::try_from(memory::limit()).unwrap_or(usize::MAX) / size_of::<Lanes>();
            let too_large = || memory::check::<Lanes>(&[most + 1]).expect_err("it is past the limit");
            Plan::of(&block, most).ok_or_else(too_large)?.run(&block, &mut method)?;
        }
        self.blocks.push(first..self.pivots.len());
        Ok(())
    }
}

/// The elimination of one block, whose fronts number its rows and columns by their places in `lines`.
struct Floating<'f, 'a> {
    factors: &'f mut Factors,
    lines: [&'f [u32]; 2],
    home: u32,
    judge: &'f mut Judge<'a>,
}

impl FrontMethod<Lanes> for Floating<'_, '_> {
    type Stop = Error;

    fn zero(&self) -> Lanes {
        [0.0; 4]
    }

    #[inline]
    fn add(&self, target: &mut Lanes, term: &Lanes) {
        add_to(target, term);
    }

    fn admit(&mut self, _: &PlannedFront, size: FrontSize) -> Result<(), Error> {
        // The factors may have to move as they grow.
        memory::check::<Lanes>(&[2 * self.factors.entries.len() + size.waiting + 3 * size.area])?;
        self.judge.spend(2 * size.area)
    }

    fn eliminate(&mut self, front: Front<Lanes>) -> Result<Front<Lanes>, Error> {
        let Eliminated { lines, rank, values, dependent, rest } = front::eliminate(front, self.judge)?;
        let (factors, name) = (&mut *self.factors, |side: usize, at: u32| self.lines[side][at as usize]);
        let dependent = dependent.into_iter().map(|at| name(0, at)).filter(|&row| row != NONE);
        factors.dependent.extend(dependent.map(|row| (row as usize, self.home)));
        let (first_pivot, names) = (factors.pivots.len() as u32, factors.names.len());
        if factors.can_solve {
            factors.names.extend(lines[1].iter().map(|&at| name(1, at)));
        }
        for (i, row) in lines[0].iter().map(|&at| name(0, at)).enumerate() {
            let (entries, start) = (values.row(i), factors.entries.len());
            let multipliers = &entries[..i.min(rank)];
            if multipliers.iter().any(|multiplier| *multiplier != [0.0; 4]) {
                let earlier =
                    std::mem::replace(&mut factors.last_runs[row as usize], factors.runs.len() as u32);
                factors.runs.push(Run { start, first_pivot, len: multipliers.len() as u32, earlier });
                factors.entries.extend_from_slice(multipliers);
            }
            if i < rank {
                let start = factors.entries.len();
                factors.entries.extend_from_slice(if factors.can_solve { &entries[i + 1..] } else { &[] });
                let (column, upper) = (name(1, lines[1][i]), start..factors.entries.len());
                factors.pivots.push(Pivot { row, column, inverse: entries[i], upper, names: names + i + 1 });
            }
        }
        Ok(rest)
    }
}
