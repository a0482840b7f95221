//! The forms of input, and reading them.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use dvsf_model::Digits;
use dvsf_model::parts::Array;

use super::failure::Failure;
use crate::text::{self, Problem};
use crate::{Error, ErrorKind, Model, memory};

/// The path that stands for standard input.
pub const STANDARD_INPUT: &str = "-";

/// A decoded text, with the name that messages give it. An array has a name and no text.
#[derive(Debug)]
pub(super) struct Source {
    pub(super) name: String,
    pub(super) text: String,
}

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
        Self { origin, is_pencil: false, field: None, set: Vec::new(), float_bits: None }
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

    /// The problem in `sources`, which [`Origin::read`] gave.
    pub(super) fn parse(&self, sources: &[Source], options: &text::Options) -> Result<Problem, Error> {
        let texts: Vec<&str> = sources.iter().map(|source| source.text.as_str()).collect();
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
        let Some(bits) = self.float_bits else { return Ok(problem) };
        let mut model = Model::from(problem);
        // Any number that is not whole shows the precision of its type.
        model.digits = model.digits.and(Digits::of_float(0.1, bits));
        Ok(model.into())
    }
}

impl Origin {
    pub fn paths(&self) -> &[PathBuf] {
        if let Self::Files(paths) = self { paths } else { &[] }
    }

    pub(super) fn read(&self) -> Result<Vec<Source>, Failure> {
        if self.paths().iter().filter(|&path| path == STANDARD_INPUT).count() > 1 {
            return Err(
                Failure::new("standard input can be read only once").with_hint("name the other files")
            );
        }
        if is_misordered(self.paths()) {
            let failure =
                Failure::new("the files are in the order of the alphabet, in which 10 comes before 2");
            return Err(failure.with_hint("list them by rising power, as in A{0..10}.mtx"));
        }
        let source = |name: &str, text: &str| Source { name: name.to_owned(), text: text.to_owned() };
        match self {
            Self::Files(paths) => paths.iter().map(|path| Source::read(path)).collect(),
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

/// Whether numbered files stand as a shell sorts `A*.mtx`, and that is not the order of their numbers.
fn is_misordered(files: &[PathBuf]) -> bool {
    let numbered = |path: &PathBuf| {
        let stem = path.file_stem()?.to_str()?;
        let name = stem.trim_end_matches(|c: char| c.is_ascii_digit());
        Some((name.to_owned(), stem[name.len()..].parse::<u64>().ok()?))
    };
    let Some(parts) = files.iter().map(numbered).collect::<Option<Vec<_>>>() else { return false };
    let spelt = parts.iter().map(|(_, number)| number.to_string());
    parts.len() > 10
        && parts.iter().all(|(name, _)| *name == parts[0].0)
        && spelt.is_sorted()
        && !parts.is_sorted()
}

impl Source {
    pub(super) fn read(path: &Path) -> Result<Self, Failure> {
        let (name, bytes) = read_bytes(path)?;
        Self::decode(name, bytes)
    }

    pub(super) fn decode(name: String, bytes: Vec<u8>) -> Result<Self, Failure> {
        let text = match text::decode(&bytes).map_err(|error| Failure::in_text(&name, "", &error))? {
            Cow::Borrowed(text) if text.len() == bytes.len() => {
                String::from_utf8(bytes).expect("it was text")
            }
            changed => changed.into_owned(),
        };
        Ok(Self { name, text })
    }
}

/// The name of a file or of standard input, and its bytes.
pub(super) fn read_bytes(path: &Path) -> Result<(String, Vec<u8>), Failure> {
    // What is made from a text is several times its size.
    let most = memory::limit() / 4;
    let name = if path == STANDARD_INPUT { "<stdin>".into() } else { path.display().to_string() };
    let mut bytes = Vec::new();
    let mut read = || -> io::Result<u64> {
        if path == STANDARD_INPUT {
            return Ok(io::stdin().take(most + 1).read_to_end(&mut bytes)? as u64);
        }
        let file = File::open(path)?;
        let length = file.metadata()?.len();
        if length > most {
            return Ok(length);
        }
        bytes.try_reserve_exact(length as usize)?;
        Ok(file.take(most + 1).read_to_end(&mut bytes)? as u64)
    };
    match read() {
        Ok(length) if length <= most => Ok((name, bytes)),
        Ok(_) => {
            let size = match most {
                0..0x400 => format!("{most} bytes"),
                0x400..0x10_0000 => format!("{} KiB", most >> 10),
                _ => format!("{} MiB", most >> 20),
            };
            Err(Failure::new(format!(
                "{name}: the file passes the limit of {size}, a quarter of the memory limit"
            ))
            .of_kind(ErrorKind::Limit))
        }
        Err(error) => {
            let failure = Failure::new(format!("{name}: cannot read the file: {error}"));
            Err(if name.starts_with(['[', '{']) {
                failure.with_hint("put -e before a matrix")
            } else {
                failure
            })
        }
    }
}
