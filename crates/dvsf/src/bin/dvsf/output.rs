//! Standard output, warnings, and files that are replaced whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use dvsf::front::{Failure, NETLIST_ENDINGS, STANDARD_INPUT, printable};
use same_file::Handle;
use tempfile::NamedTempFile;

/// A file with one of these endings, or that of a netlist, is somebody's input, even if it is not this run's.
const INPUT_ENDINGS: [&str; 5] = ["dvsf", "mtx", "csv", "tsv", "mat"];

/// Writes to standard output. A reader that has gone away is no error.
pub(crate) fn print(text: &str) -> Result<(), Failure> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::new(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes warnings to standard error. Nobody is left to tell if that is closed.
pub(crate) fn warn(warnings: &[String]) {
    for warning in warnings {
        let _ = writeln!(io::stderr(), "warning: {}", printable(warning));
    }
}

/// A file that the command is going to write.
#[derive(Debug)]
pub(crate) struct Target {
    name: String,
    /// With links followed, so that a link stays a link.
    path: PathBuf,
    /// A device or a pipe, which cannot be replaced.
    is_stream: bool,
}

impl Target {
    /// Refuses the path if it is one of the files that the input turned out to include.
    pub(crate) fn spare(&self, included: &[PathBuf]) -> Result<(), Failure> {
        if included.is_empty() || self.is_stream {
            Ok(())
        } else {
            Self::new(Path::new(&self.name), included).map(drop)
        }
    }

    /// Refuses, before any work is done, a path that is an input or cannot be written.
    pub(crate) fn new(given: &Path, inputs: &[PathBuf]) -> Result<Self, Failure> {
        let name = given.display().to_string();
        let refuse = |why: &str| {
            Err(Failure::new(format!("{name}: {why}")).with_hint("give the output a file of its own"))
        };
        let existing = fs::metadata(given).ok();
        let is_file = existing.as_ref().is_some_and(fs::Metadata::is_file);
        let has_ending = |ending: &&str| given.extension().is_some_and(|e| e.eq_ignore_ascii_case(ending));
        if given == STANDARD_INPUT {
            return refuse("standard output holds the answer");
        } else if existing.as_ref().is_some_and(fs::Metadata::is_dir) {
            return refuse("this is a directory");
        } else if is_file && inputs.iter().any(|input| is_same_file(input, given)) {
            return refuse("this file is an input, and will not be replaced");
        } else if is_file && INPUT_ENDINGS.iter().chain(&NETLIST_ENDINGS).any(has_ending) {
            return refuse("this file is named like an input, and will not be replaced");
        } else if is_file && existing.as_ref().is_some_and(|file| file.permissions().readonly()) {
            return refuse("this file is read-only");
        }
        let is_stream =
            existing.is_some() && (!is_file || given == "/dev/stdout" || given.starts_with("/dev/fd"));
        let mut target = Self { name, path: given.to_owned(), is_stream };
        if !is_stream {
            target.path = resolve(given).map_err(|error| target.failure(&error))?;
            target.draft().map_err(|error| target.failure(&error))?;
        }
        Ok(target)
    }

    /// Whether writing both would lose one.
    pub(crate) fn collides_with(&self, other: &Self) -> bool {
        !self.is_stream && self.path == other.path
    }

    pub(crate) fn write(&self, text: &str) -> Result<(), Failure> {
        let write = || -> io::Result<()> {
            if self.is_stream {
                return File::options().append(true).open(&self.path)?.write_all(text.as_bytes());
            }
            let mut draft = self.draft()?;
            if let Ok(old) = fs::metadata(&self.path) {
                draft.as_file().set_permissions(old.permissions())?;
            }
            draft.as_file_mut().write_all(text.as_bytes())?;
            draft.as_file().sync_all()?;
            draft.persist(&self.path)?;
            Ok(())
        };
        write().or_else(|error| {
            if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(self.failure(&error)) }
        })
    }

    /// A new file beside the target, which removes itself unless it is moved into place.
    fn draft(&self) -> io::Result<NamedTempFile> {
        let folder = self.path.parent().unwrap_or(Path::new("."));
        tempfile::Builder::new().prefix(".dvsf-").make_in(folder, |path| File::create_new(path))
    }

    fn failure(&self, error: &io::Error) -> Failure {
        Failure::new(format!("{}: cannot write the file: {error}", self.name))
    }
}

fn resolve(path: &Path) -> io::Result<PathBuf> {
    path.canonicalize().or_else(|error| {
        let absolute = std::path::absolute(path)?;
        let (folder, name) = absolute.parent().zip(absolute.file_name()).ok_or(error)?;
        Ok(folder.canonicalize()?.join(name))
    })
}

fn is_same_file(input: &Path, file: &Path) -> bool {
    let handle = match input {
        _ if input == STANDARD_INPUT => Handle::stdin(),
        // Opening a pipe would take it from its reader.
        _ if !input.is_file() => return false,
        _ => Handle::from_path(input),
    };
    handle.is_ok_and(|input| Handle::from_path(file).is_ok_and(|file| file == input))
}
