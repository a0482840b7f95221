//! Matrices from MAT-files, where a path may name a variable after a colon.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use dvsf_mat::{Choice, MatFile};
use dvsf_model::parts::Array;

use super::failure::Failure;
use super::source::Source;
use crate::{Error, ErrorKind};

/// How Octave's text begins. It is often named `.mat`, and is no problem file.
const OCTAVE: &[u8] = b"# Created by Octave";

/// The file of a path, and what follows the colon in `FILE.mat:NAME`. A file whose own name has a colon is whole.
pub(super) fn split_variable(path: &Path) -> (PathBuf, Option<&str>) {
    let parts = path.to_str().filter(|_| !path.exists()).and_then(|text| {
        let mut splits = text.match_indices(':').map(|(at, _)| (Path::new(&text[..at]), &text[at + 1..]));
        splits.find(|(file, _)| has_ending(file) || file.is_file())
    });
    parts.map_or((path.to_owned(), None), |(file, variable)| (file.to_owned(), Some(variable)))
}

fn has_ending(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("mat"))
}

/// Whether a file is to be read as a MAT-file. A text that is only named like one stays a text.
pub(super) fn is_meant(path: &Path, bytes: &[u8]) -> bool {
    MatFile::is_marked(bytes)
        || (has_ending(path) && (bytes.starts_with(OCTAVE) || crate::text::decode(bytes).is_err()))
}

/// What is asked of one MAT-file.
pub(super) struct Request<'a> {
    pub(super) file: &'a str,
    pub(super) variable: Option<&'a str>,
    /// Whether the file is the whole input, and so may give several matrices.
    pub(super) is_alone: bool,
    /// Whether it is a table of costs, which is one matrix and may hold infinities.
    pub(super) is_table: bool,
}

impl Request<'_> {
    /// A source for each matrix. If they were chosen by convention, the first says how.
    pub(super) fn sources(&self, bytes: &[u8]) -> Result<Vec<Source>, Failure> {
        let file = MatFile::parse(bytes).map_err(|error| Failure::named(self.file, error))?;
        let may_be_several = self.is_alone && !self.is_table;
        let choice = match self.variable {
            None => file.choose().map_err(|error| self.unclear(&file, error))?,
            Some(name) => match self.source(&file, name) {
                Ok(source) => return Ok(vec![source]),
                // It may be a struct that holds a model.
                Err(failure) => {
                    file.choose_within(name).ok().flatten().filter(|_| may_be_several).ok_or(failure)?
                }
            },
        };
        if choice.names.len() > 1 && !may_be_several {
            let cause = format!(
                "one matrix is needed here, and the file has the variables {}",
                choice.names.join(", ")
            );
            let hint = format!("name one, as in {}:{}", self.file, choice.names[0]);
            return Err(Failure::named(self.file, ErrorKind::InvalidSetting.because(cause).with_hint(hint)));
        }
        let mut sources: Vec<Source> =
            choice.names.iter().map(|name| self.source(&file, name)).collect::<Result<_, _>>()?;
        if choice.is_undamped {
            sources.insert(
                1,
                Source { array: sources[0].array.as_ref().map(Array::zero_like), ..Source::default() },
            );
        }
        sources[0].choice = Some(choice).filter(|_| self.is_alone);
        Ok(sources)
    }

    fn source(&self, file: &MatFile<'_>, variable: &str) -> Result<Source, Failure> {
        let name = format!("{}:{variable}", self.file);
        let array = file.array(variable, self.is_table).map_err(|error| Failure::named(&name, error))?;
        if array.shape().contains(&0) {
            let hint = "MATLAB's `dss` takes an empty E for the identity, so save speye(n) in its place";
            return Err(Failure::named(
                &name,
                ErrorKind::InvalidInput.because("the matrix is empty").with_hint(hint),
            ));
        }
        Ok(Source { name, array: Some(array), ..Source::default() })
    }

    /// Adds the syntax for choosing, with the largest of the file's own variables.
    fn unclear(&self, file: &MatFile<'_>, error: Error) -> Failure {
        let failure = Failure::named(self.file, error);
        let mut variables = file.variables().ok().filter(|_| failure.hint.is_none()).unwrap_or_default();
        variables.sort_by_key(|variable| std::cmp::Reverse(variable.size.iter().copied().min()));
        // A shell would act on brackets.
        let path = |name: &str| match format!("{}:{name}", self.file) {
            path if path.contains(['{', '(', ' ']) => format!("'{path}'"),
            path => path,
        };
        match &variables[..] {
            [] => failure,
            [first, _, ..] if !self.is_table => failure.with_hint(format!(
                "name each matrix, as in {}: the coefficients of 1, s, s^2, ... in that order; for sE - A, name E and A after --pencil",
                path(&first.name)
            )),
            [first, ..] => failure.with_hint(format!("name one, as in {}", path(&first.name))),
        }
    }
}

/// The lines and the notes that say what was chosen. `sum` is the matrix in terms of the variables.
pub(super) fn describe(choice: &Choice, sum: &str) -> (String, Option<String>) {
    let line = match &choice.names[..] {
        [only] => format!("Read as the constant matrix {only}, the only variable in the file."),
        _ => format!("Read as {sum}, from the variables of the file."),
    };
    let unused = super::report::list(&choice.unused);
    (
        line,
        (!unused.is_empty())
            .then(|| format!("These variables have the same size, and were not used: {unused}.")),
    )
}

/// An array as the text of a Matrix Market file, so that it can be combined with others of those.
pub(super) fn to_matrix_market(array: &Array) -> Result<String, Error> {
    let (mut entries, mut count) = (String::new(), 0);
    array.try_for_each(|[row, column], real, imaginary| {
        let imaginary = if array.is_complex() { format!(" {imaginary}") } else { String::new() };
        count += 1;
        writeln!(entries, "{} {} {real}{imaginary}", row + 1, column + 1).expect("a string has room");
        Ok(())
    })?;
    let ([rows, columns], field) = (array.shape(), if array.is_complex() { "complex" } else { "real" });
    Ok(format!("%%MatrixMarket matrix coordinate {field} general\n{rows} {columns} {count}\n{entries}"))
}
