//! Files and texts, as they are before parsing.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use dvsf_mat::Choice;
use dvsf_model::parts::Array;

use super::failure::Failure;
use super::mat::{self, Request};
use crate::{ErrorKind, memory, text};

/// The path that stands for standard input.
pub const STANDARD_INPUT: &str = "-";

/// A decoded text, with the name that messages give it. An array has a name and no text.
#[derive(Debug, Default)]
pub(super) struct Source {
    pub(super) name: String,
    pub(super) text: String,
    /// The matrix, if it comes from a MAT-file.
    pub(super) array: Option<Array>,
    /// How this and the sources after it were chosen from a MAT-file, if the user named no variable.
    pub(super) choice: Option<Choice>,
}

/// A source for each file, or for each matrix that is taken from a MAT-file.
pub(super) fn read_files(paths: &[PathBuf], is_table: bool) -> Result<Vec<Source>, Failure> {
    if paths.iter().filter(|&path| path == STANDARD_INPUT).count() > 1 {
        return Err(Failure::new("standard input can be read only once").with_hint("name the other files"));
    } else if is_misordered(paths) {
        let failure = Failure::new("the files are in the order of the alphabet, in which 10 comes before 2");
        return Err(failure.with_hint("list them by rising power, as in A{0..10}.mtx"));
    }
    let mut sources = Vec::new();
    let parts = Vec::from_iter(paths.iter().map(|path| mat::split_variable(path)));
    // A MAT-file is read once for all the variables that are named one after another.
    for alike in parts.chunk_by(|a, b| a.0 == b.0 && a.1.is_some() && b.1.is_some()) {
        let (path, variable) = &alike[0];
        let (name, bytes) = read_bytes(path)?;
        if variable.is_some() || mat::is_meant(path, &bytes) {
            for &(_, variable) in alike {
                let request = Request { file: &name, variable, is_alone: paths.len() == 1, is_table };
                sources.extend(request.sources(&bytes)?);
            }
        } else {
            sources.push(Source::decode(name, bytes)?);
        }
    }
    Ok(sources)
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
    pub(super) fn decode(name: String, bytes: Vec<u8>) -> Result<Self, Failure> {
        let text = match text::decode(&bytes).map_err(|error| Failure::in_text(&name, "", &error))? {
            Cow::Borrowed(text) if text.len() == bytes.len() => {
                String::from_utf8(bytes).expect("it was text")
            }
            changed => changed.into_owned(),
        };
        Ok(Self { name, text, ..Self::default() })
    }
}

/// What is made from a text is several times its size.
fn most_bytes() -> u64 {
    memory::limit() / 4
}

/// The bytes of a file or of standard input, or `None` if they pass the limit.
pub(super) fn read_within_limit(path: &Path) -> io::Result<Option<Vec<u8>>> {
    let (most, mut bytes) = (most_bytes(), Vec::new());
    if path == STANDARD_INPUT {
        io::stdin().take(most + 1).read_to_end(&mut bytes)?;
    } else {
        let file = File::open(path)?;
        let length = file.metadata()?.len();
        if length > most {
            return Ok(None);
        }
        bytes.try_reserve_exact(length as usize)?;
        file.take(most + 1).read_to_end(&mut bytes)?;
    }
    Ok((bytes.len() as u64 <= most).then_some(bytes))
}

/// The name of a file or of standard input, and its bytes.
pub(super) fn read_bytes(path: &Path) -> Result<(String, Vec<u8>), Failure> {
    let name = if path == STANDARD_INPUT { "<stdin>".into() } else { path.display().to_string() };
    match read_within_limit(path) {
        Ok(Some(bytes)) => Ok((name, bytes)),
        Ok(None) => {
            let most = most_bytes();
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
