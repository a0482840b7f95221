//! The forms of INPUT, and reading them.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::Args;
use dvsf::memory;
use dvsf::text::{self, Problem};

use crate::failure::Failure;

/// The path that stands for standard input.
pub(crate) const STANDARD_INPUT: &str = "-";

/// A decoded text, with the name that messages give it.
#[derive(Debug)]
pub(crate) struct Source {
    pub(crate) name: String,
    pub(crate) text: String,
}

/// A problem, and how to read it.
#[derive(Debug, Args)]
pub(crate) struct Input {
    #[command(flatten)]
    pub(crate) origin: Origin,
    /// Read the coefficients in this field instead, as in 'GF(7)' or 'Q(i)'
    #[arg(long, value_name = "F")]
    field: Option<String>,
    /// Give a parameter a value; may be repeated
    #[arg(long, value_name = "NAME=VALUE")]
    set: Vec<String>,
}

#[derive(Debug, Args)]
#[group(required = true, multiple = false)]
pub(crate) struct Origin {
    /// A problem file, `-` for standard input, or Matrix Market files A0 A1 ... for A0 + A1 s + ...
    #[arg(value_name = "INPUT")]
    files: Vec<PathBuf>,
    /// The input itself, in place of a file
    #[arg(short = 'e', long = "expression", value_name = "TEXT", allow_hyphen_values = true)]
    text: Option<String>,
    /// Two Matrix Market files, for sE - A
    #[arg(long, num_args = 2, value_names = ["E.mtx", "A.mtx"], action = clap::ArgAction::Set)]
    pencil: Vec<PathBuf>,
}

impl Input {
    /// The options that bear on reading.
    pub(crate) fn reading(&self, bound: Option<u64>) -> text::Options {
        let mut options = text::Options::default();
        (options.field, options.values, options.bound) = (self.field.clone(), self.set.clone(), bound);
        options
    }
}

impl Origin {
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().chain(&self.pencil).map(PathBuf::as_path)
    }

    pub(crate) fn is_pencil(&self) -> bool {
        !self.pencil.is_empty()
    }

    pub(crate) fn read(&self) -> Result<Vec<Source>, Failure> {
        if self.paths().filter(|&path| path == STANDARD_INPUT).count() > 1 {
            return Err(
                Failure::new("standard input can be read only once").with_hint("name the other files")
            );
        }
        if is_misordered(&self.files) {
            let failure =
                Failure::new("the files are in the order of the alphabet, in which 10 comes before 2");
            return Err(failure.with_hint("list them by rising power, as in A{0..10}.mtx"));
        }
        match &self.text {
            Some(text) => Ok(vec![Source::decode("<-e>".into(), text.clone().into_bytes())?]),
            None => self.paths().map(Source::read).collect(),
        }
    }

    /// The problem in `sources`, which [`Self::read`] gave.
    pub(crate) fn parse(&self, sources: &[Source], options: &text::Options) -> Result<Problem, text::Error> {
        let texts: Vec<&str> = sources.iter().map(|source| source.text.as_str()).collect();
        match texts[..] {
            [e, a] if self.is_pencil() => Problem::from_pencil(e, a, options),
            [text] => Problem::parse(text, options),
            _ => Problem::from_matrix_market(&texts, options),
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
    pub(crate) fn read(path: &Path) -> Result<Self, Failure> {
        let (name, bytes) = read_bytes(path)?;
        Self::decode(name, bytes)
    }

    pub(crate) fn decode(name: String, bytes: Vec<u8>) -> Result<Self, Failure> {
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
pub(crate) fn read_bytes(path: &Path) -> Result<(String, Vec<u8>), Failure> {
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
            )))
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
