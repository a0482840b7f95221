//! The forms of input, and reading them.

use std::path::PathBuf;

use dvsf_model::Digits;
use dvsf_model::parts::Array;

use super::failure::Failure;
use super::mat;
use super::netlist::Simulator;
use super::source::{Source, read_files};
use crate::text::{self, NonlinearProblem, Problem};
use crate::{Error, ErrorKind, Model, NonlinearModel};

/// A problem or a table of costs, and how to read it.
#[derive(Debug)]
pub struct Input {
    pub origin: Origin,
    /// Whether two matrices are E and A of sE - A. Otherwise several are the coefficients of 1, s, s², ...
    pub is_pencil: bool,
    /// The field to read it in.
    pub field: Option<String>,
    /// Values for parameters, each written `NAME=VALUE`.
    pub set: Vec<String>,
    /// The bits in the mantissa of floats that were written as decimals too short to show their rounding.
    pub float_bits: Option<u32>,
    pub simulator: Option<Simulator>,
}

#[derive(Debug)]
pub enum Origin {
    Files(Vec<PathBuf>),
    /// Texts, each after its name.
    Texts(Vec<(String, String)>),
    /// A problem file that a program wrote and the user has not seen, so that answers do not cite its lines.
    Written {
        text: String,
        /// What that program decided, as lines for the user.
        remarks: Vec<String>,
    },
    /// Matrices in memory, each after its name.
    Arrays(Vec<(String, Array)>),
    /// A problem that was built in memory.
    Model(Box<Model>),
}

impl From<Origin> for Input {
    fn from(origin: Origin) -> Self {
        Self { origin, is_pencil: false, field: None, set: Vec::new(), float_bits: None, simulator: None }
    }
}

impl Input {
    /// The options that bear on reading. Entries that are infinite series are read up to the power `bound`.
    pub(super) fn reading(&self, bound: Option<i64>) -> text::Options {
        let mut options = text::Options::default();
        options.field.clone_from(&self.field);
        options.values.clone_from(&self.set);
        options.bound = bound.map(|bound| bound.max(0).unsigned_abs());
        options
    }

    /// Whether the `sources` are E and A, by the user's word or by their names in a MAT-file.
    pub(super) fn is_pencil_of(&self, sources: &[Source]) -> bool {
        self.is_pencil
            || sources.iter().filter_map(|source| source.choice.as_ref()).any(|choice| choice.is_pencil)
    }

    /// The equations in a `text` that [`Self::parse`] gave this `refusal` for.
    pub(super) fn parse_nonlinear(
        &self,
        refusal: text::Error,
        text: &str,
        options: &text::Options,
    ) -> Result<NonlinearProblem, Error> {
        let mut model = NonlinearModel::from(NonlinearProblem::parse_after(refusal, text, options)?);
        if matches!(self.origin, Origin::Written { .. }) {
            model.lines.clear();
        }
        Ok(model.into())
    }

    /// Whether the `sources` hold a problem, linear or not.
    pub(super) fn is_problem(&self, sources: &[Source]) -> bool {
        let options = self.reading(Some(0));
        self.parse(sources, &options).is_ok()
            || matches!(sources, [source] if NonlinearProblem::parse(&source.text, &options).is_ok())
    }

    /// The problem in `sources`, which [`Origin::read`] gave.
    pub(super) fn parse(&self, sources: &[Source], options: &text::Options) -> Result<Problem, Error> {
        let arrays: Vec<&Array> = sources.iter().filter_map(|source| source.array.as_ref()).collect();
        if !arrays.is_empty() && arrays.len() == sources.len() {
            return Problem::from_arrays(&arrays, self.is_pencil_of(sources), options);
        }
        let written =
            sources.iter().map(|source| source.array.as_ref().map(mat::to_matrix_market).transpose());
        let written: Vec<Option<String>> = written.collect::<Result<_, _>>()?;
        let texts: Vec<&str> = sources
            .iter()
            .zip(&written)
            .map(|(source, text)| &**text.as_ref().unwrap_or(&source.text))
            .collect();
        let problem = match (&self.origin, &texts[..]) {
            (Origin::Arrays(named), _) => {
                let arrays: Vec<&Array> = named.iter().map(|(_, array)| array).collect();
                Problem::from_arrays(&arrays, self.is_pencil, options)?
            }
            (Origin::Model(_), _) if options.field.is_some() || !options.values.is_empty() => {
                let cause = "a sum of matrices times symbols is over Q, and has no parameters";
                return Err(ErrorKind::InvalidSetting.because(cause).with_hint("give it as text").into());
            }
            (Origin::Model(model), _) => Model::clone(model).into(),
            (Origin::Written { .. }, [text]) => {
                let mut model = Model::from(Problem::parse(text, options)?);
                model.lines.clear();
                model.into()
            }
            (_, [e, a]) if self.is_pencil => Problem::from_pencil(e, a, options)?,
            (_, [text]) => Problem::parse(text, options)?,
            _ => Problem::from_matrix_market(&texts, options)?,
        };
        let mut model = Model::from(problem);
        // Any number that is not whole shows the precision of its type.
        let of_floats = self.float_bits.map(|bits| Digits::of_float(0.1, bits));
        model.digits =
            arrays.iter().map(|array| array.digits()).chain(of_floats).fold(model.digits, Digits::and);
        Ok(model.into())
    }
}

impl Origin {
    pub fn paths(&self) -> &[PathBuf] {
        if let Self::Files(paths) = self { paths } else { &[] }
    }

    /// The files themselves, without the names of variables.
    pub fn files(&self) -> Vec<PathBuf> {
        self.paths().iter().map(|path| mat::split_variable(path).0).collect()
    }

    pub(super) fn read(&self, is_table: bool) -> Result<Vec<Source>, Failure> {
        let source = |name: &str, text: &str| Source {
            name: name.to_owned(),
            text: text.to_owned(),
            ..Source::default()
        };
        match self {
            Self::Files(paths) => read_files(paths, is_table),
            Self::Texts(texts) => texts
                .iter()
                .map(|(name, text)| Source::decode(name.clone(), text.clone().into_bytes()))
                .collect(),
            Self::Written { text, .. } => Ok(vec![source("input", text)]),
            Self::Arrays(arrays) => Ok(arrays.iter().map(|(name, _)| source(name, "")).collect()),
            Self::Model(_) => Ok(Vec::new()),
        }
    }
}
